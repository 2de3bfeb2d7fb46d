// Elements, and the words for numbers, times and places.
"use strict";

const byId = (id) => document.getElementById(id);

/** Strings become text nodes, so nothing from a tape is ever parsed as markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.flat().filter((child) => child != null && child !== false));
  return made;
}

const badge = (status) => element("span", `badge ${status}`, status);

function swatch(colour) {
  const made = element("i", "swatch");
  made.style.background = colour;
  return made;
}

/** Sizes a canvas for this screen, and gives its pen and its size in CSS pixels. */
function blankCanvas(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.font = "11px system-ui, sans-serif";
  return { pen, width, height };
}

const FAINT = "#5a6b7b";
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

function size(bytes) {
  const power = clamp(Math.floor(Math.log10(bytes || 1) / 3), 0, 4);
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

const iso = (time) => new Date(time).toISOString();

function period({ start, end }) {
  if (start == null) return "no date";
  const [from, to] = [start, end].map((time) => iso(time).slice(0, 16).replace("T", " "));
  if (from === to) return from;
  const sameDay = from.slice(0, 10) === to.slice(0, 10);
  return sameDay ? `${from} to ${to.slice(11)}` : `${from.slice(0, 10)} to ${to.slice(0, 10)}`;
}

const wrapped = (lon) => ((((lon + 180) % 360) + 360) % 360) - 180;
const latitude = (lat, decimals) => `${Math.abs(lat).toFixed(decimals)}°${lat < 0 ? "S" : lat > 0 ? "N" : ""}`;
const longitude = (lon, decimals) => `${Math.abs(wrapped(lon)).toFixed(decimals)}°${lon % 180 ? (wrapped(lon) < 0 ? "W" : "E") : ""}`;
const position = (lon, lat, decimals = 2) => `${latitude(lat, decimals)}\u00a0${longitude(lon, decimals)}`;

function place(survey) {
  if (!survey.box) return survey.has_grid ? "on a grid that is not named" : "no position";
  const [west, south, east, north] = survey.box;
  return position((west + east) / 2, (south + north) / 2);
}

/** The greatest of 1, 2 and 5 times a power of ten that is no more than `most`. */
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * [5, 2, 1].find((factor) => factor * power <= most * 1.000001);
}
