//! Rows of values as CSV, GeoJSON, XYZ or JSON, quickly enough for millions of soundings.

use std::io::{self, Write};

use super::json;
use super::number::push_number;
use crate::charset::printable;
use crate::geo::Position;
use crate::model::Time;

/// A centimetre or so.
const DEGREE_DECIMALS: u32 = 7;
/// A millimetre.
const METRE_DECIMALS: u32 = 3;
const FLUSH_AT: usize = 256 << 10;

/// Declares each column of a table beside its value. It makes a constant with the columns' names, and
/// a function that gives a row's cells. The cells may borrow from arguments with the lifetime `'a`.
macro_rules! columns {
    ($public:vis $names:ident, fn $cells:ident($($argument:tt)*) { $($name:ident: $cell:expr,)* }) => {
        $public const $names: &[&str] = &[$(stringify!($name)),*];

        #[inline]
        $public fn $cells<'a>($($argument)*) -> [Cell<'a>; $names.len()] {
            [$($cell),*]
        }
    };
}
pub(crate) use columns;

/// How a table is written.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Style {
    /// Every column, with a header
    #[default]
    Csv,
    /// Points; for the track, lines
    Geojson,
    /// Longitude, latitude and depth, parted by blanks
    Xyz,
    /// An array of objects
    Json,
}

/// One value of a row.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Time(Option<Time>),
    /// A number, and the most decimals that it is given to. Plain JSON gives them all.
    #[serde(serialize_with = "unrounded")]
    Number(Option<f64>, u32),
    Count(Option<u64>),
    /// One of the program's own words, which needs no escaping.
    Word(&'static str),
    /// Text from a tape, or a path.
    Text(Option<&'a str>),
}

fn unrounded<S: serde::Serializer>(value: &Option<f64>, _: &u32, serializer: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(value, serializer)
}

impl Cell<'_> {
    pub fn count(count: impl Into<u64>) -> Self {
        Self::Count(Some(count.into()))
    }

    pub fn metres(value: Option<f64>) -> Self {
        Self::Number(value, METRE_DECIMALS)
    }

    pub fn degrees(value: Option<f64>) -> Self {
        Self::Number(value, DEGREE_DECIMALS)
    }

    pub fn lon(position: Option<Position>) -> Self {
        Self::degrees(position.map(|at| at.lon))
    }

    pub fn lat(position: Option<Position>) -> Self {
        Self::degrees(position.map(|at| at.lat))
    }
}

/// Gathers a table's text and writes it in large pieces.
pub struct TableWriter<W> {
    out: W,
    style: Style,
    columns: &'static [&'static str],
    text: Vec<u8>,
    /// The beams of a ping share their time.
    last_time: Option<(Time, String)>,
    /// An element of the JSON array has been begun, so the next needs a comma.
    has_element: bool,
}

impl<W: Write> TableWriter<W> {
    pub fn new(out: W, style: Style, columns: &'static [&'static str]) -> Self {
        let text = match style {
            Style::Csv => (columns.join(",") + "\n").into(),
            Style::Geojson => r#"{"type":"FeatureCollection","features":["#.into(),
            Style::Json => "[".into(),
            Style::Xyz => Vec::new(),
        };
        Self { out, style, columns, text, last_time: None, has_element: false }
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.style {
            Style::Geojson => self.literal("\n]}\n")?,
            Style::Json => self.literal("]\n")?,
            Style::Csv | Style::Xyz => {}
        }
        self.out.write_all(&self.text)?;
        self.out.flush()
    }

    /// In GeoJSON, a row is a point at `position`. XYZ has no cells: see [`Self::xyz_row`].
    pub fn row(&mut self, position: Option<Position>, cells: &[Cell<'_>]) -> io::Result<()> {
        match self.style {
            Style::Geojson => self.point(position, self.columns, cells),
            Style::Json => {
                self.begin_element("")?;
                self.object(self.columns, cells)
            }
            Style::Csv | Style::Xyz => {
                for cell in cells {
                    self.cell(cell);
                    self.text.push(b',');
                }
                self.text.pop();
                self.literal("\n")
            }
        }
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
                let (_, text) = self.last_time.get_or_insert_with(|| (time, time.to_string()));
                self.text.extend_from_slice(text.as_bytes());
            }
            Cell::Number(Some(value), decimals) => push_number(&mut self.text, value, decimals),
            Cell::Count(Some(n)) => self.text.extend_from_slice(itoa::Buffer::new().format(n).as_bytes()),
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

    /// `first` comes before the first element of the array.
    fn begin_element(&mut self, first: &str) -> io::Result<()> {
        let is_further = std::mem::replace(&mut self.has_element, true);
        self.literal(if is_further { ",\n" } else { first })
    }

    /// Begins a GeoJSON feature with the start of its geometry. [`Self::end_feature`] follows the rest.
    pub fn begin_feature(&mut self, geometry: &str) -> io::Result<()> {
        self.begin_element("\n")?;
        self.literal(r#"{"type":"Feature","geometry":"#)?;
        self.literal(geometry)
    }

    pub fn coordinates(&mut self, position: Position) -> io::Result<()> {
        self.text.push(b'[');
        push_number(&mut self.text, position.lon, DEGREE_DECIMALS);
        self.text.push(b',');
        push_number(&mut self.text, position.lat, DEGREE_DECIMALS);
        self.literal("]")
    }

    pub fn end_feature(&mut self, columns: &[&str], cells: &[Cell<'_>]) -> io::Result<()> {
        self.literal(r#","properties":"#)?;
        self.object(columns, cells)?;
        self.literal("}")
    }

    fn object(&mut self, columns: &[&str], cells: &[Cell<'_>]) -> io::Result<()> {
        for (index, (column, cell)) in columns.iter().zip(cells).enumerate() {
            self.literal(if index > 0 { ",\"" } else { "{\"" })?;
            self.literal(column)?;
            self.literal("\":")?;
            match *cell {
                Cell::Number(Some(n), _) if n.is_finite() && self.style != Style::Json => self.cell(cell),
                _ => json::write(&mut self.text, cell)?,
            }
        }
        self.literal("}")
    }

    /// A feature that is a point, or has no geometry if it has no position.
    pub fn point(&mut self, at: Option<Position>, columns: &[&str], cells: &[Cell<'_>]) -> io::Result<()> {
        self.begin_feature(if at.is_some() { r#"{"type":"Point","coordinates":"# } else { "null" })?;
        if let Some(position) = at {
            self.coordinates(position)?;
            self.literal("}")?;
        }
        self.end_feature(columns, cells)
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

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_run_as_a_formula_or_break_the_row() {
        let mut row = Vec::new();
        for text in ["=1+1", " @A1", "a,\"b\"", "x\ny", "METEOR"] {
            super::push_csv_text(&mut row, text);
            row.push(b',');
        }
        assert_eq!(str::from_utf8(&row), Ok("'=1+1,' @A1,\"a,\"\"b\"\"\",x\\ny,METEOR,"));
    }
}
