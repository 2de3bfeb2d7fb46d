//! Positions on the WGS84 ellipsoid, and the ways to them from grids and other datums.

mod bounds;
mod crs;
mod datum;
mod parameters;
mod position;
mod prj;
mod projection;

pub use bounds::Bounds;
pub use crs::Crs;
pub use datum::{Datum, Ellipsoid, Helmert};
pub use parameters::{Anchor, InitialLine, Parameters, ProjectionMethod};
pub use position::{LocalFrame, METRES_A_DEGREE, Position, wrap};
pub use projection::{Grid, PositionAndGrid, Projection};
