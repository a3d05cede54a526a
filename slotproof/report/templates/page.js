
// What is pointed at or picked, shown alike in the map, the topology and the details.
// Names reach the page only as text nodes and canvas text.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
data.lightpaths = data.lightpaths.map(([name, ...rest]) => [name, ...rest.map((number) => data.phrases[number])]);
const shared = new Set(data.shared);
const outlinesOf = new Map(data.outlines);
const siblingsOf = new Map(data.siblings.flatMap((own) => own.map((number) => [number, own])));
const barsOf = data.lightpaths.map(() => []);
const marksOf = data.violations.map(() => []);
data.rows.forEach((row, number) => {
  for (const layer of ["bars", "marks", "unusable"]) {
    const flat = row[layer];
    row[layer] = Array.from({ length: flat.length / 3 }, (_, index) => ({
      from: data.positions[flat[3 * index]],
      to: data.positions[flat[3 * index + 1]],
      width: data.slots[flat[3 * index + 1]] - data.slots[flat[3 * index]],
      low: data.slots[flat[3 * index]],
      owner: flat[3 * index + 2],
      row: number,
    }));
  }
  Object.assign(row, { allBars: row.bars, allMarks: row.marks });
  row.bars.forEach((bar) => barsOf[bar.owner].push(bar));
  row.marks.forEach((mark) => marksOf[mark.owner].push(mark));
});
const time = data.time && new TimeControl(byId("time"), data, () => {
  showInstant();
  refresh();
});
showInstant();
const map = new Spectrum(byId("map"), data);
const topology = byId("topology");
const onAllCores = topology.cloneNode(true);
const edges = () => [...topology.querySelectorAll(".edge")];
const numbers = (items) => [...items.keys()];
let picked = null;
let listedLink = null;
// The order of the rows that the user chose. The menu shows another while a picked route is gathered at the top.
let order = "network";

