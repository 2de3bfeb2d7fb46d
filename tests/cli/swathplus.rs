//! swathplus
