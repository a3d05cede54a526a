"""Items on a chain of links, and lowering them onto one another.

Widths are only added and compared here, so the audit runs these same functions on symbols.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

Width = Any
"""An integer, or a symbol that stands for one."""
Highest = Callable[[Iterable[Width]], Width]
"""`max`, or what stands for it on symbols."""


class Item(NamedTuple):
    """It takes `width` slots, guard band included, on the links from `first` up to but not `end`."""

    first: int
    end: int
    width: Width


def load(items: Iterable[Item]) -> int:
    """The total width on the busiest link."""
    change: Counter[int] = Counter()
    for first, end, width in items:
        change[first] += width
        change[end] -= width
    return max(accumulate(change[link] for link in sorted(change)), default=0)


def height(items: Iterable[Item], starts: Iterable[int]) -> int:
    """The top of the highest item."""
    return max((start + item.width for item, start in zip(items, starts, strict=True)), default=0)


def settle(items: Sequence[Item], order: Iterable[int], highest: Highest = max) -> list[Width]:
    """Start each item, in this order, on top of all the earlier ones that it meets.

    In the order of a packing's starts, this raises no item of that packing.
    """
    starts: list[Width] = [0] * len(items)
    # The skyline is `tops[i]` high from link `edges[i]` on. An item replaces the steps that it looks at.
    edges, tops = [0], [0]
    for index in order:
        first, end, width = items[index]
        under_first = bisect_right(edges, first) - 1
        past = bisect_left(edges, end)
        starts[index] = highest(tops[under_first:past])
        new_edges = [first]
        new_tops = [starts[index] + width]
        if past == len(edges) or edges[past] > end:
            new_edges.append(end)
            new_tops.append(tops[past - 1])
        covered = slice(under_first + (edges[under_first] < first), past)
        edges[covered], tops[covered] = new_edges, new_tops
    return starts


def lowered(items: Sequence[Item], starts: Sequence[Width]) -> list[Width]:
    """The same packing with every item as low as those under it allow."""
    return settle(items, sorted(range(len(items)), key=starts.__getitem__))