function element(tag, text = "") {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// Give each row what is on it now, and its load. Bars that overlap take turns in its upper and lower half.
function showInstant() {
  const isNow = ({ steps }) => !steps || (steps[0] <= time.step && time.step < steps[1]);
  for (const row of data.rows) {
    if (time) row.bars = row.allBars.filter((bar) => time.isAlive(bar.owner));
    if (time) row.marks = row.allMarks.filter((mark) => isNow(data.violations[mark.owner]));
    let [highest, sharedTo] = [null, -Infinity];
    row.load = 0;
    for (const bar of row.bars) {
      bar.lane = highest && bar.from < highest.to ? 1 - (highest.lane ??= 0) : undefined;
      if (!highest || bar.to > highest.to) highest = bar;
      // Shared backups hold a slot between them, so it counts once.
      row.load += shared.has(bar.owner) ? Math.max(0, bar.low + bar.width - Math.max(bar.low, sharedTo)) : bar.width;
      if (shared.has(bar.owner)) sharedTo = Math.max(sharedTo, bar.low + bar.width);
    }
  }
}

function show(focus) {
  map.focus = focus;
  map.paint();
  const paths = edges();
  const nodes = topology.querySelectorAll(".node");
  const linksOf = (rows) => new Set(rows.map((row) => data.rows[row].link));
  const stroke = (link, colour, width, strokeDasharray = "") => {
    const path = document.createElementNS(topology.namespaceURI, "path");
    path.setAttribute("d", paths[link].getAttribute("d"));
    Object.assign(path.style, { stroke: colour, strokeWidth: width * (nodes.length > 40 ? 0.6 : 1), strokeDasharray });
    return path;
  };
  const layer = topology.querySelector(".lit");
  layer.replaceChildren();
  const rowsOf = (places) => places.map((place) => place.row);
  for (const link of linksOf(rowsOf([...(focus?.partners ?? [])].flatMap((number) => barsOf[number])))) {
    layer.append(stroke(link, Spectrum.INK, 6, "6 9"), stroke(link, "#ffe9b3", 3, "6 9"));
  }
  for (const link of linksOf(rowsOf(focus?.outlines ?? []))) layer.append(stroke(link, Spectrum.OUTLINE, 5, "1 8"));
  for (const link of linksOf(focus?.places === focus?.outlines ? [] : rowsOf(focus.places))) {
    layer.append(stroke(link, Spectrum.INK, 9), stroke(link, "#ffc53d", 5.5));
  }
  for (const link of focus?.failed ?? []) layer.append(stroke(link, "#fff", 10), stroke(link, Spectrum.BAD, 6, "1 9"));
  nodes.forEach((node, number) => node.classList.toggle("on", focus?.nodes?.includes(number) ?? false));
  topology.classList.toggle("focused", focus !== null);
  const [title, ...rest] = focus?.words ?? ["", "Point at a demand, a link or a violation."];
  byId("details").replaceChildren(element("b", title), ...rest.map((line) => element("span", line)));
  byId("details").classList.toggle("picked", focus !== null && focus === picked);
}

// After the time, the core or the band has changed.
function refresh() {
  picked = picked?.again?.() ?? picked;
  if (byId("order").value !== "picked") arrange();
  if (listedLink) listDemands();
  show(picked);
}

function reveal(place) {
  if (place) map.reveal(place, byId("details").offsetHeight);
}

function placeOf(focus) {
  return focus?.places.find(({ row }) => isChosen(row)) ?? focus?.places[0];
}

function pick(focus, cursor = null) {
  picked = focus;
  map.cursor = cursor;
  for (const button of document.querySelectorAll("[data-key]")) {
    button.setAttribute("aria-pressed", button.dataset.key === focus?.key);
  }
  const place = cursor ?? placeOf(focus);
  if (Number.isInteger(focus?.step)) {
    time.set(focus.step);
    showInstant();
  }
  if (!focus || (Number.isInteger(focus.step) && byId("order").value !== "picked")) arrange();
  if (focus?.isLink || (listedLink && (!focus || Number.isInteger(focus.step)))) {
    if (!focus || focus.isLink) listedLink = focus;
    listDemands();
  }
  if (place && !isChosen(place.row)) chooseSpectrumOf(place.row);
  if (place?.to <= map.stretch[0] || place?.from > map.stretch[1]) {
    byId("band").value = "";
    showPlacedBand();
  }
  show(focus);
  reveal(place);
}

function toggle(focus, cursor) {
  if (focus && focus.key !== picked?.key) pick(focus, cursor);
  else pick(null);
}

// A picked violation stays in the details and on the map, wherever the pointer goes.
function isHeld() {
  return picked?.violation !== undefined;
}

function preview(focus) {
  if (isHeld()) return;
  if (!picked && focus.places.length && !focus.places.some(({ row }) => map.shows(row))) map.scrollTo(focus.places[0]);
  show(focus);
}

// In a map too long to see at once, bring the rows of a route together at the top.
function gather(focus) {
  if (focus.places.length && !focus.places.some(({ row }) => isChosen(row))) chooseSpectrumOf(focus.places[0].row);
  const rows = [...focus.rows].filter(isChosen);
  if (rows.length < 2 || focus.key === picked?.key || rows.every((row) => map.shows(row))) return;
  map.arrange([...rows, ...chosenOrder().filter((row) => !focus.rows.has(row))]);
  byId("order").value = "picked";
  map.element.scrollTop = 0;
}

// Pointing at a control, or tabbing to it, previews its focus; clicking keeps it.
function connect(control, focus) {
  for (const event of ["pointerenter", "focus"]) control.addEventListener(event, () => preview(focus()));
  for (const event of ["pointerleave", "blur"]) control.addEventListener(event, () => show(picked));
  control.addEventListener("click", () => {
    gather(focus());
    toggle(focus());
  });
}

// A band that the instance places is a stretch of the axis. Any other has rows of its own, as a core does.
function isChosen(number) {
  const fits = (key) => !byId(key).value || [null, byId(key).value].includes(data.rows[number][key]);
  return fits("core") && fits("band");
}

function chooseSpectrumOf(number) {
  for (const key of ["core", "band"]) {
    if (byId(key).value && data.rows[number][key] !== null) byId(key).value = data.rows[number][key];
  }
  showSpectrum();
}

function showSpectrum() {
  const drawing = document.querySelector(`template[data-core="${byId("core").value}"]`)?.content.firstChild ?? onAllCores;
  topology.replaceChildren(...document.importNode(drawing, true).childNodes);
  arrange();
  time?.drawUse(map.order.map((row) => data.rows[row]));
  listDemands();
  refresh();
}

function showPlacedBand() {
  const [, from, to] = data.bands.find(([name]) => name === byId("band").value) ?? [null, 0, 1];
  zoom(Math.floor(-Math.log2(to - from)) - map.zoom);
  map.showStretch(from, to);
}

function offerChoice(key, more = []) {
  const names = [...new Set([...more, ...data.rows.map((row) => row[key])])].filter((name) => name !== null);
  if (key === "core") names.sort((a, b) => a - b);
  for (const name of names) byId(key).add(new Option(`${key} ${name}`, name));
  byId(key).hidden = names.length < 2;
  byId(key).addEventListener("change", showSpectrum);
}

function chosenOrder() {
  const weight = {
    network: () => 0,
    load: (row) => row.load,
    marked: (row) => 2 * Boolean(row.allMarks.length) + Boolean(row.share),
  }[order];
  return numbers(data.rows).filter(isChosen).sort((a, b) => weight(data.rows[b]) - weight(data.rows[a]));
}

function arrange() {
  byId("order").value = order;
  map.arrange(chosenOrder());
}

function zoom(step) {
  map.setZoom(map.zoom + step);
  byId("zoom-out").disabled = map.zoom === 0;
  byId("zoom-in").disabled = map.zoom === data.ticks.length - 1;
  reveal(map.cursor ?? (isHeld() ? placeOf(picked) : null));
}

// The bar that a key leads to from the cursor: along its row, or the nearest in another row.
function barAfter(key) {
  const used = map.order.filter((row) => data.rows[row].bars.length);
  const here = [map.cursor, ...(picked?.places ?? [])].find((place) => place && isChosen(place.row) && data.rows[place.row].bars.includes(place));
  if (!here) return data.rows[used[0]]?.bars[0];
  const clamped = (items, index) => items[Math.max(0, Math.min(items.length - 1, index))];
  const along = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[key];
  if (along) return clamped(data.rows[here.row].bars, data.rows[here.row].bars.indexOf(here) + along);
  const across = { ArrowUp: -1, ArrowDown: 1, PageUp: -20, PageDown: 20 }[key];
  const { bars } = data.rows[clamped(used, used.indexOf(here.row) + across)];
  return bars.reduce((best, bar) => (Math.abs(bar.from - here.from) < Math.abs(best.from - here.from) ? bar : best));
}

function focusAt({ row, bar }) {
  return bar ? lightpathFocus(bar.owner) : row === undefined ? null : rowsFocus([row]);
}

map.canvas.addEventListener("pointermove", (event) => {
  const focus = isHeld() ? picked : (focusAt(map.at(event)) ?? picked);
  if (focus?.key !== map.focus?.key) show(focus);
});
map.canvas.addEventListener("pointerleave", () => show(picked));
map.canvas.addEventListener("click", (event) => {
  const under = map.at(event);
  if (under.mark) toggle(violationFocus(under.mark.owner), under.mark);
  else toggle(focusAt(under), under.bar);
});
byId("map").addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const step = { "+": 1, "=": 1, "-": -1 }[event.key];
  const bar = /^(Arrow|Page|Home|End)/.test(event.key) && barAfter(event.key);
  if (step) zoom(step);
  if (bar) pick(lightpathFocus(bar.owner), bar);
  if (step || bar) event.preventDefault();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick(null);
});

