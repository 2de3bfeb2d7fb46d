//! Finds the frames in a stream.
//!
//! A byte count is believed when the end marker stands where it points. Otherwise the frame is
//! rebuilt from its markers, within the bytes before the next frame's header.

use memchr::memmem;

use super::frame::*;
use super::tables;

const LONGEST_FRAME: usize = 4 << 20;
const SHORTEST_FRAME: usize = HEADER + FRAME_END.len();
/// No frame defines half as many.
const MOST_GROUPS: usize = 256;
/// Enough of a frame to tell that it is one.
const OPENING: usize = CONTROL_HEADER + 4;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Condition {
    Sound,
    /// All its groups are whole, but a byte count is wrong.
    Miscounted,
    /// All its groups are whole, and the byte count stands in for a marker of the frame.
    MarkerLost,
    /// Some of its groups are gone.
    Broken,
    /// The stream ends inside it.
    Cut,
}

/// What the bytes at the front of the stream are.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    /// It takes more of them to tell.
    Wait,
    Skip(usize),
    Frame(usize, Condition),
}

#[derive(Default)]
pub struct Framer {
    /// No frame but the first starts in so many bytes. It keeps the search linear.
    searched: usize,
    /// The front of the stream is not the end of a frame.
    adrift: bool,
    rebuilt: Vec<u8>,
}

impl Framer {
    /// The caller drops the bytes that the step covers. `ended` says that no more will follow.
    pub fn step(&mut self, bytes: &[u8], ended: bool) -> Step {
        let step = self.decide(bytes, ended);
        if let Step::Skip(length) | Step::Frame(length, _) = step {
            self.searched = self.searched.saturating_sub(length);
            self.adrift = matches!(step, Step::Skip(_) | Step::Frame(_, Condition::Broken));
        }
        step
    }

    /// What could be saved of the last frame that was not sound, with its counts put right.
    pub fn rebuilt(&self) -> &[u8] {
        &self.rebuilt
    }

    fn decide(&mut self, bytes: &[u8], ended: bool) -> Step {
        if bytes.is_empty() || bytes.len() < OPENING && !ended {
            return Step::Wait;
        }
        let marked = bytes.starts_with(FRAME_START);
        let stated = stated_length(bytes).filter(|length| (SHORTEST_FRAME..=LONGEST_FRAME).contains(length));
        if (marked || !self.adrift) && !ended && stated.is_some_and(|length| length > bytes.len()) {
            return Step::Wait;
        }
        let confirmed =
            stated.and_then(|length| bytes.get(..length)).filter(|frame| frame.ends_with(FRAME_END));
        match confirmed.filter(|frame| (marked || !self.adrift) && is_whole(frame)) {
            Some(frame) if marked => Step::Frame(frame.len(), Condition::Sound),
            Some(frame) => self.rebuild(frame, stated, true).map_condition(Condition::MarkerLost),
            None if ended && !self.adrift && bytes.len() < SHORTEST_FRAME && is_stump(bytes) => {
                self.rebuilt.clear();
                Step::Frame(bytes.len(), Condition::Cut)
            }
            None if opens_frame(bytes) || marked && confirmed.is_some() => {
                self.search(bytes, stated, confirmed, ended)
            }
            None => skip(bytes, ended),
        }
    }

    fn search(&mut self, bytes: &[u8], stated: Option<usize>, confirmed: Option<&[u8]>, ended: bool) -> Step {
        let longest = confirmed.map_or(LONGEST_FRAME, <[u8]>::len);
        let Some(limit) = self.next_opening(bytes, longest, ended) else { return Step::Wait };
        let confirmed = confirmed.is_some_and(|frame| frame.len() == limit);
        if !confirmed && !opens_frame(bytes) {
            return skip(bytes, ended);
        }
        match self.rebuild(&bytes[..limit], stated, confirmed) {
            Step::Frame(_, Condition::Broken) if ended && limit == bytes.len() && stated > Some(limit) => {
                Step::Frame(limit, Condition::Cut)
            }
            step => step,
        }
    }

    /// Where the next frame opens, or the stream ends, or `longest` is reached.
    fn next_opening(&mut self, bytes: &[u8], longest: usize, ended: bool) -> Option<usize> {
        let known = if ended { bytes.len() } else { bytes.len() - OPENING };
        let (from, end) = (self.searched.max(HEADER), known.min(longest));
        let window = bytes.get(from..bytes.len().min(end + 3)).unwrap_or_default();
        let found =
            memmem::find_iter(window, FRAME_START).map(|at| from + at).find(|&at| opens_frame(&bytes[at..]));
        self.searched = self.searched.max(found.unwrap_or(end));
        found.or((ended || end == longest).then_some(end))
    }

