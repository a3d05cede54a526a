"""Each task's best way in an empty network, and first fit of those."""

from math import inf

from slotproof_solvers.job import Job, NotCoveredError
from slotproof_solvers.priorities.params import STAGES
from slotproof_solvers.search.way_fit import ORDERS, WayFit, in_order
from slotproof_solvers.search.way_passes import without_clashes
from slotproof_solvers.view.layouts import SUMS, sums_of
from slotproof_solvers.view.scheduling import OutOfTimeError
from slotproof_solvers.view.valuation import Valuation, tariff_for
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Way, legs_of, way_of


class FirstWays:
    """The way that is best for each task by the objectives, whatever other tasks hold.

    Args:
        job: Its fixed tasks have the ways of its layout.
        is_needed: Whether there is no plan without them, so that they are worth passing a short limit for.

    Attributes:
        pricer: What found them.
        ways: That of each task, or None if none was found.

    Raises:
        NotCoveredError: The demands would take too many carriers.
        OutOfTimeError: The time ended first.
    """

    def __init__(self, job: Job, *, is_needed: bool = True) -> None:
        self.job = job
        view = job.ways
        highest_rates = (max(each.rate for each in family.formats) for family in view.family)
        if (
            sum(need // rate for need, rate in zip(view.need, highest_rates, strict=True))
            > STAGES.most_carriers
        ):
            cause = f"the demands would take more than {STAGES.most_carriers:,} carriers"
            raise NotCoveredError(cause, "Are their rates in Gb/s?")
        self._budget = job.budget.at_least(STAGES.first_ways_seconds if is_needed else 0)
        # Taking few slots keeps the span low and blocks little, so slot-hops stand in for those objectives.
        sums = [name if name in SUMS else "slot-hops" for name in job.objectives]
        self.pricer = Pricer(Valuation(view, tariff_for(view, sums)), self._budget.expired)
        self.ways = [self._way(task) for task in range(len(view.need))]
        self._least = sums_of(view, [leg for way in self.ways for leg in legs_of(way or ())])

    def _way(self, task: int) -> Way | None:
        if self._budget.expired():
            raise OutOfTimeError
        if self.job.layout is not None and task in self.job.fixed:
            return way_of(self.job.layout[task])
        found = self.pricer.way(task)
        return None if found is None else found[1]

    @property
    def are_matched(self) -> bool:
        """Whether the job's layout places every task, and has no more of any named sum than these ways."""
        job = self.job
        return job.carries_all and all(job.figures[n] <= self._least[n] for n in job.objectives if n in SUMS)

    def offer_first_fits(self, *, more_will_follow: bool) -> None:
        """Fit the ways around any legs that the job starts with, and then afresh in some orders.

        Args:
            more_will_follow: Whether better searches come next. Then little time goes on tasks whose best
                ways do not fit.
        """
        job, horizon = self.job, self.job.workload.horizon
        advised = without_clashes(self.pricer, self.ways, self._budget)
        ceiling = inf if horizon is None else horizon
        patient = self._budget.share(STAGES.hurry_share if more_will_follow else 1)
        must_end = self._budget.at_least(STAGES.first_fit_seconds)
        is_large = more_will_follow and len(advised) > STAGES.many_tasks

        def offer(fit: WayFit, order: list[int]) -> None:
            def hurry() -> bool:
                return patient.expired() or (is_large and len(fit.strayed) > STAGES.most_strays)

            def stop() -> bool:
                is_hopeless = is_large and not job.allow_blocked and len(fit.left_out) > STAGES.most_strays
                return is_hopeless or must_end.expired()

            job.offer_layout(fit.fill(order, advised, hurry, stop))

        if job.layout is not None:
            offer(WayFit(job, self.pricer, ceiling, job.layout), in_order(advised, ORDERS[0]))
            if job.fixed or (self.are_matched and job.objectives[0] != "span"):
                return
        for key in ORDERS:
            offer(fit := WayFit(job, self.pricer, ceiling), in_order(advised, key))
            if is_large or patient.expired() or (more_will_follow and len(fit.strayed) > STAGES.few_strays):
                break
