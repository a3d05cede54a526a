"""Putting a claim to every instance of one size, on several cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event, Lock

import numpy as np
from attrs import define, field

from slotproof.jobs.conjecture.claims import Claim
from slotproof.jobs.small.catalogue import Demands
from slotproof.jobs.small.sizes import Size
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import Engine
from slotproof_solvers.small.measuring import NO, UNSETTLED
from slotproof_solvers.small.space import Rows

STEPS = 200_000
"""For one instance. What needs more is left to `solve`."""
MOST_KEPT = 1_000
WORTH_SHARING = 20_000
POLL_SECONDS = 0.1


@define
class Listing:
    """One pass through a size.

    Attributes:
        allowance: The most instances that it may try.
        tried: Those that it has tried.
        breaking: The first that breaks the claim. It is the same for any number of workers.
        hard: Some of those that were not settled.
        unsettled: The number of all those.
        cut_short: Whether it ended for lack of time or allowance.
    """

    size: Size
    claim: Claim
    engine: Engine
    budget: Budget
    allowance: float
    tried: int = 0
    breaking: Demands | None = None
    hard: list[Demands] = field(factory=list)
    unsettled: int = 0
    cut_short: bool = False
    _lock: Lock = field(factory=Lock, init=False)
    _abandoned: Event = field(factory=Event, init=False)

    def run(self, workers: int, on_tick: Callable[[], None]) -> None:
        if self.size.estimate < WORTH_SHARING:
            self._work(0, 1)
            return
        shares = workers if self.size.estimate <= self.allowance else 1
        with ThreadPoolExecutor(shares) as threads:
            running = [threads.submit(self._work, share, shares) for share in range(shares)]
            try:
                while wait(running, POLL_SECONDS).not_done:
                    on_tick()
            finally:
                self._abandoned.set()
            for thread in running:
                thread.result()

    def _work(self, share: int, shares: int) -> None:
        space, inequalities = self.size.catalogue.space, np.array(self.claim.without_span, np.int64)
        for rows in self.engine.listed(self.size.walk(share, shares)):
            while len(rows.kinds):
                if self.breaking is not None and self._rank(rows.demands(0)) > self._rank(self.breaking):
                    return
                allowed = int(min(len(rows.kinds), self.allowance - self.tried))
                if allowed <= 0 or self._must_stop():
                    self.cut_short = True
                    return
                outcomes = self.engine.judged(space, rows.picked(slice(allowed)), inequalities, STEPS)
                self._note(rows, outcomes)
                rows = rows.picked(slice(len(outcomes), None))
            if self._must_stop():
                self.cut_short = True
                return

    def _must_stop(self) -> bool:
        return self.budget.expired() or self._abandoned.is_set()

    def _note(self, rows: Rows, outcomes: np.ndarray) -> None:
        breaking = [rows.demands(row) for row in np.flatnonzero(outcomes == NO)[:1]]
        hard = np.flatnonzero(outcomes == UNSETTLED)
        with self._lock:
            self.tried += len(outcomes)
            self.unsettled += len(hard)
            self.hard += [rows.demands(row) for row in hard[: MOST_KEPT - len(self.hard)]]
            self.breaking = min(filter(None, [self.breaking, *breaking]), key=self._rank, default=None)

    @staticmethod
    def _rank(demands: Demands) -> list[tuple[int, int]]:
        """Its place in the order of the enumeration."""
        return [(-width, kind) for kind, width in demands]
