//! A card's decoded fields, and the values that are looked up in them by name.

use super::layouts::P2Layout;
use crate::charset;
use crate::field::{Fields, Value};
use crate::format::cards::Card;
use crate::format::ukooa;
use crate::geo::PositionAndGrid;

/// The names of the fields that [`ukooa::coordinates`] takes.
pub const COORDINATES: [&str; 4] = ["longitude_deg", "latitude_deg", "easting", "northing"];

/// A card's fields, led by its code as written and what that stands for.
pub fn of(card: &Card<'_>, layout: &P2Layout) -> Fields {
    let mut fields = Fields::new();
    fields.insert("code".into(), charset::column_text(&card.record.data[..5]).into());
    fields.insert("title".into(), layout.title.into());
    fields.extend(card.fields());
    fields
}

/// The position and the grid coordinates among a card's fields.
pub fn coordinates(fields: &Fields) -> PositionAndGrid {
    ukooa::coordinates(COORDINATES.map(|name| fields.get(name).and_then(Value::as_f64)))
}

/// The repeats of a group among a card's fields.
pub fn repeats<'a>(fields: &'a Fields, name: &str) -> impl Iterator<Item = &'a Fields> + use<'a> {
    fields.get(name).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_object)
}
