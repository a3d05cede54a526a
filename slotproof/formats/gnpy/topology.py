"""Lines, and where GNPy books a route over them.

A line is one direction between two ROADMs. GNPy books the way back of every line on the first line of the
opposite direction, however many run in parallel.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from attrs import define, field, frozen

from slotproof.formats.gnpy import design
from slotproof.formats.gnpy.equipment import Equipment
from slotproof.formats.gnpy.sections import File
from slotproof_verify.model import Link
from slotproof_verify.values import Interval, intervals


@frozen(eq=False, kw_only=True)
class Line:
    """`name` is its first fibre in the file, and `elements` are all of them after GNPy's design.

    `pin` is the element by which a request can name it, and `certain` are those that no design renames.
    It never offers the `unusable` slots, and may not offer the `doubtful` ones.
    """

    tail: str
    head: str
    name: str
    km: Fraction
    elements: tuple[str, ...]
    pin: str
    certain: frozenset[str]
    unusable: tuple[Interval, ...] = ()
    doubtful: tuple[Interval, ...] = ()


Lines = tuple[Line, ...]
"""A route."""


@define(slots=False, kw_only=True)
class Topology:
    """`nodes` gives the node of each ROADM and transceiver, and `named` the line of each other element.

    `between` lists the lines from one node to another in GNPy's order. GNPy gives its system margin to the
    transceivers that have no `params`, which are those `with_margin`.
    """

    file: File
    nodes: dict[str, str]
    transceivers: frozenset[str]
    with_margin: frozenset[str]
    between: dict[tuple[str, str], list[Line]]
    named: dict[str, Line]
    equipment: Equipment = field(factory=Equipment)

    def line_with(self, uid: str) -> Line | None:
        """Without the equipment's limit on spans, a fibre may have been split into any number."""
        return self.named.get(uid) or self._however_split.get(design.unsplit(uid))

    @cached_property
    def _however_split(self) -> dict[str, Line]:
        found = {design.unsplit(uid): line for uid, line in self.named.items()}
        return {f"Edfa_{uid}": line for uid, line in found.items()} | found

    def back(self, line: Line) -> Line | None:
        return next(iter(self.between.get((line.head, line.tail), ())), None)

    def booked(self, lines: Iterable[Line]) -> list[Line]:
        return [held for line in lines for held in (line, self.back(line)) if held]

    def is_parallel(self, line: Line) -> bool:
        both_ways = ((line.tail, line.head), (line.head, line.tail))
        return any(len(self.between.get(ends, ())) > 1 for ends in both_ways)

    @cached_property
    def has_parallel_lines(self) -> bool:
        return any(len(lines) > 1 for lines in self.between.values())

    @cached_property
    def owner(self) -> dict[Line, Line]:
        """The line that gives each its link. The first lines of both directions share one."""
        owners: dict[Line, Line] = {}
        for lines in self.between.values():
            owners |= {line: line for line in lines[1:]}
            back = self.back(lines[0])
            owners[lines[0]] = back if back is not None and back in owners else lines[0]
        return owners

    def link_id(self, line: Line) -> str | None:
        return self.owner[line].name if self.is_parallel(line) else None

    def links(self, gaps: Sequence[Interval] = (), named: Iterable[Line] = ()) -> list[Link]:
        """Links that allow all that GNPy does. A further line has one of its own, without its way back.

        Only parallel lines, and those `named`, get an id.
        """
        wanted, links = {self.owner[line] for line in named}, []
        for line in dict.fromkeys(self.owner.values()):
            booked = self.booked([line])
            links.append(
                Link(
                    line.tail,
                    line.head,
                    id=line.name if line in wanted else self.link_id(line),
                    km=max(held.km for held in booked),
                    one_way=len(booked) == 1,
                    unusable=intervals([*gaps, *(gap for held in booked for gap in held.unusable)]),
                )
            )
        return links

    def lines_of(self, nodes: Sequence[str], ids: Sequence[str | None] | None) -> list[Line] | None:
        """None if it is no route. The id of a line that runs the other way stands for its like in rank."""
        ids = ids or [None] * (len(nodes) - 1)
        if len(nodes) < 2 or len(ids) != len(nodes) - 1:
            return None
        found = []
        for (tail, head), link_id in zip(pairwise(nodes), ids, strict=True):
            lines = self.between.get((tail, head), [])
            either = (*enumerate(lines), *enumerate(self.between.get((head, tail), ())))
            ranks = [rank for rank, line in either if line.name == link_id]
            if link_id is None and len(lines) == 1:
                ranks = [0]
            if not ranks or ranks[0] >= len(lines):
                return None
            found.append(lines[ranks[0]])
        return found
