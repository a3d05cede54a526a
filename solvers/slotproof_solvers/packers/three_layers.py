"""Three layers (Gergov, 1999): any chain within 3 times its load, in O(n log n) time.

Items fill a strip as high as the load, each on the lowest segment of its skyline. A segment that no item
suits is given up, and later items may overhang the hole from both sides. So a new item overlaps at most two
earlier ones, which support the segments on its left and right, and one of three copies of the strip has room.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import NamedTuple

from attrs import define

from slotproof_solvers.packers.chain import Item, Width, lowered
from slotproof_solvers.packers.waiting import Waiting

RATIO = LAYERS = 3


class Spot(NamedTuple):
    """Where an item lies: in which copy of the strip, and how high up in it."""

    layer: int
    start: Width


@define(eq=False)
class Segment:
    """Links that are filled up to `height`. `support` is the item that raised them to it, in its `layer`."""

    first: int
    end: int
    height: Width
    support: Item | None = None
    layer: int = 0
    left: "Segment | None" = None
    right: "Segment | None" = None


def pack(items: Sequence[Item]) -> list[Width]:
    """Give each item a start, within 3 times the load."""
    return lowered(items, stacked(items, fill_strip(items)))


def stacked(items: Sequence[Item], spots: Sequence[Spot]) -> list[Width]:
    """The starts with the layers one above another, each as high as its highest item."""
    floors: list[Width] = [0]
    for layer in range(LAYERS - 1):
        tops = (
            spot.start + item.width for item, spot in zip(items, spots, strict=True) if spot.layer == layer
        )
        floors.append(floors[-1] + max(tops, default=0))
    return [floors[spot.layer] + spot.start for spot in spots]


def fill_strip(items: Sequence[Item]) -> list[Spot]:
    """Place each item in the strip, and in a layer where it overlaps no other."""
    spots: dict[int, Spot] = {}
    links = max((item.end for item in items), default=0)
    waiting, age = Waiting(items), count()
    # Two empty segments close the row, so every real one has both neighbours.
    floor = Segment(0, links, 0)
    _join([Segment(0, 0, 0), floor, Segment(links, links, 0)])
    lowest_first = [(floor.height, next(age), floor)]
    while len(spots) < len(items):
        segment = heappop(lowest_first)[-1]
        left, right = segment.left, segment.right
        assert left is not None
        assert right is not None
        pieces = []
        if (index := waiting.take_within(*window(left, right))) is not None:
            spots[index] = Spot(free_layer(items[index], left, right), segment.height)
            pieces = split(segment, items[index], spots[index].layer)
        _join([left, *pieces, right])
        for piece in pieces:
            heappush(lowest_first, (piece.height, next(age), piece))
    return [spots[index] for index in range(len(items))]


def window(left: Segment, right: Segment) -> tuple[int, int]:
    """The links between two segments. An item within them can rest only on the one that lies there."""
    return left.end, right.first


def free_layer(item: Item, left: Segment, right: Segment) -> int:
    """The first layer that neither of the supports which the item overhangs is in."""
    taken = [
        segment.layer
        for segment in (left, right)
        if segment.support is not None
        and segment.support.first < item.end
        and item.first < segment.support.end
    ]
    return next(layer for layer in range(LAYERS) if layer not in taken)


def split(segment: Segment, item: Item, layer: int) -> list[Segment]:
    """What becomes of a segment, from left to right: the part under the item rises by its width."""
    first = max(segment.first, item.first)
    end = min(segment.end, item.end)
    pieces = [Segment(first, end, segment.height + item.width, item, layer)]
    if segment.first < first:
        pieces.insert(0, Segment(segment.first, first, segment.height))
    if end < segment.end:
        pieces.append(Segment(end, segment.end, segment.height))
    return pieces


def _join(segments: Sequence[Segment]) -> None:
    for left, right in pairwise(segments):
        left.right = right
        right.left = left
