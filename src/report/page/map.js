// The map: longitude and latitude, true to scale along the parallel at its centre.

class SeaChart {
  /** Pixels: a survey smaller than this is drawn as a dot. */
  static DOT = 9;
  static METRES_A_DEGREE = 111200;
  surveys = [];
  chosen = null;
  area = null;
  lon = 0;
  lat = 0;
  /** Pixels to a degree of latitude. */
  scale = 1;

  constructor(canvas, choose) {
    this.canvas = canvas;
    const at = (event) => [event.offsetX, event.offsetY];
    let [pressed, last] = [null, null];
    canvas.onpointerdown = (event) => {
      pressed = last = at(event);
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      const [lon, lat] = this.degreesAt(...at(event));
      byId("pointer").value = Math.abs(lat) <= 90 ? position(lon, lat, this.scale > 100 ? 4 : 2) : "";
      if (pressed) this.pan(event.offsetX - last[0], event.offsetY - last[1]);
      last = at(event);
    };
    canvas.onpointerup = (event) => {
      const isClick = pressed && Math.hypot(event.offsetX - pressed[0], event.offsetY - pressed[1]) < 4;
      const survey = isClick && this.surveyAt(...at(event));
      if (survey) choose(survey);
      pressed = null;
    };
    canvas.onpointerleave = () => (byId("pointer").value = "");
    canvas.ondblclick = (event) => this.zoom(3, ...at(event));
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.4 : 1 / 1.4, ...at(event));
    };
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      if (step) this.pan(...step);
      return !step;
    };
  }

  get width() { return this.canvas.clientWidth; }
  get height() { return this.canvas.clientHeight; }
  /** Pixels to a degree of longitude. */
  get across() { return this.scale * Math.max(0.1, Math.cos((this.lat * Math.PI) / 180)); }

  degreesAt(x, y) {
    return [this.lon + (x - this.width / 2) / this.across, this.lat - (y - this.height / 2) / this.scale];
  }

  /** West, south, east and north of what shows. */
  view() {
    return [...this.degreesAt(0, this.height), ...this.degreesAt(this.width, 0)];
  }

  fit([west, south, east, north], leastDegrees = 0.01) {
    [this.lon, this.lat] = [(west + east) / 2, (south + north) / 2];
    const shrink = this.across / this.scale;
    const [wide, tall] = [east - west, north - south].map((degrees) => Math.max(degrees, leastDegrees));
    this.scale = 0.8 * Math.min(this.width / shrink / wide, this.height / tall);
    this.pan(0, 0);
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const [lon, lat] = this.degreesAt(x, y);
    this.scale *= factor;
    this.pan(0, 0);
    this.pan(0, (this.degreesAt(x, y)[1] - lat) * -this.scale);
    this.pan((this.degreesAt(x, y)[0] - lon) * this.across, 0);
  }

  pan(right, down) {
    this.scale = clamp(this.scale, Math.min(this.height / 180, this.width / 360), 2e5);
    const farthest = Math.max(0, 90 - this.height / 2 / this.scale);
    this.lon = wrapped(this.lon - right / this.across);
    this.lat = clamp(this.lat + down / this.scale, -farthest, farthest);
    this.redraw();
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.draw();
    });
  }

  /** The multiples of 360° by which a box must be moved to show. */
  turns([west, south, east, north], view) {
    if (south > view[3] || north < view[1]) return [];
    return [-720, -360, 0, 360].filter((turn) => west + turn <= view[2] && east + turn >= view[0]);
  }

  /** From degrees to pixels. */
  matrix(turn) {
    const [x, y] = [this.width / 2 + (turn - this.lon) * this.across, this.height / 2 + this.lat * this.scale];
    return { a: this.across, d: -this.scale, e: x, f: y };
  }

  /** Gives `line` each line of a survey in pixels, and `dot` each point with its radius. */
  trace(survey, view, { a, d, e, f }, line, dot) {
    if (!survey.box) return;
    const [west, south, east, north] = survey.box;
    for (const turn of this.turns(survey.box, view)) {
      const pixel = ([lon, lat]) => [a * (lon + turn + (east > 180 && lon < west - 0.001 ? 360 : 0)) + e, d * lat + f];
      const isSmall = Math.hypot((east - west) * a, (north - south) * d) < SeaChart.DOT;
      if (isSmall || !(survey.lines.length + survey.stations.length)) {
        dot(pixel([(west + east) / 2, (south + north) / 2]), this.surveys.length > 500 ? 2.2 : 4.5);
      } else {
        survey.lines.forEach((points) => line(points.map(pixel)));
        survey.stations.forEach((point) => dot(pixel(point), 2.5));
      }
    }
  }

  surveyAt(x, y) {
    const [view, matrix, near] = [this.view(), this.matrix(0), [x - 7, y - 7, x + 7, y + 7]];
    const hits = this.surveys.filter((survey) => {
      let hit = false;
      const line = (points) => (hit ||= points.some((point, at) => crosses(point, points[at + 1] ?? point, near)));
      this.trace(survey, view, matrix, line, (point) => line([point]));
      return hit;
    });
    // Another click goes on to the next survey that lies there.
    return hits[(hits.indexOf(this.chosen) + 1) % hits.length];
  }

  draw() {
    const [{ pen, width, height }, view] = [blankCanvas(this.canvas), this.view()];
    pen.fillStyle = "#d3e6f3";
    pen.fillRect(0, 0, width, height);
    const shore = new Path2D();
    for (const { path, box } of land) {
      this.turns(box, view).forEach((turn) => shore.addPath(path, this.matrix(turn)));
    }
    Object.assign(pen, { fillStyle: "#f4efe1", strokeStyle: "#a39b82", lineWidth: 1, lineJoin: "round", lineCap: "round" });
    pen.stroke(shore);
    pen.fill(shore);
    this.drawGraticule(pen, view);
    this.drawArea(pen, view);
    for (const format of formats) {
      this.drawSurveys(pen, view, this.surveys.filter((survey) => survey.format === format), colourOf(format), 0);
    }
    if (this.chosen) {
      this.drawSurveys(pen, view, [this.chosen], "#12293d", 4);
      this.drawSurveys(pen, view, [this.chosen], "#fff", 2.4);
      this.drawSurveys(pen, view, [this.chosen], colourOf(this.chosen.format), 0.5);
    }
    this.drawScale(pen);
  }

  drawSurveys(pen, view, some, colour, halo) {
    const matrix = this.matrix(0);
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 1.6 + 1.5 * halo });
    const line = (points) => {
      pen.beginPath();
      points.forEach((point) => pen.lineTo(...point));
      pen.stroke();
    };
    const dot = (point, radius) => {
      pen.beginPath();
      pen.arc(...point, radius + halo, 0, 2 * Math.PI);
      pen.fill();
    };
    some.forEach((survey) => this.trace(survey, view, matrix, line, dot));
  }

  drawGraticule(pen, [west, south, east, north]) {
    const { a, d, e, f } = this.matrix(0);
    Object.assign(pen, { fillStyle: FAINT, strokeStyle: "#1b2a380c", lineWidth: 1 });
    const each = (from, to, most, draw) => {
      const step = most > 30 ? 30 * Math.min(2, Math.floor(most / 30)) : roundStep(most);
      const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
      for (let count = Math.ceil(from / step); count * step <= to; count++) draw(count * step, decimals);
    };
    each(west, east, 190 / a, (lon, decimals) => {
      pen.strokeRect(a * lon + e, 0, 0, this.height);
      pen.fillText(longitude(lon, decimals), a * lon + e + 3, this.height - 5);
    });
    each(Math.max(south, -90), Math.min(north, 90), 140 / this.scale, (lat, decimals) => {
      pen.strokeRect(0, d * lat + f, this.width, 0);
      if (d * lat + f < this.height - 16) pen.fillText(latitude(lat, decimals), 4, d * lat + f - 3);
    });
  }

  drawArea(pen, view) {
    if (!this.area) return;
    const [west, south, east, north] = this.area;
    Object.assign(pen, { fillStyle: "#0f4c7514", strokeStyle: "#0f4c75", lineWidth: 1 });
    for (const { a, d, e, f } of this.turns(this.area, view).map((turn) => this.matrix(turn))) {
      const sides = [a * west + e, d * north + f, a * (east - west), d * (south - north)];
      pen.fillRect(...sides);
      pen.strokeRect(...sides);
    }
  }

  /** One bar would be wrong over most of a wide view, so that has none. */
  drawScale(pen) {
    if (this.scale < 15) return;
    const metres = roundStep((120 / this.scale) * SeaChart.METRES_A_DEGREE);
    pen.fillStyle = "#1b2a38";
    pen.fillRect(70, 26, (metres / SeaChart.METRES_A_DEGREE) * this.scale, 2);
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 70, 21);
  }
}