    /// Saves the groups of the frame that starts `region`. After a break, only a `confirmed` count
    /// shows that further groups belong to this frame and not to a later one.
    fn rebuild(&mut self, region: &[u8], stated: Option<usize>, confirmed: bool) -> Step {
        let id = Frame(region).id();
        let mut at = Frame(region).header_length().min(region.len());
        self.rebuilt.clear();
        self.rebuilt.extend_from_slice(&region[..at]);
        let (mut condition, mut ids) = (Condition::Miscounted, Vec::new());
        loop {
            let rest = &region[at..];
            if rest.starts_with(FRAME_END) {
                return Step::Frame(at + FRAME_END.len(), condition);
            }
            // Side scan alone has a group for each channel. Elsewhere a repeat is another frame's.
            let belongs = |group: &Group<'_>| confirmed || id == SIDE_SCAN || !ids.contains(&group.id);
            let group = (ids.len() < MOST_GROUPS).then(|| find_group(rest, id, confirmed));
            if let Some(group) = group.flatten().filter(belongs) {
                ids.push(group.id);
                self.append(group);
                at += group.length();
            } else if confirmed && let Some(next) = next_marker(rest, 1) {
                (condition, at) = (Condition::Broken, at + next);
            } else if !confirmed && stated == Some(at + FRAME_END.len()) && rest.len() >= FRAME_END.len() {
                return Step::Frame(at + FRAME_END.len(), Condition::MarkerLost);
            } else {
                return Step::Frame(if confirmed { region.len() } else { at }, Condition::Broken);
            }
        }
    }

    fn append(&mut self, group: Group<'_>) {
        let count = (group.length() - UNCOUNTED) as u32;
        for part in [GROUP_START, &count.to_be_bytes(), &group.id.to_be_bytes(), group.payload, GROUP_END] {
            self.rebuilt.extend_from_slice(part);
        }
    }
}

impl Step {
    fn map_condition(self, condition: Condition) -> Self {
        if let Self::Frame(length, _) = self { Self::Frame(length, condition) } else { self }
    }
}

/// Whether groups whose counts are confirmed fill the frame.
fn is_whole(frame: &[u8]) -> bool {
    let groups: usize = Frame(frame).groups().take(MOST_GROUPS).map(Group::length).sum();
    Frame(frame).header_length() + groups + FRAME_END.len() == frame.len()
}

/// Whether a frame's header starts `bytes`. The marker alone can occur among samples.
pub fn opens_frame(bytes: &[u8]) -> bool {
    let after_header = bytes.get(Frame(bytes).header_length()..).unwrap_or_default();
    bytes.starts_with(FRAME_START)
        && (after_header.starts_with(GROUP_START) || after_header.starts_with(FRAME_END))
}

fn is_stump(bytes: &[u8]) -> bool {
    bytes.iter().zip(FRAME_START).all(|(byte, marker)| byte == marker)
}

fn skip(bytes: &[u8], ended: bool) -> Step {
    let unfinished_marker = if ended { 0 } else { FRAME_START.len() - 1 };
    Step::Skip(memmem::find(&bytes[1..], FRAME_START).map_or(bytes.len() - unfinished_marker, |at| at + 1))
}

/// The first place at or after `from` where a group starts or the frame ends.
fn next_marker(bytes: &[u8], from: usize) -> Option<usize> {
    let places = memchr::memchr2_iter(b'$', b'#', bytes.get(from..)?).map(|at| from + at);
    places.into_iter().find(|&at| bytes[at..].starts_with(GROUP_START) || bytes[at..].starts_with(FRAME_END))
}

/// The group that starts `bytes`. An end that its count does not confirm must suit its layout.
fn find_group(bytes: &[u8], frame: u32, confirmed: bool) -> Option<Group<'_>> {
    let stated = stated_length(bytes).filter(|_| bytes.starts_with(GROUP_START))?;
    let fits = |group: &Group<'_>| tables::fits(frame, *group).unwrap_or(confirmed);
    Group::within(bytes, stated).or_else(|| {
        // The specification's own examples leave the id out of the count.
        let without_id = Group::within(bytes, stated.checked_add(4)?);
        without_id.or_else(|| Group::within(bytes, next_marker(bytes, UNCOUNTED)?)).filter(fits)
    })
}
