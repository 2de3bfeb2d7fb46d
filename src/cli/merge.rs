//! `unspool merge`

use super::{Common, Outcome};

/// merge
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool merge")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
