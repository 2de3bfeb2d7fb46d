//! mgd77

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "mgd77", extension: "mgd77", shape: Shape::Lines, probe: |_| 0, decoder: |_| todo!() };
