//! The catalog: a SQLite file that is also a GeoPackage.
