//! elac-xse

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "elac-xse", extension: "xse", shape: Shape::Bytes, probe: |_| 0, decoder: |_| todo!() };
