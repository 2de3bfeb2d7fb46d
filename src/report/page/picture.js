// A small picture of a survey's data. Each painter gives its caption.

const QUANTITIES = {
  temperature: "Temperature (°C)",
  sound_speed: "Sound speed (m/s)",
  salinity: "Salinity (‰)",
  conductivity: "Conductivity (mS/cm)",
};

/** From shallow to deep, ever darker, so that it reads without colour too. */
const DEPTH_COLOURS = [[253, 240, 170], [150, 213, 160], [66, 170, 165], [48, 113, 160], [52, 58, 122], [36, 22, 60]];

function depthColour(share) {
  const at = clamp(share, 0, 0.9999) * (DEPTH_COLOURS.length - 1);
  const [from, to] = DEPTH_COLOURS.slice(Math.floor(at));
  return `rgb(${from.map((part, channel) => Math.round(part + (to[channel] - part) * (at % 1)))})`;
}

/** The least and the greatest, never equal. */
function range(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return least < most ? [least, most] : [least - 1, most + 1];
}

const share = (value, [least, most]) => (value - least) / (most - least);
const figure = (value) => grouped(Number(value.toPrecision(4)));

/** Draws depth lines, and gives the function from a depth to its height. */
function depthAxis({ pen, width, height }, depths) {
  const y = (depth) => 8 + share(depth, depths) * (height - 30);
  const step = roundStep((depths[1] - depths[0]) / 2.5);
  for (let count = Math.ceil(depths[0] / step); count * step <= depths[1]; count++) {
    Object.assign(pen, { fillStyle: FAINT, textAlign: "right" });
    pen.fillText(`${grouped(count * step)} m`, 50, y(count * step) + 4);
    pen.fillStyle = "#e6eaee";
    pen.fillRect(56, y(count * step), width - 56, 1);
  }
  return y;
}

function curve(pen, points, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5, lineJoin: "round", lineCap: "round" });
  pen.beginPath();
  [points[0], ...points].forEach((point) => pen.lineTo(...point));
  pen.stroke();
}

function endLabels({ pen, width, height }, left, labels) {
  Object.assign(pen, { fillStyle: FAINT, textAlign: "left" });
  pen.fillText(labels[0], left, height - 4);
  pen.textAlign = "right";
  pen.fillText(labels[1], width, height - 4);
}

const PAINTERS = {
  swath(canvas, { pings }) {
    const { pen, width, height } = canvas;
    const depths = range(pings.flat().filter((depth) => depth != null));
    const edge = (at, count, length) => Math.round((at / count) * length);
    pings.forEach((cells, along) => {
      const [left, right] = [along, along + 1].map((at) => edge(at, pings.length, width));
      cells.forEach((depth, across) => {
        const [top, bottom] = [across, across + 1].map((at) => edge(at, cells.length, height - 32));
        pen.fillStyle = depth == null ? "#eef1f4" : depthColour(share(depth, depths));
        pen.fillRect(left, top, right - left, bottom - top);
      });
    });
    for (let x = 0; x < width; x++) {
      pen.fillStyle = depthColour(x / width);
      pen.fillRect(x, height - 25, 1.5, 8);
    }
    endLabels(canvas, 0, depths.map((depth) => `${figure(depth)} m`));
    return "Swath depths: pings from left to right, port at the top.";
  },

  profiles(canvas, { quantity, profiles }) {
    const [depths, values] = [0, 1].map((part) => range(profiles.flat().map((level) => level[part])));
    const [y, x] = [depthAxis(canvas, depths), (value) => 58 + share(value, values) * (canvas.width - 62)];
    profiles.forEach((levels, at) => {
      curve(canvas.pen, levels.map(([depth, value]) => [x(value), y(depth)]), depthColour(0.3 + (0.7 * at) / profiles.length));
    });
    endLabels(canvas, 56, values.map(figure));
    return `${QUANTITIES[quantity]} against depth, in ${counted(profiles.length, "profile")}.`;
  },

  depths(canvas, { depths }) {
    const y = depthAxis(canvas, range(depths));
    const x = (at) => 58 + (at / Math.max(1, depths.length - 1)) * (canvas.width - 62);
    curve(canvas.pen, depths.map((depth, at) => [x(at), y(depth)]), "#0f4c75");
    endLabels(canvas, 56, ["first", "last"]);
    return "Water depth along the track.";
  },
};
