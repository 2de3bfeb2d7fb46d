//! The `st` driver of Linux.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use nix::errno::Errno;
use nix::fcntl::OFlag;
use nix::sys::stat::{major, minor};

use super::calls::{Drive, DriveInfo, DriverStatus};
use ioctl::Operation;

const SCSI_TAPE_MAJOR: u64 = 9;
/// The bit of the minor number that parts `nst0` from `st0`.
const NO_REWIND: u64 = 0x80;

const GMT_EOT: u32 = 0x2000_0000;
const GMT_EOD: u32 = 0x0800_0000;
const GMT_WR_PROT: u32 = 0x0400_0000;
const GMT_ONLINE: u32 = 0x0100_0000;

/// SCSI-2 density codes of 9-track tape, with their bits per inch.
const DENSITIES: [(u8, u16); 4] = [(1, 800), (2, 1600), (3, 6250), (6, 3200)];

const NO_TAPE: &str = "no tape is loaded; load the reel, put the drive on line and try again";

/// Whether a path names a tape drive. It is not opened to find out.
pub fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| tape_minor(&metadata).is_some())
}

fn tape_minor(metadata: &fs::Metadata) -> Option<u64> {
    let is_tape = metadata.file_type().is_char_device() && major(metadata.rdev()) == SCSI_TAPE_MAJOR;
    is_tape.then(|| minor(metadata.rdev()))
}

/// Opens a drive that holds a reel, for reading only. The tape does not move.
pub fn connect(path: &Path) -> io::Result<(Box<dyn Drive>, DriveInfo)> {
    let refusal = |message: String| io::Error::new(ErrorKind::InvalidInput, message);
    let minor = tape_minor(&fs::metadata(path).map_err(explain)?).ok_or_else(|| {
        refusal("not a tape device, such as /dev/nst0; `unspool convert` copies an image file".into())
    })?;
    if minor & NO_REWIND == 0 {
        let twin = non_rewinding_name(minor);
        return Err(refusal(format!("this device rewinds the tape whenever it is closed; use {twin}")));
    }
    // Without O_NONBLOCK, opening an empty drive waits for two minutes.
    let opened = OpenOptions::new().read(true).custom_flags(OFlag::O_NONBLOCK.bits()).open(path);
    let device = opened.map_err(explain)?;
    let state = ioctl::get(&device).map_err(explain)?;
    if !state.has(GMT_ONLINE) {
        return Err(io::Error::other(NO_TAPE));
    }
    let density_code = (state.dsreg >> 24) as u8;
    let description = DriveInfo {
        drive: drive_name(minor),
        kernel: line_of("/proc/sys/kernel/osrelease"),
        density_code,
        density_bpi: DENSITIES.iter().find(|(code, _)| *code == density_code).map(|&(_, bpi)| bpi),
        write_protected: state.has(GMT_WR_PROT),
    };
    Ok((Box::new(St(device)), description))
}

/// The drive's number lies on both sides of the bits for mode and rewinding.
fn non_rewinding_name(minor: u64) -> String {
    let mode = ["", "l", "m", "a"][(minor >> 5 & 3) as usize];
    format!("/dev/nst{}{mode}", (minor >> 8 << 5) | (minor & 0x1F))
}

fn drive_name(minor: u64) -> Option<String> {
    let part = |name| line_of(&format!("/sys/dev/char/{SCSI_TAPE_MAJOR}:{minor}/device/{name}"));
    Some([part("vendor")?, part("model")?, part("rev")?].join(" "))
}

fn line_of(path: &str) -> Option<String> {
    Some(fs::read_to_string(path).ok()?.trim().to_owned())
}

/// Puts the reasons for which a drive cannot be opened into words that say what to do.
fn explain(error: io::Error) -> io::Error {
    let message = match error.raw_os_error().map(Errno::from_raw) {
        Some(Errno::ENOMEDIUM) => NO_TAPE,
        Some(Errno::EBUSY) => "the drive is busy: another program has it open",
        Some(Errno::EACCES | Errno::EPERM) => {
            "permission denied; join the `tape` group (`sudo usermod -aG tape $USER`) and log in again"
        }
        Some(Errno::ENOENT | Errno::ENXIO | Errno::ENODEV) => {
            "no such device; check that the drive is connected and on, and that the `st` module is loaded"
        }
        _ => return error,
    };
    io::Error::new(error.kind(), message)
}

