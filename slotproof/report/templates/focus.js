
// A focus is what is pointed at or picked: its key, its words, what to light, and where the map should go.
// `again` makes it anew, for words that change with the time or the core.
function focusOn(key, words, lightpaths, places, rest = {}) {
  const rows = new Set([...places, ...(rest.outlines ?? [])].map((place) => place.row));
  return { key, words, lightpaths: new Set(lightpaths), rows, places, partners: new Set(), outlines: [], ...rest };
}

function lightpathFocus(number) {
  const [name, route, slots] = data.lightpaths[number];
  const words = [`Demand ${name}`, route, time ? `${slots}, ${time.lifetimeWords(number)}` : slots];
  const step = time && !time.isAlive(number) ? time.lifetimes[2 * number] : null;
  const own = siblingsOf.get(number) ?? [number];
  const partners = new Set([...(data.partners[number] ?? []), ...own.filter((other) => other !== number)]);
  const nodes = own.flatMap((other) => data.regenerated[other] ?? []);
  const rest = { step, partners, nodes, outlines: outlinesOf.get(name) ?? [] };
  return focusOn(`lightpath ${number}`, words, [number], barsOf[number], rest);
}

function blockedFocus(number) {
  const { name, words, nodes, step } = data.blocked[number];
  const arrival = step === null ? [] : [`it arrives at ${time.labels[step]}`];
  const outlines = outlinesOf.get(name) ?? [];
  return focusOn(`blocked ${number}`, [`Demand ${name}`, words, ...arrival], [], outlines, { nodes, step, outlines });
}

function violationFocus(number) {
  const { rule, message, lightpaths, nodes, steps } = data.violations[number];
  const rest = { violation: number, nodes, step: time && steps?.[0] };
  return focusOn(`violation ${number}`, [rule, message], lightpaths, marksOf[number], rest);
}

// The new lightpath, with the place and the nodes of the old one.
function stepFocus(number) {
  const { demand, words, lightpath, nodes } = data.steps[number];
  const outlines = outlinesOf.get(demand) ?? [];
  const focus = lightpath === null ? focusOn("", [], [], outlines, { outlines }) : lightpathFocus(lightpath);
  return { ...focus, key: `step ${number}`, words: [`Step ${number + 1}`, words], nodes };
}

// What it hits is lit, the backups that it puts to use are partners, and new lightpaths are outlines.
function failureFocus(number) {
  const { name, words, links, hit, backups, outlines } = data.failures[number];
  const places = hit.flatMap((lightpath) => barsOf[lightpath]);
  return focusOn(`failure ${number}`, [`${name} fails`, words], hit, places, { failed: links, partners: new Set(backups), outlines });
}

function rowsFocus(all) {
  const MOST_NAMED = 12;
  const rows = all.some(isChosen) ? all.filter(isChosen) : all;
  const words = rows.map((row) => {
    const { label, load, share } = data.rows[row];
    return `${label}: load ${load}${share ? `, ${share} of the bound's weight` : ""}`;
  });
  const carried = new Set(rows.flatMap((row) => data.rows[row].bars.map((bar) => bar.owner)));
  const names = [...carried].slice(0, MOST_NAMED).map((number) => data.lightpaths[number][0]);
  const more = carried.size > MOST_NAMED ? ` and ${carried.size - MOST_NAMED} more` : "";
  if (carried.size) words.push(`Demands on it: ${names.join(", ")}${more}`);
  const rest = { whole: true, isLink: true, again: () => rowsFocus(all) };
  return focusOn(`rows ${all}`, words, [], rows.map((row) => ({ row })), rest);
}

function linkFocus(link) {
  return rowsFocus(numbers(data.rows).filter((row) => data.rows[row].link === link));
}

function boundFocus() {
  const weighted = numbers(data.rows).filter((row) => data.rows[row].share).map((row) => ({ row }));
  const places = weighted.length ? weighted : data.members.flatMap((number) => barsOf[number]);
  const words = ["Behind the bound", byId("reason").querySelector("p").textContent];
  return focusOn("bound", words, data.members, places, { whole: !data.members.length });
}
