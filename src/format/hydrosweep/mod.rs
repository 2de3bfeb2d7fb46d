//! Atlas Hydrosweep DS: text records in record combinations, each led by an identifier record.

mod beams;
mod blocks;
mod checks;
mod combination;
mod fields;
mod key;
mod layouts;
mod line;
mod patterns;
mod ping;
mod reader;
mod survey;
mod values;

use checks::Checker;
use combination::Combination;
use layouts::DataLayout;
use line::{LineKind, without_control_word};

use super::{Context, Decoder, Format, Sample};
use crate::model::Span;
use crate::record::Shape;

pub struct HydrosweepDs;

impl Format for HydrosweepDs {
    fn name(&self) -> &str {
        "hydrosweep-ds"
    }

    fn extension(&self, _: &[u8]) -> &str {
        "hs"
    }

    fn shape(&self) -> Shape {
        Shape::Lines
    }

    /// Counts the identifiers that the right record follows. A manual or a program that names the
    /// combinations has few of those for its length.
    fn probe(&self, sample: &Sample<'_>) -> u8 {
        let (mut announced, mut evidence, mut lines) = (None, 0, 0);
        for record in sample.records {
            if evidence >= PLENTY {
                break;
            }
            let line = LineKind::of(record);
            lines += usize::from(!matches!(line, LineKind::BlockNumber(_) | LineKind::Filler));
            match line {
                LineKind::Identifier { kind, debris, control_words } => {
                    evidence += usize::from(debris == 0 && matches!(kind.records[0], DataLayout::Free(..)));
                    announced = Some((kind, control_words));
                }
                LineKind::Data(text) => {
                    let Some((kind, control_words)) = announced.take() else { continue };
                    let mut combination = Combination::new(kind, Span::default(), Vec::new());
                    let text = if control_words { without_control_word(text) } else { text };
                    let fits = !matches!(kind.records[0], DataLayout::Free(..)) && combination.take(text);
                    if fits && Checker::default().check(&mut combination, None).is_ok() {
                        evidence += 20;
                    }
                }
                LineKind::BlockNumber(_) | LineKind::Filler => {}
            }
        }
        if evidence > 0 && (evidence >= PLENTY || evidence * 2 >= lines) { 95 } else { 0 }
    }

    fn decoder(&self, _: &Context<'_>) -> Box<dyn Decoder> {
        Box::<reader::HydrosweepDecoder>::default()
    }
}

/// The evidence of ten sound event records.
const PLENTY: usize = 200;
