
// The time slider, and the charts of use and blocking above it. A step is an instant at which something changes.
class TimeControl {
  static COLUMNS = 600;
  static HEIGHT = 100;
  static MOST_BINS = 60;

  // `onMove` is called when the user changes the step.
  constructor(element, data, onMove) {
    Object.assign(this, { element, data, onMove, ...data.time, step: data.time.first });
    this.times = this.placed(this.numbers ?? this.labels);
    [this.start, this.end] = [this.times[0], this.times.at(-1)];
    this.slider = Object.assign(this.part("slider"), { min: this.start, max: this.end });
    this.slider.addEventListener("input", () => this.move(this.stepAt(this.slider.valueAsNumber)));
    this.slider.addEventListener("keydown", (event) => {
      const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity }[event.key];
      if (!steps) return;
      event.preventDefault();
      this.move(this.step + steps);
    });
    this.part("earlier").addEventListener("click", () => this.move(this.step - 1));
    this.part("later").addEventListener("click", () => this.move(this.step + 1));
    this.part("instant").addEventListener("change", ({ target }) => this.move(this.stepNamed(target.value) ?? this.step));
    this.part("charts").addEventListener("click", ({ clientX, currentTarget }) => {
      const { left, width } = currentTarget.getBoundingClientRect();
      this.move(this.stepAt(this.start + ((clientX - left) / width) * (this.end - this.start)));
    });
    this.drawBlocking();
    const broken = data.violations.filter(({ steps }) => steps).map(({ steps }) => this.column(steps[0]));
    this.draw("faults", [...new Set(broken)].map((x) => `M${x} 0V${TimeControl.HEIGHT}`));
    this.part("from").textContent = this.labels[0];
    this.part("to").textContent = this.labels.at(-1);
  }

  part(name) {
    return this.element.querySelector(`#${name}`);
  }

  // Times as numbers. The open start lies a little before the first, and times too vast go by their steps.
  placed(labels) {
    const times = labels.map((label) => label.split("/").map(Number).reduce((above, below) => above / below));
    if (Number.isNaN(times[0])) times[0] = times[1] - ((times.at(-1) - times[1]) / 20 || 1);
    return Number.isFinite(times.at(-1) - times[0]) ? times : labels.map((_, step) => step);
  }

  // How many of the sorted values are at most the limit.
  static countUpTo(values, limit) {
    let [low, high] = [0, values.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[middle] <= limit) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  stepAt(time) {
    // The slider keeps fewer digits than the times have.
    return TimeControl.countUpTo(this.times, time + Math.abs(time) * 1e-14) - 1;
  }

  // The step in which a typed time or date falls, or null if the text is neither.
  stepNamed(typed) {
    const text = typed.trim();
    if (this.labels.includes(text)) return this.labels.indexOf(text);
    const isDate = this.numbers && /^\d{4}-\d\d-\d\d/.test(text);
    const time = isDate ? Date.parse(`${text} UTC`) / 1000 : text ? Number(text) : NaN;
    return Number.isNaN(time) ? null : this.stepAt(time);
  }

  fraction(step) {
    return (this.times[step] - this.start) / (this.end - this.start || 1);
  }

  column(step) {
    return Math.round(this.fraction(step) * TimeControl.COLUMNS);
  }

  isAlive(lightpath, step = this.step) {
    return this.lifetimes[2 * lightpath] <= step && step < this.lifetimes[2 * lightpath + 1];
  }

  lifetimeWords(lightpath) {
    const [from, until] = [0, 1].map((end) => this.labels[this.lifetimes[2 * lightpath + end]]);
    return `from ${from}${until === undefined ? " on" : ` until ${until}`}`;
  }

  move(step) {
    this.set(Math.max(0, Math.min(this.labels.length - 1, step)));
    this.onMove();
  }

  set(step) {
    this.step = step;
    this.slider.value = this.times[step];
    this.slider.setAttribute("aria-valuetext", this.labels[step]);
    this.part("instant").value = this.labels[step];
    this.part("now").style.left = `${100 * this.fraction(step)}%`;
    const [carried, refused] = [this.carried, this.refused].map((steps) => TimeControl.countUpTo(steps, step));
    const words = [`${this.use[step].toLocaleString("en")} slots booked`];
    if (this.refused.length) words.push(`${refused.toLocaleString("en")} of ${(carried + refused).toLocaleString("en")} requests blocked so far`);
    this.part("reading").textContent = words.join(" · ");
  }

  draw(name, pieces) {
    this.part(name).setAttribute("d", pieces.join(""));
  }

  // The slots booked on these rows. A column of the chart shows the most that is booked within it.
  drawUse(rows) {
    const { HEIGHT, COLUMNS } = TimeControl;
    this.use = new Float64Array(this.labels.length + 1);
    for (const row of rows) {
      for (const { owner, width } of row.allBars) {
        const [from, until] = [this.lifetimes[2 * owner], this.lifetimes[2 * owner + 1]];
        if (from >= until) continue;
        this.use[from] += width;
        this.use[until] -= width;
      }
      // Shared backups hold a slot between them, so it counts once.
      for (const [from, until, excess] of row.twice) {
        this.use[from] -= excess;
        this.use[until] += excess;
      }
    }
    const columns = new Map();
    this.labels.forEach((_, step) => {
      const [x, level] = [this.column(step), (this.use[step] += this.use[step - 1] ?? 0)];
      columns.set(x, [Math.max(level, columns.get(x)?.[0] ?? 0), level]);
    });
    const peak = Math.max(...[...columns.values()].map(([most]) => most));
    const y = (level) => HEIGHT * (1 - level / (peak || 1));
    const outline = [...columns].map(([x, [most, last]]) => `H${x}V${y(most)}h1V${y(last)}`);
    this.draw("use", [`M0 ${HEIGHT}`, ...outline, `H${COLUMNS}V${HEIGHT}z`]);
    this.part("peak").textContent = `at most ${peak.toLocaleString("en")}`;
    this.set(this.step);
  }

  // Bars for the share of each stretch's arrivals that is blocked, and a line for the share so far.
  drawBlocking() {
    const { HEIGHT, COLUMNS, MOST_BINS } = TimeControl;
    if (!this.refused.length) return;
    const count = Math.min(MOST_BINS, Math.max(10, Math.floor((this.carried.length + this.refused.length) / 30)));
    const bins = Array.from({ length: count }, () => ({ carried: 0, refused: 0 }));
    for (const fate of ["carried", "refused"]) {
      for (const step of this[fate]) bins[Math.min(count - 1, Math.floor(this.fraction(step) * count))][fate] += 1;
    }
    const share = ({ carried, refused }) => refused / (carried + refused || 1);
    const [worst, wide, sum] = [Math.max(...bins.map(share)), COLUMNS / count, { carried: 0, refused: 0 }];
    const y = (bin) => HEIGHT * (1 - share(bin) / worst);
    this.draw("blocked", bins.map((bin, at) => `M${at * wide + 0.5} ${HEIGHT}V${y(bin)}h${wide - 1}V${HEIGHT}z`));
    const line = bins.map((bin, at) => {
      sum.carried += bin.carried;
      sum.refused += bin.refused;
      return `L${(at + 1) * wide} ${y(sum)}`;
    });
    this.draw("so-far", [`M0 ${HEIGHT}`, ...line]);
    this.part("worst").textContent = `at most ${(100 * worst).toFixed(1)} %`;
  }
}
