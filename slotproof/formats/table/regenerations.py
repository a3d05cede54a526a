"""Where the rows of a plan say that a demand is regenerated or converted."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from slotproof.formats.common import cells, sites, stretches
from slotproof.formats.common.cells import Names
from slotproof.formats.common.fields import meet
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import CONVERTERS, REGENERATORS
from slotproof.formats.table.demand_keys import names_in
from slotproof.formats.table.entries import Entry
from slotproof.formats.table.hops import Cuts
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import ModelError

_KINDS = {"regenerators": REGENERATORS, "converters": CONVERTERS}
_COUNT = re.compile(r"[0-9]+([.,]0+)?")
_RowKey = tuple[str, int]
"""A row's demand and its line. A line may hold a backup too."""


def _inner_nodes(entries: Sequence[Entry]) -> dict[str, set[str]]:
    """For each demand, the nodes that a route of its passes, or at which two of its rows meet."""
    inner: dict[str, set[str]] = {}
    tails: set[tuple[str, str]] = set()
    heads: set[tuple[str, str]] = set()
    for entry in entries:
        label, nodes = entry.label or "", entry.route or entry.ends or ("",)
        inner.setdefault(label, set()).update(nodes[1:-1])
        tails.add((label, nodes[0]))
        heads.add((label, nodes[-1]))
    for label, node in tails & heads:
        inner[label].add(node)
    return inner


class Regenerations:
    """The nodes at which each demand's route is cut into lightpaths.

    A route is cut at each regenerator that its rows name. At a converter that they name, and at one of the
    instance's own sites, it is cut only if it changes its slots or its mode there.
    """

    def __init__(self, table: Table, known: Reading, entries: Sequence[Entry]) -> None:
        self.table, self.known = table, known
        has_columns = any(entry.regenerators or entry.converters for entry in entries)
        self._inner = _inner_nodes(entries) if has_columns else {}
        nodes = known.nodes or sorted({node for e in entries for node in e.route or e.ends or ()})
        self._names = Names(nodes)
        self._sites = set(sites.given(known, table.source.options, nodes))
        self._named = {role: self._named_under(role, entries) for role in _KINDS}

    def _header(self, role: str) -> int:
        at = self.table.at
        return at[role] if role in at else at[f"backup_{role}"]

    def _named_under(self, role: str, entries: Sequence[Entry]) -> dict[_RowKey, list[str]]:
        """The nodes that a column names in each row. A cell that names no nodes is not modelled."""
        texts = [(entry, text) for entry in entries if (text := getattr(entry, role))]
        # One number that is no node on its demand's way shows that the column counts.
        counts = any(_COUNT.fullmatch(text) and not self._is_on_the_way(entry, text) for entry, text in texts)
        named = {}
        for entry, text in texts:
            says_none = cells.asks_nothing(text) or cells.tidy(text) == "0"
            if says_none and not self._is_on_the_way(entry, text):
                continue
            if (nodes := None if counts and _COUNT.fullmatch(text) else self._nodes_in(text)) is not None:
                named[entry.label or "", entry.line] = nodes
            else:
                header, place = self.table.header[self._header(role)], self.table.place(entry.line)
                meet(self.table.source, header, _KINDS[role], place, entry.label)
        return named

    def _is_on_the_way(self, entry: Entry, text: str) -> bool:
        return self._names(text) in self._inner[entry.label or ""]

    def _nodes_in(self, text: str) -> list[str] | None:
        with suppress(ModelError):
            nodes = names_in(text, self._names, " -/+")
            if all(node in self._names.known for node in nodes):
                return nodes
        return None

    def on(self, rows: Iterable[Entry]) -> Cuts:
        """Where the route of these rows is cut."""
        keys = [(row.label or "", row.line) for row in rows]
        regenerators, converters = (
            {node for key in keys for node in self._named[role].get(key, ())} for role in _KINDS
        )
        return Cuts(regenerators, self._sites | converters if converters else self._sites)

    def cut(self, row: Entry, path: Lightpath) -> list[Lightpath]:
        """The lightpaths that a row with a route stands for."""
        if row.regenerators is None and path.slots_per_link is None:
            return [path]
        cuts, changes = self.on([row]), stretches.changes_on(path)
        nodes = {
            node
            for node in path.route
            if node in cuts.always or (node in changes and node in cuts.at_a_change)
        }
        return stretches.cut(path, nodes)

    def claimed(self, paths: Iterable[Lightpath]) -> list[str]:
        """The sites that only the plan's rows vouch for. To take their word is an assumption."""
        own = stretches.by_demand(paths) if any(self._named.values()) else {}
        joints = {label: stretches.joints(found) for label, found in own.items()}
        found: list[str] = []
        for role, named in self._named.items():
            if not named:
                continue
            used = [node for (label, _), nodes in named.items() for node in nodes if node in joints[label]]
            table, position = self.table, self._header(role)
            found += sites.claimed(
                table.source,
                self.known,
                used,
                field=table.header[position],
                place=table.place(table.header_line),
                without=table.naming(ignore=position),
            )
            if used and role == "converters":
                self._assume_converters_regenerate(position)
        return list(dict.fromkeys(found))

    def _assume_converters_regenerate(self, position: int) -> None:
        """In the model each lightpath starts reach and noise afresh. An all-optical converter does not."""
        known, table = self.known, self.table
        has_limits = known.modulations or any(mode.reach_km or mode.max_noise for mode in known.transceivers)
        if not self._sites and (has_limits or table.source.options.get("modulations") is not None):
            table.assume(
                f"the converters under {cells.shown(table.header[position])}",
                "regenerating the signal too",
                {"passing its noise on": None},
                flag="--regenerators",
            )
