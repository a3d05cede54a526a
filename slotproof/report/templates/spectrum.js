"use strict";

// The spectrum map. It paints only what is in view, so its cost does not grow with the plan.
class Spectrum {
  static INK = "#1c2430";
  static SOFT = "#515c6b";
  static BAD = "#b3261e";
  static OUTLINE = "#7a3e9d";
  static FONT = "12px system-ui, sans-serif";
  static RIGHT_MARGIN = 64;

  constructor(element, data) {
    Object.assign(this, { element, data, rows: data.rows, zoom: 0, stretch: [0, 1], focus: null, cursor: null });
    this.canvas = element.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.members = new Set(data.members);
    this.backups = new Set(data.backups);
    this.top = 26 + 14 * data.hasGrid + 16 * Boolean(data.bands.length);
    this.foot = 6 + 14 * data.rules.length;
    this.pen.font = `bold ${Spectrum.FONT}`;
    this.widestLabel = this.rows.reduce((most, row) => Math.max(most, this.pen.measureText(row.label).width), 30);
    this.fills = {
      unusable: this.pattern(6, "#d9dde2", "#6b7582", "M0 6L6 0"),
      guard: this.pattern(4, "#0000", "#7c8896", "M1 1.5h1"),
      broken: this.pattern(6, "#ffd9cf73", Spectrum.BAD, "M0 6L6 0M0 0L6 6"),
    };
    this.arrange(this.rows.map((_, number) => number));
    element.addEventListener("scroll", () => this.paint());
    new ResizeObserver(() => requestAnimationFrame(() => this.resize())).observe(element);
  }

  pattern(size, ground, ink, path) {
    const tile = Object.assign(document.createElement("canvas"), { width: size, height: size });
    const pen = Object.assign(tile.getContext("2d"), { fillStyle: ground, strokeStyle: ink });
    pen.fillRect(0, 0, size, size);
    pen.stroke(new Path2D(path));
    return this.pen.createPattern(tile, "repeat");
  }

  arrange(order) {
    this.order = order;
    this.pitch = order.length <= 24 ? 28 : order.length <= 100 ? 18 : 16;
    this.places = [];
    order.forEach((row, place) => (this.places[row] = place));
    this.resize();
  }

