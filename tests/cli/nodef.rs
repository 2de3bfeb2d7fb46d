//! nodef
