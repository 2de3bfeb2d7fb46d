//! Whether a time or a position can be what an instrument wrote, judged by itself.
//!
//! Whether it agrees with its neighbours is for `track` and `format::navigation` to say.

use std::ops::Range;

use crate::geo::{Grid, Position};

/// The years in which a survey can be dated.
pub const YEARS: Range<i64> = 1930..2100;
/// The times, in seconds since 1970, that a logging PC can stamp: from 1980, where its clock starts, to 2060.
pub const PC_CLOCK: Range<f64> = 315_532_800.0..2_840_140_800.0;
/// More metres than any grid coordinate has, even with a zone number before it.
const WIDEST_GRID: f64 = 1e8;
/// The bound for a grid that may be in feet: more than the earth's girth.
pub const WIDEST_GRID_IN_FEET: f64 = 1.4e8;

/// Why a record's values cannot be what an instrument wrote.
pub type Fault = &'static str;

/// The position at these degrees. There is none at 0, 0, which is what a system without a fix writes.
#[inline]
pub fn position(lon: f64, lat: f64) -> Result<Option<Position>, Fault> {
    let position = Position::new(lon, lat).ok_or("its position is not on the earth")?;
    Ok(Some(position).filter(|position| position.lon != 0.0 || position.lat != 0.0))
}

/// As [`position`], for metres on a grid.
pub fn grid(easting: f64, northing: f64) -> Result<Option<Grid>, Fault> {
    if easting.abs() <= WIDEST_GRID && northing.abs() <= WIDEST_GRID {
        Ok((easting != 0.0 || northing != 0.0).then_some(Grid { easting, northing }))
    } else {
        Err("its position is on no grid")
    }
}
