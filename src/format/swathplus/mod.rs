//! swathplus

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "swathplus", extension: "swathplus", shape: Shape::Bytes, probe: |_| 0, decoder: |_| todo!() };
