//! Makes one best image from several reads of a reel.
//!
//! Each source is read once, into temporary files (`read`). Every pair of reads is aligned (`align`),
//! which also shows whether they are of one reel (`same_reel`). Then all are walked together, a place of
//! the reel at a time (`lockstep`), and the best copy of each place is chosen (`vote`) and written
//! (`compose`).

mod align;
mod compose;
mod entry;
mod lockstep;
mod read;
mod report;
mod same_reel;
mod set;
mod table;
#[cfg(test)]
mod tests;
mod vote;

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
pub use read::{Read, Share};
pub use report::{BlockRun, MergeReport, Remark};
pub use set::MOST_READS;
pub use vote::Reason;

use self::lockstep::{Lockstep, Matches, pair_number};
use self::read::spooling;
use crate::tape::Writer;

/// Merges at most [`MOST_READS`] reads into `out`. Nothing is written if they are of different reels.
pub fn merge(mut reads: Vec<Read>, folder: &Path, out: &mut Writer<impl Write>) -> Result<MergeReport> {
    same_reel::check_names(&reads)?;
    let (mut pairs, mut agreements) = (Vec::new(), Vec::new());
    for later in 1..reads.len() {
        let (earlier, rest) = reads.split_at_mut(later);
        for read in earlier {
            let (matches, agreement) =
                align::align([read, &mut rest[0]], folder).with_context(spooling(folder))?;
            pairs.push(Matches::new(matches).with_context(spooling(folder))?);
            agreements.push(agreement);
        }
    }
    same_reel::check_content(&reads, |one, other| agreements[pair_number(one, other)])?;
    Ok(compose::compose(Lockstep::new(reads, pairs)?, out)?)
}
