//! A file that takes its name only once it is complete.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use tempfile::{Builder, TempPath};

use super::behind::WriteBehind;
use super::writing;

/// The temporary files being written, for removal when the process is told to stop.
static PENDING: Mutex<Vec<Weak<Path>>> = Mutex::new(Vec::new());

fn pending() -> MutexGuard<'static, Vec<Weak<Path>>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file. No other can be begun while the result is held.
#[cfg(unix)]
pub fn discard_pending() -> impl Sized {
    let pending = pending();
    for path in pending.iter().filter_map(Weak::upgrade) {
        let _ = fs::remove_file(path);
    }
    pending
}

/// Fails if `output` is one of the sources, which not even `--force` may replace.
pub fn refuse_source(output: &Path, sources: &[impl AsRef<Path>]) -> io::Result<()> {
    let Ok(real) = output.canonicalize() else { return Ok(()) };
    if sources.iter().any(|source| source.as_ref().canonicalize().is_ok_and(|source| source == real)) {
        let message = format!("{} is a source, and a source is never written to", output.display());
        return Err(io::Error::other(message));
    }
    Ok(())
}

/// Fails if a folder that is to be written into is a symbolic link.
pub fn refuse_link(folder: &Path) -> io::Result<()> {
    let refusal = || writing(folder)(io::Error::other("it is a link, which may lead out of the folder"));
    if folder.is_symlink() { Err(refusal()) } else { Ok(()) }
}

/// Written under a name that ends in `.partial`, and removed unless it is committed.
pub struct PendingFile {
    path: PathBuf,
    file: WriteBehind,
    /// None for a pipe, a terminal or `/dev/null`, which are written as they are.
    temporary: Option<Temporary>,
    replace: bool,
}

/// A temporary file, and its name, which counts in [`PENDING`] for as long as it is held.
type Temporary = (TempPath, Arc<Path>);

/// The error for a file that is in the way.
pub fn exists(path: &Path) -> io::Error {
    io::Error::new(io::ErrorKind::AlreadyExists, format!("{} exists; --force replaces it", path.display()))
}

impl PendingFile {
    /// Fails at once if `path` is taken and may not be replaced.
    pub fn create(path: &Path, replace: bool) -> io::Result<Self> {
        let opened = match fs::metadata(path) {
            Ok(found) if found.is_dir() => return Err(writing(path)(io::ErrorKind::IsADirectory.into())),
            Ok(found) if is_stream(path, &found) => {
                File::options().append(true).open(path).map(|file| (file, None))
            }
            Ok(found) if !found.is_file() => return Err(writing(path)(io::Error::other("it is a device"))),
            _ if !replace && fs::symlink_metadata(path).is_ok() => return Err(exists(path)),
            _ => begin_beside(path).map(|(file, temporary)| (file, Some(temporary))),
        };
        let (file, temporary) = opened.map_err(writing(path))?;
        Ok(Self { path: path.into(), file: WriteBehind::new(file), temporary, replace })
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Some((temporary, _name)) = self.temporary else { return Ok(()) };
        let rename = if self.replace { TempPath::persist } else { TempPath::persist_noclobber };
        rename(temporary, &self.path).map_err(|failure| match failure.error.kind() {
            io::ErrorKind::AlreadyExists => exists(&self.path),
            _ => writing(&self.path)(failure.error),
        })
    }
}

/// Whether writing to it destroys nothing. A tape drive or a disk is not such a thing.
fn is_stream(path: &Path, found: &fs::Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_fifo(&found.file_type()) {
        return true;
    }
    let harmless = ["/dev/null", "/dev/full", "/dev/stdout", "/dev/stderr", "/dev/tty"].map(Path::new);
    harmless.contains(&path)
        || !found.is_file() && path.canonicalize().is_ok_and(|real| harmless.contains(&&*real))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn begin_beside(path: &Path) -> io::Result<(File, Temporary)> {
    let mut pending = pending();
    let create = |name: &Path| File::create_new(name);
    let made = Builder::new().prefix(".unspool-").suffix(".partial").make_in(folder_of(path), create);
    let (file, temporary) = made?.into_parts();
    let name = Arc::from(&*temporary);
    pending.retain(|earlier| earlier.strong_count() > 0);
    pending.push(Arc::downgrade(&name));
    Ok((file, (temporary, name)))
}

impl Write for PendingFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(writing(&self.path))
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes).map_err(writing(&self.path))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(writing(&self.path))
    }
}
