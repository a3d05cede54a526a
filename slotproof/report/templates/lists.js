
// A long list grows a page at a time. It is one tab stop, and the arrow keys move within it.
function fillList(list, items, words, focus) {
  const PAGE = 100;
  const grow = () => {
    for (const number of items.slice(list.children.length, list.children.length + PAGE)) {
      const [button, item, [title, text]] = [element("button"), element("li"), words(number)];
      button.append(element("b", title), " ", element("span", text));
      button.dataset.key = focus(number).key;
      button.setAttribute("aria-pressed", button.dataset.key === picked?.key);
      button.tabIndex = list.children.length ? -1 : 0;
      connect(button, () => focus(number));
      item.append(button);
      list.append(item);
    }
  };
  list.replaceChildren();
  grow();
  if (!items.length) list.append(element("li", "None."));
  list.onscroll = () => list.scrollTop + 2 * list.clientHeight > list.scrollHeight && grow();
  list.onkeydown = (event) => {
    const step = { ArrowDown: "nextSibling", ArrowUp: "previousSibling" }[event.key];
    if (!step || event.target === list) return;
    event.preventDefault();
    if (!event.target.parentElement.nextSibling) grow();
    const next = event.target.parentElement[step]?.firstChild;
    if (!next) return;
    [event.target.tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  };
}

// Those on the chosen core and band and, while a link is listed, only those that it carries now.
function listDemands() {
  const wanted = byId("search").value.trim().toLowerCase();
  const rank = ([name, route]) =>
    [name.toLowerCase() === wanted, name.toLowerCase().includes(wanted), route.toLowerCase().includes(wanted)].indexOf(true);
  const carried = data.lightpaths.length;
  const rows = listedLink ? [...listedLink.again().rows] : [];
  const onLink = new Set(rows.flatMap((row) => data.rows[row].bars.map((bar) => bar.owner)));
  const isListed = (number) => {
    if (listedLink) return onLink.has(number);
    return number >= carried || !barsOf[number].length || barsOf[number].some((bar) => isChosen(bar.row));
  };
  const entries = [...data.lightpaths, ...data.blocked.map(({ name, words }) => [name, words])];
  const ranks = entries.map(rank);
  const found = numbers(ranks).filter((number) => ranks[number] >= 0 && isListed(number));
  found.sort((a, b) => ranks[a] - ranks[b]);
  const focus = (number) => (number < carried ? lightpathFocus(number) : blockedFocus(number - carried));
  fillList(byId("demands"), found, (number) => entries[number], focus);
  byId("on-link").hidden = !listedLink;
  byId("on-link").textContent = listedLink ? `On ${data.rows[rows[0]].label}${rows[1] === undefined ? "" : " …"} · list all ✕` : "";
}

// The whole text, or else each of its words, names a demand or a time, or is a part of the message.
function violationsMatching(text) {
  const matcher = (term) => {
    const step = time?.stepNamed(term) ?? null;
    const isName = data.violations.some(({ demands }) => demands.some((name) => name.toLowerCase() === term));
    return ({ demands, message, steps }) => {
      if (isName && demands.some((name) => name.toLowerCase() === term)) return true;
      if (step !== null) return !steps || (steps[0] <= step && step < steps[1]);
      return !isName && message.toLowerCase().includes(term);
    };
  };
  const matching = (terms) => {
    const tests = terms.map(matcher);
    return numbers(data.violations).filter((number) => tests.every((test) => test(data.violations[number])));
  };
  const found = matching(text ? [text] : []);
  return found.length ? found : matching(text.split(/\s+/));
}

function listViolations() {
  const rule = byId("rule").value;
  const matching = violationsMatching(byId("fault-search").value.trim().toLowerCase());
  const found = matching.filter((number) => !rule || data.violations[number].rule === rule);
  const words = (number) => [`✕ ${data.violations[number].rule}`, data.violations[number].message];
  fillList(byId("violations"), found, words, violationFocus);
}
