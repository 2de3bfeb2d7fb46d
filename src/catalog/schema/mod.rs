//! The tables, how an older catalog is brought up to them, and the forms of their values.

pub mod geometry;
pub mod packing;
pub mod tables;

pub const VERSION: i64 = 2;

pub const CREATE: &str =
    concat!(include_str!("geopackage.sql"), include_str!("tables.sql"), include_str!("additions.sql"));
pub const MIGRATE_FROM_1: &str = concat!(include_str!("from-1.sql"), include_str!("additions.sql"));
pub const VIEW_1_AS_2: &str = include_str!("view-1-as-2.sql");
