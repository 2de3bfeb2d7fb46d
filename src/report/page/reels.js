// Each reel as a strip along its length, with its files, labels, findings and checksums.

const CONTAINERS = { file: "disk file", flat: "flat copy of a reel", device: "reel in a drive" };

function strip(reel) {
  const along = (className, { offset, length }, title, text) => {
    const made = Object.assign(element("i", className, text), { title });
    const percent = (bytes) => `${(100 * bytes) / Math.max(1, reel.length)}%`;
    made.style.left = `min(${percent(offset)}, 100% - 2px)`;
    if (length != null) made.style.width = percent(length);
    return made;
  };
  const files = reel.files.slice(0, 2000).map((file) => {
    const name = [file.number, file.name].filter(Boolean).join("  ");
    const made = along("piece", file, `File ${name}: ${file.format ?? file.encoding}, ${size(file.bytes)}`, name);
    made.style.background = colourOf(file.format);
    return made;
  });
  const marks = reel.marks.map((offset) => along("mark", { offset }, `Tape mark at byte ${grouped(offset)}`));
  const damage = reel.findings.filter((finding) => finding.severity !== "note").reverse();
  const flaws = damage.map((finding) => along(`flaw ${finding.severity}`, finding, finding.message));
  return element("span", "strip", files, marks, flaws);
}

function plainTable(headings, rows) {
  const row = (tag) => (cells) => element("tr", "", cells.map((cell) => element(tag, "", cell)));
  return element("div", "scrolls", element("table", "", row("th")(headings), rows.map(row("td"))));
}

/** A heading and its content, saying so if the page has only some of what the catalog holds. */
function part(heading, shown, count, content) {
  const note = shown < count ? ` (${grouped(shown)} of ${grouped(count)}; the catalog has them all)` : "";
  return shown ? [element("h4", "", heading, element("small", "", note)), content] : [];
}

function reelDetails({ sources, files, findings, labels, finding_count, label_count }) {
  const copies = sources.map(({ path, size, sha256 }) => [path, grouped(size), element("code", "", sha256)]);
  const fileRows = files.slice(0, 2000).map((file) => [
    file.number,
    file.name,
    file.format,
    `${file.record_format}, ${file.encoding}`,
    file.blocks?.toLocaleString("en"),
    size(file.bytes),
    badge(file.status),
  ]);
  const findingRows = findings.map(({ severity, file, block, offset, length, message, kind }) => {
    const bytes = length > 1 ? `${grouped(offset)}–${grouped(offset + length - 1)}` : grouped(offset);
    return [badge(severity), file, block, bytes, message, element("code", "", kind)];
  });
  const labelLines = labels.map(({ text, rebuilt }) => text + (rebuilt ? "  (rebuilt)" : ""));
  return element(
    "div",
    "",
    plainTable(["Source", "Bytes", "SHA-256"], copies),
    part("Findings", findings.length, finding_count, plainTable(["", "File", "Block", "Bytes", "What happened", "Kind"], findingRows)),
    part("Files", fileRows.length, files.length, plainTable(["File", "Name", "Format", "Layout", "Blocks", "Size", "State"], fileRows)),
    part("Labels", labels.length, label_count, element("pre", "", labelLines.join("\n"))),
  );
}

function reelCard(reel) {
  const about = [
    CONTAINERS[reel.container] ?? `${reel.container.toUpperCase()} image`,
    size(reel.sources[0].size),
    reel.standard !== "none" && `${reel.standard.toUpperCase()} labels`,
    reel.name && `volume ${reel.name}`,
    reel.container !== "file" && counted(reel.files.length, "file"),
    reel.finding_count && counted(reel.finding_count, "finding"),
  ];
  const facts = element("span", "faint", about.filter(Boolean).join(" · "));
  const card = element("details", "reel card", element("summary", "", element("b", "", reel.title), badge(reel.status), facts, strip(reel)));
  card.addEventListener("toggle", () => card.append(reelDetails(reel)), { once: true });
  return card;
}
