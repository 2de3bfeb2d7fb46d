//! A reel in a drive is imaged into the folder first, and recovered from that image.

use std::path::{Path, PathBuf};

use crate::cli::image::{Imaging, summary};
use crate::cli::{Common, usage};
use crate::extract::Checksums;
use crate::image::{self, Existing};
use crate::tape::drive::is_device;

/// Replaces each drive among the sources with the image of its reel.
pub(super) fn image_all(
    sources: &mut [PathBuf],
    folder: &Path,
    imaging: &Imaging,
    checksums: &mut Checksums,
    common: &Common,
) -> anyhow::Result<()> {
    let drives: Vec<_> = sources.iter_mut().filter(|source| is_device(source)).collect();
    if imaging.resume && drives.len() != 1 {
        return Err(usage("--resume goes on with the latest image in DIR, and takes exactly one drive"));
    }
    for drive in drives {
        let (image, existing) = choose_image(folder, imaging.resume, common.force)?;
        let report = imaging.read(drive, &image, existing, common)?;
        summary(&image, &report).iter().for_each(|line| common.warn(line));
        checksums.insert(&image, &report.sha256);
        *drive = image;
    }
    Ok(())
}

/// `reel.tap`, then `reel-2.tap` and so on. Not even `--force` replaces one: it may be of another reel.
fn choose_image(folder: &Path, resume: bool, force: bool) -> anyhow::Result<(PathBuf, Existing)> {
    let name =
        |number| folder.join(if number == 1 { "reel.tap".into() } else { format!("reel-{number}.tap") });
    let taken = (1u64..).take_while(|&number| name(number).exists()).last().unwrap_or(0);
    let latest = name(taken.max(1));
    if resume {
        return Ok((latest, Existing::Resume));
    }
    anyhow::ensure!(
        force || taken == 0 || !image::is_unfinished(&latest),
        "{} is unfinished; --resume goes on with it, and --force starts another image beside it",
        latest.display()
    );
    Ok((name(taken + 1), Existing::Refuse))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reel_gets_its_own_image_and_an_unfinished_one_is_not_forgotten() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        let chosen = |resume, force| {
            let (image, _) = choose_image(folder.path(), resume, force).ok()?;
            Some(image.file_name()?.to_str()?.to_owned())
        };
        let log = include_str!("../../../tests/fixtures/imaging-log-v1.log");
        assert_eq!(chosen(false, false).unwrap(), "reel.tap");
        write("reel.tap", "");
        write("reel.tap.log", log);
        assert_eq!(chosen(false, false).unwrap(), "reel-2.tap");

        write("reel-2.tap", "");
        for unfinished in [log.lines().next().unwrap(), &log.replace("physical-end", "interrupted")] {
            write("reel-2.tap.log", unfinished);
            assert_eq!(chosen(false, false), None);
        }
        assert_eq!(chosen(true, false).unwrap(), "reel-2.tap");
        assert_eq!(chosen(false, true).unwrap(), "reel-3.tap");
    }
}
