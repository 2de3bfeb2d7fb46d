//! The benchmark's inputs. Each is made once and kept under `target/`.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use jiff::civil::date;

use crate::cruise::{self, Line, PACIFIC};
use crate::reel::{Reel, ebcdic};
use crate::xse;

pub const MB: usize = 1_000_000;

/// How to write at least so many bytes of one kind of input.
pub type Writer = fn(&mut dyn Write, usize) -> io::Result<()>;

pub fn made(folder: &Path, name: &str, size: usize, write: Writer) -> io::Result<PathBuf> {
    let path = folder.join(format!("{name}-{size}"));
    if !path.exists() {
        let partial = path.with_extension("partial");
        let mut out = BufWriter::new(File::create(&partial)?);
        write(&mut out, size)?;
        out.into_inner()?.sync_all()?;
        std::fs::rename(partial, &path)?;
    }
    Ok(path)
}

/// A line of 2,000 pings for each day.
fn day(number: i64) -> Line {
    Line { start: PACIFIC.start + jiff::SignedDuration::from_hours(24 * number), pings: 2000, ..PACIFIC }
}

pub fn hydrosweep_lines(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let days = size.div_ceil(2000 * 1456) as i64;
    (0..days).flat_map(|number| day(number).records()).try_for_each(|record| writeln!(out, "{record}"))
}

pub fn hydrosweep_tape(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let days: Vec<_> = (0..size.div_ceil(2000 * 1540) as i64).map(day).collect();
    out.write_all(&cruise::reel("BENCHMARK", &days).mark().tap())
}

/// The same tape, with 200 bytes of noise every 100 KB.
pub fn faulty_tape(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let (mut image, mut noise) = (Vec::new(), Noise::default());
    hydrosweep_tape(&mut image, size)?;
    for stretch in image.chunks_exact_mut(100_000) {
        stretch[50_000..50_200].fill_with(|| noise.next() as u8);
    }
    out.write_all(&image)
}

/// Pings of 126 beams, with a fix before each.
pub fn xse(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let (mut written, mut ping) = (0, 0);
    while written < size {
        let (seconds, way) = (5.0 * f64::from(ping), 0.0002 * f64::from(ping));
        let seabed = |across: f64| 2000.0 + 300.0 * (way * 40.0).sin() + 45.0 * (across / 14.0).sin();
        let fix = xse::fix(seconds, -25.0 + way, 10.0 + way, 45.0);
        let frames = [fix, xse::frame(6, seconds + 2.5, &xse::ping(ping + 1, 126, 1500.0, seabed))].concat();
        out.write_all(&frames)?;
        (written, ping) = (written + frames.len(), ping + 1);
    }
    Ok(())
}

/// An AWS image with IBM labels: EBCDIC cards, a hundred to a block.
pub fn cards(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let card = |number: usize| {
        format!("{:72}{number:08}", format!("STATION {} DEPTH {} M", number / 40, number % 997 * 7))
    };
    let block = |block: usize| ebcdic(&(100 * block..100 * block + 100).map(card).collect::<String>());
    out.write_all(
        &Reel::ibm("BENCH1").file(("CARDS", "FB", 8000, 80), (0..size / 8000).map(block)).mark().aws(),
    )
}

pub fn noise(out: &mut dyn Write, size: usize) -> io::Result<()> {
    let mut noise = Noise::default();
    (0..size / 8).try_for_each(|_| out.write_all(&noise.next().to_le_bytes()))
}

pub fn zeros(out: &mut dyn Write, size: usize) -> io::Result<()> {
    io::copy(&mut io::Read::take(io::repeat(0), size as u64), out).map(drop)
}

/// A folder of `cruises` disk files, each of `fixes` Hydrosweep stand-by records, spread over the
/// oceans and over twenty years.
pub fn archive(folder: &Path, cruises: u32, fixes: u32) -> io::Result<PathBuf> {
    let archive = folder.join(format!("archive-{cruises}-{fixes}"));
    if archive.exists() {
        return Ok(archive);
    }
    let (partial, mut noise) = (archive.with_extension("partial"), Noise::default());
    std::fs::create_dir_all(&partial)?;
    for cruise in 0..cruises {
        let mut out = BufWriter::new(File::create(partial.join(format!("{cruise:05}.hs")))?);
        let (lon, lat) = ((noise.next() % 340) as f64 - 170.0, (noise.next() % 120) as f64 - 60.0);
        let start = date(1985, 1, 1).at(0, 0, 0, 0)
            + jiff::SignedDuration::from_hours((noise.next() % 175_000) as i64);
        for fix in 0..fixes {
            let (way, time) =
                (f64::from(fix) * 0.0005, start + jiff::SignedDuration::from_secs(15 * i64::from(fix)));
            let (lon, lat, time) = (lon + way, lat + way.sin(), time.strftime("%Y%m%d%H%M%S"));
            writeln!(
                out,
                "ERGNPARA\n{lon:+12.7}{lat:+12.7}{time}    0 0 45.0      +.1     +5.2B +.40001 3688.5"
            )?;
        }
        out.flush()?;
    }
    std::fs::rename(partial, &archive)?;
    Ok(archive)
}

/// SplitMix64.
#[derive(Default)]
struct Noise(u64);

impl Noise {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }
}
