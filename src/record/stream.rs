//! A file's records joined again, for content that was cut into blocks anywhere.

use std::collections::VecDeque;

use super::{Integrity, Record};

/// One record's share of the stream.
struct Piece {
    /// How many bytes of the stream come before it.
    start: u64,
    offset: u64,
    verbatim: bool,
    suspect: bool,
    after_gap: bool,
}

/// The bytes that a decoder has been given and has not used yet, with where each came from.
#[derive(Default)]
pub struct ByteStream {
    buffer: Vec<u8>,
    used: usize,
    /// How many bytes of the stream come before `bytes()`.
    position: u64,
    pieces: VecDeque<Piece>,
}

impl ByteStream {
    /// Beyond this many, as when a long ping comes in tiny blocks, places are only approximate.
    const MOST_PIECES: usize = 1 << 16;

    pub fn push(&mut self, record: &Record<'_>) {
        if self.used >= self.buffer.len() / 2 {
            self.buffer.drain(..self.used);
            self.used = 0;
        }
        let Record { offset, verbatim, after_gap, integrity, .. } = *record;
        let start = self.position + self.bytes().len() as u64;
        let (suspect, full) = (integrity == Integrity::Suspect, self.pieces.len() >= Self::MOST_PIECES);
        match self.pieces.back_mut() {
            Some(last) if full && !after_gap => {
                (last.verbatim, last.suspect) = (false, last.suspect | suspect)
            }
            _ => self.pieces.push_back(Piece { start, offset, verbatim, suspect, after_gap }),
        }
        self.buffer.extend_from_slice(record.data);
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.used..]
    }

    /// Drops the first `count` bytes, or as many as there are.
    pub fn consume(&mut self, count: usize) {
        let count = count.min(self.bytes().len());
        self.used += count;
        self.position += count as u64;
        while self.pieces.get(1).is_some_and(|next| next.start <= self.position) {
            self.pieces.pop_front();
        }
    }

    /// The place in the source of `bytes()[index]`.
    pub fn offset_of(&self, index: usize) -> u64 {
        let at = self.position + index as u64;
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.start <= at).saturating_sub(1));
        piece.map_or(0, |piece| piece.offset + if piece.verbatim { at - piece.start } else { 0 })
    }

    /// The length of the record that starts at `bytes()[0]`, if one does.
    pub fn record_length(&self) -> Option<usize> {
        self.pieces.front().filter(|piece| piece.start == self.position)?;
        Some(self.pieces.get(1).map_or(self.bytes().len(), |next| (next.start - self.position) as usize))
    }

    /// The first index inside the first `length` bytes before which the tape lost something.
    pub fn gap_within(&self, length: usize) -> Option<usize> {
        let after_gap =
            self.pieces_within(length).find(|piece| piece.after_gap && piece.start > self.position);
        after_gap.map(|piece| (piece.start - self.position) as usize)
    }

    /// Whether any of the first `length` bytes cannot be vouched for.
    pub fn suspect_within(&self, length: usize) -> bool {
        self.pieces_within(length).any(|piece| piece.suspect)
    }

    fn pieces_within(&self, length: usize) -> impl Iterator<Item = &Piece> {
        let end = self.position.saturating_add(length as u64);
        self.pieces.iter().take_while(move |piece| piece.start < end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiny_records_take_bounded_room_and_lose_neither_bytes_nor_doubt() {
        let (mut stream, count) = (ByteStream::default(), 2 * ByteStream::MOST_PIECES as u64);
        for number in 1..=count {
            let (offset, integrity) = (10 * number, Integrity::whole_if(number < count));
            stream.push(&Record { data: b"x", offset, verbatim: true, number, integrity, after_gap: false });
        }
        assert_eq!((stream.pieces.len(), stream.bytes().len() as u64), (ByteStream::MOST_PIECES, count));
        assert_eq!(stream.offset_of(99), 1000);
        assert!(stream.suspect_within(count as usize) && !stream.suspect_within(100));
    }
}
