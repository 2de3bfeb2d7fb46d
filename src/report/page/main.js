// Ties the filters to the map, the timeline, the table and the reels.

const chart = new SeaChart(byId("map"), choose);
const timeline = new Timeline(byId("timeline"), surveys, (from, to) => {
  [byId("from").value, byId("to").value] = [from, to];
  refresh();
});
const table = new SurveyTable((survey) => {
  choose(survey);
  if (survey.box) chart.fit(survey.box);
  byId("overview").scrollIntoView({ block: "nearest" });
});
const reelPages = new Pages(byId("reels"), byId("more-reels"), 25, reelCard);
const hidden = new Set();

function choose(survey) {
  chart.chosen = survey;
  chart.redraw();
  table.mark(survey);
  describeSurvey(survey, showReel);
}

function showReel(reel) {
  if (reelPages.things.indexOf(reel) >= reelPages.list.children.length) {
    reelPages.show([reel, ...reelPages.things.filter((other) => other !== reel)]);
  }
  const card = reelPages.list.children[reelPages.things.indexOf(reel)];
  card.open = true;
  card.scrollIntoView();
}

/** A field that cannot be read filters nothing, and says why. */
function readFilter() {
  const complaints = [];
  const read = (id, parse) => {
    const [input, before] = [byId(id), complaints.length];
    try {
      return input.value.trim() ? parse(input.value.trim()) : null;
    } catch (error) {
      complaints.push(error.message);
      return null;
    } finally {
      input.setAttribute("aria-invalid", complaints.length > before);
    }
  };
  const filter = {
    words: byId("text").value.toLowerCase().split(/\s+/).filter(Boolean),
    from: read("from", readPeriod)?.[0],
    to: read("to", readPeriod)?.[1],
    area: read("area", readArea),
    damaged: byId("damaged").checked,
    hidden,
  };
  if (filter.from > filter.to) complaints.push("The period ends before it starts.");
  byId("complaint").textContent = complaints.join(" ");
  return filter;
}

function refresh() {
  const filter = readFilter();
  const atAnyTime = surveys.filter((survey) => passesButForTime(survey, filter));
  const shown = atAnyTime.filter((survey) => passesInTime(survey, filter));
  Object.assign(chart, { surveys: shown, area: filter.area });
  Object.assign(timeline, { surveys: atAnyTime, period: filter }).redraw();
  table.show(shown);

  const holders = new Set(shown.map((survey) => survey.reel));
  const asksOfSurveys = filter.from != null || filter.to != null || filter.area || hidden.size;
  const passesAlone = (reel) => !asksOfSurveys && hasWords(reel, filter) && !(filter.damaged && reel.status === "intact");
  reelPages.show(reels.filter((reel) => holders.has(reel) || passesAlone(reel)));

  const outOf = (some, all) => (some.length < all.length ? `${grouped(some.length)} of ` : "") + grouped(all.length);
  byId("survey-count").textContent = outOf(shown, surveys);
  byId("reel-count").textContent = outOf(reelPages.things, reels);
  for (const button of byId("legend").children) button.setAttribute("aria-pressed", !hidden.has(button.value));
  const pictured = table.pages.things.find((survey) => survey.preview?.kind === "swath");
  choose(shown.includes(chart.chosen) ? chart.chosen : (pictured ?? table.pages.things[0]));
}

function showTotals() {
  const years = surveys.flatMap(({ start, end }) => (start == null ? [] : [start, end])).sort((one, other) => one - other);
  const span = years.length ? [...new Set([years[0], years.at(-1)].map((time) => iso(time).slice(0, 4)))] : ["–"];
  const totals = [
    ["Surveys", grouped(surveys.length)],
    ["Years", span.join("–")],
    ["Records", grouped(surveys.reduce((sum, survey) => sum + survey.records, 0))],
    ["Sources", grouped(reels.length)],
    ["Size", size(reels.reduce((sum, reel) => sum + reel.sources[0].size, 0))],
    ["With losses", grouped(reels.filter((reel) => STATUSES.indexOf(reel.status) > 1).length)],
  ];
  byId("totals").append(...totals.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value))));
}

for (const format of formats.filter((format) => surveys.some((survey) => survey.format === format))) {
  const button = Object.assign(element("button", "", swatch(colourOf(format)), format), { value: format, title: "Show or hide" });
  button.onclick = () => {
    if (!hidden.delete(format)) hidden.add(format);
    refresh();
  };
  byId("legend").append(button);
}
Object.assign(byId("filters"), {
  oninput: refresh,
  onsubmit: () => false,
  onreset() {
    hidden.clear();
    // The fields are cleared after this returns.
    setTimeout(refresh);
  },
});
byId("use-view").onclick = () => {
  const [west, south, east, north] = chart.view();
  const [left, right] = east - west >= 360 ? [-180, 180] : [wrapped(west), wrapped(east)];
  const sides = [left, Math.max(south, -90), right, Math.min(north, 90)];
  byId("area").value = sides.map((side) => Number(side.toFixed(chart.scale > 100 ? 4 : 1))).join(", ");
  refresh();
};
byId("zoom-in").onclick = () => chart.zoom(2);
byId("zoom-out").onclick = () => chart.zoom(0.5);
byId("zoom-all").onclick = () => chart.fit(boxAround(chart.surveys));
onresize = () => {
  timeline.redraw();
  choose(chart.chosen);
};

showTotals();
refresh();
// Wide enough at first to show a coast, even for one short line in the open sea.
chart.fit(boxAround(surveys), 16);
