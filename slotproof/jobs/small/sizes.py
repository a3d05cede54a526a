"""The order in which instances are listed.

An instance's size is its number of demands and the width of its widest. A size comes after each that has no
more demands and no wider ones. Apart from that, the size with fewer instances goes first, so that many
narrow demands need not wait for all the widths of a few.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof_solvers.small.engine import PLAIN
from slotproof_solvers.small.enumerating import Walk


class Size(NamedTuple):
    """The instances of a catalogue that have just so many demands, the widest of just this width."""

    catalogue: Catalogue
    demands: int
    widest: int

    def walk(self, share: int = 0, shares: int = 1) -> Walk:
        return Walk.through(self.catalogue.space, self.demands, self.widest, share, shares)

    @property
    def estimate(self) -> int:
        """About how many instances are listed."""
        return _estimate(self.catalogue, self.demands, self.widest - 1, self.widest)


class Frontier:
    """How far the listing has come: for each catalogue and number of demands, the width that is done."""

    def __init__(self, catalogues: Sequence[Catalogue]) -> None:
        self.done = {catalogue: [0] * catalogue.most_demands for catalogue in catalogues}

    def next(self, is_wanted: Callable[[Size], bool] = lambda _: True) -> Size | None:
        """The size to list next, among those that are wanted."""
        return min(filter(is_wanted, self._open()), key=_cost, default=None)

    def finish(self, size: Size) -> None:
        self.done[size.catalogue][size.demands - 1] = size.widest

    @property
    def left(self) -> int:
        """About how many instances are still to be listed."""
        return sum(
            _estimate(catalogue, demands, widest, catalogue.limits.max_width)
            for catalogue, widths in self.done.items()
            for demands, widest in enumerate(widths, 1)
        )

    def _open(self) -> Iterator[Size]:
        for catalogue, widths in self.done.items():
            with_fewer = catalogue.limits.max_width
            for demands, widest in enumerate(widths, 1):
                if widest < with_fewer:
                    yield Size(catalogue, demands, widest + 1)
                with_fewer = widest


def in_order(catalogues: Sequence[Catalogue]) -> Iterator[tuple[Catalogue, Demands]]:
    """Every instance, one at a time. It needs no compiled code."""
    frontier = Frontier(catalogues)
    while (size := frontier.next()) is not None:
        for rows in PLAIN.listed(size.walk()):
            yield from ((size.catalogue, rows.demands(row)) for row in range(len(rows.kinds)))
        frontier.finish(size)


def _estimate(catalogue: Catalogue, demands: int, above: int, up_to: int) -> int:
    space = catalogue.space
    return -((space.count(demands, above) - space.count(demands, up_to)) // (1 + len(space.symmetries)))


def _cost(size: Size) -> tuple[int, int]:
    """All narrower instances count too, and by their width, or the widths of one demand would never end."""
    return _estimate(size.catalogue, size.demands, 0, size.widest) * size.widest, size.demands
