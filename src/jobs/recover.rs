//! Extracts every file, catalogs it and writes the report, in one pass over each source.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::{Runner, report, require};
use crate::catalog::{Catalog, CatalogWriter};
use crate::extract::{ExtractionFolder, Form, WrittenFile};
use crate::image::{self, Existing};
use crate::output::refuse_link;
use crate::recovery::{RecoveryFolder, folder_names};
use crate::scan::{self, Summary};
use crate::tape::drive::is_device;

/// A recovery has three steps, since whoever runs it has to treat Ctrl-C differently while a drive is read.
pub struct RecoverJob<'a> {
    runner: &'a Runner<'a>,
    sources: Vec<PathBuf>,
    folder: RecoveryFolder,
}

impl<'a> RecoverJob<'a> {
    /// Finds the sources and makes the folder. There is no job if every source has failed.
    pub fn prepare(runner: &'a Runner<'a>, named: &[PathBuf], folder: &Path) -> anyhow::Result<Option<Self>> {
        let folder = RecoveryFolder::open(folder, runner.force)?;
        let (mut sources, own, mut seen) = (runner.sources(named), folder.own_files(), HashSet::new());
        // Each counts once. What an earlier run has left in a folder that is walked is no source.
        sources.retain(|source| match source.metadata().map_err(scan::Error::reading(source)) {
            Err(_) if scan::is_standard_input(source) => seen.insert(source.clone()),
            found => {
                let real = source.canonicalize().unwrap_or_else(|_| source.clone());
                runner.attempt(found).is_some()
                    && (!own.contains(&real) || named.contains(source))
                    && seen.insert(real)
            }
        });
        if sources.is_empty() {
            ensure!(runner.failed.get(), "there is no file to recover in {}", named[0].display());
            return Ok(None);
        }
        folder.create(&sources, runner.force)?;
        Ok(Some(Self { runner, sources, folder }))
    }

    /// Has `read` image the reel in each drive into the folder. That image then stands for the drive.
    pub fn image_drives(
        &mut self,
        resume: bool,
        read: impl Fn(&Path, &Path, Existing) -> anyhow::Result<image::Report>,
    ) -> anyhow::Result<()> {
        let drives: Vec<_> = self.sources.iter_mut().filter(|source| is_device(source)).collect();
        let one_drive = "--resume goes on with the latest image in DIR, and takes exactly one drive";
        require(!resume || drives.len() == 1, one_drive)?;
        for drive in drives {
            let (image, existing) = self.folder.next_image(resume, self.runner.force)?;
            self.folder.add_checksum(&image, &read(drive, &image, existing)?.sha256);
            *drive = image;
        }
        Ok(())
    }

    /// The sources go into the catalog `archive` as well as into the folder's own.
    pub fn run(
        self,
        form: Form,
        archive: Option<&Path>,
        mut done: impl FnMut(&Path, &Summary, &[WrittenFile]),
    ) -> anyhow::Result<RecoveryFolder> {
        let Self { runner, ref sources, mut folder } = self;
        let (catalog, replace, overrides) = (folder.catalog.clone(), runner.force, &runner.overrides);
        let (writer, scanner) = (CatalogWriter::open(&catalog)?, runner.scanner(sources));
        let paths = folder_names(sources).into_iter().map(|name| folder.path.join(name));
        let work = |(source, path): &(&PathBuf, PathBuf)| {
            refuse_link(path)?;
            let files = ExtractionFolder { path: path.clone(), form, replace, checksums: true, sources };
            let sinks = (files.sink(), writer.recorder(source, overrides));
            Ok((scanner.scan(source, &sinks)?, sinks.0.finish()?, sinks.1))
        };
        let pairs: Vec<_> = sources.iter().zip(paths).collect();
        let read = runner.in_parallel(&pairs, work, |(source, _), (summary, written, recorder)| {
            for file in &written {
                folder.add_checksum(&file.path, file.sha256.as_deref().unwrap_or_default());
            }
            done(source, &summary, &written);
            Ok(writer.store([(recorder, summary)]).map(drop)?)
        });
        drop((scanner, writer));
        folder.save_checksums()?;
        read?;
        report::write_page(&catalog, &folder.report, true).context("cannot make the report")?;
        if let Some(archive) = archive.filter(|it| it.canonicalize().ok() != catalog.canonicalize().ok()) {
            CatalogWriter::open(archive)?.combine(&Catalog::open(&catalog)?)?;
        }
        Ok(folder)
    }
}
