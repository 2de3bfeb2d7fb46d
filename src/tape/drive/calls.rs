//! All that can be asked of a drive. There is no way to write, erase or write a tape mark.

use std::io;

use serde::Serialize;

/// The calls of the `st` driver, with its answers as they come.
pub trait Drive {
    /// One `read`, which takes at most one block.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// `MTIOCGET`. It sends nothing to the drive.
    fn status(&mut self) -> io::Result<DriverStatus>;

    /// `MTIOCPOS`: the drive's own address of where the tape stands. Many drives have none.
    fn address(&mut self) -> io::Result<u64>;

    /// `MTFSR`, or `MTBSR` for a negative count. It fails at a tape mark, but has crossed it.
    fn space(&mut self, blocks: i32) -> io::Result<()>;

    /// `MTREW`.
    fn rewind(&mut self) -> io::Result<()>;

    /// `MTSETBLK 0`. In fixed-block mode the driver joins blocks, and fails on any of another size.
    fn use_variable_blocks(&mut self) -> io::Result<()>;
}

/// The errno with which the driver answers nearly everything that a drive objects to.
pub const EIO: i32 = 5;

/// What the driver believes. Its counts start at 0, are -1 when unknown, and drift after errors.
#[derive(Clone, Copy, Debug, Default)]
pub struct DriverStatus {
    pub file: i32,
    pub block: i32,
    pub end_of_data: bool,
    pub end_of_tape: bool,
    /// Errors that the drive put right by itself since the last status.
    pub corrected: u16,
}

/// The drive and its reel, for the log.
#[derive(Clone, Debug, Default, Serialize)]
pub struct DriveInfo {
    /// Maker, model and firmware revision.
    pub drive: Option<String>,
    /// The release of the kernel whose driver was used.
    pub kernel: Option<String>,
    /// The SCSI density code.
    pub density_code: u8,
    /// Bits per inch, where the code is one of 9-track tape.
    pub density_bpi: Option<u16>,
    pub write_protected: bool,
}
