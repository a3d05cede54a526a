"""What loads are counted on: a row for each processor, and after those a row for each junction.

Where every task is duplex, the two arcs of a fibre are always busy together, and share a row. A junction is
an odd set of arcs from one node. A duplex task that passes through on two of them takes it, and it has room
for half as many tasks as it has arcs, rounded down.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, permutations

from slotproof_solvers.view.scheduling import Mode, Workload

Junction = tuple[int, ...]
Turn = tuple[int, int]
"""An arc into a node, and the arc by which a route goes on."""


class Resources:
    """The rows on which loads are counted.

    Attributes:
        paired: Whether the two arcs of a fibre share a row.
        arcs: An arc for each row of a link.
        row_of: The row of each arc.
        junctions: Their rows follow those of the links.
        room: For each row, the tasks that it can run at once.
    """

    def __init__(self, workload: Workload, junctions: Iterable[Junction] = (), *, pairs: bool = True) -> None:
        self.workload = workload
        self.junctions = list(junctions)
        network = workload.network
        self.paired = pairs and _fibres_are_units(workload)
        first = [min(network.held(arc, self.paired) or [arc]) for arc in range(workload.processors)]
        self.arcs = sorted(set(first))
        row = {arc: number for number, arc in enumerate(self.arcs)}
        self.row_of = [row[arc] for arc in first]
        self.room = [network.cores[arc] for arc in self.arcs] + list(map(self.passing, self.junctions))
        self._rows: dict[Mode, Sequence[int]] = {}
        self._crossed: defaultdict[Turn, list[int]] = defaultdict(list)
        for number, junction in enumerate(self.junctions, len(self.arcs)):
            for entered, left in permutations(junction, 2):
                if (inward := network.way_back[entered]) is not None:
                    self._crossed[inward, left].append(number)

    def __len__(self) -> int:
        return len(self.room)

    def with_junctions(self, junctions: Iterable[Junction]) -> "Resources":
        """The same links with these junctions."""
        return Resources(self.workload, junctions, pairs=self.paired)

    def passing(self, junction: Junction) -> int:
        """The number of duplex tasks that can pass through a junction at once."""
        cores = [self.workload.network.cores[arc] for arc in junction]
        return sum(cores) // 2 if self.workload.instance.core_switching else max(cores) * (len(cores) // 2)

    def rows(self, mode: Mode) -> Sequence[int]:
        """The rows of a mode: those of its links in order, and then those of its junctions."""
        if (rows := self._rows.get(mode)) is None:
            rows = self._rows[mode] = self._rows_of(mode)
        return rows

    def links(self, mode: Mode) -> Sequence[int]:
        """The rows of a mode's links, in order."""
        return list(map(self.row_of.__getitem__, mode.path)) if self.paired else mode.processors

    def _rows_of(self, mode: Mode) -> Sequence[int]:
        links = self.links(mode)
        if not self._crossed or mode.hop_size == 1:
            return links
        return [*links, *(row for turn in pairwise(mode.path) for row in self._crossed.get(turn, ()))]

    def arc_prices(self, prices: Iterable[float]) -> list[float]:
        """Turn prices by row into prices by arc. A fibre's price is all on one of its arcs."""
        by_arc = [0.0] * self.workload.processors
        for arc, price in zip(self.arcs, prices, strict=False):
            by_arc[arc] = price
        return by_arc

    def turn_prices(self, prices: Sequence[float]) -> dict[Turn, float]:
        """Turn the prices of junctions into a price for each turn that passes through one."""
        costs = ((turn, sum(prices[row] for row in rows)) for turn, rows in self._crossed.items())
        return {turn: cost for turn, cost in costs if cost > 0}


def _fibres_are_units(workload: Workload) -> bool:
    """Whether every task is duplex, and the two arcs of each fibre are alike."""
    network = workload.network
    if not all(task.demand.duplex for task in workload.tasks):
        return False
    return all(
        back is None
        or (network.cores[arc] == network.cores[back] and workload.downtime(arc) == workload.downtime(back))
        for arc, back in enumerate(network.way_back)
    )