  resize() {
    const extent = this.canvas.parentElement.style;
    extent.height = `${this.top + this.pitch * this.order.length + this.foot}px`;
    this.width = this.element.clientWidth;
    this.left = Math.round(Math.min(this.widestLabel + 30, this.width * 0.36));
    this.scale = (this.width - this.left - Spectrum.RIGHT_MARGIN) * 2 ** this.zoom;
    extent.width = `${this.left + this.scale + Spectrum.RIGHT_MARGIN}px`;
    this.height = this.element.clientHeight;
    Object.assign(this.canvas, { width: this.width * devicePixelRatio, height: this.height * devicePixelRatio });
    Object.assign(this.canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    this.paint();
  }

  setZoom(zoom) {
    const middle = this.zoom ? (this.element.scrollLeft + (this.width - this.left) / 2) / this.scale : 0;
    this.zoom = Math.max(0, Math.min(this.data.ticks.length - 1, zoom));
    this.resize();
    this.element.scrollLeft = middle * this.scale - (this.width - this.left) / 2;
  }

  // Scroll to this stretch of the axis, and fade the rest.
  showStretch(from, to) {
    this.stretch = [from, to];
    this.element.scrollLeft = from * this.scale;
    this.paint();
  }

  x(position) {
    return this.left + position * this.scale - this.element.scrollLeft;
  }

  y(row) {
    return this.top + this.places[row] * this.pitch - this.element.scrollTop;
  }

  // The row under a pointer, and the bar and the violation's mark there, if any.
  at(event) {
    const { offsetX: x, offsetY: y } = event;
    if (y < this.top || y > this.height - this.foot) return {};
    const row = this.order[Math.floor((y - this.top + this.element.scrollTop) / this.pitch)];
    if (row === undefined || x < this.left) return { row };
    const under = (bar) => this.x(bar.from) <= x && x <= Math.max(this.x(bar.to), this.x(bar.from) + 2);
    const [bars, lane] = [this.rows[row].bars.filter(under), Number(y > this.y(row) + this.pitch / 2)];
    return { row, bar: bars.findLast((bar) => bar.lane === lane) ?? bars.at(-1), mark: this.rows[row].marks.find(under) };
  }

  shows(row) {
    return this.y(row) >= this.top && this.y(row) + this.pitch <= this.height - this.foot;
  }

  scrollTo({ row, from }) {
    if (this.places[row] === undefined) return;
    if (!this.shows(row)) this.element.scrollTop += this.y(row) - this.height / 2;
    if (from !== undefined && (this.x(from) < this.left || this.x(from) > this.width - 80)) {
      this.element.scrollLeft += this.x(from) - (this.left + this.width) / 2;
    }
  }

  // Scroll the map, and the page if need be, so that the place is clear of the `covered` foot of the window.
  reveal(place, covered) {
    this.scrollTo(place);
    const onScreen = this.element.getBoundingClientRect().top + this.y(place.row);
    const room = innerHeight - covered;
    if (onScreen < 0 || onScreen > room - 40) scrollBy(0, onScreen - room * 0.6);
    this.paint();
  }

  paint() {
    const { pen } = this;
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.textBaseline = "middle";
    this.fill("#fff", 0, 0, this.width, this.height);
    const first = Math.floor(this.element.scrollTop / this.pitch);
    const shown = this.order.slice(first, first + Math.ceil(this.height / this.pitch));
    shown.forEach((row) => this.paintRow(row));
    const [from, to] = this.stretch;
    if (from > 0) this.fill("#fffc", 0, 0, this.x(from), this.height);
    if (to < 1) this.fill("#fffc", this.x(to), 0, this.width, this.height);
    this.fill("#fff", 0, 0, this.left - 1, this.height);
    shown.forEach((row) => this.paintLabel(row));
    this.paintRuler();
  }

  fill(style, ...box) {
    this.pen.fillStyle = style;
    this.pen.fillRect(...box);
  }

  frame(style, lineWidth, box) {
    Object.assign(this.pen, { strokeStyle: style, lineWidth }).strokeRect(...box);
  }

  write(text, x, y, textAlign, fillStyle, bold = false) {
    Object.assign(this.pen, { textAlign, fillStyle, font: (bold ? "bold " : "") + Spectrum.FONT });
    this.pen.fillText(text, x, y);
  }

  // Calls `draw` with the box of each bar that is in view.
  each(bars, least, draw) {
    const [origin, y] = [this.x(0), bars.length && this.y(bars[0].row)];
    for (const bar of bars) {
      const from = Math.max(this.left - 4, origin + bar.from * this.scale);
      const to = Math.min(this.width + 4, origin + bar.to * this.scale);
      if (to < from || bar.from === bar.to && bar.from === 1) continue;
      const height = (this.pitch - 3) / (bar.lane === undefined ? 1 : 2);
      draw(bar, [from, y + 1.5 + height * (bar.lane ?? 0), Math.max(least, to - from - (to - from > 4)), height]);
    }
  }

  paintRow(number) {
    const [row, { focus, pen }] = [this.rows[number], this];
    const lit = (bar) => focus?.lightpaths.has(bar.owner) || (focus?.whole && focus.rows.has(number));
    const [plain, member, backup] = focus ? ["#d6e5f2", "#aabdd4", "#e2f1df"] : ["#a9cbe6", "#1d4e89", "#c5e3c0"];
    const isPartner = (bar) => focus?.partners.has(bar.owner);
    const colour = (bar) => {
      if (lit(bar)) return "#ffc53d";
      if (isPartner(bar)) return "#ffe9b3";
      if (this.members.has(bar.owner)) return member;
      return this.backups.has(bar.owner) ? backup : plain;
    };
    this.fill("#f4f6f8", this.x(0), this.y(number) + 1, this.scale, this.pitch - 2);
    const guards = this.data.guard ? row.bars.map(({ to }) => ({ row: number, from: to, to: Math.min(1, to + this.data.guard) })) : [];
    this.each(guards, 0, (_, box) => this.fill(this.fills.guard, ...box));
    this.each(row.unusable, 1, (_, box) => this.fill(this.fills.unusable, ...box));
    this.each(row.bars, 1, (bar, box) => this.fill(colour(bar), ...box));
    pen.setLineDash([3, 2]);
    this.each(row.bars.filter((bar) => this.backups.has(bar.owner)), 1, (_, box) => this.frame("#2f6b3a", 1, box));
    this.each(row.bars.filter(isPartner), 3, (bar, box) => {
      this.fill(colour(bar), ...box);
      this.frame(Spectrum.INK, 2, box);
    });
    pen.setLineDash([]);
    this.each(row.bars.filter(lit), 3, (bar, box) => {
      this.fill(colour(bar), ...box);
      this.frame(Spectrum.INK, bar === this.cursor ? 3.5 : box[2] > 6 ? 1.5 : 0.7, box);
    });
    this.each(row.marks, 3, (mark, box) => {
      this.fill(this.fills.broken, ...box);
      this.frame(Spectrum.BAD, 1.5, box);
      if (mark.owner === focus?.violation) this.frame(Spectrum.INK, 3, [box[0] - 4, box[1] - 1, box[2] + 8, box[3] + 2]);
    });
    pen.setLineDash([2, 2]);
    this.each(focus?.outlines.filter((place) => place.row === number) ?? [], 3, (_, box) => {
      this.fill(`${Spectrum.OUTLINE}22`, ...box);
      this.frame(Spectrum.OUTLINE, 2, box);
    });
    pen.setLineDash([]);
    pen.font = Spectrum.FONT;
    this.each(row.bars, 0, (bar, [x, y, width, height]) => {
      const name = this.data.lightpaths[bar.owner][0];
      const needed = width > 12 && height > 10 ? pen.measureText(name).width + 4 : Infinity;
      if (needed > width) return;
      const [middle, dark] = [x + width / 2, !focus && this.members.has(bar.owner)];
      if (row.marks.length) this.fill(colour(bar), middle - needed / 2, y + height / 2 - 5, needed, 10);
      this.write(name, middle, y + height / 2 + 1, "center", dark ? "#fff" : Spectrum.INK);
    });
  }

  paintLabel(number) {
    const [row, y] = [this.rows[number], this.y(number) + this.pitch / 2 + 1];
    const lit = this.focus?.rows.has(number);
    if (lit) this.fill("#fff2cc", 0, this.y(number) + 1, this.left - 2, this.pitch - 2);
    this.pen.font = `bold ${Spectrum.FONT}`;
    let label = row.label.slice(0, 200);
    while (label.length > 2 && this.pen.measureText(label).width > this.left - 26) label = `${label.slice(0, -2)}…`;
    this.write(label, this.left - 24, y, "right", row.bars.length ? Spectrum.INK : Spectrum.SOFT, lit);
    const sign = (row.share ? "◆" : "") + (row.marks.length ? "✕" : "");
    this.write(sign, this.left - 12, y, "center", row.marks.length ? Spectrum.BAD : Spectrum.INK, true);
    this.fill("#fff", this.width - 44, this.y(number), 44, this.pitch);
    this.write(row.load > 99999 ? row.load.toExponential(0) : row.load, this.width - 4, y, "right", Spectrum.SOFT);
  }

  paintRuler() {
    const { pen, data } = this;
    const bottom = this.height - this.foot;
    const inView = (position) => this.x(position) >= this.left - 1 && this.x(position) <= this.width - 44;
    this.fill("#fff", 0, 0, this.width, this.top);
    this.fill("#fff", 0, bottom, this.width, this.foot);
    this.write("slot", this.left - 36, this.top - 13, "right", Spectrum.SOFT);
    this.write("load", this.width - 4, this.top - 13, "right", Spectrum.SOFT);
    if (data.hasGrid) this.write("THz", this.left - 36, this.top - 28, "right", Spectrum.SOFT);
    for (const [name, from, to] of data.bands) {
      const [left, right] = [Math.max(this.left, this.x(from)), Math.min(this.width - 44, this.x(to))];
      if (right <= left) continue;
      this.fill("#e4e9ef", left, 0, right - left - 2, 15);
      this.write(`band ${name}`, (left + right) / 2, 8, "center", Spectrum.INK);
    }
    let free = -Infinity;
    for (const [position, slot, frequency] of data.ticks[this.zoom].filter(([position]) => inView(position))) {
      const [x, half] = [this.x(position), 4 * Math.max(slot.length, frequency?.length ?? 0)];
      this.fill(Spectrum.SOFT, x - 0.5, this.top - 5, 1, 5);
      if (x - half < free || x + half > this.width - 30) continue;
      free = x + half;
      this.write(slot, x, this.top - 13, "center", Spectrum.SOFT);
      if (frequency) this.write(frequency, x, this.top - 28, "center", Spectrum.SOFT);
    }
    for (const position of data.folds.filter(inView)) {
      this.fill("#fff", this.x(position) - 3, this.top, 6, bottom - this.top);
      this.write("//", this.x(position), this.top - 4, "center", Spectrum.INK, true);
    }
    pen.setLineDash([4, 3]);
    data.rules.forEach(([label, position], line) => {
      if (!inView(position)) return;
      const [x, y] = [this.x(position), bottom + 12 + 14 * line];
      Object.assign(pen, { strokeStyle: Spectrum.INK, lineWidth: 1 }).stroke(new Path2D(`M${x} ${this.top}V${y + 3}`));
      this.write(label, x - 5, y, "right", Spectrum.INK);
    });
    pen.setLineDash([]);
  }
}
