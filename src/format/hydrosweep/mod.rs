//! hydrosweep-ds

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "hydrosweep-ds", extension: "hs", shape: Shape::Lines, probe: |_| 0, decoder: |_| todo!() };
