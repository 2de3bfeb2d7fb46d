//! ukooa-p2

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "ukooa-p2", extension: "p294", shape: Shape::Lines, probe: |_| 0, decoder: |_| todo!() };
