//! The catalog as one HTML page that needs nothing beside it.
//!
//! What comes from tapes enters the page only as JSON, and the script shows it only as text. The
//! page's own policy lets no other script run, and nothing be fetched.

mod thinning;

use std::io::Write;
use std::path::Path;

use base64::Engine;
use sha2::{Digest, Sha256};
use thinning::PageShare;

use crate::catalog::Catalog;
use crate::format::Registry;
use crate::output::{first_bytes, json};

const GENERATOR: &str = r#"<meta name="generator" content="unspool"#;
const SCRIPT: &str = concat!(
    include_str!("page/words.js"),
    include_str!("page/model.js"),
    include_str!("page/land.js"),
    include_str!("page/map.js"),
    include_str!("page/timeline.js"),
    include_str!("page/picture.js"),
    include_str!("page/surveys.js"),
    include_str!("page/reels.js"),
    include_str!("page/main.js"),
);

/// Whether the file is a report that unspool wrote, and so may be brought up to date.
pub fn is_report(path: &Path) -> bool {
    first_bytes(path, 256).is_ok_and(|start| String::from_utf8_lossy(&start).contains(GENERATOR))
}

pub fn write(catalog: &Catalog, out: &mut impl Write) -> anyhow::Result<()> {
    // A browser takes CR LF for LF before it checks the script's hash.
    let script = SCRIPT.replace("\r\n", "\n");
    let hash = base64::engine::general_purpose::STANDARD.encode(Sha256::digest(&script));
    let policy = format!("default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'");
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, r#"{GENERATOR} {}">"#, env!("CARGO_PKG_VERSION"))?;
    writeln!(out, r#"<meta http-equiv="Content-Security-Policy" content="{policy}">"#)?;
    writeln!(out, "<style>\n{}</style>", include_str!("page/style.css"))?;
    out.write_all(include_bytes!("page/body.html"))?;

    let (volumes, surveys) = catalog.size()?;
    let share = PageShare::among(volumes, surveys);
    write!(out, r#"<script type="application/json" id="catalog">{{"formats":"#)?;
    json::write(out, &Registry::default().names())?;
    write!(out, r#","reels":["#)?;
    let mut separator = "";
    for id in catalog.volume_ids()? {
        let Some(reel) = catalog.volume(id, share.details, &|survey| share.thin(survey))? else { continue };
        writeln!(out, "{}", std::mem::replace(&mut separator, ","))?;
        let mut text = Vec::new();
        json::write(&mut text, &reel)?;
        // With each `<` escaped, no text from a tape can close the element that holds it.
        out.write_all(str::from_utf8(&text)?.replace('<', r"\u003c").as_bytes())?;
    }
    writeln!(out, "]}}</script>")?;

    writeln!(out, "<!--\n{}-->", include_str!("land/CREDIT"))?;
    let land = include_str!("land/land-50m.json");
    writeln!(out, r#"<script type="application/json" id="land">{land}</script>"#)?;
    Ok(writeln!(out, "<script>{script}</script>\n</html>")?)
}
