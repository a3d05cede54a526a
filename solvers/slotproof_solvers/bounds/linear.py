"""Link weights as the duals of the least-load linear program.

The program routes every commodity, fractionally, so that the highest load on a core is least. Its dual
prices on links and junctions are the weights that prove most. Routes are added by column generation.
"""

import time

import numpy as np

from slotproof_solvers.bounds.params import LEAST_LOAD
from slotproof_solvers.bounds.program import ABOVE, INFINITY, Program
from slotproof_solvers.bounds.weights import Prices, offer_prices, offer_rounded, whole_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.commodities import Commodities
from slotproof_solvers.view.mode_table import ModeTable, lost_below
from slotproof_solvers.view.resources import Resources


class LeastLoad(Program):
    """The least-load program. Column 0 is the load that no core passes.

    Attributes:
        whole: All commodities of the job. `commodities` is either these or a sample of them.
        length: The makespan below which downtime counts as load.
        best: The prices that are worth most so far.
        seconds: The time that `improve` has taken.
    """

    def __init__(self, job: Job, commodities: Commodities, resources: Resources, whole: Commodities) -> None:
        super().__init__(commodities, resources)
        self.job = job
        self.whole = whole
        self.length = float(job.lower)
        self.best: Prices | None = None
        self.seconds = 0.0

    @property
    def sampled(self) -> bool:
        """Whether the program is of a sample only."""
        return self.commodities is not self.whole

    @property
    def prices(self) -> Prices:
        """The best prices, or equal ones if there are none yet."""
        return np.ones(len(self.resources)) if self.best is None else self.fitted(self.best)

    def supply(self, resources: range) -> None:
        if not resources.start:
            self.highs.addCol(1.0, 0.0, INFINITY, 0, [], [])
        for resource in resources:
            self.highs.changeCoeff(self.row(resource), 0, -self.resources.room[resource])

    def worth(self, prices: Prices) -> float:
        """The bound that prices would give, before rounding, if the pools held every mode."""
        table = self.table
        needed = table.counts @ table.cheapest(table.costs(prices))
        lost = prices @ lost_below(self.resources, self.length)
        return float((needed + lost) / (prices @ self.resources.room))

    def fitted(self, prices: Prices) -> Prices:
        """Extend prices with 0 for the junctions that have been added since."""
        return np.pad(prices, (0, len(self.resources) - len(prices)))

    def improve(self, budget: Budget, *, exact: bool) -> float:
        """Find the `best` prices and return their worth. Stop once a fractional routing fits within that."""
        began = time.monotonic()
        # A sample may be lighter than the whole, so a bound of the whole says nothing of it.
        known = 0.0 if self.sampled else float(self.job.lower)
        lower, has_downtime = known, self.job.workload.has_downtime
        for _ in range(LEAST_LOAD.most_rounds):
            if has_downtime:
                self._count_downtime_below(whole_bound(lower))
            solution = self.solve(budget)
            if solution is None or not solution.prices.any():
                break
            load = solution.value * self.scale
            before = lower
            candidates = [solution.prices]
            if self.best is not None:
                # Simplex duals jump between corners; prices halfway to the best so far find better routes.
                candidates.append((solution.prices + self.fitted(self.best)) / 2)
                lower = max(known, min(lower, self.worth(self.fitted(self.best))))
            for prices in candidates:
                if whole_bound(load) > whole_bound(lower):
                    self.least_costs(prices, budget, exact=exact)
                    # Where the time ended first, the pools are short of routes and flatter the prices.
                    if (value := self.worth(prices)) > lower and not budget.expired():
                        self.best = prices
                        lower = value
            if whole_bound(load) > whole_bound(lower) and (self.add_modes(solution) or lower > before):
                continue
            if self.add_junctions(solution, max(load, whole_bound(lower)) * ABOVE):
                continue
            if not has_downtime or whole_bound(lower) == self.length:
                break
        self.seconds += time.monotonic() - began
        return lower

    def _count_downtime_below(self, length: float) -> None:
        self.length = length
        for resource, amount in enumerate(lost_below(self.resources, length)):
            self.highs.changeRowBounds(self.row(resource), -INFINITY, -amount / self.scale)


def run(job: Job, budget: Budget, *, sample_will_do: bool = False) -> LeastLoad:
    """Offer the best link weights that the budget allows, and return their program.

    Any weights prove something, and those that suit a sample of the demands nearly suit them all. So a large
    program is first solved on a sample. The whole follows if there seems to be time, unless `sample_will_do`.
    """
    whole = Commodities(job.workload)
    resources = Resources(job.workload)
    size = _sample_size(budget)
    if len(whole.tasks) < LEAST_LOAD.sample_ratio * size:
        return _solve_whole(job, whole, resources, budget)
    program = _solve_sample(job, whole.sample(size), resources, whole, budget)
    if not sample_will_do:
        follow_up(program, budget)
    return program


def follow_up(sample: LeastLoad, budget: Budget) -> None:
    """Solve the whole program of which this was a sample, if there seems to be time for that."""
    job, whole = sample.job, sample.whole
    expected = LEAST_LOAD.whole_cost * sample.seconds * len(whole.tasks) / len(sample.commodities.tasks)
    in_time = budget.moves is not None or expected < budget.seconds_left
    if in_time and not job.finished():
        _solve_whole(job, whole, Resources(job.workload), budget)


def _solve_whole(job: Job, whole: Commodities, resources: Resources, budget: Budget) -> LeastLoad:
    """Solve the program of all commodities, and offer its weights.

    Routes are priced roughly at first, and exactly only if the checker then finds a cheaper one.
    """
    if not whole.sparing:
        budget = budget.at_least(LEAST_LOAD.least_seconds)
    smooth = _warm_start(whole, resources, budget)
    program = LeastLoad(job, whole, resources, whole)
    for exact in (False, True):
        promised = whole_bound(program.improve(budget, exact=exact))
        if program.best is not None:
            offer_prices(job, program.resources, program.fitted(program.best), program.worth)
        elif budget.expired() and not whole.sparing and not budget.stop.is_set():
            # Time ran out before any prices were tried. The smooth ones still give a fair bound.
            offer_rounded(job, program.resources, program.fitted(smooth), program.worth)
        if job.lower >= promised or job.finished() or budget.expired():
            break
    return program


def _solve_sample(
    job: Job, sample: Commodities, resources: Resources, whole: Commodities, budget: Budget
) -> LeastLoad:
    smooth = _warm_start(sample, resources, budget)
    program = LeastLoad(job, sample, resources, whole)
    # Without this, a large instance on a short limit would have next to no bound.
    program.improve(budget.at_least(LEAST_LOAD.least_seconds), exact=False)
    prices = smooth if program.best is None else program.best
    if not budget.stop.is_set():
        offer_rounded(job, program.resources, program.fitted(prices), program.worth)
    return program


def _sample_size(budget: Budget) -> int:
    """With a budget of moves, the result may not depend on the clock."""
    if budget.moves is not None:
        return LEAST_LOAD.largest_sample
    affordable = LEAST_LOAD.sample_per_second * budget.seconds_left
    return int(min(LEAST_LOAD.largest_sample, max(LEAST_LOAD.smallest_sample, affordable)))


def _warm_start(commodities: Commodities, resources: Resources, budget: Budget) -> Prices:
    """Grow the pools under prices that rise smoothly with load, and return the last of those."""
    for sharpness in LEAST_LOAD.warm_start_sharpness:
        prices = ModeTable.of(commodities, resources).smooth_prices(sharpness, LEAST_LOAD.warm_start_rounds)
        commodities.grow(resources, prices.tolist(), budget.expired)
    return prices
