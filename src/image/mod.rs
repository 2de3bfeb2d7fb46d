//! The imaging job: a pass over a reel, kept in an image and a log, and resumed from them.

mod file;
mod log;
mod resume;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, anyhow, bail, ensure};
use file::{ImageCounts, ImageFile};
use log::Log;
use resume::Resumable;
use serde::Serialize;

use crate::tape::drive::{self, Drive, DriveInfo, Incident, PassEnd, PassEvent, ReelPass, ReelPosition};

/// What to do about an image that is already there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Overwrite,
    Resume,
}

#[derive(Debug, thiserror::Error)]
#[error("interrupted")]
struct Interrupted;

/// The context of an error in a file or a device: its path.
fn at(path: &Path) -> impl Fn() -> String {
    move || path.display().to_string()
}

/// How far a job has got.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct ImageProgress {
    /// Of the next block.
    #[serde(skip)]
    pub place: ReelPosition,
    /// Of the whole image, with what earlier runs put there.
    #[serde(flatten)]
    pub counts: ImageCounts,
    /// The failed reads of this run, other than those that turned out to be of blank tape.
    pub read_errors: u64,
    /// The blocks of this run that a retry saved.
    pub recovered: u64,
}

/// A job that reached an end of the reel, or gave up.
#[derive(Debug)]
pub struct Report {
    pub end: PassEnd,
    pub progress: ImageProgress,
    pub sha256: String,
    pub log: PathBuf,
}

impl Report {
    pub fn is_damaged(&self) -> bool {
        self.progress.counts.bad_blocks > 0
    }
}

/// Is told of each event once it is on disk, with the progress that it makes.
pub type Watcher<'a> = &'a mut dyn FnMut(ReelPosition, &PassEvent, &ImageProgress);

pub struct Job<'a> {
    pub device: &'a Path,
    pub image: &'a Path,
    pub options: drive::Options,
    pub existing: Existing,
    /// Once this is set, the job ends before the tape next moves.
    pub stop: &'a AtomicBool,
}

/// The log lies beside the image: `reel.tap.log`.
fn log_path(image: &Path) -> PathBuf {
    image.with_added_extension("log")
}

/// Whether an image's log shows that its last run was cut off.
pub fn is_unfinished(image: &Path) -> bool {
    log::read(&log_path(image)).is_ok_and(|log| log.is_unfinished())
}

impl Job<'_> {
    pub fn run(&self, watcher: Watcher<'_>) -> Result<Report> {
        let (drive, description) = drive::connect(self.device).with_context(at(self.device))?;
        self.run_on(drive, &description, watcher)
    }

    /// Nothing on disk changes until the drive has answered and, on resuming, the reel is confirmed.
    fn run_on(&self, drive: Box<dyn Drive>, about: &DriveInfo, watcher: Watcher) -> Result<Report> {
        let Resumable { map, summary, dropped } = self.earlier_work()?;
        let progress = ImageProgress { place: map.place, counts: summary.counts, ..ImageProgress::default() };
        let pass = ReelPass::resume(drive, self.options, map, dropped).with_context(at(self.device))?;
        let log_path = log_path(self.image);
        let mut log = Log::open(&log_path, self.existing).with_context(at(&log_path))?;
        let image = ImageFile::open(self.image, summary, self.existing).with_context(at(self.image))?;
        log.start(self, about, progress.place).with_context(at(&log_path))?;

        let mut run = ImagingRun { job: self, pass, image, log, progress };
        let ended = run.read(watcher, &log_path);
        let ended = run.image.sync().with_context(at(self.image)).and(ended);
        let (progress, sha256) = (run.progress, run.image.summary.sha256());
        let logged = run.log.end(&ended, &progress, &sha256).with_context(at(&log_path));
        let end = ended.and_then(|end| logged.map(|()| end)).map_err(|cause| {
            let (place, image) = (progress.place, self.image.display());
            anyhow!("{cause:#}; all before {place} is in {image}, and --resume goes on from there")
        })?;
        Ok(Report { end, progress, sha256, log: log_path })
    }

    fn earlier_work(&self) -> Result<Resumable> {
        let (image, log_path) = (self.image, &log_path(self.image));
        // Above all, neither may be a tape drive.
        for path in [image, log_path] {
            let is_special = path.metadata().is_ok_and(|found| !found.is_file());
            ensure!(!is_special, "{}: not a regular file, as an image and its log must be", path.display());
        }
        let log = || log::read(log_path).with_context(at(log_path));
        match self.existing {
            Existing::Refuse if image.exists() => {
                bail!("{} exists; --resume goes on with it, and --force overwrites it", image.display())
            }
            // A log that has outlived its image is added to, if it is one.
            Existing::Refuse => log().map(|_| Resumable::default()),
            Existing::Overwrite => Ok(Resumable::default()),
            Existing::Resume => Resumable::read(image, &log()?).with_context(at(image)),
        }
    }
}

struct ImagingRun<'a> {
    job: &'a Job<'a>,
    pass: ReelPass,
    image: ImageFile,
    log: Log,
    progress: ImageProgress,
}

impl ImagingRun<'_> {
    fn read(&mut self, watcher: Watcher<'_>, log_path: &Path) -> Result<PassEnd> {
        // Failed reads count as errors only once their place proves not to be blank tape.
        let (mut failed_reads, mut log_failure) = (0, None);
        loop {
            // What the drive has delivered is stored, whatever else has gone wrong.
            if !self.pass.has_pending() {
                log_failure.take().map_or(Ok(()), Err)?;
                ensure!(!self.job.stop.load(Ordering::Relaxed), Interrupted);
            }
            let (place, event) = self.pass.next_event().with_context(at(self.job.device))?;
            match &event {
                PassEvent::Item(record) => {
                    self.image.append(record).with_context(at(self.job.image))?;
                    self.progress.place = place.after(record);
                    self.progress.counts = self.image.summary.counts;
                    self.progress.read_errors += std::mem::take(&mut failed_reads);
                }
                PassEvent::Incident(Incident::ReadError { .. }) => failed_reads += 1,
                PassEvent::Incident(Incident::Recovered { .. }) => self.progress.recovered += 1,
                PassEvent::Incident(_) | PassEvent::End(_) => {}
            }
            log_failure = log_failure.or(self.log.event(place, &event).with_context(at(log_path)).err());
            watcher(place, &event, &self.progress);
            if let PassEvent::End(end) = event {
                return log_failure.map_or(Ok(end), Err);
            }
        }
    }
}
