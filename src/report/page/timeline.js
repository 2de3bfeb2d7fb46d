// How many surveys were under way at each time. Dragging chooses a period.

class Timeline {
  static MARGIN = 16;
  static DAY = 864e5;
  static BAR = 7;
  surveys = [];
  period = {};

  constructor(canvas, all, choosePeriod) {
    this.canvas = canvas;
    const dated = all.filter((survey) => survey.start != null);
    canvas.hidden = !dated.length;
    const first = dated.reduce((least, survey) => Math.min(least, survey.start), Infinity);
    const last = dated.reduce((most, survey) => Math.max(most, survey.end), -Infinity);
    const room = Math.max(0.02 * (last - first), Timeline.DAY / 24);
    [this.first, this.last] = [first - room, last + room];
    let pressed = null;
    canvas.onpointerdown = (event) => {
      pressed = event.offsetX;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointerup = () => (pressed = null);
    canvas.onpointermove = ({ offsetX }) => {
      if (pressed == null || Math.abs(offsetX - pressed) < 3) return;
      const digits = this.last - this.first > 30 * Timeline.DAY ? 10 : 16;
      const ends = [Math.min(pressed, offsetX), Math.max(pressed, offsetX)];
      choosePeriod(...ends.map((x) => iso(this.timeAt(x)).slice(0, digits)));
    };
  }

  get length() { return this.canvas.clientWidth - 2 * Timeline.MARGIN; }
  x(time) { return Timeline.MARGIN + clamp((time - this.first) / (this.last - this.first), 0, 1) * this.length; }
  timeAt(x) { return this.first + clamp((x - Timeline.MARGIN) / this.length, 0, 1) * (this.last - this.first); }

  redraw() {
    if (this.canvas.hidden) return;
    const { from, to } = this.period;
    const { pen, width, height } = blankCanvas(this.canvas);
    const base = height - 22;
    if (from != null || to != null) {
      pen.fillStyle = "#0f4c7522";
      pen.fillRect(this.x(from ?? this.first), 4, Math.max(2, this.x(to ?? this.last) - this.x(from ?? this.first)), base - 4);
    }
    const bars = Array.from({ length: Math.ceil(width / Timeline.BAR) }, () => new Map());
    for (const { start, end, format } of this.surveys.filter((survey) => survey.start != null)) {
      const [first, last] = [start, end].map((time) => Math.floor(this.x(time) / Timeline.BAR));
      bars.slice(first, last + 1).forEach((bar) => bar.set(format, (bar.get(format) ?? 0) + 1));
    }
    const tallest = Math.max(2, ...bars.map((bar) => [...bar.values()].reduce((sum, count) => sum + count, 0)));
    bars.forEach((bar, at) => {
      let top = base;
      for (const format of formats.filter((format) => bar.has(format))) {
        const tall = Math.max(1, (bar.get(format) / tallest) * (base - 10));
        pen.fillStyle = colourOf(format);
        pen.fillRect(at * Timeline.BAR, (top -= tall), Timeline.BAR - 1, tall);
      }
    });
    Object.assign(pen, { fillStyle: FAINT, textAlign: "center" });
    pen.fillRect(Timeline.MARGIN, base, this.length, 1);
    for (const [time, label] of this.ticks(this.length / 110)) {
      pen.fillRect(this.x(time), base, 1, 4);
      pen.fillText(label, clamp(this.x(time), 4 * label.length, width - 4 * label.length), base + 16);
    }
  }

  /** About so many round times, with their labels. */
  ticks(count) {
    const days = (this.last - this.first) / Timeline.DAY / count;
    const above = (steps, least) => steps.find((step) => step >= least) ?? steps.at(-1);
    const months = above([1, 3, 6, 12, 24, 60, 120, 600, 6000], days / 40);
    const step = (above([1, 3, 6, 12, 24, 48, 168], days * 24) * Timeline.DAY) / 24;
    const year = Math.floor(new Date(this.first).getUTCFullYear() / 10) * 10;
    const tick = (number) => (days > 10 ? Date.UTC(year, number * months) : (Math.ceil(this.first / step) + number) * step);
    const digits = days > 10 ? (months < 12 ? 7 : 4) : step < Timeline.DAY ? 16 : 10;
    const ticks = [];
    for (let number = 0; tick(number) <= this.last; number++) {
      if (tick(number) >= this.first) ticks.push([tick(number), iso(tick(number)).slice(0, digits).replace("T", " ")]);
    }
    return ticks;
  }
}
