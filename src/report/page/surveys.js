// The table of surveys, and the panel for the one that is chosen.

const STATUSES = ["intact", "repaired", "truncated", "damaged"];

function badges({ status, classification, limits_release }) {
  const marking = Object.assign(element("span", "badge limited", "release limited"), { title: classification });
  return [badge(status), limits_release ? marking : null];
}

/** Heading, what to sort by, what to show, and the cell's class. */
const COLUMNS = [
  ["When (UTC)", (survey) => survey.start, period],
  ["Name", (survey) => survey.name, (survey) => survey.name ?? ""],
  ["Format", (survey) => survey.format, (survey) => [swatch(colourOf(survey.format)), survey.format]],
  ["Where", (survey) => survey.south, place],
  ["Records", (survey) => survey.records, (survey) => grouped(survey.records), "number"],
  ["State", (survey) => STATUSES.indexOf(survey.status), badges],
  ["Source", (survey) => survey.reel.title, (survey) => survey.reel.title],
  ["File", (survey) => survey.file, (survey) => survey.path, "number"],
];

/** Shows a long list a page at a time. */
class Pages {
  constructor(list, button, page, make) {
    Object.assign(this, { list, button, page, make });
    button.onclick = () => this.grow(this.list.children.length + 4 * page);
  }

  show(things) {
    this.things = things;
    this.list.replaceChildren();
    this.grow(this.page);
  }

  grow(count) {
    this.list.append(...this.things.slice(this.list.children.length, count).map(this.make));
    this.button.hidden = count >= this.things.length;
  }
}

class SurveyTable {
  column = 0;
  direction = 1;
  chosen = null;

  constructor(choose) {
    this.headings = COLUMNS.map(([heading, , , className], column) => {
      const button = element("button", "", heading);
      button.onclick = () => {
        [this.direction, this.column] = [column === this.column ? -this.direction : 1, column];
        this.show(this.pages.things);
      };
      return element("th", className, button);
    });
    byId("surveys").tHead.append(element("tr", "", this.headings));
    this.pages = new Pages(byId("surveys").tBodies[0], byId("more-surveys"), 50, (survey) => {
      const cells = COLUMNS.map(([, , shown, className]) => element("td", className, shown(survey)));
      const row = element("tr", survey === this.chosen ? "chosen" : "", cells);
      row.onkeydown = (event) => void (event.key === "Enter" && choose(survey));
      return Object.assign(row, { tabIndex: 0, onclick: () => choose(survey) });
    });
  }

  show(some) {
    const [key, direction] = [COLUMNS[this.column][1], this.direction];
    // What is absent comes last, whichever the direction.
    const order = (one, other) => (one == null) - (other == null) || direction * ((one > other) - (one < other));
    this.pages.show([...some].sort((one, other) => order(key(one), key(other))));
    this.headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    this.headings[this.column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  }

  mark(survey) {
    this.chosen = survey;
    [...this.pages.list.children].forEach((row, at) => row.classList.toggle("chosen", this.pages.things[at] === survey));
  }
}

function describeSurvey(survey, showReel) {
  const panel = byId("survey");
  if (!survey) return panel.replaceChildren(element("p", "faint", "No survey to show."));
  const source = element("button", "link", `${survey.reel.title}, file\u00a0${survey.path}`);
  source.onclick = () => showReel(survey.reel);
  const corners = survey.box && [position(survey.west, survey.south), position(survey.east, survey.north)];
  const facts = [
    ["when", period(survey)],
    ["where", corners ? [...new Set(corners)].join(" to ") : place(survey)],
    ["records", grouped(survey.records)],
    ["source", source],
    ["member", survey.member_name],
    ["classification", survey.classification],
    ...survey.attributes.map(({ key, value }) => [key.replaceAll("_", " "), value]),
  ].filter(([, value]) => value != null);
  const paint = PAINTERS[survey.preview?.kind];
  const [canvas, caption] = paint ? [element("canvas"), element("p", "faint")] : [];
  const about = element(
    "div",
    "",
    element("h3", "", survey.name ?? `${survey.reel.title}, file ${survey.path}`),
    element("p", "", swatch(colourOf(survey.format)), `${survey.format} `, badges(survey)),
    canvas,
    caption,
    element("dl", "facts", facts.flatMap(([key, value]) => [element("dt", "", key), element("dd", "", value)])),
  );
  panel.replaceChildren(about);
  caption?.append(paint(blankCanvas(canvas), survey.preview));
}
