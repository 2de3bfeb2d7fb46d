//! `unspool query`

use super::{Common, Outcome};

/// query
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool query")]
pub struct Args {}

pub(super) fn run(_args: Args, _common: &Common) -> anyhow::Result<Outcome> {
    todo!()
}
