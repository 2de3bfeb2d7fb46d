//! Tells the container from the content.

use std::io;

use crate::model::Basis;
use crate::tape::{self, Container, Direct, Stream, Tape};

/// Opens a stream as the container that is stated, or else as the one that its content shows.
pub fn open<'a>(
    stream: impl Stream + 'a,
    stated: Option<Container>,
) -> io::Result<(Box<dyn Tape + 'a>, Basis)> {
    tape::open(stream, stated)
}

/// The container that the first bytes of a member prove it to be an image in, if any.
pub(super) fn proved_by(start: &[u8]) -> Option<Container> {
    let (tape, basis) = open(Direct(start), None).ok()?;
    (basis == Basis::Proved).then(|| tape.container())
}
