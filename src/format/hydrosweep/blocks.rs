//! Follows the block numbers, which show how many blocks are missing, and where.

use crate::model::{FindingKind, Output, Severity, Span};

#[derive(Default)]
pub struct BlockNumbers {
    last: u32,
    /// A number out of turn, and its place. The next shows whether it was only garbled.
    doubtful: Option<(u32, u64)>,
}

impl BlockNumbers {
    /// Takes a block's number, and tells whether the block is the one that was due.
    pub fn follows(&mut self, number: u32, offset: u64, out: &mut dyn Output) -> bool {
        let (before, due) = (self.last, self.last + 1);
        if let Some((read, offset)) =
            self.doubtful.take_if(|(read, _)| number == due + 1 && number != *read + 1)
        {
            self.last = due;
            let message =
                format!("block number {read} stands between {before} and {number}; taken as garbled");
            out.finding(FindingKind::BlockOrder.rated(Severity::Repaired, Span::at(offset), message));
        }
        self.finish(out);
        let follows = number == self.last + 1;
        // Files that were joined on disk each start again at 1.
        if follows || number == 1 {
            self.last = number;
        } else {
            self.doubtful = Some((number, offset));
        }
        follows
    }

    pub fn finish(&mut self, out: &mut dyn Output) {
        let Some((number, offset)) = self.doubtful.take() else { return };
        let (due, span) = (std::mem::replace(&mut self.last, number) + 1, Span::at(offset));
        out.finding(match number.saturating_sub(due) {
            0 => {
                let message =
                    format!("block number {number} comes where {due} was due; its records may repeat others");
                FindingKind::BlockOrder.at(span, message)
            }
            1 => FindingKind::BlockNumberGap.at(span, format!("1 block is missing here: number {due}")),
            count => {
                let message = format!("{count} blocks are missing here: numbers {due} to {}", number - 1);
                FindingKind::BlockNumberGap.at(span, message)
            }
        });
    }
}
