"""Ways as the arrays of `kernels.ways`, and layouts to and from a worker's legs."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from math import gcd, inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.kernels.base import Longs, Words, generator
from slotproof_solvers.kernels.ways import state
from slotproof_solvers.kernels.ways.params import WAY_MOVES
from slotproof_solvers.kernels.ways.state import (
    CARRIER,
    CORE,
    FIRST,
    Band,
    Formats,
    Options,
    Problem,
    Routes,
    Tasks,
    Worker,
)
from slotproof_solvers.search.way_params import WAY_SEARCH
from slotproof_solvers.view.constraints import ALWAYS
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Placement
from slotproof_solvers.view.valuation import Valuation
from slotproof_solvers.view.ways import Format, Layout, PlacedLeg, Ways, path_of, way_of

LARGEST = 1 << 52
"""Whole numbers in the kernels stay below this, so that sums along a route cannot overflow."""


class WayArrays:
    """The pools as they are now, and a layout to start from.

    Args:
        valuation: Its tariff is used. Prices are set by `set_prices`.
        layout: Its routes join the pools.
        fixed: The tasks that must stay as they are in it.
        top: No ceiling will be higher.

    Attributes:
        problem: With the ceiling at `top`.
    """

    def __init__(self, valuation: Valuation, layout: Layout, fixed: Collection[int], top: int) -> None:
        self.ways = ways = valuation.ways
        self.layout = layout
        self.fixed = fixed
        self.resources = Resources(ways.workload)
        self.slots = max([top, *(each.placed.end for legs in layout for each in legs)])
        self.words = self.slots // 64 + 2
        self.switches = ways.workload.instance.core_switching and ways.workload.most_cores > 1
        self._paths: dict[tuple[Path, bool], int] = {}
        for task, legs in enumerate(layout):
            family = ways.family[task]
            if task in fixed:
                for each in legs:
                    self._route(each.leg.mode.path, family.demand.duplex)
            else:
                family.routes.update(dict.fromkeys(map(path_of, way_of(legs))))
        self._kinds: dict[tuple[Format, ...], int] = {}
        self._formats: list[Format] = []
        for family in ways.families:
            if family.formats not in self._kinds:
                self._kinds[family.formats] = len(self._formats)
                self._formats += family.formats
        self.durations = sorted({each.duration for each in self._formats})
        self._first_kept = len(self._formats)
        self._formats += dict.fromkeys(each.leg.format for task in sorted(fixed) for each in layout[task])
        options = self._options()
        self.problem = Problem(
            self._routes(), self._format_arrays(valuation), options, self._tasks(), self.band(top), WAY_MOVES
        )

    # The problem.

    def _route(self, path: Path, duplex: bool) -> int:
        return self._paths.setdefault((path, duplex), len(self._paths))

    def _options(self) -> Options:
        families = self.ways.families
        rates, routes, sizes, lists = list[int](), list[int](), [0], [0]
        for family in families:
            own = [self._route(path, family.demand.duplex) for path in family.routes]
            own_rates = sorted({each.rate for each in family.formats})
            rates += own_rates
            routes += own * len(own_rates)
            sizes += [len(own)] * len(own_rates)
            lists.append(len(own_rates))
        step = max(gcd(*rates), -(-max(self.ways.need) // WAY_SEARCH.cover_steps))
        return Options(
            first_format=_ints(self._kinds[family.formats] for family in families),
            end_format=_ints(self._kinds[family.formats] + len(family.formats) for family in families),
            first_list=_ints(np.cumsum(lists)),
            rate=np.array(rates, np.int64),
            first_option=_ints(np.cumsum(sizes)),
            route=_ints(routes),
            floor=np.zeros(len(routes)),
            cover=np.zeros((len(families), max(self.ways.need) // step + 2)),
            step=step,
        )

    def _routes(self) -> Routes:
        ways, network = self.ways, self.ways.network
        self._known = list(self._paths)
        lengths = [len(path) for path, _ in self._known]
        self._arcs = arcs = _ints(chain.from_iterable(path for path, _ in self._known))
        self._duplex = duplex = np.repeat(_ints(both for _, both in self._known), lengths)
        row_of = _ints(self.resources.row_of)
        way_back = _ints(arc if back is None else back for arc, back in enumerate(network.way_back))
        self._km_shift, km = _shrunk([ways.kms(False), ways.kms(True)])
        self._noise_shift, noise = _shrunk([ways.noises(False), ways.noises(True)])
        cores = _ints(ways.workload.constraints.cores)
        back = np.where(duplex, way_back[arcs], arcs)
        first_hop = _ints(np.cumsum([0, *lengths]))
        exposures = self._bits(ways.workload.constraints.exposures or [0] * len(network.arcs))
        return Routes(
            first_hop=first_hop,
            exposure=np.bitwise_or.reduceat(exposures[arcs], first_hop[:-1]),
            row=row_of[arcs],
            back=row_of[back],
            km=km[duplex, arcs],
            noise=noise[duplex, arcs],
            cores=np.minimum(cores[arcs], cores[back]),
            is_site=np.array(ways.is_site)[arcs],
            price=np.zeros(len(arcs)),
            turn=np.zeros(len(arcs)),
            tightness=np.ones(len(arcs)),
        )

    def set_prices(self, priced: Valuation, tightness: Sequence[float]) -> None:
        """Give the hops the prices of a valuation, and a tightness for each resource."""
        routes, arcs = self.problem.routes, self._arcs
        routes.price[:] = np.array([priced.prices(False), priced.prices(True)])[self._duplex, arcs]
        routes.tightness[:] = np.array(tightness)[routes.row]
        routes.turn[:] = 0
        for (entered, left), price in priced.turns(True).items():
            routes.turn[1:][(arcs[:-1] == entered) & (arcs[1:] == left) & (self._duplex[1:] > 0)] = price

    def _format_arrays(self, valuation: Valuation) -> Formats:
        formats = self._formats
        once, per_hop, priced = np.array([valuation.charges(each) for each in formats], float).T.copy()

        def limits(amounts: Iterable[float], shift: int) -> NDArray[np.int64]:
            return np.array([min(inf if a == inf else int(a) >> shift, 1 << 62) for a in amounts], np.int64)

        return Formats(
            duration=_ints(each.duration for each in formats),
            reach=limits((each.reach for each in formats), self._km_shift),
            noise=limits((each.noise for each in formats), self._noise_shift),
            rate=np.array([each.rate for each in formats], np.int64),
            size=_ints(np.searchsorted(self.durations, [each.duration for each in formats])),
            once=once,
            per_hop=per_hop,
            priced=priced,
            per_km=float(valuation.tariff.per_km * (1 << self._km_shift)),
        )

    def _tasks(self) -> Tasks:
        ways, workload = self.ways, self.ways.workload
        numbers = range(len(workload.tasks))
        family_number = {family: number for number, family in enumerate(ways.families)}
        self._patterns: dict[tuple[int | None, int], int] = {}
        patterns = [
            self._patterns.setdefault((t.pinned, workload.align(t)), len(self._patterns))
            for t in workload.tasks
        ]
        lives = [workload.constraints.lifetimes.get(task.demand.id, ALWAYS) for task in workload.tasks]
        partners = [ways.partners.get(task, []) for task in numbers]
        # Of backups that protect one another in a circle, the first counts as an ordinary task.
        rank = {task: place for place, task in enumerate(workload.working_first(numbers))}
        working = {
            j: w
            for j, w in workload.working.items()
            if rank[w] < rank[j] and (j not in self.fixed or w in self.fixed)
        }
        self.working = working
        room = [self._room_for(task) for task in numbers]
        return Tasks(
            family=_ints(family_number[family] for family in ways.family),
            need=np.array(ways.need, np.int64),
            pattern=_ints(patterns),
            arrives=_ints(life[0] for life in lives),
            departs=_ints(life[1] for life in lives),
            working=_ints(working.get(task, -1) for task in numbers),
            is_shared=np.array([task in working and task in workload.sharing.working for task in numbers]),
            is_fixed=np.array([task in self.fixed or not ways.family[task].routes for task in numbers]),
            first_partner=_ints(np.cumsum([0, *map(len, partners)])),
            first_leg=_ints(np.cumsum([0, *room])),
            loss=np.ones(len(room)),
            penalty=np.ones(len(room)),
            partner=_ints(other for own in partners for other, _ in own),
            mask=self._bits([mask for own in partners for _, mask in own]),
            owner=np.repeat(_ints(numbers), room),
            failures=self._bits([workload.constraints.failures])[0],
        )

    def _room_for(self, task: int) -> int:
        """The most legs that a task may have."""
        ways, family = self.ways, self.ways.family[task]
        most = ways.most_carriers[task]
        if ways.network.regenerators:
            most *= max(map(len, family.routes), default=1)
        had = len(self.layout[task])
        return max(had, min(most, WAY_SEARCH.spare_legs + 2 * max(had, self._densest_legs(task))))

    def _densest_legs(self, task: int) -> int:
        """About the legs of a task on its first route, in the format that carries most for its slots."""
        ways, family = self.ways, self.ways.family[task]
        densest = max(family.formats, key=lambda each: each.rate / each.duration)
        path, duplex = next(iter(family.routes), ()), family.demand.duplex
        km, noise = (sum(map(each(duplex).__getitem__, path)) for each in (ways.kms, ways.noises))
        reaches = min(len(path), max(km / max(1, densest.reach), noise / max(1, densest.noise)))
        return -(-ways.need[task] // densest.rate) * (1 + int(reaches))

    def _bits(self, sets: Sequence[int]) -> Words:
        """Sets of failures as rows of words."""
        most = max([*self.ways.workload.constraints.exposures, 1]).bit_length()
        return _words(sets, -(-most // 64))

    def band(self, ceiling: int) -> Band:
        """The slots below a ceiling."""
        workload = self.ways.workload
        kinds: dict[tuple[tuple[int, int], ...], int] = {}
        downtime = [
            kinds.setdefault(tuple(workload.downtime(arc)), len(kinds)) for arc in self.resources.arcs
        ]

        def usable(ranges: Iterable[tuple[int, int]], duration: int) -> int:
            bits = (1 << max(0, ceiling - duration + 1)) - 1
            for end_by, start_from in ranges:
                if (first := max(0, end_by - duration + 1)) < min(start_from, ceiling):
                    bits &= ~((1 << min(start_from, ceiling)) - (1 << first))
            return bits

        def allowed(pin: int | None, align: int) -> int:
            starts = range(0, ceiling, align)
            return sum(1 << start for start in starts) if pin is None else (1 << pin if pin in starts else 0)

        by_kind = _words([usable(ranges, each) for ranges in kinds for each in self.durations], self.words)
        lifetimes = workload.constraints.lifetimes
        return Band(
            durations=_ints(self.durations),
            allowed=_words([allowed(*pattern) for pattern in self._patterns], self.words),
            usable=by_kind.reshape(len(kinds), len(self.durations), self.words),
            downtime=_ints(downtime),
            ceiling=ceiling,
            resources=len(self.resources),
            lanes=1 if self.switches else workload.most_cores,
            switches=self.switches,
            # Fixed tasks may have been moved in their lives, and so overlap one another.
            overlaps=bool(lifetimes or workload.sharing.working or self.fixed),
        )

    # Workers.

    def new_worker(self, *seeds: int) -> Worker:
        """A worker that has the first layout as its legs, and has yet to `load` them."""
        problem = self.problem
        tasks, legs = len(self.layout), len(problem.tasks.owner)
        rows = len(self.resources) * self.ways.workload.most_cores
        most_holders = self._most_holders()
        nodes = int(np.diff(problem.routes.first_hop).max()) + 1
        columns = CORE + (nodes if self.switches else 1)
        exposure_words = len(problem.tasks.failures)
        worker = Worker(
            rows=state.Rows(
                holders=np.zeros((rows, most_holders), np.int64),
                held=np.zeros(rows, np.int64),
                busy=np.zeros((rows, self.words), np.uint64),
                turn=np.full(rows, -1, np.int64),
                version=np.ones(rows, np.int64),
                starts=np.zeros((rows, len(self.durations), self.words), np.uint64),
                has_starts=np.zeros((rows, len(self.durations)), np.bool_),
                starts_version=np.zeros((rows, len(self.durations)), np.int64),
            ),
            scratch=state.Scratch(
                least=np.zeros(nodes),
                rest=np.zeros(nodes),
                came=np.zeros((nodes, 2), np.int64),
                chosen=np.zeros((nodes, 2), np.int64),
                open=np.zeros((problem.band.lanes + 1, self.words), np.uint64),
                next_option=np.zeros(len(self._formats), np.int64),
                barred=np.zeros(exposure_words, np.uint64),
                blocking=np.zeros(self.slots + 1),
                visited=np.zeros(legs, np.int64),
            ),
            legs=np.zeros((legs, columns), np.int64),
            leg_count=np.zeros(tasks, np.int64),
            old_legs=np.zeros((legs, columns), np.int64),
            old_count=np.zeros(tasks, np.int64),
            best_legs=np.zeros((legs, columns), np.int64),
            best_count=np.zeros(tasks, np.int64),
            is_changed=np.ones(tasks, np.bool_),
            value=np.zeros(tasks),
            old_value=np.zeros(tasks),
            worth=np.zeros(tasks),
            exposure=np.zeros((tasks, exposure_words), np.uint64),
            penalty=np.ones(tasks),
            touched_in=np.zeros(tasks, np.int64),
            placed_in=np.zeros(tasks, np.int64),
            is_waiting=np.zeros(tasks, np.bool_),
            touched=np.zeros(tasks, np.int64),
            waiting=np.zeros(tasks, np.int64),
            to_fill=np.zeros(tasks, np.int64),
            counts=np.zeros(state.LEFT_OUT + 1, np.int64),
            totals=np.full(state.BEST_LOST + 1, inf),
            random=generator(*seeds),
        )
        worker.legs[:], worker.leg_count[:] = self._first_legs(columns)
        return worker

    def _most_holders(self) -> int:
        """The most legs on one row. A carrier passes a row once, and most rows hold no slot twice."""
        room = np.diff(self.problem.tasks.first_leg).tolist()
        given = map(len, self.layout)
        most = sum(
            max(had, min(pair)) for had, *pair in zip(given, room, self.ways.most_carriers, strict=True)
        )
        return most if self.problem.band.overlaps else min(most, self.slots // self.durations[0] + 1)

    def _first_legs(self, columns: int) -> tuple[Longs, Longs]:
        problem = self.problem
        first_hop, first_leg = problem.routes.first_hop.tolist(), problem.tasks.first_leg.tolist()
        table = np.zeros((first_leg[-1], columns), np.int64)
        for task, legs in enumerate(self.layout):
            family, carriers = self.ways.family[task], way_of(legs)
            for place, (leg, placed, carrier) in enumerate(legs):
                if task in self.fixed:
                    path, sent_as = leg.mode.path, self._formats.index(leg.format, self._first_kept)
                else:
                    path, sent_as = (
                        path_of(carriers[carrier]),
                        self._kinds[family.formats] + family.formats.index(leg.format),
                    )
                route = self._paths[path, family.demand.duplex]
                hop = first_hop[route] + path.index(leg.mode.path[0])
                cores = placed.cores if self.switches else placed.cores[:1]
                row = route, hop, hop + len(leg.mode.path), sent_as, placed.start, carrier, *cores
                table[first_leg[task] + place, : len(row)] = row
        return table, _ints(map(len, self.layout))

    def best_layout(self, worker: Worker) -> Layout:
        """The best layout that a worker has had."""
        first_hop, first_leg = self.problem.routes.first_hop.tolist(), self.problem.tasks.first_leg.tolist()
        layout = []
        for task, count in enumerate(worker.best_count.tolist()):
            rows = worker.best_legs[first_leg[task] : first_leg[task] + count].tolist()
            legs = []
            for route, first, end, sent_as, start, carrier, *cores in sorted(
                rows, key=lambda r: (r[CARRIER], r[FIRST])
            ):
                path, duplex = self._known[route]
                leg = self.ways.leg(
                    path[first - first_hop[route] : end - first_hop[route]], duplex, self._formats[sent_as]
                )
                by_hop = cores[: end - first] if self.switches else cores * (end - first)
                legs.append(
                    PlacedLeg(leg, Placement(leg.mode, start, tuple(by_hop) if any(by_hop) else ()), carrier)
                )
            layout.append(self.layout[task] if task in self.fixed else tuple(legs))
        return layout


def fits(ways: Ways, top: int) -> bool:
    """Whether the arrays for a ceiling are of a size that the kernels can take."""
    workload = ways.workload
    durations = {each.duration for kind in {family.formats for family in ways.families} for each in kind}
    row_bytes = len(durations) * (top // 8 + 24)
    if workload.constraints.lifetimes or workload.sharing.working:
        row_bytes += 8 * len(workload.tasks)
    rates = (each.rate for kind in {family.formats for family in ways.families} for each in kind)
    is_small = max(top, *durations) <= WAY_SEARCH.most_slots and max(*ways.need, *rates) < LARGEST
    has_routes = any(family.routes for family in ways.families)
    return (
        is_small
        and has_routes
        and row_bytes * workload.processors * workload.most_cores <= WAY_SEARCH.most_bytes
    )


def _ints(values: Iterable[Any]) -> Longs:
    return np.fromiter(values, np.int64)


def _words(sets: Sequence[int], words: int) -> Words:
    """Sets of bits as rows of so many words."""
    packed = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(packed, "<u8").astype(np.uint64).reshape(len(sets), words)


def _shrunk(amounts: list[list[int]]) -> tuple[int, NDArray[np.int64]]:
    """Amounts that are halved, rounding up, until they are below `LARGEST`, after the number of halvings."""
    shift = max(0, max(map(max, amounts)).bit_length() - LARGEST.bit_length() + 1)
    return shift, np.array([[-(-amount >> shift) for amount in row] for row in amounts], np.int64)
