//! Checks the files against their labels: block counts, sequence numbers, lost and damaged labels.

use super::block_counter::BlockCounter;
use super::file::CurrentFile;
use super::labels::{LabelCard, Labels};
use crate::model::{Finding, FindingKind, Severity, Span};

/// The block count has six digits, and wraps to 0 here unless the writer has a field for the millions.
const COUNT_WRAPS: u64 = 1_000_000;
/// Hydrosweep's recorder counts a file's two header labels among its blocks.
const HEADER_BLOCKS: u64 = 2;

/// What earlier files of the volume have shown.
#[derive(Debug, Default)]
pub struct Checks {
    /// The first label of the last file that had one, and that file's number.
    previous: Option<(LabelCard, u32)>,
    /// Whether this volume's counts include the header labels.
    counts_headers: Option<bool>,
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Checks {
    /// Checks a file's sequence number. `after_loss` tells that the tape lost something before it.
    pub fn sequence(&mut self, file: &CurrentFile, after_loss: bool) -> Option<Finding> {
        let card = file.header.trusted(1)?;
        let sequence = card.sequence()?;
        let place = Span::at(file.header.span.offset);
        let expected = match self.previous.replace((card.clone(), file.number)) {
            Some((previous, number)) if previous.is_of_same_set(card) => {
                // Some recorders write the same number in every file.
                let previous = previous.sequence().filter(|&previous| previous != sequence)?;
                previous.saturating_add(file.number - number)
            }
            // A later reel of a set starts at any number.
            None if after_loss && card.section().number == 1 => file.number,
            _ => return None,
        };
        if sequence > expected {
            let missing = counted((sequence - expected).into(), "file");
            let message =
                format!("{missing} missing: sequence number {sequence} stands where {expected} should");
            return Some(FindingKind::MissingFiles.at(place, message));
        }
        let message = format!("sequence number {sequence} stands where {expected} should");
        (sequence < expected).then(|| FindingKind::FileSequence.at(place, message))
    }

    /// Checks the trailer's count against the blocks that were read.
    pub fn block_count(&mut self, file: &CurrentFile, trailer: &Labels) -> Option<Finding> {
        let card = trailer.trusted(1)?;
        let (name, stated, read) = (card.name(), card.block_count()?, file.blocks);
        let wraps = (read + COUNT_WRAPS / 2).saturating_sub(stated) / COUNT_WRAPS;
        let count = stated + wraps * COUNT_WRAPS;
        let numbered = file.numbered.is_some();
        if numbered && file.gap_count == 0 && (count == read || count == read + HEADER_BLOCKS) {
            self.counts_headers.get_or_insert(count > read);
        }
        let may_count_headers = numbered && count >= read + file.skipped + HEADER_BLOCKS
            || read == 0 && self.counts_headers == Some(true);
        let unsure =
            numbered && self.counts_headers.is_none() && count != read + file.skipped + HEADER_BLOCKS;
        let headers = may_count_headers && self.counts_headers != Some(false) && !unsure;
        let expected = count.saturating_sub(if headers { HEADER_BLOCKS } else { 0 });
        let including = if headers { ", the two header labels among them," } else { "" };
        let says = format!("{name} counts {}{including} and the file has {read}", counted(stated, "block"));
        if count == read {
            None
        } else if expected == read || count == 0 {
            Some(FindingKind::BlockCount.rated(Severity::Note, trailer.span, says))
        } else if expected < read {
            let message = format!("{says}: {} too many, and all are kept", counted(read - expected, "block"));
            Some(FindingKind::BlockCount.at(trailer.span, message))
        } else {
            let doubt =
                if may_count_headers && unsure { " (2 fewer if it counts the header labels)" } else { "" };
            let missing = counted(expected - read, "block");
            let message = format!("{says}: {missing} missing{doubt}, {}", whereabouts(file));
            let mut finding = FindingKind::MissingBlocks.at(Span::at(file.end), message);
            if let Some(gap) = file.gaps.first() {
                (finding.offset, finding.block) = (gap.offset, Some(gap.after + 1));
            }
            Some(finding)
        }
    }
}

fn whereabouts(file: &CurrentFile) -> String {
    let places = file.gaps.iter().map(|gap| match gap.after {
        0 => format!("at the start (byte {})", gap.offset),
        after => format!("after block {after} (byte {})", gap.offset),
    });
    let places = places.collect::<Vec<_>>().join(", ");
    match file.gap_count - file.gaps.len() as u64 {
        _ if places.is_empty() && file.numbered.is_some() => "at the end".into(),
        _ if places.is_empty() => "at a place that the tape does not show".into(),
        0 => places,
        more => format!("{places} and at {} more", counted(more, "place")),
    }
}

/// A flat copy has no framing, but blocks of format V state their lengths, and those of format F hold
/// a known number of bytes.
pub fn flat_count(file: &CurrentFile, trailer: &Labels) -> Option<Finding> {
    let card = trailer.trusted(1)?;
    let (count, place) = (card.block_count()?, Span::at(file.end));
    let counts = format!("{} counts {}", card.name(), counted(count, "block"));
    if let Some(found) = file.counter.and_then(BlockCounter::blocks).filter(|&found| found < count) {
        let message =
            format!("{counts} and the file has {found}: {} missing", counted(count - found, "block"));
        return Some(FindingKind::MissingBlocks.at(place, message));
    }
    let declared = file.declared.filter(|declared| declared.letter == 'F')?;
    let size = declared.block_size? as u64;
    let filled = file.bytes.div_ceil(size);
    let says = format!("{counts} and the file's bytes fill {filled}");
    (filled < count).then(|| {
        let missing = counted(count - filled, "block");
        if declared.record_length == declared.block_size && file.bytes.is_multiple_of(size) {
            return FindingKind::MissingBlocks.at(place, format!("{says}: {missing} missing"));
        }
        let message = format!("{says}: some were short, or {missing} missing");
        FindingKind::BlockCount.rated(Severity::Note, place, message)
    })
}

/// What became of the lost and damaged labels at one end of a file.
pub fn labels(labels: &Labels) -> Option<Finding> {
    let (rebuilt, unrecovered) = (labels.names(|card| card.rebuilt), labels.unrecovered());
    let best = |card: &LabelCard| labels.best(card.rank().filter(|&rank| rank <= 2)?);
    let malformed = labels.names(|card| best(card).is_some_and(|best| !best.well_formed));
    let (kind, names, what) = if !unrecovered.is_empty() {
        (FindingKind::DamagedLabel, unrecovered, "damaged, with no sound twin: the fields may be wrong")
    } else if labels.garbled > rebuilt.len() {
        let unreadable = counted((labels.garbled - rebuilt.len()) as u64, "label");
        (FindingKind::DamagedLabel, vec![unreadable], "unreadable, with no sound twin")
    } else if !rebuilt.is_empty() {
        (FindingKind::RebuiltLabel, rebuilt, "lost or damaged: rebuilt from the other end of the file")
    } else {
        (FindingKind::OddLabel, malformed, "not as the standard has it: unreadable fields are absent")
    };
    (!names.is_empty()).then(|| kind.at(labels.span, format!("{} {what}", names.join(" and "))))
}

/// A trailer that names another file than the header does.
pub fn foreign_trailer(file: &CurrentFile, trailer: &Labels) -> Option<Finding> {
    let (header, card) = (file.header.trusted(1)?, trailer.trusted(1)?);
    let describe = |card: &LabelCard| {
        let sequence = card.sequence().map(|number| format!(", number {number}")).unwrap_or_default();
        format!("{} names {:?}{sequence}", card.name(), card.file_id().unwrap_or_default())
    };
    let says = format!("{}, but {}", describe(header), describe(card));
    Some(if card.block_count() == Some(file.blocks) || header.sequence() == card.sequence() {
        FindingKind::LabelMismatch.rated(Severity::Note, trailer.span, says)
    } else {
        let message = format!("{says}: the labels between two files are lost, and this holds blocks of both");
        FindingKind::LabelMismatch.at(trailer.span, message)
    })
}
