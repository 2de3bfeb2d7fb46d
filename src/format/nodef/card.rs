//! One card: its type and place in its observation, and the values that need more than the tables.

use super::layout;
use crate::field::columns::{self, BadField, Column};
use crate::field::{integer, is_zeros};
use crate::format::Century;
use crate::format::cards::WIDTH;
use crate::geo::Position;
use crate::model::{Level, Status, Time};

/// The record type in column 77, by its number. Its name is the kind of its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumCount, strum::FromRepr, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum CardType {
    Source,
    Meteorology,
    Comment,
    Bathythermograph,
    Velocimeter,
    ObservedLevel,
    InterpolatedLevel,
}

/// The two families of data cards, of which an observation may hold only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataFamily {
    /// Types 3 and 4.
    Pairs,
    /// Types 5 and 6.
    Serial,
}

impl CardType {
    pub fn layout(self) -> &'static [Column] {
        match self {
            Self::Source => layout::SOURCE,
            Self::Meteorology => layout::METEOROLOGY,
            Self::Comment => layout::COMMENT,
            Self::Bathythermograph => layout::BATHYTHERMOGRAPH,
            Self::Velocimeter => layout::VELOCIMETER,
            Self::ObservedLevel | Self::InterpolatedLevel => layout::SERIAL_LEVEL,
        }
    }

    pub fn family(self) -> Option<DataFamily> {
        match self {
            Self::Source | Self::Meteorology | Self::Comment => None,
            Self::Bathythermograph | Self::Velocimeter => Some(DataFamily::Pairs),
            Self::ObservedLevel | Self::InterpolatedLevel => Some(DataFamily::Serial),
        }
    }
}

/// A card whose terminator (identity, type and sequence number, in columns 61-80) can be read.
#[derive(Clone, Copy)]
pub struct NodefCard {
    pub columns: [u8; WIDTH],
    pub record_type: CardType,
    /// From 1 to 999.
    pub sequence: usize,
}

