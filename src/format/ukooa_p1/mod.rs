//! ukooa-p1

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "ukooa-p1", extension: "p190", shape: Shape::Lines, probe: |_| 0, decoder: |_| todo!() };
