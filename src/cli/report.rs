//! `unspool report`

use super::{Common, Outcome};

/// report
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool report")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
