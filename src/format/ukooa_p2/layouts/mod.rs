//! The 144 card layouts of P2/94, and the way from a card's code to its layout.
//!
//! In a code, `@` is a vessel's number, and `#` is a digit of one of the layout's own fields.

pub mod data;
mod network;
pub mod rows;
mod satellite;
mod survey;
mod towed;
mod vessel;

use std::sync::LazyLock;

pub use survey::LINE_NAME;

use crate::field::columns::Column;

const TABLES: [&[P2Layout]; 15] = [
    survey::GENERAL,
    survey::GEODESY,
    survey::SUMMARY,
    vessel::VESSEL,
    towed::STREAMERS,
    towed::GUN_ARRAYS,
    towed::BUOYS,
    network::NETWORK,
    network::USER_DEFINED,
    satellite::SYSTEMS,
    satellite::PARAMETERS,
    data::VESSEL,
    data::TOWED,
    data::NETWORK,
    data::SATELLITE,
];

/// One kind of card.
pub struct P2Layout {
    pub code: &'static str,
    pub title: &'static str,
    /// The column of the `@`, if the code has one.
    vessel: Option<Column>,
    columns: &'static [Column],
    rest: Rest,
    pub clock: TimeTag,
    /// The columns of its time tag, and those in which a writer may have put it instead.
    tags: [Option<Column>; 2],
    pub used_as: Use,
    /// The fields whose numbers this card defines. On other cards such numbers are references.
    pub defines: &'static [&'static str],
}

/// The columns that not every card of a layout shares.
#[derive(Clone, Copy)]
enum Rest {
    None,
    Coordinates { flag: Flag, geographic: &'static [Column], grid: &'static [Column] },
    ByContent(fn(&[u8]) -> &'static [Column]),
}

/// Where it is said whether a card's coordinates are on the grid.
#[derive(Clone, Copy)]
enum Flag {
    At(usize),
    OfLine,
    OfVariation,
}

/// What earlier cards have said of the coordinates on later ones.
#[derive(Clone, Copy, Default)]
pub struct OnGrid {
    /// By H00@8, of H00@9.
    pub line: bool,
    /// By H0100, of H0101.
    pub variation: bool,
}

/// Where a card's time tag starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TimeTag {
    Untagged,
    At(usize),
    /// At the first, unless that is blank.
    AtEither(usize, usize),
    /// Each repeat has its own, and the first starts here.
    InGroup(usize),
    /// It has that of the card with this code, which leads its group.
    Of(&'static str),
}

/// What a data card is to the decoder, beyond its fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Other,
    Event,
    FieldPosition,
    SatellitePosition,
    Depth,
    /// Its fields are as wide as the header's H7010 cards say.
    UserDefined,
}

const fn card(code: &'static str, title: &'static str) -> P2Layout {
    let vessel = match code.as_bytes() {
        [.., b'@', _] => Some(rows::int("vessel", 4, 4)),
        [.., b'@'] => Some(rows::int("vessel", 5, 5)),
        _ => None,
    };
    let (rest, clock, used_as) = (Rest::None, TimeTag::Untagged, Use::Other);
    P2Layout { code, title, vessel, columns: &[], rest, clock, tags: [None; 2], used_as, defines: &[] }
}

impl P2Layout {
    const fn of(self, columns: &'static [Column]) -> Self {
        Self { columns, ..self }
    }

    const fn placed(self, flag: Flag, geographic: &'static [Column], grid: &'static [Column]) -> Self {
        Self { rest: Rest::Coordinates { flag, geographic, grid }, ..self }
    }

    const fn varying(self, choose: fn(&[u8]) -> &'static [Column]) -> Self {
        Self { rest: Rest::ByContent(choose), ..self }
    }

    const fn timed(self, clock: TimeTag) -> Self {
        let tags = match clock {
            TimeTag::Untagged | TimeTag::Of(_) => [None; 2],
            TimeTag::At(first) | TimeTag::InGroup(first) => [Some(rows::tag(first)), None],
            TimeTag::AtEither(usual, other) => [Some(rows::tag(usual)), Some(rows::tag(other))],
        };
        Self { clock, tags, ..self }
    }

    const fn used_as(self, used_as: Use) -> Self {
        Self { used_as, ..self }
    }