impl NodefCard {
    /// The card, or else the part of its terminator that cannot be read.
    pub fn read(record: &[u8]) -> Result<Self, &'static Column> {
        let digit = layout::RECORD_TYPE.of(record).first().map(|digit| digit.wrapping_sub(b'0'));
        let record_type =
            digit.and_then(|digit| CardType::from_repr(digit.into())).ok_or(&layout::RECORD_TYPE)?;
        // A line that lost or gained a byte has its digits in the wrong columns.
        let columns: [u8; WIDTH] = record.trim_ascii_end().try_into().map_err(|_| &layout::SEQUENCE)?;
        let sequence = layout::SEQUENCE.integer(&columns).filter(|&sequence| sequence > 0);
        let mut card = Self { columns, record_type, sequence: sequence.ok_or(&layout::SEQUENCE)? as usize };
        card.blank_filler();
        Ok(card)
    }

    /// The standard does not say what fills the rest of a card of pairs. Pairs of nines are taken as
    /// filler, and so are zeros, except in the very first pair, which can be 0.0 °C at the surface.
    fn blank_filler(&mut self) {
        let (pairs, value) = match self.record_type {
            CardType::Bathythermograph => (layout::TEMPERATURE_PAIRS, layout::PAIR_TEMPERATURE),
            CardType::Velocimeter => (layout::SOUND_SPEED_PAIRS, layout::PAIR_SOUND_SPEED),
            _ => return,
        };
        let may_open_with_zeros = self.record_type == CardType::Bathythermograph && self.sequence == 1;
        for (place, pair) in self.columns[..pairs.last].chunks_mut(value.last).enumerate() {
            if is_zeros(pair) && !(place == 0 && may_open_with_zeros) || pair.iter().all(|&byte| byte == b'9')
            {
                pair.fill(b' ');
            }
        }
    }

    pub fn identity(&self) -> &[u8] {
        layout::IDENTITY.of(&self.columns)
    }

    pub fn integer(&self, column: Column) -> Option<i64> {
        column.integer(&self.columns)
    }

    pub fn count(&self, column: Column) -> Option<usize> {
        self.integer(column)?.try_into().ok()
    }

    /// Which continuation observation a source card opens, or 0.
    pub fn continuation(&self) -> i64 {
        self.integer(layout::CONTINUATION).unwrap_or(0)
    }

    /// The columns that the standard does not use. A comment has none.
    pub fn spare(&self) -> Option<&[u8]> {
        let spare = self.record_type.layout().iter().find(|column| column.name == layout::SPARE)?;
        Some(spare.of(&self.columns))
    }

    /// The first field that is not what the layout says.
    pub fn bad_field(&self) -> Option<BadField> {
        columns::check(self.record_type.layout(), &self.columns)
    }

    /// The time on a source card.
    pub fn time(&self, century: &Century) -> Option<Time> {
        let year = self.integer(layout::YEAR).filter(|&year| year >= 0)?;
        let day =
            Time::from_date(century.year(year), self.integer(layout::MONTH)?, self.integer(layout::DAY)?)?;
        match (self.integer(layout::HOUR), self.integer(layout::MINUTE)) {
            (Some(24), Some(0)) => day.plus_seconds(86_400.0),
            (Some(hour), Some(minute)) => day.at(hour, minute, 0.0),
            _ => self.is_dated_only().then_some(day),
        }
    }

    /// Whether a source card leaves its time of day blank, as old stations often do.
    pub fn is_dated_only(&self) -> bool {
        [layout::HOUR, layout::MINUTE].iter().all(|column| column.is_blank(&self.columns))
    }

    /// The position on a source card.
    pub fn position(&self) -> Option<Position> {
        let (north, east) = self.quadrant()?;
        let signed = |positive, tenths: i64| (if positive { tenths } else { -tenths }) as f64 / 600.0;
        let longitude = self.angle(layout::LONGITUDE).filter(|&tenths| tenths <= 180 * 600)?;
        Position::new(signed(east, longitude), signed(north, self.angle(layout::LATITUDE)?))
    }

    /// Whether the position is north, and whether it is east.
    pub fn quadrant(&self) -> Option<(bool, bool)> {
        match layout::QUADRANT.of(&self.columns) {
            b"1" => Some((true, true)),
            b"3" => Some((false, true)),
            b"5" => Some((false, false)),
            b"7" => Some((true, false)),
            _ => None,
        }
    }

    /// An unsigned angle in tenths of a minute. The tenths are a field of their own, and may be blank.
    pub fn angle(&self, [degrees, minutes]: [Column; 2]) -> Option<i64> {
        let (whole, tenths) = minutes.of(&self.columns).split_at(2);
        let (whole, tenths) = (integer(whole).ok()??, integer(tenths).ok()?.unwrap_or(0));
        let degrees = self.integer(degrees)?;
        (degrees >= 0 && (0..60).contains(&whole)).then_some(degrees * 600 + whole * 10 + tenths)
    }

    /// Gives each level on the card, with the status that its quality codes allow.
    pub fn levels(&self, mut take: impl FnMut(Level)) {
        let pairs = |all: Column, value: Column| {
            let filled =
                all.of(&self.columns).chunks(value.last).filter(|pair| !pair.trim_ascii().is_empty());
            filled.map(move |pair| (layout::PAIR_DEPTH.number(pair), value.number(pair)))
        };
        match self.record_type {
            CardType::Source | CardType::Meteorology | CardType::Comment => {}
            CardType::Bathythermograph => {
                // Code 3 says that only the first part of the profile is usable, but not where that ends.
                let partly_usable = layout::PROFILE_DEFECTS.of(&self.columns) == b"3";
                let status = if partly_usable { Status::Suspect } else { Status::Good };
                for (depth, temperature) in pairs(layout::TEMPERATURE_PAIRS, layout::PAIR_TEMPERATURE) {
                    take(Level { status, depth, temperature, ..Level::default() });
                }
            }
            CardType::Velocimeter => pairs(layout::SOUND_SPEED_PAIRS, layout::PAIR_SOUND_SPEED)
                .for_each(|(depth, sound_speed)| take(Level { depth, sound_speed, ..Level::default() })),
            CardType::ObservedLevel | CardType::InterpolatedLevel => take(self.serial_level()),
        }
    }

    fn serial_level(&self) -> Level {
        let (mut status, mut interpolated) = (Status::Good, self.record_type == CardType::InterpolatedLevel);
        let [depth, temperature, salinity, conductivity, sound_speed] =
            [layout::DEPTH, layout::TEMPERATURE, layout::SALINITY, layout::CONDUCTIVITY, layout::SOUND_SPEED]
                .map(|column| {
                    let value = column.number(&self.columns)?;
                    match self.columns[column.last] {
                        b'8' => interpolated = true,
                        b'9' => status = Status::Suspect,
                        _ => {}
                    }
                    Some(value)
                });
        Level { status, depth, temperature, salinity, conductivity, sound_speed, interpolated }
    }
}
