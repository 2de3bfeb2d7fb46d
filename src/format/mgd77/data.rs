//! One data record: a time, a position and what was measured there.

use super::layout::{self, RECORD_WIDTH};
use crate::field::columns::{self, BadField, Column, ColumnKind};
use crate::field::is_zeros;
use crate::format::{Century, plausible};
use crate::geo::Position;
use crate::model::Time;

/// Hours. A greater correction is no time zone.
const WIDEST_ZONE: f64 = 24.0;

/// A data record, with its absent values blanked.
pub struct DataRecord {
    pub columns: [u8; RECORD_WIDTH],
    zone_and_year: &'static [Column; 2],
}

/// Whether the record is meant as a data record, though some of it may be damaged.
pub fn resembles(record: &[u8]) -> bool {
    let run = columns::slice(record, layout::DATE_AND_TIME.first, layout::POSITION.last);
    let digits = run.iter().filter(|byte| byte.is_ascii_digit()).count();
    matches!(record.first(), Some(b'3' | b'5')) && digits >= 14
}

/// Whether a record of this length can be a whole one that has lost only trailing blanks.
pub fn may_be_trimmed(length: usize) -> bool {
    length >= layout::POSITION.last && layout::DATA.iter().any(|column| column.last == length)
}

impl DataRecord {
    /// Reads a record that [`resembles`] one. A field that it has only part of is absent.
    pub fn new(record: &[u8]) -> Self {
        let old = record.first() == Some(&b'3');
        let zone_and_year = if old { &layout::ZONE_AND_YEAR_1977 } else { &layout::ZONE_AND_YEAR_1998 };
        let mut columns = [b' '; RECORD_WIDTH];
        let length = record.len().min(RECORD_WIDTH);
        columns[..length].copy_from_slice(&record[..length]);
        // MB-System pads the survey's name with NULs.
        columns[..layout::SURVEY.last].iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
        // A two-digit year is never blanked, since 99 is 1999 and not the mark of an absent value.
        for column in zone_and_year[..if old { 1 } else { 2 }].iter().chain(layout::DATA) {
            let field = &mut columns[column.first - 1..column.last];
            if column.last > length || !matches!(column.kind, ColumnKind::Code(_)) && is_nines(column, field)
            {
                field.fill(b' ');
            }
        }
        Self { columns, zone_and_year }
    }

    pub fn survey(&self) -> &[u8] {
        layout::SURVEY.of(&self.columns)
    }

    pub fn has_short_year(&self) -> bool {
        self.columns[0] == b'3'
    }

    pub fn layout(&self) -> [&'static [Column]; 3] {
        [layout::DATA_START, self.zone_and_year, layout::DATA]
    }

    /// The first field that is not what the layout says.
    pub fn bad_field(&self) -> Option<BadField> {
        columns::check_all(&self.layout()[1..], &self.columns)
    }

    pub fn has_zone(&self) -> bool {
        !self.zone_and_year[0].is_blank(&self.columns)
    }

    /// The time in UTC; none if part of it is absent, and an error if it cannot be one.
    pub fn time(&self, century: &Century) -> Result<Option<Time>, BadField> {
        let [zone, year] = self.zone_and_year;
        let time = || {
            let [year, month, day, hour] = [year, &layout::MONTH, &layout::DAY, &layout::HOUR]
                .map(|column| column.integer(&self.columns));
            let year =
                if self.has_short_year() { century.year(year?) } else { year.filter(|&year| year >= 1800)? };
            let zone = if self.has_zone() { zone.number(&self.columns)? } else { 0.0 };
            // Rounding gives minute 60, and some logs end the day with hour 24.
            let minutes =
                layout::MINUTES.number(&self.columns).filter(|minutes| (0.0..=60.0).contains(minutes))?;
            let hours = hour.filter(|hour| (0..=24).contains(hour))? as f64;
            let midnight = Time::from_date(year, month?, day?).filter(|_| zone.abs() <= WIDEST_ZONE)?;
            midnight.plus_seconds(((hours + zone) * 60.0 + minutes) * 60.0)
        };
        let parts = [year, &layout::MONTH, &layout::DAY, &layout::HOUR, &layout::MINUTES];
        let absent = || {
            parts.iter().any(|part| part.is_blank(&self.columns))
                || is_zeros(columns::slice(&self.columns, year.first, layout::DAY.last))
        };
        match time() {
            None if !absent() => Err(layout::DATE_AND_TIME.bad(&self.columns)),
            time => Ok(time),
        }
    }

    /// The position; none if it is absent, and an error if it cannot be one.
    pub fn position(&self) -> Result<Option<Position>, BadField> {
        let parts = [layout::LONGITUDE, layout::LATITUDE];
        let position = match parts.map(|part| part.number(&self.columns)) {
            [Some(lon), Some(lat)] => plausible::position(lon, lat).ok(),
            _ => parts.iter().any(|part| part.is_blank(&self.columns)).then_some(None),
        };
        position.ok_or_else(|| layout::POSITION.bad(&self.columns))
    }

    pub fn depth(&self) -> Option<f64> {
        layout::DEPTH.number(&self.columns).filter(|&depth| depth != 0.0)
    }

    pub fn is_navigation_suspected(&self) -> bool {
        matches!(layout::NAVIGATION_QUALITY.of(&self.columns), b"5" | b"6")
    }
}

/// An absent value is filled with nines, after its sign if it has one. A blank stands for the sign
/// only in a field that has one: ` 9` is September, and ` 99999` a depth of 9999.9 m.
#[inline]
fn is_nines(column: &Column, field: &[u8]) -> bool {
    let signed =
        || matches!(field[0], b'+' | b'-') || field[0] == b' ' && layout::SIGNED.contains(&column.first);
    field[1..].iter().all(|&byte| byte == b'9') && (field[0] == b'9' || signed())
}
