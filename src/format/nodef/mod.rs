//! nodef-1

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "nodef-1", extension: "nodef", shape: Shape::Lines, probe: |_| 0, decoder: |_| todo!() };
