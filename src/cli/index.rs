//! `unspool index`

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::json;

use super::Console;
use super::flags::OverrideFlags;
use super::show::{self, counted, grouped};
use crate::jobs::index::{self, IndexReport, ReadTotals};

/// Catalog sources without extracting them
///
/// A source is skipped if its size and time are as they were, and it was read with the same flags by
/// the same version; --force reads it all the same. Moved and duplicated sources are known by their
/// checksums. Another catalog that is named as a SOURCE is combined into this one.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unspool index archive
  unspool index archive --prune --catalog archive/catalog.gpkg
  unspool index north.gpkg south.gpkg --catalog all.gpkg")]
pub struct Args {
    /// Tape images, disk files, folders or other catalogs
    #[arg(required_unless_present = "prune", value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Drop the sources that no longer exist
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let (runner, catalog) = (console.runner(args.overrides.into()), console.flags.catalog());
    let IndexReport { actions, read } = index::run(&runner, &args.sources, &catalog, args.prune)?;
    if console.flags.json {
        let all =
            actions.iter().map(|(source, action)| json!({ "source": source, "action": action.to_string() }));
        let value =
            json!({ "catalog": catalog.to_string_lossy(), "sources": Vec::from_iter(all), "read": read });
        return Ok(console.json(&value)?);
    }
    let mut counts = BTreeMap::new();
    actions.values().for_each(|action| *counts.entry(action).or_default() += 1);
    let counts = Vec::from_iter(counts.iter().map(|(action, &n)| format!("{} {action}", grouped(n))));
    let ReadTotals { surveys, records, damaged, unrecognised } = read;
    let read = format!("  read {} with {}", counted(surveys, "survey"), counted(records, "record"));
    let advice = "`unspool query --damaged` lists the surveys it touched";
    let lines = [
        Some(format!("{}: {}", catalog.display(), show::or(counts.join(", "), "nothing to do"))),
        (surveys > 0).then_some(read),
        (damaged > 0).then(|| format!("  damage in {}; {advice}", counted(damaged, "source"))),
        (unrecognised > 0).then(|| format!("  {} in no known format", counted(unrecognised, "file"))),
    ];
    Ok(console.tell(|| lines.into_iter().flatten().collect())?)
}
