//! Words and tables for a person at a terminal.

use std::collections::BTreeSet;
use std::path::Path;

use crate::catalog::FoundSurvey;
use crate::charset::printable;
use crate::filter::union;
use crate::geo::Grid;
use crate::model::{Extent, FilePath, Finding, Severity, Time};
use crate::scan::Summary;
use crate::volume::Standard;

/// So many findings of one kind are shown before the rest are folded into a line.
const SHOWN_OF_A_KIND: usize = 3;

/// Rows in aligned columns under their headings, which `|` parts. A heading that starts with `>` sets
/// its column to the right. A column that is empty in every row is left out.
pub fn table(headings: &str, rows: impl IntoIterator<Item = Vec<String>>) -> Vec<String> {
    let (rows, titles): (Vec<_>, _) = (rows.into_iter().collect(), titles(headings));
    let width = |(column, title): (usize, &String)| {
        let widest = rows.iter().map(|row| printable(&row[column]).chars().count()).max();
        widest.filter(|&width| width > 0).map_or(0, |width| width.max(title.len()))
    };
    let widths: Vec<_> = titles.iter().enumerate().map(width).collect();
    let heading = rows.first().map(|_| &titles);
    heading.into_iter().chain(&rows).map(|row| aligned(headings, &widths, row)).collect()
}

pub fn titles(headings: &str) -> Vec<String> {
    headings.split('|').map(|heading| heading.trim_start_matches('>').into()).collect()
}

/// One line of a [`table`]. A column of width 0 is left out.
pub fn aligned(headings: &str, widths: &[usize], row: &[String]) -> String {
    let columns = headings.split('|').zip(widths).zip(row).filter(|((_, width), _)| **width > 0);
    let mut line = String::with_capacity(128);
    for ((heading, &width), cell) in columns {
        let cell = printable(cell);
        let blanks = " ".repeat(width.saturating_sub(cell.chars().count()));
        line.extend(if heading.starts_with('>') { [&blanks, &*cell, "  "] } else { [&*cell, &blanks, "  "] });
    }
    line.trim_end().into()
}

pub fn indented(lines: Vec<String>) -> Vec<String> {
    lines.into_iter().map(|line| format!("  {line}")).collect()
}

/// The parts that have lines, with an empty line between them.
pub fn paragraphs(parts: impl IntoIterator<Item = Vec<String>>) -> Vec<String> {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(&String::new())
}

