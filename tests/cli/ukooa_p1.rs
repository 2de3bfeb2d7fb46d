//! ukooa_p1