    const fn defining(self, defines: &'static [&'static str]) -> Self {
        Self { defines, ..self }
    }

    /// Whether its cards differ in which columns they use.
    pub fn varies(&self) -> bool {
        matches!(self.rest, Rest::ByContent(_)) || matches!(self.clock, TimeTag::AtEither(..))
    }

    /// The columns that every card of this layout has.
    pub fn shared_columns(&self) -> [&[Column]; 2] {
        [self.vessel.as_slice(), self.columns]
    }

    /// The columns of one card.
    pub fn columns_of(&self, card: &[u8], on_grid: OnGrid) -> [&[Column]; 4] {
        let rest = match self.rest {
            Rest::None => &[],
            Rest::ByContent(choose) => choose(card),
            Rest::Coordinates { flag, geographic, grid } => {
                let is_grid = match flag {
                    Flag::At(column) => card.get(column - 1) == Some(&b'1'),
                    Flag::OfLine => on_grid.line,
                    Flag::OfVariation => on_grid.variation,
                };
                if is_grid { grid } else { geographic }
            }
        };
        let tag = self.tag_of(card).filter(|_| !matches!(self.clock, TimeTag::InGroup(_)));
        [self.vessel.as_slice(), self.columns, rest, tag.map_or(&[], std::slice::from_ref)]
    }

    /// The columns of a card's time tag, or of the first if it has several.
    pub fn tag_of(&self, card: &[u8]) -> Option<&Column> {
        match &self.tags {
            [Some(usual), Some(other)] if usual.is_blank(card) => Some(other),
            [usual, _] => usual.as_ref(),
        }
    }
}

/// Every layout, in the order of [`number_of`].
pub static LAYOUTS: LazyLock<Vec<&P2Layout>> = LazyLock::new(|| TABLES.into_iter().flatten().collect());

/// The number of the layout of each possible code, by [`slot`].
static NUMBERS: LazyLock<Vec<Option<u8>>> = LazyLock::new(|| {
    let mut numbers = vec![None; 40_000];
    let mut patterns: Vec<(&str, u8)> = LAYOUTS.iter().map(|layout| layout.code).zip(0..).collect();
    // The specification's summary prints T67@0 as T57@0.
    patterns.extend(patterns.iter().find(|(code, _)| *code == "T67@0").map(|&(_, number)| ("T57@0", number)));
    // Exact codes go in last: H2300 is not an H23@0.
    patterns.sort_by_key(|(code, _)| !code.contains(['@', '#']));
    for (pattern, number) in patterns {
        for digits in 0..100 {
            let mut free = [b'0' + digits % 10, b'0' + digits / 10].into_iter();
            let fill = |byte| if b"@#".contains(&byte) { free.next().unwrap_or(byte) } else { byte };
            let code: Vec<u8> = pattern.bytes().map(fill).collect();
            numbers[slot(&code).expect("a pattern is a code")] = Some(number);
        }
    }
    numbers
});

#[inline]
fn slot(card: &[u8]) -> Option<usize> {
    let [letter, digits @ ..] = card.first_chunk::<5>()?;
    let letter = b"HCET".iter().position(|known| known == letter)?;
    digits
        .iter()
        .try_fold(letter, |slot, digit| digit.is_ascii_digit().then(|| slot * 10 + usize::from(digit - b'0')))
}

/// Whether a card starts with a code, known or not.
pub fn has_code(card: &[u8]) -> bool {
    slot(card).is_some()
}

/// The place in [`LAYOUTS`] of a card's layout.
#[inline]
pub fn number_of(card: &[u8]) -> Option<usize> {
    NUMBERS[slot(card)?].map(usize::from)
}

#[inline]
pub fn layout_of(card: &[u8]) -> Option<&'static P2Layout> {
    Some(LAYOUTS[number_of(card)?])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::columns::each_field;

    #[test]
    fn there_are_as_many_layouts_as_the_specification_has() {
        let count = |letter| LAYOUTS.iter().filter(|layout| layout.code.starts_with(letter)).count();
        assert_eq!(['H', 'C', 'E', 'T'].map(count), [94, 3, 21, 26]);
    }

    #[test]
    fn every_layout_is_reached_and_exact_codes_win() {
        for layout in LAYOUTS.iter() {
            let card = layout.code.replace(['@', '#'], "1");
            assert_eq!(layout_of(card.as_bytes()).map(|found| found.code), Some(layout.code));
        }
        assert_eq!(layout_of(b"H2300").unwrap().code, "H2300");
        assert_eq!(layout_of(b"T5710").unwrap().code, "T67@0");
    }

    #[test]
    fn no_two_fields_share_a_column_and_none_runs_off_the_card() {
        for layout in LAYOUTS.iter() {
            for (card, on_grid) in [([b' '; 80], false), ([b'1'; 80], true)] {
                let mut owners = [None; 81];
                for part in layout.columns_of(&card, OnGrid { line: on_grid, variation: on_grid }) {
                    each_field(part, &mut |field| {
                        for owner in &mut owners[field.first..=field.last] {
                            assert_eq!(owner.replace(field.name), None, "{} {}", layout.code, field.name);
                        }
                    });
                }
            }
        }
    }
}
