"""First fit of ways, under every key and with no compiled code.

A task takes the way that it is advised if that fits. Otherwise it takes carriers one at a time, each the
cheapest that fits along a route of its pool, and last of all it looks for a route through what is free.
"""

from collections.abc import Callable, Iterable, Sequence
from math import inf

from slotproof_solvers.job import Job
from slotproof_solvers.search.way_params import WAY_FIT
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.spectrum import Spectrum
from slotproof_solvers.view.valuation import Option, cheapest_way
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Carrier, Layout, Leg, PlacedLeg, Way, legs_of, rates_for

Stop = Callable[[], bool]


class WayFit:
    """A layout that grows by one task at a time.

    Args:
        job: Its fixed tasks are placed as they are in its layout.
        pricer: Says which carriers are cheap.
        ceiling: The time by which every leg must end.
        given: Legs to start from.

    Attributes:
        layout: As it stands.
        strayed: The tasks that did not get the way that they were advised.
        left_out: Those that found no place at all.
    """

    def __init__(self, job: Job, pricer: Pricer, ceiling: float, given: Layout = ()) -> None:
        self.ways = ways = pricer.ways
        self.pricer = pricer
        self.ceiling = ceiling
        self.fixed = job.fixed
        self.layout: list[tuple[PlacedLeg, ...]] = [()] * len(ways.need)
        self.strayed: list[int] = []
        self.left_out: set[int] = set()
        self._spectrum = Spectrum(ways.workload, ways.time_for_all + max(map(_end, given), default=0))
        self._reserved: dict[int, int] = {}
        if not given and job.layout:
            given = [legs if task in job.fixed else () for task, legs in enumerate(job.layout)]
        for task in ways.workload.working_first(range(len(given))):
            self._book(task, given[task])

    def fill(self, order: Iterable[int], advised: Sequence[Way | None], hurry: Stop, stop: Stop) -> Layout:
        """Place the tasks that are left out, pinned ones first and backups last.

        Args:
            order: The tasks.
            advised: The way to try first for each. Routes are kept open for those that must be disjoint.
            hurry: Once it is true, only the advised ways are tried.
            stop: Once it is true, the rest are left out.
        """
        ways, workload = self.ways, self.ways.workload
        self._reserved = {task: ways.exposure(legs_of(advised[task] or ())) for task in ways.partners}
        pinned_first = sorted(order, key=lambda task: workload.tasks[task].pinned is None)
        for task in workload.working_first(pinned_first):
            if stop():
                break
            if not self.layout[task] and workload.working.get(task) not in self.left_out:
                way = advised[task]
                if not (way and self._take(task, way)):
                    self.strayed.append(task)
                    if not hurry():
                        self._fit_beside_partners(task)
            self._reserved.pop(task, None)
            if not self.layout[task]:
                self.left_out.add(task)
        return self.layout

    def improve(self, stop: Stop) -> bool:
        """Give each task in turn the cheapest way that fits beside all others. True if any gained."""
        self._reserved = {}
        excess = {}
        for task, legs in enumerate(self.layout):
            if stop():
                return False
            if legs and task not in self.fixed and (cheapest := self.pricer.way(task)):
                excess[task] = self._value(task) * (1 - WAY_FIT.least_gain) - cheapest[0]
        improved = False
        for task in sorted(excess, key=excess.__getitem__, reverse=True):
            if excess[task] <= 0 or stop():
                break
            improved |= self._improve(task)
        return improved

    def _improve(self, task: int) -> bool:
        """What a shared backup may overlap rests on its working route, so it is placed anew too."""
        tasks = [task, *self._spectrum.shared_backups(task)]
        if not self.fixed.isdisjoint(tasks):
            return False
        before = {each: self.layout[each] for each in tasks}
        value = sum(map(self._value, tasks))
        self._reserved = {each: self._spectrum.exposure(each) for each in tasks}
        for each in tasks:
            self._lift(each)
        refitted = all(self._fit_beside_partners(each) for each in tasks if before[each])
        self._reserved = {}
        if refitted and sum(map(self._value, tasks)) < value * (1 - WAY_FIT.least_gain):
            return True
        for each in tasks:
            self._lift(each)
        for each in tasks:
            self._book(each, before[each])
        return False

    def _value(self, task: int) -> float:
        return self.pricer.valuation.of_legs(each.leg for each in self.layout[task])

    def _book(self, task: int, legs: tuple[PlacedLeg, ...]) -> None:
        self.layout[task] = legs
        for each in legs:
            self._spectrum.book(task, each.placed)

    def _lift(self, task: int) -> None:
        self._spectrum.lift(task)
        self.layout[task] = ()

    def _barred(self, task: int, *, reserved: bool = False) -> int:
        """The failures that cut a task's partners, and perhaps the routes kept for those not yet placed."""
        barred = 0
        for other, mask in self.ways.partners.get(task, ()):
            if self.layout[other]:
                barred |= self._spectrum.exposure(other) & mask
            elif reserved:
                barred |= self._reserved.get(other, 0) & mask
        return barred

    def _take(self, task: int, way: Way) -> bool:
        """Place a task in a way, if all of that fits."""
        if task in self.ways.partners and self.ways.exposure(legs_of(way)) & self._barred(task):
            return False
        return all(self._add(task, carrier) for carrier in way)

    def _add(self, task: int, carrier: Carrier) -> bool:
        """Place one more carrier of a task. If it does not fit, the whole task is lifted."""
        legs = self.layout[task]
        number = legs[-1].carrier + 1 if legs else 0
        for leg in carrier:
            if (placed := self._spectrum.under(task, leg.mode, self.ceiling)) is None:
                self._lift(task)
                return False
            self._spectrum.book(task, placed)
            self.layout[task] += (PlacedLeg(leg, placed, number),)
        return True

    def _fit_beside_partners(self, task: int) -> bool:
        barred = dict.fromkeys([self._barred(task, reserved=True), self._barred(task)])
        return any(self._fit(task, bits) for bits in barred)

    def _fit(self, task: int, barred: int) -> bool:
        """Place a task carrier by carrier, on routes that none of the barred failures cuts."""
        family, left = self.ways.family[task], self.ways.need[task]
        exposure = self.ways.workload.constraints.exposure
        while left > 0:
            routes = [path for path in family.routes if not exposure(path) & barred]
            option = self._next_carrier(task, left, routes)
            for rate in reversed(rates_for(family, left)) if option is None else ():
                if option := self._next_carrier(task, left, self._open_routes(task, barred, rate)):
                    break
            if option is None or not self._add(task, option.carrier):
                self._lift(task)
                return False
            left -= option.rate
        return True

    def _next_carrier(self, task: int, left: int, routes: list[Path]) -> Option | None:
        """Of the carriers that fit, the cheapest together with what the rest would cost at best."""
        family, valuation = self.ways.family[task], self.pricer.valuation
        floors = {}
        for path in routes:
            for rate in rates_for(family, left):
                if option := self.pricer.along(family, path, rate):
                    floors[path, rate] = option
        cheapest = {option.rate: option for option in sorted(floors.values(), key=lambda o: -o.value)}
        rests: dict[int, float] = {}

        def total(option: Option) -> float:
            if option.rate < left and option.rate not in rests:
                rests[option.rate] = (cheapest_way([*cheapest.values()], left - option.rate) or (inf,))[0]
            return option.value + rests.get(option.rate, 0.0)

        best, least = None, inf
        for (path, rate), floor in sorted(floors.items(), key=lambda item: total(item[1])):
            if total(floor) >= least:
                break
            fitting = floor if all(self._fits(task, leg) for leg in floor.carrier) else None
            if fitting is None and self._has_room(task, path, rate):
                fitting = valuation.along(family, path, rate, lambda leg: self._fits(task, leg))
            if fitting is not None and total(fitting) < least:
                best, least = fitting, total(fitting)
        return best

    def _fits(self, task: int, leg: Leg) -> bool:
        return self._spectrum.under(task, leg.mode, self.ceiling) is not None

    def _has_room(self, task: int, path: Path, rate: int) -> bool:
        """Whether a carrier fits along a path if it is regenerated wherever it may be."""
        while path:
            stretch = self.ways.last_stretch(path)
            if not self._stretch_fits(task, stretch, rate):
                return False
            path = path[: -len(stretch)]
        return True

    def _stretch_fits(self, task: int, stretch: Path, rate: int) -> bool:
        family = self.ways.family[task]
        formats = (each for each in self.ways.reaching(family, stretch) if each.rate >= rate)
        narrowest = min(formats, key=lambda each: each.duration, default=None)
        return narrowest is not None and self._fits(
            task, self.ways.leg(stretch, family.demand.duplex, narrowest)
        )

    def _open_routes(self, task: int, barred: int, rate: int) -> list[Path]:
        """Search for a route with room for a carrier of this rate, and add it to the pool."""
        ways, family = self.ways, self.ways.family[task]
        if family.listed is not None:
            return []
        exposures = ways.workload.constraints.exposures
        known: dict[Path, bool] = {}

        def is_open(path: Path) -> bool:
            if barred and exposures[path[-1]] & barred:
                return False
            if (stretch := ways.last_stretch(path)) not in known:
                known[stretch] = self._stretch_fits(task, stretch, rate)
            return known[stretch]

        brief = len(ways.need) > WAY_FIT.few_tasks
        paths = (
            self.pricer.search(family, {})
            .cheapest(1, self.pricer.furthest(family), is_open, brief=brief)
            .paths
        )
        family.routes.update(dict.fromkeys(paths))
        return paths


def _end(legs: tuple[PlacedLeg, ...]) -> int:
    return max((each.placed.end for each in legs), default=0)


def _widest(way: Way) -> tuple[int, int]:
    legs = legs_of(way)
    return -max(leg.mode.duration for leg in legs), -sum(len(leg.mode.path) for leg in legs)


def _longest(way: Way) -> tuple[int, int]:
    return -max(len(leg.mode.path) for leg in legs_of(way)), _widest(way)[0]


def _largest(way: Way) -> tuple[int, int]:
    return -sum(leg.mode.duration * len(leg.mode.path) for leg in legs_of(way)), 0


ORDERS = (_longest, _widest, _largest)


def in_order(advised: Sequence[Way | None], key: Callable[[Way], tuple[int, int]]) -> list[int]:
    """All tasks by one of the `ORDERS` of their ways. Those with none come last."""
    return sorted(range(len(advised)), key=lambda task: key(way) if (way := advised[task]) else (0, 0))
