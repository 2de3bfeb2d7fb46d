//! Takes a file through its stages: headers, extended text headers, traces.

use super::header::ReelHeader;
use super::layout::{self, BINARY_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES};
use super::start::{Start, opens_trace};
use super::text;
use super::traces::{LOOKAHEAD, Traces};
use crate::field::binary::Endian;
use crate::format::frames::{self, Following, FrameInput, Framer};
use crate::format::{Context, Decoder, Supplied};
use crate::model::{Description, Entry, FindingKind, Output, Status};
use crate::record::Record;

/// How much of a file's start is searched for its headers.
const START_BYTES: usize = TEXT_BYTES + BINARY_BYTES + LOOKAHEAD;
/// Revision 1 allows a tape label of its own before the text header.
const LABEL_BYTES: usize = 128;

#[derive(Default)]
pub struct SegYDecoder {
    supplied: Supplied,
    input: FrameInput,
    stage: Stage,
    /// The file is on tape, with a block for each header and trace.
    blocked: bool,
    description: Description,
}

#[derive(Default)]
enum Stage {
    #[default]
    Headers,
    /// So many more extended text headers are declared. They end with the first trace in any case.
    Extended(ReelHeader, usize),
    Traces(Box<Traces>),
    /// Neither a binary header nor a trace was found, so all after the text header is skipped.
    Unreadable,
}

impl SegYDecoder {
    pub fn new(context: &Context<'_>) -> Self {
        let description = Description { is_survey: true, ..Description::default() };
        Self { supplied: context.supplied.clone(), description, ..Self::default() }
    }

    fn advance(&mut self, out: &mut dyn Output) {
        loop {
            let has = |length| self.input.is_at_end() || self.input.bytes().len() >= length;
            let (has_start, has_trace) = (has(START_BYTES), has(LOOKAHEAD));
            match &mut self.stage {
                Stage::Headers if has_start => self.stage = self.headers(out),
                &mut Stage::Extended(reel, declared) if has_trace => {
                    self.stage = match self.extended_header(reel, declared, out) {
                        Some(declared) => Stage::Extended(reel, declared),
                        None => {
                            let description = std::mem::take(&mut self.description);
                            let traces = Traces::new(reel, self.blocked, description, &self.supplied);
                            Stage::Traces(Box::new(traces))
                        }
                    }
                }
                Stage::Headers | Stage::Extended(..) => return,
                Stage::Traces(traces) => return frames::read(&mut self.input, &mut **traces, out),
                Stage::Unreadable => return self.input.skip(self.input.bytes().len()),
            }
        }
    }

    /// Takes the cards of a text header or a label that starts the input.
    fn take_text(&mut self, kind: &'static str, length: usize, out: &mut dyn Output) -> Vec<text::TextCard> {
        let cards: Vec<_> = text::cards(&self.input.bytes()[..length]).collect();
        let is_whole = matches!(length, TEXT_BYTES | LABEL_BYTES);
        let status = if is_whole { self.input.status(length) } else { Status::Suspect };
        let fields = out.wants().fields.then(|| text::fields(&cards));
        out.entry(&Entry { kind, offset: self.input.span(0).offset, status, fields, ..Entry::default() });
        self.input.stream.consume(length);
        cards
    }

    fn headers(&mut self, out: &mut dyn Output) -> Stage {
        let start = Start::find(self.input.bytes(), self.input.is_at_end());
        let Some(Start { text, binary, body, reel, .. }) = start else {
            self.text_header(TEXT_BYTES.min(self.input.bytes().len()), out);
            return Stage::Unreadable;
        };
        if text.start == LABEL_BYTES && text::is_solid(&self.input.bytes()[..LABEL_BYTES]) {
            self.take_text("label", LABEL_BYTES, out);
        } else if text.start > 0 {
            let late = text.start;
            let message =
                format!("the binary header is {late} bytes late; as many before the text header are skipped");
            out.finding(FindingKind::BadHeader.at(self.input.span(text.start), message));
            self.input.stream.consume(text.start);
        } else if text.len() < TEXT_BYTES {
            let message = format!("the text header has {} of its 3200 bytes", text.len());
            out.finding(FindingKind::BadHeader.at(self.input.span(text.len()), message));
        }
        self.text_header(text.len(), out);
        self.blocked = self.input.stream.record_length() == Some(BINARY_BYTES);
        if binary.is_some() {
            self.binary_header(reel, out);
        } else {
            let message = format!(
                "there is no readable binary header; the traces show {} samples of {} bytes each",
                reel.samples, reel.sample_bytes
            );
            out.finding(FindingKind::BadHeader.at(self.input.span(body - text.end), message));
        }
        self.input.stream.consume(body - text.end);
        Stage::Extended(reel, usize::try_from(reel.extended).unwrap_or(usize::MAX))
    }

