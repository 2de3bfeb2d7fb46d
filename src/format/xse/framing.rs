//! Finds the frames in a stream.
//!
//! A byte count is believed when the end marker stands where it points. Otherwise the frame is
//! rebuilt from its markers, within the bytes before the next frame's header.

use memchr::memmem;

use super::frame::*;
use super::tables;
use crate::format::frames::{Front, Soundness};

const LONGEST_FRAME: usize = 4 << 20;
const SHORTEST_FRAME: usize = HEADER + FRAME_END.len();
/// More than twice the groups that any frame defines.
const MOST_GROUPS: usize = 256;
/// The bytes that it takes to tell that a frame starts.
const OPENING: usize = CONTROL_HEADER + 4;

#[derive(Default)]
pub struct FrameFinder {
    /// How many bytes have been searched in vain for the next frame. They are not searched again.
    searched: usize,
    /// The last bytes were skipped or broken, so the next need not start a frame.
    out_of_step: bool,
    /// What could be saved of the last frame that was not sound, with its counts put right.
    pub rebuilt: Vec<u8>,
}

impl FrameFinder {
    /// The caller drops the bytes that are skipped or framed. `ended` says that no more will follow.
    pub fn measure(&mut self, bytes: &[u8], ended: bool) -> Front {
        let front = self.decide(bytes, ended);
        if let Front::Skip(length) | Front::Frame(length, _) = front {
            self.searched = self.searched.saturating_sub(length);
            self.out_of_step = matches!(front, Front::Skip(_) | Front::Frame(_, Soundness::Broken));
        }
        front
    }

    fn decide(&mut self, bytes: &[u8], ended: bool) -> Front {
        if bytes.is_empty() || bytes.len() < OPENING && !ended {
            return Front::Wait;
        }
        let marked = bytes.starts_with(FRAME_START);
        let stated = stated_length(bytes).filter(|length| (SHORTEST_FRAME..=LONGEST_FRAME).contains(length));
        if (marked || !self.out_of_step) && !ended && stated.is_some_and(|length| length > bytes.len()) {
            return Front::Wait;
        }
        let confirmed =
            stated.and_then(|length| bytes.get(..length)).filter(|frame| frame.ends_with(FRAME_END));
        match confirmed.filter(|frame| (marked || !self.out_of_step) && is_whole(frame)) {
            Some(frame) if marked => Front::Frame(frame.len(), Soundness::Sound),
            Some(frame) => Front::Frame(self.rebuild(frame, stated, true).0, Soundness::MarkerLost),
            None if ended && !self.out_of_step && is_cut_header(bytes) => {
                self.rebuilt.clear();
                Front::Frame(bytes.len(), Soundness::Cut)
            }
            None if opens_frame(bytes) || marked && confirmed.is_some() => {
                self.search(bytes, stated, confirmed.is_some(), ended)
            }
            None => skip(bytes, ended),
        }
    }

