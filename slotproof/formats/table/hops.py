"""A demand's hops, from rows or from a grid, to its lightpath. Hops that form no path stay broken."""

from collections.abc import Container, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from attrs import evolve

from slotproof.formats.common.cells import shown
from slotproof.formats.common.limits import Allowance
from slotproof_verify.model import Demand
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import ModelError


class Hop(NamedTuple):
    """The slots that a demand holds on one link, and the line that says so."""

    tail: str
    head: str
    link: str | None
    slots: Sequence[int]
    line: int
    core: int | None = None
    band: str | None = None
    modulation: str | None = None
    transceiver: str | None = None

    @property
    def turned(self) -> "Hop":
        return self._replace(tail=self.head, head=self.tail)


class Cuts(NamedTuple):
    """The nodes at which a demand starts a new lightpath: `always`, or only `at_a_change` from hop to hop."""

    always: Container[str] = ()
    at_a_change: Container[str] = ()

    def parts(self, before: Hop, after: Hop) -> bool:
        """Whether these two hops, which follow one another, belong to different lightpaths."""
        if before.head != after.tail:
            return False
        return after.tail in self.always or (after.tail in self.at_a_change and _differ(before, after))


def _differ(first: Hop, second: Hop) -> bool:
    """A mode that only one of the two names is no change."""
    if (first.core or 0, first.band) != (second.core or 0, second.band):
        return True
    names = ((first.modulation, second.modulation), (first.transceiver, second.transceiver))
    if any(one and other and one != other for one, other in names):
        return True
    if isinstance(first.slots, range) and isinstance(second.slots, range):
        return first.slots != second.slots
    return _size(first.slots) != _size(second.slots) or sorted(first.slots) != sorted(second.slots)


def lightpaths_of(
    label: str,
    hops: list[Hop],
    demand: Demand | None,
    *,
    directed: bool,
    ordered: bool,
    allowance: Allowance,
    cuts: Cuts,
) -> list[Lightpath]:
    """Join a demand's hops into its lightpaths, and into more if the way back differs from the way there.

    Args:
        label: The demand's id.
        hops: All that it holds.
        demand: The demand, if an instance gives it.
        directed: Whether each hop runs from its tail to its head.
        ordered: Whether the file numbers the hops, which are then in that order.
        allowance: Counts the slots that have to be listed one by one.
        cuts: Where it is regenerated.
    """

    def along(route: list[Hop]) -> list[Lightpath]:
        inner = [at for at in range(1, len(route)) if cuts.parts(route[at - 1], route[at])]
        return [
            _lightpath(label, route[first:end], allowance) for first, end in pairwise([0, *inner, len(route)])
        ]

    hops = _merged(hops, allowance)
    if directed and len({frozenset(hop[:2]) for hop in hops}) < len({hop[:2] for hop in hops}):
        forward = _walk(hops, demand.source if demand else _an_end(hops), directed=True)
        taken = set(map(_arc, forward))
        back = [hop for hop in hops if _arc(hop) not in taken]
        if forward and {_arc(hop.turned) for hop in back} == taken:
            there = along(forward)
            home = _chained([hop.turned for hop in back], None, directed=True)
            if along(home) == there:
                return [evolve(path, duplex=True) for path in there]
            return [*there, *along([hop.turned for hop in reversed(home)])]
    if not (ordered and directed):
        hops = _chained(hops, demand, directed)
    return along(hops)


def _arc(hop: Hop) -> tuple[str, str, str | None]:
    return hop[:3]


def _merged(hops: list[Hop], allowance: Allowance) -> list[Hop]:
    """Some planners write a row for each slot of each hop."""
    groups: dict[object, list[Hop]] = {}
    for hop in hops:
        groups.setdefault((_arc(hop), hop.core, hop.band), []).append(hop)
    merged = []
    for first, *others in groups.values():
        if others:
            allowance.spend(sum(_size(hop.slots) for hop in (first, *others)))
            first = first._replace(slots=sorted(slot for hop in (first, *others) for slot in hop.slots))
        merged.append(first)
    return merged


def _size(slots: Sequence[int]) -> int:
    return slots.stop - slots.start if isinstance(slots, range) else len(slots)


def _an_end(hops: list[Hop]) -> str:
    """A node at which a path through these hops may begin."""
    neighbours: dict[str, set[str]] = {}
    for hop in hops:
        neighbours.setdefault(hop.tail, set()).add(hop.head)
        neighbours.setdefault(hop.head, set()).add(hop.tail)
    return next((node for node, near in neighbours.items() if len(near) == 1), hops[0].tail)


def _walk(hops: list[Hop], node: str, *, directed: bool) -> list[Hop]:
    """Follow the hops from a node, as far as they lead to new nodes."""
    leaving: dict[str, list[Hop]] = {}
    for hop in [*hops, *([] if directed else [hop.turned for hop in hops])]:
        leaving.setdefault(hop.tail, []).append(hop)
    path, seen = [], {node}
    while step := next((hop for hop in leaving.get(node, ()) if hop.head not in seen), None):
        path.append(step)
        seen.add(node := step.head)
    return path


def _chained(hops: list[Hop], demand: Demand | None, directed: bool) -> list[Hop]:
    """The hops in the order of a path, with any that are off it at the end."""
    if directed:
        heads = {hop.head for hop in hops}
        start = next((hop.tail for hop in hops if hop.tail not in heads), hops[0].tail)
    else:
        start = _an_end(hops)
    if demand and any(demand.source in hop[: 1 if directed else 2] for hop in hops):
        start = demand.source
    path = _walk(hops, start, directed=directed)
    used = {(hop.line, frozenset(hop[:2])) for hop in path}
    return [*path, *(hop for hop in hops if (hop.line, frozenset(hop[:2])) not in used)]


def _lightpath(label: str, hops: list[Hop], allowance: Allowance) -> Lightpath:
    """A jump between two hops becomes a hop that holds no slots, which no valid plan has."""
    steps = [hops[0]]
    for hop in hops[1:]:
        if hop.tail != steps[-1].head:
            steps.append(Hop(steps[-1].head, hop.tail, None, (), hop.line))
        steps.append(hop)
    route, line = [steps[0].tail, *(hop.head for hop in steps)], min(hop.line for hop in steps)
    links = [hop.link for hop in steps] if any(hop.link is not None for hop in steps) else None
    cores = [hop.core or 0 for hop in steps]
    core: int | list[int] | None = cores[0] if len({*cores}) == 1 else cores
    if all(hop.core is None for hop in steps):
        core = None
    kept: dict[str, Any] = {}
    for key in ("band", "modulation", "transceiver"):
        names = {getattr(hop, key) for hop in hops} - ({None} if key != "band" else set())
        if len(names) > 1:
            remedy = "Name the node in a column `regenerators`, or give --regenerators."
            raise ModelError(f"{shown(label)} changes its {key} on the way", remedy, f"line {line}")
        kept[key] = next(iter(names), None)
    lightpath = partial(Lightpath, label, route, links=links, core=core, line=line, **kept)
    first = steps[0].slots
    if isinstance(first, range) and all(hop.slots == first for hop in steps):
        return lightpath(start=first.start, width=first.stop - first.start)
    allowance.spend(sum(_size(hop.slots) for hop in steps))
    held = [tuple(hop.slots) for hop in steps]
    if held[0] and len(set(held)) == 1 and held[0] == tuple(range(held[0][0], held[0][0] + len(held[0]))):
        return lightpath(start=held[0][0], width=len(held[0]))
    return lightpath(slots_per_link=held)
