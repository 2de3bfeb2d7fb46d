//! A tape drive, read in one careful pass.
//!
//! A [`Drive`] is the handful of calls that Linux's `st` driver offers; none of them writes.
//! `transport` makes sense of their answers and always knows, or finds out, where the tape stands.
//! A [`Pass`] decides what to retry and when to stop, and tells what it met as [`Event`]s. The
//! [`Trail`] of what has been read is the map by which the tape is positioned.

mod buffer;
mod calls;
mod closing;
mod event;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(test)]
pub mod model;
mod pass;
mod source;
#[cfg(test)]
mod tests;
mod trail;
mod transport;

pub use calls::{Description, Drive};
pub use event::{End, Event, Incident, Place, Record};
#[cfg(target_os = "linux")]
pub use linux::{connect, is_device};
pub use pass::{Options, Pass};
pub use source::open;
pub use trail::Trail;
#[cfg(not(target_os = "linux"))]
pub use unsupported::{connect, is_device};

#[cfg(not(target_os = "linux"))]
mod unsupported {
    use std::io;
    use std::path::Path;

    pub fn is_device(_: &Path) -> bool {
        false
    }

    pub fn connect(_: &Path) -> io::Result<(Box<dyn super::Drive>, super::Description)> {
        let message = "tape drives can be read only on Linux; make the image there, and use it here";
        Err(io::Error::new(io::ErrorKind::Unsupported, message))
    }
}
