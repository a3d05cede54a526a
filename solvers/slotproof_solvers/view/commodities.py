"""Tasks grouped into commodities, as in a multicommodity flow, each with a pool of routes that can grow."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from statistics import fmean

from attrs import evolve

from slotproof_solvers.view.all_pairs import AllPairs
from slotproof_solvers.view.params import ALL_PAIRS, ROUTING
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.router import Router, commodity_key
from slotproof_solvers.view.scheduling import Mode, Workload


class Commodities:
    """A commodity is a set of tasks that may take the same modes.

    Attributes:
        of_task: The commodity of each task.
        tasks: One task of each commodity.
        counts: The tasks that each stands for. In a sample, these need not be whole.
        modes: The pool of each: its modes that are known so far.
        sparing: Whether there are so many tasks that routes are searched for sparingly.
    """

    def __init__(self, workload: Workload, *, apart: bool = False) -> None:
        """Group the tasks. With `apart`, each is a commodity of its own."""
        self.workload = workload
        numbers: dict[object, int] = {}
        self.of_task = [
            numbers.setdefault(j if apart else commodity_key(task.demand), len(numbers))
            for j, task in enumerate(workload.tasks)
        ]
        self.tasks = list(dict(zip(self.of_task, workload.tasks, strict=True)).values())
        self.counts: list[float] = list(Counter(self.of_task).values())
        self.modes = [list(task.modes) for task in self.tasks]
        self.sparing = workload.is_large
        self._router = Router(workload.network, workload.guard)
        self._tried = [{mode.path for mode in task.modes} for task in self.tasks]
        for tied in workload.partners:
            self.add(self.of_task[tied], [mode.path for mode in workload.tasks[tied].modes])

    def add(self, commodity: int, paths: Iterable[Path]) -> list[Mode]:
        """Add those paths that are new and usable to a pool, and return their modes."""
        tried = self._tried[commodity]
        fresh = [path for path in dict.fromkeys(paths) if path not in tried]
        if not fresh:
            return []
        tried.update(fresh)
        modes = list(self._router.modes(self.tasks[commodity].demand, fresh))
        self.modes[commodity] += modes
        return modes

    def adopt(self, commodity: int, modes: Iterable[Mode]) -> None:
        """Add those modes that are new to a pool."""
        for mode in modes:
            if mode.path not in self._tried[commodity]:
                self._tried[commodity].add(mode.path)
                self.modes[commodity].append(mode)

    def grow(
        self, resources: Resources, prices: Sequence[float], stop: Callable[[], bool], *, exact: bool = False
    ) -> int:
        """Add a cheap mode to each pool, and count those that are new.

        Args:
            resources: What the prices are of.
            prices: One for each resource.
            stop: Once it is true, the remaining pools stay as they are.
            exact: Find the very cheapest mode of each, which takes about ten times as long.
        """
        by_arc = resources.arc_prices(prices)
        turns = resources.turn_prices(prices)
        left = {commodity for commodity, task in enumerate(self.tasks) if not task.complete}
        added = 0
        for members, finder in () if exact or stop() else self._batches:
            duplex = self.tasks[members[0]].demand.duplex
            for commodity, path in zip(
                members, finder.cheap_paths(by_arc, turns if duplex else {}), strict=True
            ):
                added += len(self.add(commodity, [path]))
            left.difference_update(members)
        if not left:
            return added
        sparing = self.sparing and not exact
        weight = ROUTING.km_weight * fmean(by_arc) if sparing else ROUTING.tie_break
        lengths = [price + weight * size for price, size in zip(by_arc, self._arc_sizes, strict=True)]
        router = Router(self.workload.network, self.workload.guard, lengths, turns)
        for commodity in sorted(left):
            if stop():
                break
            demand = self.tasks[commodity].demand
            if sparing and demand.routes is None and demand.restricted:
                paths = router.one_restricted(demand)
            else:
                paths = router.cheap_paths(demand)
            added += len(self.add(commodity, paths))
        return added

    def sample(self, size: int) -> "Commodities":
        """Draw about so many commodities, with counts that make up for the rest.

        The sample is systematic. All are lined up by the busiest arcs of their first routes, each as long
        as its load, and one is taken at every step. So the load on a busy cut is nearly that of the whole.
        """
        firsts = [pool[0] for pool in self.modes]
        load: Counter[int] = Counter()
        for mode in firsts:
            load.update(mode.processors)
        rank = {arc: place for place, (arc, _) in enumerate(load.most_common())}
        order = sorted(range(len(firsts)), key=lambda c: sorted(map(rank.__getitem__, firsts[c].processors)))
        work = [
            count * mode.duration * len(mode.path) for count, mode in zip(self.counts, firsts, strict=True)
        ]
        step = sum(work) / size
        counts: dict[int, float] = {}
        covered = step / 2
        for commodity in order:
            if work[commodity] >= step:
                counts[commodity] = self.counts[commodity]
                continue
            covered += work[commodity]
            if covered >= step:
                covered -= step
                counts[commodity] = self.counts[commodity] * step / work[commodity]
        sample = Commodities(evolve(self.workload, tasks=tuple(self.tasks[c] for c in counts)))
        sample.counts = list(counts.values())
        sample.sparing = self.sparing
        return sample

    @cached_property
    def _arc_sizes(self) -> list[float]:
        """What a short route has little of: km where widths depend on that, and else hops. The most is 1."""
        network = self.workload.network
        sizes = [float(arc.link.km or 0) if network.modulations else 1 for arc in network.arcs]
        longest = max(sizes) or 1
        return [size / longest for size in sizes]

    @cached_property
    def _batches(self) -> list[tuple[list[int], AllPairs]]:
        """The commodities that can be routed all at once: the duplex ones, and the others."""
        if len(self.workload.network.leaving) > ALL_PAIRS.most_nodes:
            return []
        batches: dict[bool, list[int]] = {}
        for commodity, (demand, _, complete) in enumerate(self.tasks):
            if not complete and demand.routes is None and not demand.restricted:
                batches.setdefault(demand.duplex, []).append(commodity)
        return [
            (members, AllPairs(self._router, [self.tasks[commodity].demand for commodity in members]))
            for members in batches.values()
        ]