    /// `confirmed` says that an end marker stands where the `stated` length points.
    fn search(&mut self, bytes: &[u8], stated: Option<usize>, confirmed: bool, ended: bool) -> Front {
        let longest = stated.filter(|_| confirmed).unwrap_or(LONGEST_FRAME);
        let Some(limit) = self.next_opening(bytes, longest, ended) else { return Front::Wait };
        let confirmed = confirmed && longest == limit;
        if !confirmed && !opens_frame(bytes) {
            return skip(bytes, ended);
        }
        match self.rebuild(&bytes[..limit], stated, confirmed) {
            (_, Soundness::Broken) if ended && limit == bytes.len() && stated > Some(limit) => {
                Front::Frame(limit, Soundness::Cut)
            }
            (length, soundness) => Front::Frame(length, soundness),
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
    fn rebuild(&mut self, region: &[u8], stated: Option<usize>, confirmed: bool) -> (usize, Soundness) {
        let id = XseFrame(region).id();
        let mut at = XseFrame(region).header_length().min(region.len());
        self.rebuilt.clear();
        self.rebuilt.extend_from_slice(&region[..at]);
        let (mut soundness, mut ids) = (Soundness::Miscounted, Vec::new());
        loop {
            let rest = &region[at..];
            if rest.starts_with(FRAME_END) {
                return (at + FRAME_END.len(), soundness);
            }
            // Side scan alone has a group for each channel. Elsewhere a repeat is another frame's.
            let belongs = |group: &XseGroup<'_>| confirmed || id == SIDE_SCAN || !ids.contains(&group.id);
            let group = (ids.len() < MOST_GROUPS).then(|| find_group(rest, id, confirmed));
            if let Some(group) = group.flatten().filter(belongs) {
                ids.push(group.id);
                self.append(group);
                at += group.length();
            } else if confirmed && let Some(next) = next_marker(rest, 1) {
                (soundness, at) = (Soundness::Broken, at + next);
            } else if !confirmed && stated == Some(at + FRAME_END.len()) && rest.len() >= FRAME_END.len() {
                return (at + FRAME_END.len(), Soundness::MarkerLost);
            } else {
                return (if confirmed { region.len() } else { at }, Soundness::Broken);
            }
        }
    }

    fn append(&mut self, group: XseGroup<'_>) {
        let count = (group.length() - UNCOUNTED) as u32;
        for part in [GROUP_START, &count.to_be_bytes(), &group.id.to_be_bytes(), group.payload, GROUP_END] {
            self.rebuilt.extend_from_slice(part);
        }
    }
}

/// Whether groups whose counts are confirmed fill the frame.
fn is_whole(frame: &[u8]) -> bool {
    let groups: usize = XseFrame(frame).groups().take(MOST_GROUPS).map(XseGroup::length).sum();
    XseFrame(frame).header_length() + groups + FRAME_END.len() == frame.len()
}

/// Whether a frame's header starts `bytes`. The marker alone can occur among samples.
pub fn opens_frame(bytes: &[u8]) -> bool {
    let after_header = bytes.get(XseFrame(bytes).header_length()..).unwrap_or_default();
    bytes.starts_with(FRAME_START)
        && (after_header.starts_with(GROUP_START) || after_header.starts_with(FRAME_END))
}

/// Whether a few last bytes are the beginning of a frame.
fn is_cut_header(bytes: &[u8]) -> bool {
    bytes.len() < SHORTEST_FRAME && bytes.iter().zip(FRAME_START).all(|(byte, marker)| byte == marker)
}

fn skip(bytes: &[u8], ended: bool) -> Front {
    let unfinished_marker = if ended { 0 } else { FRAME_START.len() - 1 };
    Front::Skip(memmem::find(&bytes[1..], FRAME_START).map_or(bytes.len() - unfinished_marker, |at| at + 1))
}

/// The first place at or after `from` where a group starts or the frame ends.
fn next_marker(bytes: &[u8], from: usize) -> Option<usize> {
    let places = memchr::memchr2_iter(b'$', b'#', bytes.get(from..)?).map(|at| from + at);
    places.into_iter().find(|&at| bytes[at..].starts_with(GROUP_START) || bytes[at..].starts_with(FRAME_END))
}

/// The group that starts `bytes`. An end that its count does not confirm must suit its layout.
fn find_group(bytes: &[u8], frame: u32, confirmed: bool) -> Option<XseGroup<'_>> {
    let stated = stated_length(bytes).filter(|_| bytes.starts_with(GROUP_START))?;
    let fits = |group: &XseGroup<'_>| tables::fits(frame, *group).unwrap_or(confirmed);
    XseGroup::within(bytes, stated).or_else(|| {
        // The specification's own examples leave the id out of the count.
        let without_id = XseGroup::within(bytes, stated.checked_add(4)?);
        without_id.or_else(|| XseGroup::within(bytes, next_marker(bytes, UNCOUNTED)?)).filter(fits)
    })
}
