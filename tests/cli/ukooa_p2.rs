//! ukooa_p2
