// The catalog, and what passes the filters.

const { formats, reels } = JSON.parse(byId("catalog").textContent);
const COLOURS = ["#1565c0", "#d9730d", "#1b8a5a", "#8e44ad", "#0097a7", "#c2478a", "#7a5c2e", "#4a5568"];
const colourOf = (format) => COLOURS[formats.indexOf(format) % COLOURS.length] ?? "#97a5b2";

const surveys = reels.flatMap((reel) => {
  reel.path = reel.sources[0].path;
  reel.title = reel.path.split(/[\\/]/).pop();
  const names = [reel.name, ...reel.sources.flatMap((source) => [source.path, source.sha256])];
  reel.words = [...names, ...[...reel.files, ...reel.members].map((file) => file.name)].join("\n").toLowerCase();
  for (const survey of reel.surveys) {
    const { west, south, east, north } = survey;
    // East is kept greater than west, so it may pass 180.
    survey.box = west == null ? null : [west, south, east < west ? east + 360 : east, north];
    survey.reel = reel;
    survey.path = survey.member_path ?? survey.file;
    const facts = survey.attributes.map((attribute) => attribute.value);
    survey.words = [survey.name, survey.member_name, survey.format, survey.classification, ...facts, ...names].join("\n").toLowerCase();
  }
  return reel.surveys;
});

/** The first and the last millisecond of a year, month, day or minute. */
function readPeriod(text) {
  const parts = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[T ](\d\d):(\d\d))?)?)?$/.exec(text)?.slice(1).filter(Boolean);
  const instant = ([year, month = 1, ...rest]) => Date.UTC(year, month - 1, ...rest);
  if (!parts || !iso(instant(parts)).startsWith(text.replace(" ", "T"))) {
    throw new Error(`“${text}” is not a date such as 1991, 1991-03 or 1991-03-29.`);
  }
  return [instant(parts), instant([...parts.slice(0, -1), Number(parts.at(-1)) + 1]) - 1];
}

function readArea(text) {
  const sides = text.split(/[\s,]+/).map(Number);
  const [west, south, east, north] = sides;
  if (sides.length !== 4 || !sides.every((side, at) => Math.abs(side) <= (at % 2 ? 90 : 180)) || south > north) {
    throw new Error("An area is west, south, east and north in degrees, such as 134, 30, 136, 33.");
  }
  return [west, south, east < west ? east + 360 : east, north];
}

/** Whether a stretch of track passes through a box: the part of it within each pair of sides must overlap. */
function crosses(from, to, box) {
  let [enters, leaves] = [0, 1];
  for (const axis of [0, 1]) {
    const [step, low, high] = [to[axis] - from[axis], box[axis] - from[axis], box[axis + 2] - from[axis]];
    if (step === 0 && (low > 0 || high < 0)) return false;
    if (step === 0) continue;
    enters = Math.max(enters, Math.min(low / step, high / step));
    leaves = Math.min(leaves, Math.max(low / step, high / step));
  }
  return enters <= leaves;
}

function enters(survey, [west, south, east, north]) {
  if (!survey.box || survey.box[1] > north || survey.box[3] < south) return false;
  const marks = survey.lines.length + survey.stations.length ? survey.stations : [[survey.west, survey.south]];
  return [0, -360, 360].some((turn) => {
    const box = [west + turn, south, east + turn, north];
    const runsThrough = (line) => line.some((point, at) => crosses(point, line[at + 1] ?? point, box));
    return marks.some((point) => crosses(point, point, box)) || survey.lines.some(runsThrough);
  });
}

const hasWords = (thing, filter) => filter.words.every((word) => thing.words.includes(word));

function passesButForTime(survey, filter) {
  return (
    !filter.hidden.has(survey.format) &&
    !(filter.damaged && survey.status === "intact") &&
    hasWords(survey, filter) &&
    (!filter.area || enters(survey, filter.area))
  );
}

function passesInTime({ start, end }, { from, to }) {
  return (from == null && to == null) || (start != null && end >= (from ?? end) && start <= (to ?? start));
}

/** The narrowest box around these surveys: the one that leaves out the widest empty run of longitude. */
function boxAround(some) {
  const boxes = some.map((survey) => survey.box).filter(Boolean).sort((one, other) => one[0] - other[0]);
  if (!boxes.length) return [-180, -75, 180, 85];
  const most = (side, choose) => boxes.reduce((best, box) => choose(best, box[side]), boxes[0][side]);
  let reach = most(2, Math.max) - 360;
  let widest = [0, 0];
  for (const box of boxes) {
    if (box[0] - reach > widest[1] - widest[0]) widest = [reach, box[0]];
    reach = Math.max(reach, box[2]);
  }
  return [widest[1], most(1, Math.min), widest[0] + 360, most(3, Math.max)];
}
