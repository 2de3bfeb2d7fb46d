//! `unspool index`

use super::{Common, Outcome};

/// index
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool index")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
