//! Takes a file through its stages: headers, extended text headers, traces.

use super::header::Reel;
use super::layout::{self, BINARY_BYTES, TEXT_BYTES, TRACE_HEADER_BYTES};
use super::shots::Shots;
use super::start::{Start, opens_trace};
use super::text;
use super::traces::{LOOKAHEAD, Trace, Traces};
use crate::field::binary::Endian;
use crate::format::{Context, Decoder, Supplied};
use crate::model::{Description, Entry, FindingKind, Output, Span, Status};
use crate::record::{ByteStream, Record};

/// How much of a file's start is searched for its headers.
const START_BYTES: usize = TEXT_BYTES + BINARY_BYTES + LOOKAHEAD;
/// Revision 1 allows a tape label of its own before the text header.
const LABEL_BYTES: usize = 128;

pub struct Seismic {
    supplied: Supplied,
    stream: ByteStream,
    stage: Stage,
    description: Description,
}

enum Stage {
    Start,
    Body(Box<Body>),
    /// Neither a binary header nor a trace was found; this much has been passed over.
    Lost(Span),
}

struct Body {
    reel: Reel,
    /// How many more extended text headers are declared. It ends with the first trace.
    extended: Option<usize>,
    traces: Traces,
    shots: Shots,
}

fn span(stream: &ByteStream, length: usize) -> Span {
    Span::between(stream.offset_of(0), stream.offset_of(length.saturating_sub(1)) + length.min(1) as u64)
}

fn status(stream: &ByteStream, length: usize) -> Status {
    if stream.suspect_within(length) { Status::Suspect } else { Status::Good }
}

/// Takes the text header that starts `stream`, and gives its cards.
fn take_text(
    kind: &'static str,
    stream: &mut ByteStream,
    length: usize,
    out: &mut dyn Output,
) -> Vec<text::Card> {
    let cards: Vec<_> = text::cards(&stream.bytes()[..length]).collect();
    let status =
        if matches!(length, TEXT_BYTES | LABEL_BYTES) { status(stream, length) } else { Status::Suspect };
    let fields = out.wants().fields.then(|| text::fields(&cards));
    out.entry(&Entry { kind, offset: stream.offset_of(0), status, fields, ..Entry::default() });
    stream.consume(length);
    cards
}

impl Seismic {
    pub fn new(context: &Context<'_>) -> Self {
        let description = Description { is_survey: true, ..Description::default() };
        Self {
            supplied: context.supplied.clone(),
            stream: ByteStream::default(),
            stage: Stage::Start,
            description,
        }
    }

    fn advance(&mut self, at_end: bool, out: &mut dyn Output) {
        if matches!(self.stage, Stage::Start) && (at_end || self.stream.bytes().len() >= START_BYTES) {
            self.stage = self.headers(at_end, out);
        }
        match &mut self.stage {
            Stage::Start => {}
            Stage::Body(body) => body.advance(&mut self.stream, at_end, out),
            Stage::Lost(passed) => {
                let length = self.stream.bytes().len();
                if length > 0 {
                    *passed = Span::between(passed.offset, span(&self.stream, length).end());
                    self.stream.consume(length);
                }
            }
        }
    }

    fn headers(&mut self, at_end: bool, out: &mut dyn Output) -> Stage {
        let Some(Start { text, binary, body, reel, .. }) = Start::find(self.stream.bytes(), at_end) else {
            self.text_header(TEXT_BYTES.min(self.stream.bytes().len()), out);
            return Stage::Lost(Span::at(self.stream.offset_of(0)));
        };
        if text.start == LABEL_BYTES && text::is_solid(&self.stream.bytes()[..LABEL_BYTES]) {
            take_text("label", &mut self.stream, LABEL_BYTES, out);
        } else if text.start > 0 {
            let message = format!(
                "the binary header is {} bytes late; as many before the text header are skipped",
                text.start
            );
            out.finding(FindingKind::BadHeader.at(span(&self.stream, text.start), message));
            self.stream.consume(text.start);
        } else if text.len() < TEXT_BYTES {
            let message = format!("the text header has {} of its 3200 bytes", text.len());
            out.finding(FindingKind::BadHeader.at(span(&self.stream, text.len()), message));
        }
        self.text_header(text.len(), out);
        let blocked = self.stream.record_length() == Some(BINARY_BYTES);
        if binary.is_some() {
            self.binary_header(reel, out);
        } else {
            let message = format!(
                "there is no readable binary header; the traces show {} samples of {} bytes each",
                reel.samples, reel.sample_bytes
            );
            out.finding(FindingKind::BadHeader.at(span(&self.stream, body - text.end), message));
        }
        self.stream.consume(body - text.end);
        let extended = Some(usize::try_from(reel.extended).unwrap_or(usize::MAX));
        Stage::Body(Box::new(Body {
            reel,
            extended,
            traces: Traces::new(reel, blocked),
            shots: Shots::new(reel, &self.supplied),
        }))
    }

