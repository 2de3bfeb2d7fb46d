//! Rows of values as CSV or as GeoJSON, quickly enough for millions of soundings.

use std::io::{self, Write};

use super::json;
use crate::charset::printable;
use crate::geo::Position;
use crate::time::Time;

/// A centimetre or so.
pub const DEGREE_DECIMALS: u32 = 7;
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
        self.row(&columns.iter().copied().map(Cell::Word).collect::<Vec<_>>(), b',')
    }

    /// A line of CSV, or of XYZ when the separator is a blank.
    #[inline]
    pub fn row(&mut self, cells: &[Cell<'_>], separator: u8) -> io::Result<()> {
        for cell in cells {
            self.cell(cell);
            self.text.push(separator);
        }
        self.text.pop();
        self.literal("\n")
    }

    #[inline]
    fn cell(&mut self, cell: &Cell<'_>) {
        match *cell {
            Cell::Time(Some(time)) => {
                self.last_time.take_if(|(last, _)| *last != time);
                self.text.extend(self.last_time.get_or_insert_with(|| (time, time.to_string())).1.as_bytes());
            }
            Cell::Number(Some(value), decimals) => push_number(&mut self.text, value, decimals),
            Cell::Count(Some(count)) => self.text.extend(itoa::Buffer::new().format(count).as_bytes()),
            Cell::Word(word) => self.text.extend(word.as_bytes()),
            Cell::Text(Some(text)) => push_csv_text(&mut self.text, text),
            Cell::Time(None) | Cell::Number(None, _) | Cell::Count(None) | Cell::Text(None) => {}
        }
    }

    #[inline]
    pub fn literal(&mut self, text: &str) -> io::Result<()> {
        self.text.extend(text.as_bytes());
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

/// Rounds to `decimals` places, and leaves off trailing zeros.
#[inline]
fn push_number(out: &mut Vec<u8>, value: f64, decimals: u32) {
    let unit = 10u64.pow(decimals);
    let scaled = value.abs() * unit as f64 + 0.5;
    if scaled >= 1e18 || scaled.is_nan() {
        return out.extend(value.is_finite().then(|| format!("{value:e}")).unwrap_or_default().as_bytes());
    }
    let scaled = scaled as i64 as u64;
    if value < 0.0 && scaled > 0 {
        out.push(b'-');
    }
    let mut digits = itoa::Buffer::new();
    out.extend(digits.format(scaled / unit).as_bytes());
    if !scaled.is_multiple_of(unit) {
        // The added unit keeps the fraction's leading zeros, and its 1 makes room for the point.
        let point = out.len();
        out.extend(digits.format(scaled % unit + unit).as_bytes());
        out[point] = b'.';
        while out.pop_if(|digit| *digit == b'0').is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(cells: &[Cell<'_>]) -> String {
        let mut printer = Printer::new(Vec::new());
        printer.row(cells, b',').unwrap();
        String::from_utf8(printer.finish().unwrap()).unwrap()
    }

    #[test]
    fn numbers_are_rounded_and_lose_their_trailing_zeros() {
        let cells =
            [3640.0, -0.05, 0.9996, -0.0004, 12.3456, 1e30, f64::NAN].map(|n| Cell::Number(Some(n), 3));
        assert_eq!(line(&cells), "3640,-0.05,1,0,12.346,1e30,\n");
    }

    #[test]
    fn text_cannot_run_as_a_formula_or_break_the_row() {
        let cells = ["=1+1", " @A1", "a,\"b\"", "x\ny", "METEOR"].map(|text| Cell::Text(Some(text)));
        assert_eq!(line(&cells), "'=1+1,' @A1,\"a,\"\"b\"\"\",x\\ny,METEOR\n");
    }
}
