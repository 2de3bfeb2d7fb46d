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

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use read::{Read, Share};
pub use report::{BlockRun, MergeReport, Remark};
pub use set::MOST_READS;
pub use vote::Reason;

use self::lockstep::{Lockstep, Matches, pair_number};
use crate::tape::Writer;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}", .0.display())]
    Source(PathBuf, #[source] io::Error),
    #[error("cannot keep temporary files in {}", .0.display())]
    Spool(PathBuf, #[source] io::Error),
    #[error("{} is not a tape image, so it has no blocks to align; --container overrules this", .0.display())]
    Unframed(PathBuf),
    #[error("{} and {} are reads of different reels: {}", .0[0].display(), .0[1].display(), .1)]
    DifferentReels([PathBuf; 2], String),
    #[error(transparent)]
    Output(#[from] io::Error),
}

impl Error {
    fn spooling(folder: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Spool(folder.into(), cause)
    }
}

/// Merges at most [`MOST_READS`] reads into `out`. Nothing is written if they are of different reels.
pub fn merge(
    mut reads: Vec<Read>,
    folder: &Path,
    out: &mut Writer<impl Write>,
) -> Result<MergeReport, Error> {
    same_reel::check_names(&reads)?;
    let (mut pairs, mut agreements) = (Vec::new(), Vec::new());
    for later in 1..reads.len() {
        let (earlier, rest) = reads.split_at_mut(later);
        for read in earlier {
            let (matches, agreement) =
                align::align([read, &mut rest[0]], folder).map_err(Error::spooling(folder))?;
            pairs.push(Matches::new(matches).map_err(Error::spooling(folder))?);
            agreements.push(agreement);
        }
    }
    same_reel::check_content(&reads, |one, other| agreements[pair_number(one, other)])?;
    Ok(compose::compose(Lockstep::new(reads, pairs)?, out)?)
}
