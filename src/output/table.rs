//! Rows of values as CSV or as GeoJSON, quickly enough for millions of soundings.

use std::io::{self, Write};

use super::json;
use crate::charset::printable;
use crate::geo::Position;
use crate::model::Time;

/// A centimetre or so.
pub const DEGREE_DECIMALS: u32 = 7;
/// A millimetre.
pub const METRE_DECIMALS: u32 = 3;
const FLUSH_AT: usize = 256 << 10;

/// One value of a row.
#[derive(Clone, Copy, Debug)]
pub enum Cell<'a> {
    Time(Option<Time>),
    /// A number and the most decimals that it is given to.
    Number(Option<f64>, u32),
    Count(Option<u64>),
    /// One of the program's own words, which needs no escaping.
    Word(&'static str),
    /// Text from a tape, or a path.
    Text(Option<&'a str>),
}

impl Cell<'_> {
    /// Longitude and latitude.
    pub fn position(position: Option<Position>) -> [Self; 2] {
        [position.map(|at| at.lon), position.map(|at| at.lat)]
            .map(|value| Self::Number(value, DEGREE_DECIMALS))
    }
}

/// Gathers text and writes it in large pieces.
pub struct Printer<W> {
    out: W,
    text: Vec<u8>,
    /// The beams of a ping share their time.
    last_time: Option<(Time, String)>,
    features: u64,
}

impl<W: Write> Printer<W> {
    pub fn new(out: W) -> Self {
        Self { out, text: Vec::new(), last_time: None, features: 0 }
    }

    pub fn csv_header(&mut self, columns: &[&'static str]) -> io::Result<()> {
        self.csv_row(&columns.iter().copied().map(Cell::Word).collect::<Vec<_>>())
    }

    pub fn csv_row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        for cell in cells {
            self.cell(cell);
            self.text.push(b',');
        }
        self.text.pop();
        self.literal("\n")
    }

    #[inline]
    pub fn xyz_row(&mut self, position: Position, depth: f64) -> io::Result<()> {
        push_number(&mut self.text, position.lon, DEGREE_DECIMALS);
        self.text.push(b' ');
        push_number(&mut self.text, position.lat, DEGREE_DECIMALS);
        self.text.push(b' ');
        push_number(&mut self.text, depth, METRE_DECIMALS);
        self.literal("\n")
    }

    #[inline(always)]
    fn cell(&mut self, cell: &Cell<'_>) {
        match *cell {
            Cell::Time(Some(time)) => {
                self.last_time.take_if(|(last, _)| *last != time);
                self.text.extend_from_slice(
                    self.last_time.get_or_insert_with(|| (time, time.to_string())).1.as_bytes(),
                );
            }
            Cell::Number(Some(value), decimals) => push_number(&mut self.text, value, decimals),
            Cell::Count(Some(count)) => {
                self.text.extend_from_slice(itoa::Buffer::new().format(count).as_bytes())
            }
            Cell::Word(word) => self.text.extend_from_slice(word.as_bytes()),
            Cell::Text(Some(text)) => push_csv_text(&mut self.text, text),
            Cell::Time(None) | Cell::Number(None, _) | Cell::Count(None) | Cell::Text(None) => {}
        }
    }

