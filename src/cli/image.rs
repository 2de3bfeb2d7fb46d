//! `unspool image`

use super::{Common, Outcome};

/// image
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool image")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
