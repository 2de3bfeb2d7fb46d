//! seg-y

use super::Format;
use crate::record::Shape;

pub static FORMAT: Format = Format { name: "seg-y", extension: "sgy", shape: Shape::Bytes, probe: |_| 0, decoder: |_| todo!() };
