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
  // An offset in a member is no place on the reel, so its damage is drawn over the file that it lies in.
  const spanOf = (finding) => (finding.member_path && reel.files.find((file) => file.number === finding.file)) || finding;
  const flaws = damage.map((finding) => along(`flaw ${finding.severity}`, spanOf(finding), finding.message));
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

function reelDetails({ sources, files, members, findings, labels, member_count, finding_count, label_count }) {
  const copies = sources.map(({ path, size, sha256 }) => [path, grouped(size), element("code", "", sha256)]);
  const fileRow = (file) => [
    file.member_path ?? file.number,
    file.name,
    file.format,
    `${file.record_format}, ${file.encoding}`,
    file.blocks?.toLocaleString("en"),
    size(file.bytes),
    badge(file.status),
  ];
  const fileTable = (heading, some) => plainTable([heading, "Name", "Format", "Layout", "Blocks", "Size", "State"], some.map(fileRow));
  const firstFiles = files.slice(0, 2000);
  const findingRows = findings.map(({ severity, file, member_path, block, offset, length, message, kind }) => {
    const bytes = length > 1 ? `${grouped(offset)}–${grouped(offset + length - 1)}` : grouped(offset);
    return [badge(severity), member_path ?? file, block, bytes, message, element("code", "", kind)];
  });
  const labelLines = labels.map(({ text, member_path, rebuilt }) => text + (member_path ? `  (of ${member_path})` : "") + (rebuilt ? "  (rebuilt)" : ""));
  return element(
    "div",
    "",
    plainTable(["Source", "Bytes", "SHA-256"], copies),
    part("Findings", findings.length, finding_count, plainTable(["", "File", "Block", "Bytes", "What happened", "Kind"], findingRows)),
    part("Files", firstFiles.length, files.length, fileTable("File", firstFiles)),
    part("Members", members.length, member_count, fileTable("Member", members)),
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
