//! Tells the container from the content.
//!
//! No container has a signature, so each is measured against the source. One whose start is beyond doubt
//! ends the ranking. Otherwise the start may be damaged, or may look like a frame by chance, and the
//! container that explains the most bytes further in comes first.

use std::cmp::Reverse;
use std::io;

use crate::model::Basis;
use crate::tape::{self, Container, ContainerReader, Direct, Fit, Stream, Tape, Window};

/// Of two that fit equally well, the earlier comes first. HET and E11 show as AWS and SIMH are read.
const TRIED: [Container; 5] =
    [Container::Aws, Container::Faketape, Container::Tap, Container::Tpc, Container::P7b];

/// One way to read a stream, and the evidence for it, if there is any.
type ContainerCandidate = (Box<dyn ContainerReader>, Option<Fit>);

/// Opens a stream as the container that is stated, or else as the one that its content shows.
pub fn open<'a>(
    stream: impl Stream + 'a,
    stated: Option<Container>,
) -> io::Result<(Box<dyn Tape + 'a>, Basis)> {
    let mut window = Window::new(stream);
    let (reader, fit) = rank(&mut window, stated).swap_remove(0);
    let found = if fit.is_some_and(|fit| fit.is_confirmed) { Basis::Proved } else { Basis::Guessed };
    Ok((tape::read(window, reader)?, stated.map_or(found, |_| Basis::Stated)))
}

/// The container that the first bytes of a member prove it to be an image in, if any.
pub(super) fn proved_by(start: &[u8]) -> Option<Container> {
    let (tape, basis) = open(Direct(start), None).ok()?;
    (basis == Basis::Proved).then(|| tape.container())
}

/// The containers that a stream may be in, best first. A plain file, which anything may be, is last.
fn rank(window: &mut Window, stated: Option<Container>) -> Vec<ContainerCandidate> {
    let mut candidates = measure(window, stated);
    candidates.retain(|(_, fit)| fit.is_some() || stated.is_some());
    candidates.sort_by_key(|(_, fit)| Reverse(fit.map(weight)));
    candidates.extend(tape::readers(Container::File, false, window).into_iter().map(|plain| (plain, None)));
    candidates
}

fn measure(window: &mut Window, stated: Option<Container>) -> Vec<ContainerCandidate> {
    let mut measured: Vec<ContainerCandidate> = Vec::new();
    for &container in if stated.is_some() { stated.as_slice() } else { &TRIED } {
        for reader in tape::readers(container, stated.is_some(), window) {
            let start = reader.measure_start(window);
            let has_rival = measured.iter().any(|(_, start)| start.is_some());
            if !has_rival && start.is_some_and(|start| start.is_beyond_doubt()) {
                return vec![(reader, start)];
            }
            measured.push((reader, start));
        }
    }
    for (reader, fit) in &mut measured {
        // A start that is too weak to make a file an image still tells the byte order of a stated one.
        *fit = reader.measure(window, *fit).or(stated.and(*fit));
    }
    measured
}

/// An image that is stored on a tape covers nearly as much as the tape's own framing, but breaks at each
/// of its blocks, so the longest chain counts most. A sound start gives way only to twice the weight.
fn weight(fit: Fit) -> u64 {
    (fit.covered + 3 * fit.longest_chain) * if fit.starts_soundly { 2 } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tape::tests::Variant;

    #[test]
    fn the_container_that_loses_stays_a_candidate_and_so_does_a_plain_file() {
        let image =
            |variant: Variant, lengths| variant.image(&crate::testing::Random(34).tape(lengths)).bytes;
        let source = [image(Variant::Simh, &[80, 0]), image(Variant::Aws, &[500; 20])].concat();
        let ranked = rank(&mut Window::new(Direct(&source[..])), None);
        let brief =
            |(reader, fit): &ContainerCandidate| (reader.container().name(), fit.map(|fit| fit.covered));
        // SIMH adds 8 bytes to a block, and AWS 6.
        assert!(ranked.iter().map(brief).eq([("aws", Some(20 * 506)), ("tap", Some(88)), ("file", None)]));
    }
}
