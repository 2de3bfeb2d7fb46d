//! `unspool list`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::flags::OverrideFlags;
use super::{Console, show};
use crate::identify::Verdict;
use crate::model::{Basis, Finding, Survey};
use crate::scan::{FileSummary, Summary};
use crate::volume::Label;

/// Show a source's volume, files, labels, formats and damage
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  unspool list reel.tap\n  unspool list reel.aws.gz --json")]
pub struct Args {
    /// A tape image, a disk file, a drive, or - for standard input
    source: PathBuf,
    /// Print the text of every label too
    #[arg(long)]
    labels: bool,
    #[command(flatten)]
    overrides: OverrideFlags,
}

pub(super) fn run(args: Args, console: &Console) -> anyhow::Result<()> {
    let (runner, source) = (console.runner(args.overrides.into()), &args.source);
    let summary = runner.scanner(std::slice::from_ref(source)).scan(source, &())?;
    if console.flags.json {
        return Ok(console.json(&Listing::of(source, &summary))?);
    }
    let headings = ">File|Name|Layout|Code|>Blocks|>Records|>Bytes|Format|Status";
    let of_files = summary.tree().flat_map(|file| file.labels.iter().map(move |label| (Some(file), label)));
    let labels = summary.volume.labels.iter().map(|label| (None, label)).chain(of_files);
    Ok(console.print(&show::paragraphs([
        vec![show::source(source, &summary)],
        show::table(headings, summary.tree().map(file_row)),
        show::table(">File|Survey|When (UTC)|Where|Classification", summary.surveys().map(survey_row)),
        show::table(">Member|>Byte|Label|", labels.filter(|_| args.labels).map(label_row)),
        show::findings(&summary.findings),
    ]))?)
}

/// What `--json` says of a source. Its files may be many, and are turned into JSON one at a time.
#[derive(serde::Serialize)]
pub struct Listing<'a> {
    #[serde(flatten)]
    source: Value,
    #[serde(serialize_with = "each_file")]
    files: &'a [FileSummary],
    findings: &'a [Finding],
}

impl<'a> Listing<'a> {
    pub fn of(source: &Path, summary: &'a Summary) -> Self {
        let source = json!({
            "source": source.to_string_lossy(),
            "container": summary.container.name(),
            "container_basis": summary.container_basis,
            "labels": summary.volume.standard.name(),
            "volume": summary.volume.name,
            "size": summary.size,
            "status": summary.status.name(),
            "volume_labels": summary.volume.labels,
        });
        Self { source, files: &summary.files, findings: &summary.findings }
    }
}

fn each_file<S: serde::Serializer>(files: &[FileSummary], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(files.iter().map(file))
}

fn survey(Survey { description, extent, rows, files, .. }: &Survey) -> Value {
    json!({
        "name": description.name,
        "start": extent.start,
        "end": extent.end,
        "west": extent.bounds.map(|bounds| bounds.west),
        "south": extent.bounds.map(|bounds| bounds.south),
        "east": extent.bounds.map(|bounds| bounds.east),
        "north": extent.bounds.map(|bounds| bounds.north),
        "grid": extent.grid.map(|(least, greatest)| json!({ "least": least, "greatest": greatest })),
        "records": rows,
        "classification": description.classification,
        "files": files,
    })
}

fn candidate(Verdict { content, basis, score }: &Verdict) -> Value {
    json!({ "content": content.class(), "name": content.name(), "basis": basis, "score": score })
}

fn file(file: &FileSummary) -> Value {
    let (layout, Verdict { content, basis, .. }) = (&file.layout, file.verdict());
    let attributes = file.all_attributes().map(|(key, value)| json!({ "key": key, "value": value }));
    json!({
        "number": file.path.numbers().last(),
        "name": file.name,
        "record_format": layout.format.name(),
        "record_format_inferred": layout.is_inferred(),
        "block_size": layout.block_size,
        "record_length": layout.record_length,
        "encoding": layout.encoding.name(),
        "format": file.format().map(|format| format.name()),
        "blocks": file.blocks,
        "bytes": file.bytes,
        "records": file.records,
        "status": file.status,
        "offset": file.span.offset,
        "length": file.span.length,
        "continued_on": file.continued_on.iter().map(|reel| reel.to_string_lossy()).collect::<Vec<_>>(),
        "kinds": file.kinds,
        "attributes": attributes.collect::<Vec<_>>(),
        "survey": file.surveys.first().map(survey),
        "labels": file.labels,
        "path": file.path,
        "content": content.class(),
        "identified": content.name().filter(|_| content.format().is_none()),
        "record_format_basis": layout.basis,
        "encoding_basis": layout.encoding_basis,
        "format_basis": content.name().map(|_| basis),
        "candidates": file.candidates.iter().map(candidate).collect::<Vec<_>>(),
        "surveys": file.surveys.iter().map(survey).collect::<Vec<_>>(),
        "members": file.members.iter().map(self::file).collect::<Vec<_>>(),
    })
}

/// A member is named, since its offsets are not those of the source.
fn label_row((file, label): (Option<&FileSummary>, &Label)) -> Vec<String> {
    let member = file.filter(|file| file.path.is_member()).map(|file| file.path.to_string());
    let rebuilt = if label.rebuilt { "rebuilt" } else { "" };
    vec![member.unwrap_or_default(), label.offset.to_string(), label.text.clone(), rebuilt.into()]
}

fn file_row(file: &FileSummary) -> Vec<String> {
    let (layout, Verdict { content, basis, .. }) = (&file.layout, file.verdict());
    let sizes = [layout.record_length, layout.block_size].into_iter().flatten().map(|size| size.to_string());
    let sizes = sizes.collect::<Vec<_>>().join("/");
    let inferred = if layout.is_inferred() && file.blocks.is_some() { " (inferred)" } else { "" };
    let guessed = if basis == Basis::Guessed { " (guessed)" } else { "" };
    vec![
        file.path.to_string(),
        file.name.clone().unwrap_or_default(),
        format!("{} {sizes}", layout.format.name()).trim_end().to_string() + inferred,
        layout.encoding.name().into(),
        file.blocks.map(show::grouped).unwrap_or_default(),
        show::grouped(file.records),
        show::grouped(file.bytes),
        content.name().map(|name| format!("{name}{guessed}")).unwrap_or_default(),
        file.status.name().into(),
    ]
}

fn survey_row((file, survey): (&FileSummary, &Survey)) -> Vec<String> {
    let classification = survey.description.classification.as_ref();
    vec![
        file.path.to_string(),
        survey.description.name.clone().unwrap_or_default(),
        show::or(show::period(&survey.extent), "no date"),
        show::or(show::place(&survey.extent), "no position"),
        classification.map(|marking| format!("{} ({})", marking.code, marking.meaning)).unwrap_or_default(),
    ]
}
