"""What `solve` hands over when it has a plan to start from."""

import time
from collections.abc import Callable

from attrs import evolve, frozen

from slotproof.base.results import Progress, Result
from slotproof.jobs.searching import SearchOptions, find_bound, find_plan
from slotproof_solvers.job import Budget
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Violation

Listener = Callable[[Progress], None]


@frozen
class Request:
    """The options of `solve`, the limit on changes, and the faults of the old plan's file."""

    options: SearchOptions
    limit: int | None
    faults: tuple[Violation, ...] = ()

    def _for(self, seconds: float | None, listener: Listener | None) -> SearchOptions:
        now = time.monotonic()
        budget = Budget(now + (seconds or float("inf")), self.options.budget.moves)
        return evolve(self.options, budget=budget, began=now, keep_routes=False, on_progress=listener)

    def solved(
        self, instance: Instance, hint: Plan, seconds: float | None, listener: Listener | None
    ) -> Result:
        return find_plan(instance, hint, self._for(seconds, listener))

    def bound(self, instance: Instance, plan: Plan, seconds: float | None) -> Certificate:
        return find_bound(instance, plan, self._for(seconds or 10, None))
