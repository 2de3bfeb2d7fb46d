//! `unspool recover`

use super::{Common, Outcome};

/// recover
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool recover")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