    fn text_header(&mut self, length: usize, out: &mut dyn Output) {
        if length == 0 {
            return;
        }
        let cards = self.take_text("text-header", length, out);
        let texts = cards.iter().filter(|card| card.is_text()).map(|card| card.split().1);
        self.description.name = texts.clone().find_map(text::line_name).map(String::from);
        for text in texts.filter(|text| !text.is_empty()) {
            self.description
                .attributes
                .push(("header", text.split_whitespace().collect::<Vec<_>>().join(" ")));
        }
    }

    fn binary_header(&mut self, reel: ReelHeader, out: &mut dyn Output) {
        let mut fields = reel.decode(&[layout::BINARY], self.input.bytes());
        let number =
            |name| Some((name, fields.get(name)?.as_i64().filter(|&number| number > 0)?.to_string()));
        self.description.attributes.extend(["job", "line", "reel"].into_iter().filter_map(number));
        fields.insert("byte_order".into(), if reel.endian == Endian::Big { "big" } else { "little" }.into());
        let (offset, status) = (self.input.stream.offset_of(0), self.input.status(BINARY_BYTES));
        let fields = out.wants().fields.then_some(fields);
        out.entry(&Entry { kind: "binary-header", offset, status, fields, ..Entry::default() });
    }

    /// Takes an extended text header if one starts the input, and gives how many more are declared.
    /// A file of revision 0 may have such headers though the bytes for their count hold something else.
    fn extended_header(&mut self, reel: ReelHeader, declared: usize, out: &mut dyn Output) -> Option<usize> {
        let (bytes, at_end) = (self.input.bytes(), self.input.is_at_end());
        let length = bytes.len().min(TEXT_BYTES);
        let block = Some(&bytes[..length]).filter(|_| length >= TRACE_HEADER_BYTES)?;
        let expected = declared > 0 && (reel.revision > 0 && reel.extended > 0 || text::is_sparse(block));
        let is_text = text::is_solid(&block[..TRACE_HEADER_BYTES]) && text::is_sparse(block);
        if !(is_text || expected && !opens_trace(bytes, reel, at_end)) {
            return None;
        }
        if length < TEXT_BYTES {
            let message = format!("the file ends {length} bytes into an extended text header");
            out.finding(FindingKind::Truncated.at(self.input.span(length), message));
        }
        let cards = self.take_text("extended-text-header", length, out);
        let is_last = cards
            .iter()
            .any(|card| card.text.replace(' ', "").to_ascii_uppercase().contains("((SEG:ENDTEXT))"));
        Some(if is_last { 0 } else { declared.saturating_sub(1) })
    }
}

impl Decoder for SegYDecoder {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.input.stream.push(record);
        self.advance(out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.input.following = Following::End;
        self.advance(out);
        match (self.stage, self.input.skipped.take().map(|run| run.span)) {
            (Stage::Traces(traces), _) => return traces.finish(self.input.span(0), out),
            (_, Some(rest)) if rest.length < BINARY_BYTES as u64 => {
                out.finding(FindingKind::Truncated.at(rest, "the file ends before its binary header does"));
            }
            (_, Some(rest)) => {
                let message = "neither a binary header nor a row of traces follows the text header; the rest is not read";
                out.finding(FindingKind::BadHeader.at(rest, message));
            }
            (_, None) => {}
        }
        self.description
    }
}
