"""The instances of one network, as numbers. An instance is a row of kinds with a row of widths."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from math import comb
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

Longs = NDArray[np.int64]
Footprint = tuple[int, ...]
"""The arcs that a route holds. The two arcs that duplex demands always hold together count as one."""

MOST_DEMANDS = 60
"""A set of demands is kept in one machine word."""


class Tables(NamedTuple):
    """The routes of kind k are `first_route[k]` up to `first_route[k + 1]`, and likewise a route's arcs."""

    first_route: Longs
    first_arc: Longs
    arcs: Longs
    guard: int


class Rows(NamedTuple):
    """Some instances, one in each row. A width of 0 stands for no demand."""

    kinds: Longs
    widths: Longs

    @classmethod
    def of(cls, kinds: Sequence[int], widths: Sequence[int]) -> "Rows":
        """One instance."""
        return cls(np.array([kinds], np.int64), np.array([widths], np.int64))

    def picked(self, which: slice | Longs) -> "Rows":
        return Rows(self.kinds[which], self.widths[which])

    def demands(self, row: int | np.integer) -> list[tuple[int, int]]:
        """The kind and the width of each demand of one instance."""
        pairs = zip(self.kinds[row].tolist(), self.widths[row].tolist(), strict=True)
        return [(kind, width) for kind, width in pairs if width]


@frozen(eq=False, slots=False)
class Space:
    """The kinds of demand from which instances are made. A kind is a demand without its width.

    Attributes:
        routes: For each kind, the routes among which a plan may choose.
        pairs: For each kind, the number of its pair of nodes, if an instance has one demand a pair at most.
        symmetries: Permutations of the kinds that turn each instance into one just like it, but for the
            identity. To leave some out is safe: an instance is then listed more than once.
        guard: The guard band.
    """

    routes: tuple[tuple[Footprint, ...], ...]
    pairs: tuple[int, ...] | None = None
    symmetries: tuple[tuple[int, ...], ...] = ()
    guard: int = 0

    @cached_property
    def tables(self) -> Tables:
        footprints = [footprint for choice in self.routes for footprint in choice]
        return Tables(
            np.array([0, *accumulate(map(len, self.routes))], np.int64),
            np.array([0, *accumulate(map(len, footprints))], np.int64),
            np.array([arc for footprint in footprints for arc in footprint], np.int64),
            self.guard,
        )

    @cached_property
    def images(self) -> Longs:
        return np.array(self.symmetries, np.int64).reshape(-1, len(self.routes))

    @cached_property
    def arc_count(self) -> int:
        return int(self.tables.arcs.max()) + 1

    @property
    def is_fixed(self) -> bool:
        """Whether every kind has one route."""
        return all(len(choice) == 1 for choice in self.routes)

    def count(self, demands: int, widest: int) -> int:
        """The instances of just so many demands, none wider than this, with symmetric ones counted apart."""
        if self.pairs is None:
            return comb(len(self.routes) * widest + demands - 1, demands)
        choices = self._choices_of_pairs
        return choices[demands] * int(widest**demands) if demands < len(choices) else 0

    @cached_property
    def _choices_of_pairs(self) -> list[int]:
        """For each number of demands, the ways to choose kinds of different pairs."""
        ways = [1]
        for kinds in np.unique(self.pairs or (), return_counts=True)[1].tolist():
            ways = [
                without + kinds * with_it for without, with_it in zip([*ways, 0], [0, *ways], strict=True)
            ]
            del ways[MOST_DEMANDS + 1 :]
        return ways
