//! Positions on the WGS84 ellipsoid, and the ways to them from grids and other datums.

mod bounds;
mod crs;
mod position;

pub use bounds::Bounds;
pub use crs::{Crs, Grid};
pub use position::{LocalFrame, Position};
