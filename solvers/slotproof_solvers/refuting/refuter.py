"""Which questions to put to the search: what horizon, and which of the tasks."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from attrs import evolve

from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.job import Job
from slotproof_solvers.refuting.cores import can_branch_on_cores
from slotproof_solvers.refuting.demand_weights import best_weights
from slotproof_solvers.refuting.items import (
    Item,
    common,
    independent_parts,
    listed,
    on_each_core,
    with_listed_modes,
)
from slotproof_solvers.refuting.params import CORES, REFUTER
from slotproof_solvers.refuting.search import Search
from slotproof_solvers.refuting.tree import ClosedError, hopeless_horizon, refutation
from slotproof_solvers.refuting.work import OutOfWorkError, Work
from slotproof_solvers.view.constraints import band_edges, set_bits
from slotproof_solvers.view.scheduling import Mode, Placement, Task, Workload, grain
from slotproof_verify.certificates import DemandWeight, DemandWeights
from slotproof_verify.network import Network, width_with
from slotproof_verify.scope import without_bands

Question = Callable[[int, Work], bool]
"""Tries to refute a horizon, and says whether it did."""


class Refuter:
    """Puts questions to the search on behalf of one job, and offers what comes of them.

    Attributes:
        items: The tasks whose modes could all be listed.
        workload: The job's, with those modes.
        options: The number of modes of all items.
        grain: The checker rounds a bound up to a multiple of this, so no horizon in between needs a proof.
        subset: The items that are ordered. It grows by those that do not fit around its schedules.
    """

    def __init__(self, job: Job, work: Work) -> None:
        self.job = job
        self.items = listed(job.workload, work.share(REFUTER.listing_share))
        self.workload = with_listed_modes(job.workload, self.items)
        self.options = sum(len(item.options) for item in self.items)
        self.grain = _checkers_grain(job.workload)
        self.by_task = {item.task: item for item in self.items}
        self.subset: list[Item] = []
        self._extend_subset(self._hardest_first()[: REFUTER.first_subset])

    def _extend_subset(self, items: list[Item]) -> None:
        """Add items to the subset. A shared backup brings its working item, on which its sharing rests."""
        pending = list(items)
        inside = {item.task for item in self.subset}
        for item in pending:
            if item.task not in inside:
                inside.add(item.task)
                self.subset.append(item)
                working = self.workload.working.get(item.task)
                if item.shared and working in self.by_task:
                    pending.append(self.by_task[working])

    def run(self, work: Work, weigh: bool, search: bool) -> None:
        """Run the stages that apply: demand weights if `weigh`, and the refutations if `search`."""
        flexible = len(self.items) < self.options
        order = search and can_branch_on_cores(self.items, self.workload)
        beyond_subset = len(self.subset) < len(self.items) or not order
        may_fail_by_routes = flexible or bool(self.workload.partners)
        routes_matter = may_fail_by_routes and beyond_subset and self.options <= REFUTER.most_options_to_route

        stages: list[tuple[Callable[[Work], None], float]] = []
        if weigh:
            share = REFUTER.weighing_share if flexible else REFUTER.fixed_weighing_share
            stages.append((self.weigh_demands, share))
        if search and routes_matter:
            stages.append((partial(self.climb, self.refute_routing), REFUTER.routing_share))
        if order:
            stages.append((self.descend, REFUTER.descending_share))
            stages.append((partial(self.climb, self.refute), 1.0))
        for stage, share in stages:
            if self.items and not self.job.settled:
                with suppress(OutOfWorkError):
                    stage(work.share(share))

    def _hardest_first(self) -> list[Item]:
        """Long items that are sure to need a busy processor."""
        load = [0] * self.workload.processors
        sure = {item.task: list(set_bits(common(item.options))) for item in self.items}
        for item in self.items:
            for processor in sure[item.task]:
                load[processor] += item.options[0].duration

        def hardness(item: Item) -> int:
            duration = item.options[0].duration
            busiest = max((load[processor] for processor in sure[item.task]), default=duration)
            return duration * busiest**2

        return sorted(self.items, key=hardness, reverse=True)

    def _highest(self) -> int:
        """The longest horizon worth refuting."""
        return hopeless_horizon(self.workload) if self.job.makespan is None else self.job.makespan - 1

    def weigh_demands(self, work: Work) -> None:
        """Offer demand weights for each independent part."""
        if max(self.workload.network.cores) > 1 and not self._few_cores_to_choose():
            return
        for part in independent_parts(self.items, self.workload):
            sizes = [item.options[0].duration if item.counted else 0 for item in part]
            if sum(sizes) <= self.job.lower:
                continue
            choices = [
                [bits for option in item.options for bits in on_each_core(option, self.workload)]
                for item in part
            ]
            if found := best_weights(sizes, choices, max(1, self.job.lower), work):
                weights, cap = found
                names = [self.workload.tasks[item.task].demand.id for item in part]
                entries = [DemandWeight(names[j], weight) for j, weight in weights.items()]
                self.job.offer_bound(DemandWeights(0, entries, cap))

    def _few_cores_to_choose(self) -> bool:
        choices = self.options * max(self.workload.network.cores)
        return not self.workload.instance.core_switching and choices <= CORES.most_choices_to_weigh

    def descend(self, work: Work) -> None:
        """Find ever shorter schedules, until the horizon just below one is refuted."""
        tried = None
        while not self.job.settled and self._highest() != tried:
            tried = self._highest()
            self.refute(tried, work)

    def climb(self, refute: Question, work: Work) -> None:
        """Refute ever longer horizons, from the bound up. The stride doubles until a question fails."""
        job = self.job
        highest = self._highest()
        stride = max(1, (highest - job.lower) // REFUTER.first_stride)
        while not job.settled and job.lower <= highest:
            horizon = min(job.lower + stride - 1, highest)
            try:
                refuted = refute(horizon, work.share(REFUTER.leap_share) if stride > 1 else work)
            except OutOfWorkError:
                # Go on if only the leap's share is used up. This raises again if all the work is.
                work.spend(0)
                refuted = False
            if refuted:
                stride *= 2
            else:
                highest = horizon - 1
                stride = max(1, (horizon - job.lower) // 2)
            highest = min(highest, self._highest())

    def refute_routing(self, horizon: int, work: Work) -> bool:
        """Try to refute a horizon by routes and loads alone, and say whether that worked."""
        routing = self._search(self.items, horizon, work, routes_only=True)
        return routing is None and self.job.lower > horizon

    def refute(self, horizon: int, work: Work) -> bool:
        """Try to refute a horizon by a subset, and say whether that worked.

        Where the subset fits, what does not fit around its schedule joins it. A full schedule is offered.
        """
        workload = self.workload
        order = [j for j, task in enumerate(workload.tasks) if task.modes]
        order.sort(key=lambda j: -workload.tasks[j].modes[0].duration)
        while len(self.subset) <= REFUTER.largest_subset:
            schedule: list[Placement | None] = [None] * len(workload.tasks)
            for part in independent_parts(self.subset, workload):
                if (placements := self._search(part, horizon, work)) is None:
                    return self.job.lower > horizon or self.job.infeasible
                for item, placed in zip(part, placements, strict=True):
                    schedule[item.task] = placed
            work.spend(10 * self.options)
            filled = first_fit(workload, order, given=schedule, horizon=horizon)
            outside = (j for j in order if filled[j] is None and schedule[j] is None)
            left_out = [self.by_task[j] for j in outside if j in self.by_task]
            if not left_out:
                self.job.offer(first_fit(workload, order, given=filled))
                break
            self._extend_subset(left_out[: 1 + len(self.subset) // REFUTER.subset_growth])
        return False

    def _search(
        self, items: list[Item], horizon: int, work: Work, routes_only: bool = False
    ) -> list[Placement] | None:
        """Search for placements. None where there are none; the proof of that has then been offered."""
        horizon -= horizon % self.grain
        try:
            return Search(items, self.workload, horizon, work, routes_only).run()
        except ClosedError as closed:
            self.job.offer_bound(refutation(closed, items, self.workload, horizon))
            return None


def _checkers_grain(workload: Workload) -> int:
    """The grain of the whole instance, with the limits that the solvers have dropped."""
    if workload.constraints.band_edges:
        # A proof that uses an edge is not rounded up.
        return 1
    instance = workload.instance
    extra = instance.padding + workload.guard
    formats = instance.modulations or [None]
    sizes = {width_with(demand, modulation) + extra for demand in instance.demands for modulation in formats}
    unrouted = tuple(Task(demand, (), complete=False) for demand in instance.demands)
    constraints = evolve(workload.constraints, band_edges=band_edges(instance))
    whole = Workload(instance, Network(without_bands(instance)), unrouted, constraints)
    return grain(whole, (Mode((), size, ()) for size in sizes))
