//! `unspool manual`

use super::{Common, Outcome};

/// manual
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool manual")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
