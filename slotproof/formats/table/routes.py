"""The text of a route to its nodes, whose names may hold the very marks that part them."""

import json
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import islice, pairwise

from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.source import Source
from slotproof.formats.rows.dated import sign_of_date, turned_into_date
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

ARROWS = ("-->", "->", "=>", "\u2192", ">")
# Marks that names seldom hold come first.
_CLEAR = ("<->", *ARROWS, "|", ";", ",", "--", " - ", " \u2013 ")
_DOUBTFUL = ("-", "\u2013", "/", ":", " ")
_CODE = re.compile(r"[A-Za-z]?[0-9]*")
_LISTED = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^,]+))\s*,?""")
_MOST_MARKS_IN_NAME = 12


def listed_names(text: str) -> list[str | None]:
    """`[1, 2]`, `['A', 'B']`, `(A, B)` or `[1 2]`, as Python, JSON and NumPy print them."""
    if text[-1] != {"[": "]", "(": ")"}[text[0]]:
        raise ModelError(f"the bracket in {shown(text)} is never closed", "Put the cell in quotation marks.")
    try:
        items = json.loads(text, parse_int=str, parse_float=str)
        if all(item is None or isinstance(item, str) for item in items):
            return list(items)
    except (ValueError, RecursionError):
        pass
    inner = re.sub(r"np\.\w{1,9}\(([^()]*)\)", r"\1", text[1:-1]).strip()
    if inner.startswith(("[", "(")):
        raise ModelError(f"{shown(text)} is a list of lists", "Write the nodes in order, as in [1, 2, 3].")
    if not re.search("[,'\"]", inner):
        return list(inner.replace(";", " ").split())
    return [(found[1] or found[2] or found[3] or "").strip() for found in _LISTED.finditer(inner)]


class Routes:
    """Reads the routes of one table.

    Attributes:
        hops: The pairs of nodes that a link joins.
        names: The nodes that are known.
        inner_marks: The marks that stand inside some node's name.
        marks: All marks that may part nodes, with those first that the table uses most.
    """

    def __init__(
        self,
        source: Source,
        links: Iterable[Link],
        cells: Callable[[], Iterable[str]],
        more: Iterable[str] = (),
    ) -> None:
        """`cells` gives all of the table's routes. `more` are the nodes that are known without `links`."""
        self.source, self._cells = source, cells
        self.hops = {hop for link in links for hop in link.directions}
        self.names = Names([node for hop in self.hops for node in hop] or filter(None, more))
        self.inner_marks = {mark for mark in _CLEAR + _DOUBTFUL if any(mark in n for n in self.names.known)}
        sample = list(islice(cells(), 1000))
        used = Counter({mark: sum(mark in cell for cell in sample) for mark in _CLEAR + _DOUBTFUL})
        self.marks = sorted(used, key=lambda mark: -used[mark])
        self.seen: dict[str, tuple[str, ...]] = {}

    def __call__(self, text: str) -> tuple[str, ...]:
        if (nodes := self.seen.get(text)) is None:
            nodes = self.seen[text] = tuple(map(sys.intern, map(str, self._nodes(text))))
        return nodes

    @cached_property
    def _words_of_sound_routes(self) -> set[str]:
        sound = (text for text in {*self._cells()} if not sign_of_date(text))
        return {word for text in sound for word in re.findall(r"\w+", text)}

    def _require_no_date(self, text: str) -> None:
        """`2-Jan` was the route 1-2, unless Jan is a node. A spreadsheet does that to short routes."""
        if (sign := sign_of_date(text)) is None or sign in self.names or text in self.names:
            return
        is_short_year = sign.isdecimal() and len(sign) == 2
        if is_short_year and self.marks[0] in text and not sign.startswith("0"):
            return  # This table parts its nodes with that mark, so 1/2/13 is a route.
        if self.hops or sign not in self._words_of_sound_routes:
            fault = turned_into_date(text)
            raise ModelError(fault.cause, f"{fault.remedy} If it is a route, give the nodes with --network.")

    def _nodes(self, text: str) -> list[str]:
        self._require_no_date(text)
        is_list = text[0] in "[("
        if is_list and not any(text.startswith(name) for name in self.names.known if name[:1] in "[("):
            return [self.names(name or "", starts_cell=False) for name in listed_names(text)]
        marks = [mark for mark in self.marks if mark in text]
        for mark in marks if self.names.known else ():
            if nodes := self._of_known_names(text, mark):
                return nodes
        if not marks or text in self.names:
            return [self.names(text)]
        mark = next((mark for mark in marks if mark in _CLEAR), marks[0])
        nodes = self._longest_first(_split(text, mark), mark)
        if mark in ",;|" and _is_chain_of_links(nodes) and not all(node in self.names for node in nodes):
            raise ModelError(f"{shown(text)} lists links", "Write the nodes in order, as in A->B->C.")
        if mark in _DOUBTFUL and not self.hops and not all(map(_CODE.fullmatch, nodes)):
            self.source.assume(
                f"the {mark!r} in routes", "parting nodes, and no part of a name", {}, flag="--network"
            )
        return nodes

    def _of_known_names(self, text: str, mark: str) -> list[str] | None:
        pieces = _split(text, mark)
        if mark not in self.inner_marks:
            nodes = list(map(self.names, pieces))
            return nodes if all(node in self.names.known for node in nodes) else None
        readings = self._readings(pieces, mark, linked=True) or self._readings(pieces, mark, linked=False)
        if len(readings) > 1:
            first, second = ("->".join(reading) for reading in readings[:2])
            cause = f"the route may be {shown(first)} or {shown(second)}"
            raise ModelError(cause, "Part its nodes with `->`.")
        return readings[0] if readings else None

    def _readings(self, pieces: list[str], mark: str, *, linked: bool) -> list[list[str]]:
        """Up to two ways to join the pieces into known names. `ways[n]` cover the first n, by last node."""
        ways: list[dict[str, list[_Trail]]] = [{"": [None]}, *({} for _ in pieces)]
        for start in range(len(pieces)):
            for end, name in self._names_at(pieces, start, mark) if ways[start] else ():
                for last, trails in ways[start].items():
                    if not (linked and start) or (last, name) in self.hops:
                        found = ways[end].setdefault(name, [])
                        found += [(trail, name) for trail in trails][: 2 - len(found)]
        readings = (_unwound(trail) for trails in ways[-1].values() for trail in trails)
        return [nodes for nodes in readings if len(nodes) > 1]

    def _names_at(self, pieces: list[str], start: int, mark: str) -> list[tuple[int, str]]:
        ends = range(start + 1, min(start + _MOST_MARKS_IN_NAME, len(pieces)) + 1)
        names = ((end, self.names(mark.join(pieces[start:end]))) for end in ends)
        return [(end, name) for end, name in names if name in self.names.known]

    def _longest_first(self, pieces: list[str], mark: str) -> list[str]:
        """A route with an unknown node stays wrong, but keeps the names that are right."""
        nodes, start = [], 0
        while start < len(pieces):
            known = self._names_at(pieces, start, mark) if mark in self.inner_marks else []
            start, name = known[-1] if known else (start + 1, self.names(pieces[start]))
            nodes.append(name)
        return nodes

    def link(self, text: str) -> tuple[str, str]:
        """The two ends of a link that is written as a route."""
        if len(hops := list(pairwise(self(text)))) != 1:
            remedy = "Write its two nodes, as in A->B. If their names hold hyphens, give --network."
            raise ModelError(f"{shown(text)} is not a link", remedy)
        return hops[0]