    #[inline(always)]
    pub fn literal(&mut self, text: &str) -> io::Result<()> {
        self.text.extend_from_slice(text.as_bytes());
        if self.text.len() >= FLUSH_AT {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    pub fn begin_collection(&mut self) -> io::Result<()> {
        self.literal(r#"{"type":"FeatureCollection","features":["#)
    }

    pub fn end_collection(&mut self) -> io::Result<()> {
        self.literal("\n]}\n")
    }

    /// Begins a GeoJSON feature. Its geometry comes next, and then [`Self::end_feature`].
    pub fn begin_feature(&mut self) -> io::Result<()> {
        self.features += 1;
        self.literal(if self.features > 1 { ",\n" } else { "\n" })?;
        self.literal(r#"{"type":"Feature","geometry":"#)
    }

    pub fn coordinates(&mut self, position: Position) -> io::Result<()> {
        self.text.push(b'[');
        push_number(&mut self.text, position.lon, DEGREE_DECIMALS);
        self.text.push(b',');
        push_number(&mut self.text, position.lat, DEGREE_DECIMALS);
        self.literal("]")
    }

    pub fn end_feature(&mut self, columns: &[&str], cells: &[Cell<'_>]) -> io::Result<()> {
        self.literal(r#","properties":{"#)?;
        for (place, (column, cell)) in columns.iter().zip(cells).enumerate() {
            self.literal(if place > 0 { ",\"" } else { "\"" })?;
            self.literal(column)?;
            self.literal("\":")?;
            match *cell {
                Cell::Time(time) => json::write(&mut self.text, &time)?,
                Cell::Word(word) => json::write(&mut self.text, word)?,
                Cell::Text(text) => json::write(&mut self.text, &text)?,
                Cell::Number(Some(value), _) if value.is_finite() => self.cell(cell),
                Cell::Count(Some(_)) => self.cell(cell),
                Cell::Number(..) | Cell::Count(None) => self.literal("null")?,
            }
        }
        self.literal("}}")
    }

    /// A feature that is a point, or has no geometry if it has no position.
    pub fn point(
        &mut self,
        position: Option<Position>,
        columns: &[&str],
        cells: &[Cell<'_>],
    ) -> io::Result<()> {
        self.begin_feature()?;
        if let Some(position) = position {
            self.literal(r#"{"type":"Point","coordinates":"#)?;
            self.coordinates(position)?;
        }
        self.literal(if position.is_some() { "}" } else { "null" })?;
        self.end_feature(columns, cells)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&self.text)?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
fn push_csv_text(out: &mut Vec<u8>, text: &str) {
    let text = printable(text);
    let guard = if text != "-" && text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', '"', ';']) {
        out.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).as_bytes());
    } else {
        out.extend(guard.bytes().chain(text.bytes()));
    }
}

/// Rounds to `decimals` places, at most eight, and leaves off trailing zeros.
#[inline(always)]
fn push_number(out: &mut Vec<u8>, value: f64, decimals: u32) {
    const POWERS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    const UNIT: u64 = POWERS[8];
    let size = value.abs();
    if size >= 1e7 || size.is_nan() {
        return push_large_number(out, value, decimals);
    }
    // In hundred-millionths, so that each division is by a constant.
    let scaled =
        (size * POWERS[decimals as usize] as f64 + 0.5) as i64 as u64 * POWERS[8 - decimals as usize];
    if value < 0.0 && scaled > 0 {
        out.push(b'-');
    }
    let (whole, fraction) = (eight_digits((scaled / UNIT) as u32), eight_digits((scaled % UNIT) as u32));
    let whole_digits = 8 - (whole.trailing_zeros() / 8).min(7) as usize;
    let fraction_digits = 8 - fraction.leading_zeros() as usize / 8;
    // To add more than is needed and take some back is quicker than a copy whose length varies.
    let (start, zeros) = (out.len(), u64::from_le_bytes([b'0'; 8]));
    out.extend_from_slice(&[0; 24]);
    let text = &mut out[start..start + 24];
    text[..8].copy_from_slice(&((whole | zeros) >> (64 - 8 * whole_digits)).to_le_bytes());
    text[whole_digits] = b'.';
    text[whole_digits + 1..][..8].copy_from_slice(&(fraction | zeros).to_le_bytes());
    out.truncate(start + whole_digits + usize::from(fraction != 0) + fraction_digits);
}

#[cold]
fn push_large_number(out: &mut Vec<u8>, value: f64, decimals: u32) {
    let unit = 10f64.powi(decimals as i32);
    let text = match value.abs() {
        ..1e15 => ((value * unit).round() / unit).to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    };
    out.extend_from_slice(text.as_bytes());
}

/// The four digits of each number, one to a byte, the first in the lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24);
        n += 1;
    }
    table
};

#[inline]
fn eight_digits(number: u32) -> u64 {
    let four = |number: u32| u64::from(FOUR_DIGITS[number as usize]);
    four(number / 10_000) | (four(number % 10_000) << 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(cells: &[Cell<'_>]) -> String {
        let mut printer = Printer::new(Vec::new());
        printer.csv_row(cells).unwrap();
        String::from_utf8(printer.finish().unwrap()).unwrap()
    }

    #[test]
    fn numbers_are_rounded_and_lose_their_trailing_zeros() {
        let cells =
            [3640.0, -0.05, 0.9996, -0.0004, 12.3456, 1e30, f64::NAN].map(|n| Cell::Number(Some(n), 3));
        assert_eq!(line(&cells), "3640,-0.05,1,0,12.346,1e30,\n");
    }

    #[test]
    fn digits_agree_with_the_standard_library() {
        for number in (0..100_000_000).step_by(9973).chain([99_999_999]) {
            assert_eq!(
                eight_digits(number).to_le_bytes().map(|digit| digit + b'0'),
                format!("{number:08}").as_bytes()
            );
        }
        let cells = [9_999_999.999_9, -12_345_678.123_4].map(|n| Cell::Number(Some(n), 3));
        assert_eq!(line(&cells), "10000000,-12345678.123\n");
    }

    #[test]
    fn text_cannot_run_as_a_formula_or_break_the_row() {
        let cells = ["=1+1", " @A1", "a,\"b\"", "x\ny", "METEOR"].map(|text| Cell::Text(Some(text)));
        assert_eq!(line(&cells), "'=1+1,' @A1,\"a,\"\"b\"\"\",x\\ny,METEOR\n");
    }
}
