"""What the readers of topologies share: the names of nodes, lengths from coordinates, and slots by link."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from attrs import evolve

from slotproof.formats.common.cells import Numbers
from slotproof.formats.common.geography import Position, great_circle_km
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.source import Source
from slotproof_verify.model import Link
from slotproof_verify.rules.words import count
from slotproof_verify.values import ModelError, require

NUMBERS = Numbers({"decimal": "point"})
_FURTHEST = 10**12


class Listing(NamedTuple):
    """What a graph lists beyond its links. A simulator counts these too when it numbers nodes and edges."""

    nodes: Sequence[str] = ()
    loops: Sequence[str] = ()
    coordinates: Mapping[str, Position] = MappingProxyType({})


@contextmanager
def at(place: str) -> Iterator[None]:
    """Give a fault its place in the file, unless it has one."""
    try:
        yield
    except ModelError as fault:
        raise ModelError(fault.cause, fault.remedy, fault.place or place) from None


def measured(source: Source, links: Sequence[Link], positions: Mapping[str, Position]) -> list[Link]:
    """With great-circle distances where links have no length. Pixels, which lie off the globe, give none."""
    if not all(position.is_on_earth for position in positions.values()):
        return list(links)
    found = [
        evolve(link, km=great_circle_km(positions[link.source], positions[link.target]))
        if link.km is None and link.source in positions and link.target in positions
        else link
        for link in links
    ]
    if filled := sum(old is not new for old, new in zip(links, found, strict=True)):
        left = sum(link.km is None for link in found)
        source.remark(
            f"{Path(source.name).name} gives no length for {count(filled, 'link')}, so the km are "
            "great-circle distances between the nodes' coordinates"
            + f"; for want of coordinates, that leaves {count(left, 'link')} without one"
            * bool(left)
        )
        if gives_modes(source.options):
            source.assume(
                "the lengths of the fibres", "great-circle distances", {}, flag="a length for each link"
            )
    return found


def placed(positions: Mapping[str, Position], *, are_degrees: bool) -> dict[str, Any]:
    """The keys of a `Reading` that say where to draw the nodes. All in one spot, they say nothing."""
    points = {node: at for node, at in positions.items() if max(map(abs, at)) < _FURTHEST}
    if len({*points.values()}) < 2:
        return {}
    return {
        "coordinates": {node: (float(x), float(y)) for node, (x, y) in points.items()},
        "geographic": are_degrees and all(position.is_on_earth for position in points.values()),
    }


def node_names(source: Source, labels: Mapping[str, str], *, usually_labels: bool) -> dict[str, str]:
    """What to call each node, by its id: its label or its id, whichever the file beside this one uses."""
    uses = Counter(labels.values())
    by_label = source.options.get("node_names") or _mentioned(source, labels, usually_labels)
    if not by_label or not any(uses):
        return {node: node for node in labels}
    names = {
        node: label if label and uses[label] == 1 else f"{label}#{node}" for node, label in labels.items()
    }
    require(len({*names.values()}) == len(names), "two nodes have the same label", "Give each its own.")
    if shared := [name for node, name in names.items() if name != labels[node]]:
        source.remark(
            f"a node of {Path(source.name).name} without a label of its own is called by its label and its "
            f"id, as in {shared[0]!r}"
        )
    return names


def _mentioned(source: Source, labels: Mapping[str, str], otherwise: bool) -> bool:
    """Whether the other file has labels in it. Those that are numbers prove nothing."""
    telling = {label for label in labels.values() if not label.isdecimal() and label not in labels} - {""}
    if source.beside is None or source.beside.is_workbook or len(telling) < 2:
        return otherwise
    text = source.beside.opening
    present = (label for label in telling if label in text)
    return sum(bool(re.search(rf"(?<!\w){re.escape(label)}(?!\w)", text)) for label in present) >= 2


def with_slots(
    source: Source, links: Sequence[Link], slots: Sequence[int | None]
) -> tuple[list[Link], int | None]:
    """The links and the capacity, which is that of the widest link. The others lack their top slots."""
    given, told = [size for size in slots if size is not None], source.options.get("capacity") or 0
    if not given:
        return list(links), None
    remedy = "Give them for all, or --capacity."
    require(len(given) == len(slots) or bool(told), "only some links give their slots", remedy)
    require(min(given) > 0, "a link has no slots", "Give 1 slot or more, or remove the link.")
    sizes = [told if size is None else size for size in slots]
    return narrowed(links, sizes, told), max(sizes)


def narrowed(links: Sequence[Link], slots: Sequence[int], capacity: int) -> list[Link]:
    """A `capacity` from the options resizes the widest links, and lends the others no slots."""
    most = max(slots)
    return [
        evolve(link, unusable=[*link.unusable, (size, max(most, capacity))]) if size < most else link
        for link, size in zip(links, slots, strict=True)
    ]
