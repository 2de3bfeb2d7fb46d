//! Words and tables for a person at a terminal. All that passes through here is made printable.

use std::fmt::Display;
use std::io::{self, Write};

use crate::charset::printable;
use crate::geo::Bounds;
use crate::model::{Extent, FilePath, Finding, Severity, Time};
use crate::scan::Summary;
use crate::volume::Standard;

/// So many findings of one kind are shown before the rest are folded into a line.
const SHOWN_OF_A_KIND: usize = 3;

/// One line on standard error.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "unspool: {}", printable(&message.to_string()));
}

pub fn line(out: &mut impl Write, text: impl Display) -> io::Result<()> {
    writeln!(out, "{}", printable(&text.to_string()))
}

/// Writes rows in aligned columns. A heading that starts with `>` sets its column to the right; a
/// column that is empty in every row is left out.
pub fn table(out: &mut impl Write, indent: &str, headings: &[&str], rows: &[Vec<String>]) -> io::Result<()> {
    let width =
        |column: usize| rows.iter().map(|row| printable(&row[column]).chars().count()).max().unwrap_or(0);
    let titles: Vec<String> = headings.iter().map(|heading| heading.trim_start_matches('>').into()).collect();
    let widths = (0..headings.len()).map(|column| (column, width(column))).filter(|&(_, width)| width > 0);
    let widths: Vec<_> = widths.map(|(column, width)| (column, width.max(titles[column].len()))).collect();
    for row in std::iter::once(&titles).filter(|_| !rows.is_empty()).chain(rows) {
        let cells = widths.iter().map(|&(column, width)| match printable(&row[column]) {
            cell if headings[column].starts_with('>') => format!("{cell:>width$}"),
            cell => format!("{cell:width$}"),
        });
        writeln!(out, "{indent}{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

/// `1,234,567`
pub fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// `1 file`, `1,024 files`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub fn size(bytes: u64) -> String {
    indicatif::DecimalBytes(bytes).to_string()
}

/// `1991-03-29 09:25 to 10:02`, in UTC.
pub fn period(start: Option<Time>, end: Option<Time>) -> String {
    let minute = |time: Time| time.to_string()[..16].replace('T', " ");
    match start.map(minute).zip(end.map(minute)) {
        None => String::new(),
        Some((start, end)) if start == end => start,
        Some((start, end)) if start[..10] == end[..10] => format!("{start} to {}", &end[11..]),
        Some((start, end)) => format!("{} to {}", &start[..10], &end[..10]),
    }
}

/// `32.34N 134.67E to 32.51N 134.90E`: the south-west and north-east corners.
pub fn area(bounds: Option<Bounds>) -> String {
    let corner = |lat: f64, lon: f64| {
        let (north, east) = (if lat < 0.0 { 'S' } else { 'N' }, if lon < 0.0 { 'W' } else { 'E' });
        format!("{:.2}{north} {:.2}{east}", lat.abs(), lon.abs())
    };
    match bounds.map(|at| (corner(at.south, at.west), corner(at.north, at.east))) {
        None => String::new(),
        Some((one, other)) if one == other => one,
        Some((one, other)) => format!("{one} to {other}"),
    }
}

/// Where a survey lies: on the earth, or else on its own grid.
pub fn place(extent: &Extent) -> String {
    match extent.grid.filter(|_| extent.bounds.is_none()) {
        Some((least, greatest)) => format!(
            "grid {:.0}E {:.0}N to {:.0}E {:.0}N",
            least.easting, least.northing, greatest.easting, greatest.northing
        ),
        None => area(extent.bounds),
    }
}

/// `tap image, 4.90 kB, ANSI labels, volume A00123, 2 files: intact`
pub fn source(summary: &Summary) -> String {
    use crate::tape::Container::{Device, File, Flat};
    let mut parts = vec![match summary.container {
        File => "disk file".into(),
        Flat => "flat copy of a reel".into(),
        Device => "reel in a drive".into(),
        image => format!("{} image", image.name().to_uppercase()),
    }];
    parts.push(size(summary.size));
    if summary.container != File {
        parts.push(match summary.volume.standard {
            Standard::None => "no labels".into(),
            standard => format!("{} labels", standard.name().to_uppercase()),
        });
        parts.extend(summary.volume.name.iter().map(|name| format!("volume {name}")));
        parts.push(counted(summary.files.len() as u64, "file"));
    }
    format!("{}: {}", parts.join(", "), summary.status.name())
}

pub fn finding(finding: &Finding) -> String {
    let Finding { kind, severity, offset, length, message, .. } = finding;
    let file = finding
        .path
        .as_ref()
        .map(FilePath::to_string)
        .or(finding.file.map(|file| file.to_string()))
        .map(|file| format!("file {file}, "))
        .unwrap_or_default();
    let block = finding.block.map(|block| format!("block {block}, ")).unwrap_or_default();
    let bytes = if *length > 1 {
        format!("bytes {offset}-{}", offset + length - 1)
    } else {
        format!("byte {offset}")
    };
    format!("{}: {file}{block}{bytes}: {message} [{kind}]", severity.name())
}

/// A line for each finding, the worst first, with all but the first few of a kind folded into one.
pub fn findings<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<String> {
    let mut kinds: Vec<((Severity, &str), Vec<&Finding>)> = Vec::new();
    for finding in findings {
        let key = (finding.severity, finding.kind);
        match kinds.iter_mut().find(|(other, _)| *other == key) {
            Some((_, like)) => like.push(finding),
            None => kinds.push((key, vec![finding])),
        }
    }
    kinds.sort_by_key(|((severity, _), _)| std::cmp::Reverse(*severity));
    let mut lines = Vec::new();
    for ((severity, kind), like) in kinds {
        let (shown, rest) =
            like.split_at(if like.len() > SHOWN_OF_A_KIND + 1 { SHOWN_OF_A_KIND } else { like.len() });
        lines.extend(shown.iter().copied().map(finding));
        if let (Some(first), Some(last)) = (rest.first(), rest.last()) {
            lines.push(format!(
                "{}: {} more from byte {} to {}, {} in all; --json lists them [{kind}]",
                severity.name(),
                grouped(rest.len() as u64),
                first.offset,
                last.offset + last.length,
                counted(rest.iter().map(|finding| finding.length).sum(), "byte"),
            ));
        }
    }
    lines
}