struct St(File);

impl Drive for St {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A buffer that is too large is EBUSY from the adapter, and EOVERFLOW from the driver's own.
        self.0.read(buffer).map_err(|error| match error.raw_os_error().map(Errno::from_raw) {
            Some(Errno::EOVERFLOW) => Errno::EBUSY.into(),
            _ => error,
        })
    }

    fn status(&mut self) -> io::Result<DriverStatus> {
        let state = ioctl::get(&self.0)?;
        Ok(DriverStatus {
            file: state.fileno,
            block: state.blkno,
            end_of_data: state.has(GMT_EOD),
            end_of_tape: state.has(GMT_EOT),
            corrected: state.erreg as u16,
        })
    }

    fn address(&mut self) -> io::Result<u64> {
        ioctl::position(&self.0)
    }

    fn space(&mut self, blocks: i32) -> io::Result<()> {
        let operation = if blocks < 0 { Operation::SpaceBack } else { Operation::SpaceForward };
        ioctl::perform(&self.0, operation, blocks.abs())
    }

    fn rewind(&mut self) -> io::Result<()> {
        ioctl::perform(&self.0, Operation::Rewind, 1)
    }

    fn use_variable_blocks(&mut self) -> io::Result<()> {
        ioctl::perform(&self.0, Operation::SetBlockSize, 0)
    }
}

/// The three requests of `<linux/mtio.h>`.
#[allow(unsafe_code)]
mod ioctl {
    use std::ffi::{c_int, c_long, c_short};
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;

    /// The values of `mt_op` that can be sent. Those that write are left out on purpose.
    #[repr(i16)]
    pub enum Operation {
        SpaceForward = 3,
        SpaceBack = 4,
        Rewind = 6,
        SetBlockSize = 20,
    }

    #[repr(C)]
    pub struct Mtop {
        op: c_short,
        count: c_int,
    }

    #[repr(C)]
    #[derive(Default)]
    pub struct Mtget {
        kind: c_long,
        resid: c_long,
        pub dsreg: c_long,
        gstat: c_long,
        pub erreg: c_long,
        pub fileno: c_int,
        pub blkno: c_int,
    }

    impl Mtget {
        pub fn has(&self, flag: u32) -> bool {
            self.gstat as u32 & flag != 0
        }
    }

    nix::ioctl_write_ptr!(mtioctop, b'm', 1, Mtop);
    nix::ioctl_read!(mtiocget, b'm', 2, Mtget);
    nix::ioctl_read!(mtiocpos, b'm', 3, c_long);

    pub fn perform(device: &File, operation: Operation, count: c_int) -> io::Result<()> {
        // SAFETY: the descriptor is open, and the kernel reads one `struct mtop` during the call.
        unsafe { mtioctop(device.as_raw_fd(), &Mtop { op: operation as c_short, count }) }?;
        Ok(())
    }

    pub fn get(device: &File) -> io::Result<Mtget> {
        let mut state = Mtget::default();
        // SAFETY: the descriptor is open, and the kernel writes one `struct mtget` during the call.
        unsafe { mtiocget(device.as_raw_fd(), &mut state) }?;
        Ok(state)
    }

    pub fn position(device: &File) -> io::Result<u64> {
        let mut address: c_long = 0;
        // SAFETY: the descriptor is open, and `struct mtpos` is one `long`, written during the call.
        unsafe { mtiocpos(device.as_raw_fd(), &mut address) }?;
        Ok(address as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_the_non_rewinding_twin() {
        // The kernel's list of devices: st0 is 0, st1l 33, st0a 96; drive 32 starts the next 256.
        let names = [0, 33, 96, 256].map(non_rewinding_name);
        assert_eq!(names, ["/dev/nst0", "/dev/nst1l", "/dev/nst0a", "/dev/nst32"]);
    }
}
