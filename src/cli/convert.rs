//! `unspool convert`

use super::{Common, Outcome};

/// convert
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool convert")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
