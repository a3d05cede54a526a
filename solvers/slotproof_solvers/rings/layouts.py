"""The linear-time algorithms for one direction of a ring, on the total width of each class.

They only add and compare widths, so the audit runs these same functions on symbols.
"""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from slotproof_solvers.rings import orders
from slotproof_solvers.rings.orders import Links, Order

Width = Any
"""An integer, or a symbol that stands for one."""
Widths = Mapping[Links, Width]
Layout = tuple[Order, ...]
"""Parts to schedule one after another, each by its own list order."""


class Algorithm(NamedTuple):
    """The shortest of its `layouts` is within `ratio` of the optimum, for routes of up to `most_hops`.

    With `to_load`, it is within that ratio of the load too.
    """

    size: int
    most_hops: int
    ratio: Fraction
    layouts: Callable[[Widths], list[Layout]]
    to_load: bool = True

    @property
    def classes(self) -> Order:
        """The classes of route that it covers."""
        return orders.classes(self.size, self.most_hops)


class Timing(NamedTuple):
    """The start of each class, and the end of the last."""

    starts: dict[Links, Width]
    end: Width


def list_schedule(layout: Layout, widths: Widths, latest: Callable[[Iterable[Width]], Width] = max) -> Timing:
    """Start each class after the parts before its own, and after every earlier class that it meets."""
    starts, end = {}, 0
    for order in layout:
        free = {link: end for links in order for link in links}
        for links in order:
            starts[links] = latest(free[link] for link in sorted(links))
            free.update(dict.fromkeys(links, starts[links] + widths[links]))
        end = latest(free.values())
    return Timing(starts, end)


def load(widths: Widths, link: int) -> Width:
    """The total width of the classes that use a link."""
    return sum(width for links, width in widths.items() if link in links)


def always(size: int, most_hops: int, ratio: Fraction | int, *layouts: Layout) -> Algorithm:
    """An algorithm whose layouts do not depend on the widths."""
    return Algorithm(size, most_hops, Fraction(ratio), lambda widths: list(layouts))


_ENDING_WITH = {order[-1]: order for order in (orders.turned(orders.RING5, steps, 5) for steps in range(5))}


def _dominant_link_last(widths: Widths) -> list[Layout]:
    """The lighter two-link class of the dominant link goes on top of all the others."""
    dominant = max(range(5), key=lambda link: load(widths, link))
    last = min((links for links in _ENDING_WITH if dominant in links), key=lambda links: widths[links])
    return [(_ENDING_WITH[last][:-1], (last,))]


def _lightest_class_last(widths: Widths) -> list[Layout]:
    return [(_ENDING_WITH[min(_ENDING_WITH, key=lambda links: widths[links])],)]


def _for_shortest(table: Mapping[int, Order], ratio: int) -> dict[int, Algorithm]:
    return {size: always(size, size // 2, ratio, (order,)) for size, order in table.items()}


SHORTEST: dict[str, dict[int, Algorithm]] = {
    **{f"ring{size}": {size: one} for size, one in _for_shortest(orders.MEETS_LOAD, 1).items()},
    "ring5": {5: Algorithm(5, 2, Fraction(3, 2), _dominant_link_last)},
    "ring5-1.4": {5: Algorithm(5, 2, Fraction(7, 5), _lightest_class_last, to_load=False)},
    "two-part": {size: always(size, 3, 2, parts) for size, parts in orders.TWO_PARTS.items()},
    "ring-order": _for_shortest(orders.TWICE_LOAD, 2) | _for_shortest(orders.THRICE_LOAD, 3),
}
"""For fixed shortest routes: by method, then by ring size."""

ANY_ROUTE: dict[int, Algorithm] = {
    size: always(size, size - 1, Fraction(3, 2), *[(orders.turned(order, s, size),) for s in range(size)])
    for size, order in orders.ANY_ROUTE_TURNED.items()
} | {size: always(size, size - 1, 2, (order,)) for size, order in orders.ANY_ROUTE_TWICE_LOAD.items()}
"""The second phase of `two-phase`, by ring size. These ratios hold against the load."""
