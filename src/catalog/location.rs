//! Where a source is. A path is stored twice: relative to the catalog, for when the two move
//! together, and absolute, for when the catalog moves alone.

use std::fmt;
use std::io;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::sync::LazyLock;

use rusqlite::ToSql;
use rusqlite::types::{Assign, FromSql, FromSqlResult, ValueRef};

/// Where a source is to be found. It prints as a path that works from the current folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Location {
    /// An absolute path with no link among its folders.
    File(PathBuf),
    /// A pipe or a drive, as it was named. It cannot be read again.
    Stream(PathBuf),
}

impl Location {
    /// Of a source as the user named it. A link to a file keeps its own name.
    pub fn of(given: &Path) -> Self {
        let resolve = || {
            let absolute = std::path::absolute(given).ok()?;
            Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
        };
        let is_file = !crate::scan::is_standard_input(given) && given.is_file();
        is_file.then(resolve).flatten().map_or_else(|| Self::Stream(given.into()), Self::File)
    }

    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Stream(_) => None,
        }
    }

    /// Relative to the current folder, if it lies under that.
    pub fn path(&self) -> &Path {
        static CURRENT: LazyLock<Option<PathBuf>> = LazyLock::new(|| Path::new(".").canonicalize().ok());
        let (Self::File(path) | Self::Stream(path)) = self;
        let below = CURRENT.as_ref().and_then(|current| below(current, path));
        below.filter(|below| !crate::scan::is_standard_input(below)).unwrap_or(path)
    }

    pub fn file_name(&self) -> String {
        self.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Certainly gone: a file that cannot be looked at may still be there.
    pub(super) fn has_vanished(&self) -> bool {
        use io::ErrorKind::{NotADirectory, NotFound};
        self.file().is_some_and(|path| match path.metadata() {
            Ok(metadata) => !metadata.is_file(),
            Err(error) => matches!(error.kind(), NotFound | NotADirectory),
        })
    }

    pub(super) fn stamp(&self) -> Option<Stamp> {
        let metadata = self.file()?.metadata().ok()?;
        let modified = metadata.modified().ok().and_then(|time| jiff::Timestamp::try_from(time).ok());
        Some(Stamp { size: metadata.len(), modified_ns: modified.map(|time| time.as_nanosecond() as i64) })
    }
}

/// `path` relative to `folder`, if it lies under it. Neither may have a link, a `.` or a doubled `/` in it.
/// A query may ask this of thousands, and text is far quicker to compare than components.
fn below<'a>(folder: &Path, path: &'a Path) -> Option<&'a Path> {
    let as_text = || path.to_str()?.strip_prefix(folder.to_str()?)?.strip_prefix(MAIN_SEPARATOR);
    as_text().map(Path::new).or_else(|| path.strip_prefix(folder).ok())
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path().display().fmt(f)
    }
}

impl serde::Serialize for Location {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A file's size and time, which show without reading it whether it has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    pub size: u64,
    pub modified_ns: Option<i64>,
}

/// The folder that holds a catalog.
pub struct CatalogFolder(PathBuf);

impl CatalogFolder {
    pub fn of(catalog: &Path) -> io::Result<Self> {
        let mut path = catalog.canonicalize()?;
        path.pop();
        Ok(Self(path))
    }

    /// The values of the columns `path` and `absolute_path`.
    pub fn columns(&self, location: &Location) -> (StoredPath, Option<StoredPath>) {
        match location {
            Location::File(path) => (StoredPath(self.way_to(path)), Some(StoredPath(path.clone()))),
            Location::Stream(name) => (StoredPath(name.clone()), None),
        }
    }

    /// Where the file is that a row names in its columns `path` and `absolute_path`.
    pub fn locate(&self, row: &rusqlite::Row<'_>) -> rusqlite::Result<Location> {
        let StoredPath(path) = row.get("path")?;
        let Some(StoredPath(absolute)) = row.get("absolute_path")? else { return Ok(Location::Stream(path)) };
        if below(&self.0, &absolute).is_some_and(|way| way.as_os_str() == path) {
            return Ok(Location::File(absolute));
        }
        let nearby = self.follow(&path);
        let moved_alone = nearby != absolute && !nearby.exists() && absolute.exists();
        Ok(Location::File(if moved_alone { absolute } else { nearby }))
    }

    fn way_to(&self, target: &Path) -> PathBuf {
        let shared = self.0.components().zip(target.components()).take_while(|(a, b)| a == b).count();
        if shared == 0 {
            return target.into();
        }
        let up = self.0.components().skip(shared).map(|_| Component::ParentDir);
        up.chain(target.components().skip(shared)).collect()
    }

    fn follow(&self, way: &Path) -> PathBuf {
        let mut path = self.0.clone();
        for step in way.components() {
            match step {
                Component::ParentDir => _ = path.pop(),
                step => path.push(step),
            }
        }
        path
    }
}

/// A path as text, or as a blob where its bytes are not UTF-8.
#[derive(Debug, PartialEq, Eq)]
pub struct StoredPath(pub PathBuf);

impl ToSql for StoredPath {
    fn to_sql(&self, to: Assign) -> rusqlite::Result<()> {
        let bytes = ValueRef::Blob(self.0.as_os_str().as_encoded_bytes());
        self.0.to_str().map_or(bytes, ValueRef::from).to_sql(to)
    }
}

impl FromSql for StoredPath {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        #[cfg(unix)]
        let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(value.as_bytes()?);
        #[cfg(not(unix))]
        let name = String::from_utf8_lossy(value.as_bytes()?).into_owned();
        Ok(Self(name.into()))
    }
}