    fn text_header(&mut self, length: usize, out: &mut dyn Output) {
        if length == 0 {
            return;
        }
        let cards = take_text("text-header", &mut self.stream, length, out);
        let texts = cards
            .iter()
            .filter(|card| card.is_text())
            .map(|card| card.split().1)
            .filter(|text| !text.is_empty());
        self.description.name = texts.clone().find_map(text::line_name).map(String::from);
        self.description
            .attributes
            .extend(texts.map(|text| ("header", text.split_whitespace().collect::<Vec<_>>().join(" "))));
    }

    fn binary_header(&mut self, reel: Reel, out: &mut dyn Output) {
        let mut fields = reel.decode(&[layout::BINARY], self.stream.bytes());
        let number =
            |name| Some((name, fields.get(name)?.as_i64().filter(|&number| number > 0)?.to_string()));
        self.description.attributes.extend(["job", "line", "reel"].into_iter().filter_map(number));
        fields.insert("byte_order".into(), if reel.endian == Endian::Big { "big" } else { "little" }.into());
        out.entry(&Entry {
            kind: "binary-header",
            offset: self.stream.offset_of(0),
            status: status(&self.stream, BINARY_BYTES),
            fields: out.wants().fields.then_some(fields),
            ..Entry::default()
        });
    }
}

impl Body {
    fn advance(&mut self, stream: &mut ByteStream, at_end: bool, out: &mut dyn Output) {
        while let Some(declared) = self.extended {
            if !at_end && stream.bytes().len() < LOOKAHEAD {
                return;
            }
            self.extended = self.take_extended(declared, stream, at_end, out);
        }
        while let Some(trace) = self.traces.next(stream, at_end, out) {
            self.trace(&trace, out);
        }
    }

    /// Takes an extended text header if one starts `stream`, and gives how many more are declared.
    /// Revision 0 may have anything in place of their count, and yet have them.
    fn take_extended(
        &self,
        declared: usize,
        stream: &mut ByteStream,
        at_end: bool,
        out: &mut dyn Output,
    ) -> Option<usize> {
        let bytes = stream.bytes();
        let length = bytes.len().min(TEXT_BYTES);
        let block = Some(&bytes[..length]).filter(|_| length >= TRACE_HEADER_BYTES)?;
        let expected =
            declared > 0 && (self.reel.revision > 0 && self.reel.extended > 0 || text::is_sparse(block));
        let is_text = text::is_solid(&block[..TRACE_HEADER_BYTES]) && text::is_sparse(block);
        if !(is_text || expected && !opens_trace(bytes, self.reel, at_end)) {
            return None;
        }
        if length < TEXT_BYTES {
            let message = format!("the file ends {length} bytes into an extended text header");
            out.finding(FindingKind::Truncated.at(span(stream, length), message));
        }
        let cards = take_text("extended-text-header", stream, length, out);
        let is_last = cards
            .iter()
            .any(|card| card.text.replace(' ', "").to_ascii_uppercase().contains("((SEG:ENDTEXT))"));
        Some(if is_last { 0 } else { declared.saturating_sub(1) })
    }

    fn trace(&mut self, trace: &Trace, out: &mut dyn Output) {
        let &Entry { time, position, grid, depth, number, .. } = self.shots.add(trace, out);
        let fields = out.wants().fields.then(|| {
            let end = if self.reel.revision > 0 { layout::TRACE_END_1 } else { layout::TRACE_END_0 };
            let mut fields = self.reel.decode(&[layout::TRACE, end], &trace.header);
            fields.insert("sample_bytes".into(), (trace.length - TRACE_HEADER_BYTES as u64).into());
            fields
        });
        let Trace { offset, status, .. } = *trace;
        out.entry(&Entry {
            kind: "trace",
            offset,
            status,
            time,
            position,
            grid,
            depth,
            number,
            fields,
            ..Entry::default()
        });
    }
}

impl Decoder for Seismic {
    fn push(&mut self, record: &Record<'_>, out: &mut dyn Output) {
        self.stream.push(record);
        self.advance(false, out);
    }

    fn finish(mut self: Box<Self>, out: &mut dyn Output) -> Description {
        self.advance(true, out);
        match self.stage {
            Stage::Start => {}
            Stage::Body(body) => {
                if body.traces.is_empty() {
                    let end = Span::at(self.stream.offset_of(0));
                    out.finding(FindingKind::Truncated.at(end, "the file ends before its first trace"));
                }
                body.shots.finish(out);
            }
            Stage::Lost(passed) if passed.length < BINARY_BYTES as u64 => {
                out.finding(FindingKind::Truncated.at(passed, "the file ends before its binary header does"));
            }
            Stage::Lost(passed) => {
                let message = "neither a binary header nor a row of traces follows the text header; the rest is not read";
                out.finding(FindingKind::BadHeader.at(passed, message));
            }
        }
        self.description
    }
}