_Trail = tuple["_Trail", str] | None
"""A route so far: the trail up to its last node, and that node."""


def _unwound(trail: _Trail) -> list[str]:
    nodes = []
    while trail is not None:
        trail, name = trail
        nodes.append(name)
    return nodes[::-1]


def name_in_doubt(nodes: set[str]) -> str | None:
    """Without a network, a node that is spelt in two ways hides the overlaps on its links."""
    seen: dict[str, str] = {}
    for node in sorted(nodes):
        if (other := seen.setdefault(node.casefold().lstrip("0"), node)) != node:
            return f"whether {shown(other)} and {shown(node)} are two nodes, as they were read"
        if len(pieces := re.split("[- >]+", node)) > 1 and nodes.issuperset(pieces):
            return f"whether {shown(node)} is one node, as it was read"
    return None


def _is_chain_of_links(pieces: list[str]) -> bool:
    """`A-B, B-C`, which as a route between two nodes would meet no other."""
    pairs = [[end.strip() for end in re.split("->|-", piece)] for piece in pieces]
    return len(pairs) > 1 and {*map(len, pairs)} == {2} and all(a[1] == b[0] for a, b in pairwise(pairs))


def _split(text: str, mark: str) -> list[str]:
    return [piece for piece in text.split(mark) if piece.strip()]
