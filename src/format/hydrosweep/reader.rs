//! Sorts records into combinations, and finds its way again after damage.

use super::blocks::BlockNumbers;
use super::checks::Checker;
use super::combination::Combination;
use super::layouts::{CombinationKind, Purpose};
use super::line::{LineKind, without_control_word};
use super::ping::PingGroup;
use super::survey::EntryBuilder;
use crate::charset::is_printable_ascii;
use crate::format::Decoder;
use crate::model::{Description, FindingKind, Output, Span};
use crate::record::{Integrity, Record};

const OVERRUN: &str = "runs on into more data records, so its last ones may be another's";

#[derive(Default)]
pub struct HydrosweepDecoder {
    /// It stays open when it is whole, until the next record shows that it ended in the right place.
    open: Option<Combination>,
    control_words: bool,
    /// The records since the last that fitted. They belong to no combination.
    strays: Option<Strays>,
    checker: Checker,
    blocks: BlockNumbers,
    ping: PingGroup,
    survey: EntryBuilder,
    buffers: Vec<Vec<u8>>,
}

struct Strays {
    span: Span,
    count: u64,
    /// They follow a loss that has been reported, and are the rest of what it cut into.
    after_gap: bool,
    /// The first looks like a data record, not like noise or a garbled identifier.
    like_data: bool,
}

impl Decoder for HydrosweepDecoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        let span = Span::new(record.offset, if record.verbatim { record.data.len() as u64 } else { 0 });
        if record.after_gap {
            self.gap(span.offset, out);
        }
        let suspect = record.integrity == Integrity::Suspect;
        match LineKind::of(record.data) {
            _ if record.integrity == Integrity::Cut => self.stray(record.data, span),
            LineKind::Identifier { kind, debris, control_words } => {
                let skipped = span.length.min(debris as u64);
                if debris > 0 {
                    self.stray(&record.data[..debris], Span::new(span.offset, skipped));
                }
                self.begin(kind, Span::between(span.offset + skipped, span.end()), suspect, out);
                self.control_words = control_words;
            }
            LineKind::BlockNumber(number) => {
                if !self.blocks.follows(number, record.offset, out) && self.open.is_some() {
                    self.gap(span.offset, out);
                }
            }
            LineKind::Filler => {}
            LineKind::Data(text) => {
                let text = if self.control_words { without_control_word(text) } else { text };
                let open = self.open.as_mut().filter(|_| self.strays.is_none());
                match open.and_then(|open| open.take(text).then_some(open)) {
                    Some(open) => {
                        open.suspect |= suspect;
                        open.span = Span::between(open.span.offset, span.end());
                    }
                    None => self.stray(text, span),
                }
            }
        }
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        // One short last line is where the file was cut.
        let cut =
            self.strays.take_if(|strays| strays.count == 1 && !strays.after_gap && strays.span.length < 128);
        let unfinished = self.open.as_ref().filter(|open| self.strays.is_none() && open.is_unfinished());
        if let Some(span) = cut.map(|cut| cut.span).or(unfinished.map(|open| Span::at(open.span.end()))) {
            let inside = unfinished
                .map_or("a record".into(), |open| format!("{}, which is marked suspect", open.kind.name));
            out.finding(FindingKind::Truncated.at(span, format!("the file ends inside {inside}")));
            self.open.iter_mut().for_each(|open| open.suspect |= open.is_unfinished());
        }
        self.close(out);
        self.release(out);
        self.blocks.finish(out);
        self.survey.description
    }
}

impl HydrosweepDecoder {
    fn begin(&mut self, kind: &'static CombinationKind, span: Span, suspect: bool, out: &mut dyn Output) {
        let after_break = self.strays.is_some();
        self.close(out);
        let mut combination = Combination::new(kind, span, self.buffers.pop().unwrap_or_default());
        (combination.after_break, combination.suspect) = (after_break, suspect);
        self.open = Some(combination);
    }

    /// What follows a loss is never added to the combination before it.
    fn gap(&mut self, offset: u64, out: &mut dyn Output) {
        self.close(out);
        self.strays = Some(Strays { span: Span::at(offset), count: 0, after_gap: true, like_data: false });
    }

    fn stray(&mut self, text: &[u8], span: Span) {
        let like_data = is_printable_ascii(text) && !text.iter().take(8).any(u8::is_ascii_alphabetic);
        let strays = self.strays.get_or_insert(Strays { span, count: 0, after_gap: false, like_data });
        strays.span = Span::between(strays.span.offset, span.end());
        strays.count += 1;
    }

    fn close(&mut self, out: &mut dyn Output) {
        let strays = self.strays.take().filter(|strays| strays.count > 0);
        if let Some(mut combination) = self.open.take() {
            let overrun = strays.as_ref().is_some_and(|strays| strays.like_data);
            self.judge(&mut combination, overrun, out);
            if !self.ping.goes_on_with(combination.kind.purpose) {
                self.release(out);
            }
            self.ping.combinations.push(combination);
        }
        if let Some(Strays { span, count, after_gap, .. }) = strays {
            let cause =
                if after_gap { "lost their identifier in the gap" } else { "fit no record combination" };
            let message = format!("records that {cause} are not decoded: {count}");
            out.finding(FindingKind::StrayRecords.at(span, message));
        }
    }

    /// `overrun` says that more data records follow it than it has.
    fn judge(&mut self, combination: &mut Combination, overrun: bool, out: &mut dyn Output) {
        let Combination { records: has, due, .. } = *combination;
        let (kind, fault) = match self.checker.check(combination, self.ping.combinations.last()) {
            _ if combination.suspect => return,
            _ if combination.is_unfinished() => {
                (FindingKind::BrokenCombination, format!("has {has} of its {due} data records"))
            }
            Err((record, field)) => (FindingKind::MalformedField, format!("data record {record}: {field}")),
            Ok(()) if overrun && due > 1 => (FindingKind::BrokenCombination, OVERRUN.into()),
            Ok(()) => return,
        };
        combination.suspect = true;
        let when = combination.key.time.map(|time| format!(" at {time}")).unwrap_or_default();
        let message = format!("{}{when} {fault}; marked suspect", combination.kind.name);
        out.finding(kind.at(combination.span, message));
    }

    /// Gives out the combinations that were held for comparing.
    fn release(&mut self, out: &mut dyn Output) {
        self.ping.compare_keys(out);
        let calibration =
            self.ping.combinations.first().filter(|first| first.kind.purpose == Purpose::CalibrationPing);
        let calibration = calibration.map(|ping| ping.written_key().copied());
        for combination in self.ping.combinations.drain(..) {
            self.survey.give(&combination, calibration == Some(combination.written_key().copied()), out);
            self.buffers.push(combination.text);
        }
    }
}