pub fn or(text: String, if_empty: &str) -> String {
    if text.is_empty() { if_empty.into() } else { text }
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
pub fn period(Extent { start, end, .. }: &Extent) -> String {
    let minute = |time: Time| time.to_string()[..16].replace('T', " ");
    match start.map(minute).zip(end.map(minute)) {
        None => String::new(),
        Some((start, end)) if start == end => start,
        Some((start, end)) if start[..10] == end[..10] => format!("{start} to {}", &end[11..]),
        Some((start, end)) => format!("{} to {}", &start[..10], &end[..10]),
    }
}

/// `32.34N 134.67E to 32.51N 134.90E`: a survey's south-west and north-east corners, on the earth or else
/// on its own grid.
pub fn place(extent: &Extent) -> String {
    let corner = |lat: f64, lon: f64| {
        let (north, east) = (if lat < 0.0 { 'S' } else { 'N' }, if lon < 0.0 { 'W' } else { 'E' });
        format!("{:.2}{north} {:.2}{east}", lat.abs(), lon.abs())
    };
    let on_grid = |Grid { easting, northing }| format!("{easting:.0}E {northing:.0}N");
    match (extent.bounds.map(|at| (corner(at.south, at.west), corner(at.north, at.east))), extent.grid) {
        (Some((one, other)), _) if one == other => one,
        (Some((one, other)), _) => format!("{one} to {other}"),
        (None, Some((least, greatest))) => format!("grid {} to {}", on_grid(least), on_grid(greatest)),
        (None, None) => String::new(),
    }
}

/// `reel.tap: TAP image, 4.90 kB, ANSI labels, volume A00123, 2 files: intact`
pub fn source(path: &Path, summary: &Summary) -> String {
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
    format!("{}: {}: {}", path.display(), parts.join(", "), summary.status.name())
}

fn finding(finding: &Finding) -> String {
    let Finding { offset, length, message, .. } = finding;
    let file = finding.path.clone().or(finding.file.map(FilePath::of_file));
    let file = file.map(|file| format!("file {file}, ")).unwrap_or_default();
    let block = finding.block.map(|block| format!("block {block}, ")).unwrap_or_default();
    match length {
        0 | 1 => format!("{file}{block}byte {offset}: {message}"),
        _ => format!("{file}{block}bytes {offset}-{}: {message}", offset + length - 1),
    }
}

pub fn findings<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Vec<String> {
    let whereabouts = |rest: &[&Finding]| {
        let (first, last) = (rest[0], rest[rest.len() - 1]);
        let bytes = counted(rest.iter().map(|finding| finding.length).sum(), "byte");
        // A member's offsets count from its own start, so no range can span two members.
        if rest.iter().any(|finding| finding.path != first.path) {
            return format!(" in several files, {bytes} in all");
        }
        let member = first.path.as_ref().map(|path| format!(" in file {path}")).unwrap_or_default();
        format!("{member} from byte {} to {}, {bytes} in all", first.offset, last.offset + last.length)
    };
    folded(findings, |finding| (finding.severity, finding.kind), finding, whereabouts)
}

/// A line for each finding, the worst first. All but the first few of a kind are folded into one line,
/// to which `whereabouts` adds where they lie.
pub fn folded<'a, T: 'a>(
    findings: impl IntoIterator<Item = &'a T>,
    class: impl Fn(&T) -> (Severity, &'static str),
    describe: impl Fn(&T) -> String,
    whereabouts: impl Fn(&[&T]) -> String,
) -> Vec<String> {
    let mut groups: Vec<Vec<&T>> = Vec::new();
    for finding in findings {
        match groups.iter_mut().find(|like| class(like[0]) == class(finding)) {
            Some(like) => like.push(finding),
            None => groups.push(vec![finding]),
        }
    }
    groups.sort_by_key(|like| std::cmp::Reverse(class(like[0]).0));
    let mut lines = Vec::new();
    for like in groups {
        let (severity, kind) = class(like[0]);
        let mut add = |text| lines.push(format!("{}: {text} [{kind}]", severity.name()));
        let shown = if like.len() > SHOWN_OF_A_KIND + 1 { SHOWN_OF_A_KIND } else { like.len() };
        like[..shown].iter().for_each(|finding| add(describe(finding)));
        if let rest @ [_, ..] = &like[shown..] {
            add(format!("{} more{}; --json lists them", grouped(rest.len() as u64), whereabouts(rest)));
        }
    }
    lines
}

/// What a catalog holds, for someone whose search has found nothing in it.
pub fn no_match(all: Vec<FoundSurvey>) -> Vec<String> {
    if all.is_empty() {
        return vec!["no survey matches: the catalog holds none".into()];
    }
    let starts = all.iter().filter_map(|survey| survey.extent.start);
    let end = all.iter().filter_map(|survey| survey.extent.end).max();
    let boxes: Vec<_> = all.iter().filter_map(|survey| survey.extent.bounds).collect();
    let extent = &Extent { start: starts.clone().min(), end, bounds: union(&boxes), grid: None };
    let [undated, unplaced] = [starts.count(), boxes.len()].map(|known| grouped((all.len() - known) as u64));
    let formats = Vec::from_iter(BTreeSet::from_iter(all.iter().map(|survey| &*survey.format))).join(", ");
    vec![
        format!("no survey matches; the catalog holds {} in {formats}", counted(all.len() as u64, "survey")),
        format!("  when:  {} ({undated} with no date)", or(period(extent), "unknown")),
        format!("  where: {} ({unplaced} with no position)", or(place(extent), "unknown")),
    ]
}
