//! The columns that a layout leaves blank. Text in them shows a card that has slipped or been spliced
//! onto another, even where its fields still read as numbers.

use std::ops::Range;
use std::sync::LazyLock;

use super::layouts::{LAYOUTS, OnGrid, P2Layout, Use};
use crate::field::columns::each_field;
use crate::format::cards::{Card, CardFindings, WIDTH};

/// Some writers put their own data in spare columns. After so many blank ones in a row, this one does not.
const BLANK_IN_A_ROW: u8 = 3;

/// The spare columns of each layout, counted from 0, in the order of [`LAYOUTS`].
static SPARE: LazyLock<Vec<Vec<Range<usize>>>> =
    LazyLock::new(|| LAYOUTS.iter().map(|layout| spare(layout)).collect());

fn spare(layout: &'static P2Layout) -> Vec<Range<usize>> {
    if layout.varies() || layout.used_as == Use::UserDefined {
        return Vec::new();
    }
    let mut used = [false; WIDTH];
    for part in layout.columns_of(&[], OnGrid::default()) {
        each_field(part, &mut |field| used[field.first - 1..field.last].fill(true));
    }
    let columns: Vec<usize> = (5..WIDTH).filter(|&column| !used[column]).collect();
    columns.chunk_by(|one, next| one + 1 == *next).map(|run| run[0]..run[0] + run.len()).collect()
}

/// For each layout, how many cards in a row have left its spare columns blank.
pub struct SpareColumns(Vec<u8>);

impl Default for SpareColumns {
    fn default() -> Self {
        Self(vec![0; LAYOUTS.len()])
    }
}

impl SpareColumns {
    #[inline]
    pub fn check(&mut self, layout: usize, card: &mut Card<'_>, findings: &mut CardFindings) {
        if !card.is_sound() {
            return;
        }
        let is_filled = |spare: &&Range<usize>| {
            let columns = card.columns.get(spare.start..spare.end.min(card.columns.len()));
            !columns.unwrap_or_default().iter().fold(true, |blank, &byte| blank & (byte == b' '))
        };
        let Some(filled) = SPARE[layout].iter().find(is_filled) else {
            self.0[layout] = self.0[layout].saturating_add(1);
            return;
        };
        if std::mem::take(&mut self.0[layout]) >= BLANK_IN_A_ROW {
            let fault = format!("columns {}-{} should be blank, and are not", filled.start + 1, filled.end);
            card.mark_bad(fault, findings);
        }
    }
}
