"""The cheapest position of a task, where a position costs the prices of the holdings that it overlaps.

A *candidate* is a route in one band. It is cut into *segments*, within each of which the core stays the same:
one for the whole route, or one for each hop if cores may be switched. A *track* is a segment on one core.
Every start of every track is priced at once. A segment then costs what its cheapest track does, and a
candidate what its segments do together.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import EJECTION, Preference
from slotproof_solvers.live.pools import Pools
from slotproof_solvers.live.problem import Position, Spot
from slotproof_solvers.view.scheduling import Mode, Placement, rounded_up

BARRED = 1e9
"""The price of what must not be done."""

Prices = Callable[[NDArray[np.intp]], NDArray[np.float64]]
"""Gives the prices of the holdings with these numbers."""


class Candidates:
    """One task's routes, laid out for pricing.

    Attributes:
        modes: The pool that they were made from.
        routes: For each candidate, its mode and its band.
        sizes: For each candidate, the slots that it takes, guard band included.
        areas: For each candidate, its slots times arcs, relative to the least.
        exposures: For each candidate, what can cut it.
        unusable: For each candidate, the unusable ranges along it.
        first_segment: For each candidate, the number of its first segment.
        first_track: For each segment, the number of its first track.
        tracks: For each track, its rows in the layout.
        track_sizes: For each track, the size of its candidate.
    """

    def __init__(self, layout: Layout, modes: tuple[Mode, ...]) -> None:
        workload = layout.workload
        self.modes = modes
        self.routes = [(mode, band) for mode in modes for band in range(len(layout.problem.bands))]
        self.sizes = np.array([mode.duration for mode, _ in self.routes], layout.dtype)
        areas = [mode.duration * len(mode.processors) for mode, _ in self.routes]
        self.areas = np.array([area / min(areas) for area in areas])
        self.exposures = [workload.constraints.exposure(mode.path) for mode, _ in self.routes]
        self.unusable: list[set[tuple[int, int]]] = []
        for mode, _ in self.routes:
            arcs = mode.processors if workload.has_downtime else ()
            self.unusable.append({gap for arc in arcs for gap in workload.downtime(arc)})

        self.first_segment: list[int] = []
        self.first_track: list[int] = []
        self.tracks: list[list[int]] = []
        track_sizes = []
        may_switch = workload.instance.core_switching and workload.most_cores > 1
        for mode, band in self.routes:
            self.first_segment.append(len(self.first_track))
            arcs_per_segment = mode.hop_size if may_switch else len(mode.processors)
            for first in range(0, len(mode.processors), arcs_per_segment):
                self.first_track.append(len(self.tracks))
                segment = mode.processors[first : first + arcs_per_segment]
                for core in range(min(workload.constraints.cores[arc] for arc in segment)):
                    self.tracks.append([layout.row(arc, core, band) for arc in segment])
                    track_sizes.append(mode.duration)
        self.track_sizes = np.array(track_sizes, layout.dtype)

    def costs(self, by_track: NDArray[np.float64]) -> NDArray[np.float64]:
        """The cost of each candidate at each start, given that of each track."""
        if len(self.tracks) == len(self.routes):
            return by_track
        by_segment = np.minimum.reduceat(by_track, self.first_track)
        return np.add.reduceat(by_segment, self.first_segment)

    def cheapest_cores(self, candidate: int, by_track: NDArray[np.float64]) -> tuple[int, ...]:
        """The core of each hop, given the cost of each track at one start. Empty if all are core 0."""
        segment_edges = [*self.first_segment, len(self.first_track)]
        track_edges = [*self.first_track, len(self.tracks)]
        cores = []
        for segment in range(segment_edges[candidate], segment_edges[candidate + 1]):
            by_core = by_track[track_edges[segment] : track_edges[segment + 1]]
            # Rounded, so that the errors of summing do not break ties away from the lowest core.
            cores.append(int(by_core.round(6).argmin()))
        if not any(cores):
            return ()
        mode, _ = self.routes[candidate]
        hops_per_segment = len(mode.path) // len(cores)
        return tuple(cores * hops_per_segment)


class Pricer:
    """Prices the positions of the tasks of a layout, on the routes in their pools."""

    def __init__(self, layout: Layout, pools: Pools) -> None:
        self._layout = layout
        self._pools = pools
        self._candidates: dict[int, Candidates] = {}

    def cheapest(
        self, task: int, ceiling: int, among: int, prices: Prices, preference: Preference
    ) -> tuple[float, Position]:
        """The cheapest position of a task, and its cost. The position is empty where all are barred.

        Args:
            task: The task, which must not be in the layout.
            ceiling: The position ends by this slot, guard band included.
            among: The holdings that it pays to overlap.
            prices: What it pays for each.
            preference: What it pays besides.
        """
        layout = self._layout
        modes = self._pools.modes(task)
        if not modes:
            return BARRED, ()
        candidates = self._candidates.get(task)
        if candidates is None or candidates.modes is not modes:
            candidates = self._candidates[task] = Candidates(layout, modes)

        tracks, holdings = self._obstacles(candidates, among & layout.meeting(task) & ~layout.sharers(task))
        starts, step = self._starts(task, candidates, holdings, ceiling)
        if len(starts) == 0:
            return BARRED, ()

        # A holding adds its price to a range of starts: note where each range begins and ends, and add up.
        first_hit = _first_from(starts, step, layout.start[holdings] - candidates.track_sizes[tracks] + 1)
        first_clear = _first_from(starts, step, layout.end[holdings])
        amounts = prices(holdings)
        columns = len(starts) + 1
        cells = columns * len(candidates.tracks)
        rises = np.bincount(tracks * columns + first_hit, amounts, cells)
        falls = np.bincount(tracks * columns + first_clear, amounts, cells)
        by_track = (rises - falls).reshape(-1, columns).cumsum(axis=1)[:, :-1]

        ends = candidates.sizes[:, None] + starts
        by_route = self._prices_of_routes(task, candidates, prices) + preference.area * candidates.areas
        costs = candidates.costs(by_track) + by_route[:, None]
        costs += preference.height * (ends / ceiling).astype(float, copy=False)
        costs[ends > ceiling] = BARRED
        for candidate, gaps in enumerate(candidates.unusable):
            for end_by, start_from in gaps:
                costs[candidate, (ends[candidate] > end_by) & (starts < start_from)] = BARRED

        candidate, column = divmod(int(costs.argmin()), len(starts))
        cost = float(costs[candidate, column])
        if cost >= BARRED / 2:
            return BARRED, ()
        mode, band = candidates.routes[candidate]
        has_cores = layout.workload.most_cores > 1
        cores = candidates.cheapest_cores(candidate, by_track[:, column]) if has_cores else ()
        return cost, (Spot(Placement(mode, int(starts[column]), cores), band),)

    def _obstacles(self, candidates: Candidates, among: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each pair of a track and one of these holdings that lies on it, as two arrays."""
        layout = self._layout
        size = layout.bytes_per_set
        sets = b"".join((layout.on_rows(rows) & among).to_bytes(size, "little") for rows in candidates.tracks)
        bits = np.unpackbits(np.frombuffer(sets, np.uint8), bitorder="little").view(bool)
        return np.divmod(np.flatnonzero(bits), 8 * size)

    def _starts(
        self, task: int, candidates: Candidates, holdings: NDArray[np.intp], ceiling: int
    ) -> tuple[NDArray[Any], int | None]:
        """The starts to price, in rising order, and their step if they are all the multiples of one."""
        layout = self._layout
        own = layout.workload.tasks[task]
        step = layout.workload.align(own)
        if own.pinned is not None:
            is_possible = own.pinned % step == 0 and own.pinned < ceiling
            return np.array([own.pinned] if is_possible else [], layout.dtype), None
        if ceiling <= EJECTION.most_starts * step and layout.dtype is not object:
            return np.arange(0, ceiling, step), step
        floors = [0, *(top for gaps in candidates.unusable for _, top in gaps if top < ceiling)]
        tops: Any = np.concatenate([np.array(floors, layout.dtype), layout.end[holdings]])
        return np.unique(rounded_up(tops, step)), None

    def _prices_of_routes(self, task: int, candidates: Candidates, prices: Prices) -> Any:
        """For each candidate, the prices of the tasks that its route rules out, wherever their slots are."""
        layout = self._layout
        limits = layout.route_limits(task) if layout.workload.constraints.exposures else []
        if not limits:
            return 0.0
        barred: dict[int, int] = {}
        for bits, other in limits:
            holding = layout.home_holdings[other][0] if layout.at_home(other) else other
            barred[holding] = barred.get(holding, 0) | bits
        hits = [[bool(exposure & bits) for bits in barred.values()] for exposure in candidates.exposures]
        return np.array(hits) @ prices(np.array(list(barred)))


def _first_from(starts: NDArray[Any], step: int | None, slots: NDArray[Any]) -> NDArray[np.intp]:
    """For each slot, the place in `starts` of the first start that is not below it."""
    if step is None:
        return starts.searchsorted(slots)
    multiples = slots if step == 1 else -(-slots // step)
    places: NDArray[np.intp] = np.minimum(np.maximum(multiples, 0), len(starts))
    return places
