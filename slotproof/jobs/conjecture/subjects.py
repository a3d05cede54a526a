"""How near some instances come to breaking a claim, with or without an algorithm."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from attrs import define, field
from numpy.typing import NDArray

from slotproof.jobs.conjecture.claims import Claim
from slotproof.jobs.fuzz.findings import FuzzFailure
from slotproof.jobs.fuzz.trials import Runner, Trial
from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof_solvers.small.engine import Engine
from slotproof_solvers.small.measuring import EFFORT, HUGE, LOAD, OPTIMUM, UNSETTLED
from slotproof_solvers.small.space import Longs, Rows


class AlgorithmFailedError(Exception):
    """The algorithm gave no valid plan, so the claim has no meaning."""

    def __init__(self, failure: FuzzFailure) -> None:
        self.failure = failure


class Readings(NamedTuple):
    """For each instance: whether it is `settled` and `breaks` the claim, and what steers a search.

    Attributes:
        excess: By how much the claim is broken, in optima for each unit of its factors. Below 0 it holds.
        effort: The steps that the optimum took.
        load: The load.
    """

    settled: NDArray[np.bool_]
    breaks: NDArray[np.bool_]
    excess: NDArray[np.float64]
    effort: Longs
    load: Longs


@define
class Subject:
    """A claim, with the algorithm whose span it speaks of.

    Attributes:
        breaking_answers: The algorithm's trial on each instance that broke the claim. It may be random, so a
            counterexample keeps the plan that it gave then.
    """

    claim: Claim
    runner: Runner | None
    timeout: float
    breaking_answers: dict[object, Trial] = field(factory=dict)

    def read(self, catalogue: Catalogue, rows: Rows, engine: Engine, steps: int) -> Readings:
        values = engine.measured(
            catalogue.space, rows, steps, with_clique="clique" in self.claim.names
        ).values
        settled = values[:, OPTIMUM] != UNSETTLED
        quantities = np.where(settled[:, None], values, 0)
        trials = {}
        if self.runner is not None:
            trials = {row: self.trial(catalogue, rows.demands(row)) for row in np.flatnonzero(settled)}
        # The last column, the effort, gives way to the span.
        quantities[:, EFFORT] = 0
        if trials:
            quantities = quantities.astype(object)  # An algorithm's span may be any number.
        for row, trial in trials.items():
            settled[row] = trial.span is not None
            quantities[row, EFFORT] = trial.span or 0
        factors = np.array(self.claim.inequalities, quantities.dtype)
        sums = quantities @ factors[:, :-1].T + factors[:, -1]
        breaks = settled & (sums > 0).any(axis=1)
        for row in np.flatnonzero(breaks) if trials else ():
            self.breaking_answers[catalogue, *rows.demands(row)] = trials[row]
        scaled = np.clip(sums, -HUGE, HUGE) / np.maximum(1, abs(factors[:, :-1]).sum(axis=1))
        excess = scaled.astype(float).max(axis=1) / np.maximum(1, values[:, OPTIMUM])
        return Readings(settled, breaks, excess, values[:, EFFORT], values[:, LOAD])

    def trial(self, catalogue: Catalogue, demands: Demands) -> Trial:
        """Run the algorithm. A failure counts as `fuzz` counts it: a hang only if it repeats."""
        if self.runner is None:
            return Trial()
        if (known := self.breaking_answers.get((catalogue, *demands))) is not None:
            return known
        instance = catalogue.instance(demands)
        trial = self.runner.run(instance, self.timeout)
        if trial.failure is not None and trial.failure.kind == "hang":
            trial = self.runner.run(instance, self.timeout)
        if trial.failure is not None:
            raise AlgorithmFailedError(trial.failure)
        return trial


def in_every_order(demands: Demands) -> Iterator[Demands]:
    """Each different order of the demands."""
    if not demands:
        yield []
    for first in dict.fromkeys(demands):
        others = list(demands)
        others.remove(first)
        yield from ([first, *rest] for rest in in_every_order(others))
