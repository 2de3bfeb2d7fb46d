//! The log beside an image: JSON Lines, a `start` and an `end` for each run and all that went wrong
//! in between.
//!
//! It is a stored format. Events and fields may be added within a version, and a reader passes over
//! those it does not know; every later release must go on with a log of this version.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};
use serde_json::json;

use self::LoggedEvent::Start;
use super::{Existing, ImageProgress, Interrupted, Job};
use crate::output::json::Combined;
use crate::tape::drive::{DriveInfo, PassEnd, PassEvent, ReelItem, ReelPosition};

const VERSION: u32 = 1;
/// The reasons for which a run ends, other than an end of the reel.
const INTERRUPTED: &str = "interrupted";
const FAILED: &str = "failed";
/// Far more than a line takes, even with the longest path.
const LONGEST_LINE: u64 = 1 << 16;

/// What resuming needs of a log.
#[derive(Default)]
pub struct LogState {
    pub exists: bool,
    /// The image as the last run left it, unless that run was killed.
    pub last_end: Option<LoggedEnd>,
}

impl LogState {
    pub fn is_unfinished(&self) -> bool {
        self.exists && self.last_end.as_ref().is_none_or(|end| [INTERRUPTED, FAILED].contains(&&*end.reason))
    }
}

#[derive(Deserialize)]
pub struct LoggedEnd {
    reason: String,
    pub size: u64,
    pub sha256: String,
}

#[derive(Deserialize)]
#[serde(tag = "event", rename_all = "kebab-case")]
enum LoggedEvent {
    Start {
        log_version: u32,
    },
    End(LoggedEnd),
    #[serde(other)]
    Other,
}

/// Reads a log, if there is one. A line that a full disk has cut short is passed over.
pub fn read(path: &Path) -> Result<LogState> {
    let mut lines = match File::open(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(LogState::default()),
        opened => BufReader::new(opened?),
    };
    let (mut state, mut line) = (LogState::default(), Vec::new());
    while lines.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
        match serde_json::from_slice(&line) {
            Ok(Start { log_version: ..=VERSION }) => state = LogState { exists: true, last_end: None },
            Ok(Start { log_version }) => {
                bail!("this log has version {log_version}, which takes a newer unspool")
            }
            Ok(LoggedEvent::End(end)) => state.last_end = Some(end),
            _ if !state.exists && !line.starts_with(b"{\"time\"") => {
                bail!("this is not an imaging log; move it out of the way");
            }
            _ => {}
        }
        line.clear();
    }
    Ok(state)
}

pub struct Log(File);

impl Log {
    /// Opens a log to add to it, and ends a line that was cut short.
    pub fn open(path: &Path, existing: Existing) -> io::Result<Self> {
        let afresh = existing == Existing::Overwrite;
        let mut file = File::options().read(true).write(true).create(true).truncate(afresh).open(path)?;
        if file.seek(SeekFrom::End(0))? > 0 {
            let mut last = [0];
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last)?;
            if last != *b"\n" {
                file.write_all(b"\n")?;
            }
        }
        Ok(Self(file))
    }

    pub fn start(&mut self, job: &Job<'_>, about: &DriveInfo, place: ReelPosition) -> io::Result<()> {
        let start = json!({
            "event": "start",
            "log_version": VERSION,
            "program": concat!("unspool ", env!("CARGO_PKG_VERSION")),
            "device": job.device.to_string_lossy(),
            "retries": job.options.retries,
            "past_end": job.options.past_end,
            "resumed": job.existing == Existing::Resume,
            "offset": place.offset,
        });
        self.write(start, about)
    }

    /// Writes what is worth keeping of an event: all but the sound blocks.
    pub fn event(&mut self, place: ReelPosition, event: &PassEvent) -> io::Result<()> {
        match event {
            PassEvent::Incident(incident) => self.write(incident, place),
            PassEvent::Item(ReelItem::BadBlock(remains)) => {
                self.write(json!({ "event": "bad-block", "bytes": remains.len() }), place)
            }
            PassEvent::Item(ReelItem::Mark) => self.write(json!({ "event": "tape-mark" }), place),
            PassEvent::Item(ReelItem::Block(_)) | PassEvent::End(_) => Ok(()),
        }
    }

    pub fn end(&mut self, ended: &Result<PassEnd>, reached: &ImageProgress, sha256: &str) -> io::Result<()> {
        let (reason, message) = match ended {
            Ok(end) => (json!(end), end.to_string()),
            Err(error) if error.is::<Interrupted>() => (json!(INTERRUPTED), error.to_string()),
            Err(error) => (json!(FAILED), format!("{error:#}")),
        };
        let end = json!({ "event": "end", "reason": reason, "message": message, "sha256": sha256 });
        self.write(end, reached)?;
        self.0.sync_data()
    }

    fn write(&mut self, what: impl Serialize, details: impl Serialize) -> io::Result<()> {
        let first = json!({ "time": format!("{:.3}", jiff::Timestamp::now()) });
        let mut line =
            serde_json::to_vec(&Combined { first, then: Combined { first: what, then: details } })?;
        line.push(b'\n');
        self.0.write_all(&line)
    }
}
