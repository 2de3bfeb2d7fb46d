//! A tape drive, read in one careful pass.
//!
//! A [`Drive`] is the handful of calls that Linux's `st` driver offers; none of them writes.
//! `transport` makes sense of their answers and always knows, or finds out, where the tape stands.
//! A [`ReelPass`] decides what to retry and when to stop, and tells what it met as [`PassEvent`]s. The
//! [`ReelMap`] of what has been read is used to position the tape again.

mod buffer;
mod calls;
mod event;
#[cfg(target_os = "linux")]
mod linux;
mod map;
#[cfg(test)]
pub mod model;
mod pass;
mod source;
#[cfg(test)]
mod tests;
mod transport;

pub use calls::{Drive, DriveInfo};
pub use event::{Incident, PassEnd, PassEvent, ReelItem, ReelPosition};
#[cfg(target_os = "linux")]
pub use linux::{connect, is_device};
pub use map::ReelMap;
pub use pass::{Options, ReelPass};
pub use source::open;
#[cfg(not(target_os = "linux"))]
pub use unsupported::{connect, is_device};

#[cfg(not(target_os = "linux"))]
mod unsupported {
    use std::io;
    use std::path::Path;

    pub fn is_device(_: &Path) -> bool {
        false
    }

    pub fn connect(_: &Path) -> io::Result<(Box<dyn super::Drive>, super::DriveInfo)> {
        let message = "tape drives can be read only on Linux; make the image there, and use it here";
        Err(io::Error::new(io::ErrorKind::Unsupported, message))
    }
}