// The topology is one tab stop. The arrow keys move among its links, and Enter picks one.
let linkAtCursor = 0;
const linkUnder = ({ target }) => edges().indexOf(target);
topology.addEventListener("pointerover", (event) => (linkUnder(event) < 0 ? show(picked) : preview(linkFocus(linkUnder(event)))));
topology.addEventListener("click", (event) => {
  if (linkUnder(event) < 0) return;
  linkAtCursor = linkUnder(event);
  toggle(linkFocus(linkAtCursor));
});
topology.addEventListener("focus", () => topology.matches(":focus-visible") && edges().length && preview(linkFocus(linkAtCursor)));
for (const event of ["pointerleave", "blur"]) topology.addEventListener(event, () => show(picked));
topology.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  const picks = event.key === "Enter" || event.key === " ";
  if (!edges().length || !(step || picks)) return;
  event.preventDefault();
  if (picks) return toggle(linkFocus(linkAtCursor));
  linkAtCursor = (linkAtCursor + step + edges().length) % edges().length;
  show(linkFocus(linkAtCursor));
});
byId("on-link").addEventListener("click", () => pick(null));
byId("order").addEventListener("change", () => {
  order = byId("order").value;
  arrange();
});
byId("zoom-in").addEventListener("click", () => zoom(1));
byId("zoom-out").addEventListener("click", () => zoom(-1));
byId("search").addEventListener("input", listDemands);
if (byId("show-bound")) {
  byId("show-bound").dataset.key = "bound";
  connect(byId("show-bound"), boundFocus);
}
if (byId("rule")) {
  byId("rule").addEventListener("change", listViolations);
  byId("fault-search").addEventListener("input", listViolations);
  listViolations();
}
offerChoice("core");
offerChoice("band", data.bands.map(([name]) => name));
if (data.failures.length) {
  fillList(byId("failures"), numbers(data.failures), (number) => [data.failures[number].name, data.failures[number].words], failureFocus);
}
if (data.steps.length) {
  const stepWords = (number) => [`${number + 1}${data.steps[number].outage ? " ⚠" : ""}`, data.steps[number].words];
  fillList(byId("steps"), numbers(data.steps), stepWords, stepFocus);
}
if (data.bands.length) byId("band").addEventListener("change", showPlacedBand);
// Where the rows do not all fit, those that matter come first.
if (data.rows.length > 40) {
  const marked = data.rows.find((row) => row.marks.length);
  order = data.rows.some((row) => row.allMarks.length || row.share) ? "marked" : "load";
  byId("core").value = (marked ?? data.rows[0]).core ?? "";
}
showSpectrum();
zoom(0);
show(null);
