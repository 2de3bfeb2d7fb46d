//! The catalog as one HTML page.
