"""Column generation for the program for protection: solve it, price its duals, and add what it lacks."""

import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from math import inf, isclose
from statistics import fmean

import numpy as np
from attrs import evolve

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.protection.pricing import Graphs, Pricing, give_backups_routes
from slotproof_solvers.bounds.protection.program import Duals, ProtectionProgram
from slotproof_solvers.bounds.protection.traffic import Bundle, Cut, Flow, Group, cuts_of
from slotproof_solvers.bounds.weights import whole_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.mode_table import Reals, lost_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode


class Ascent:
    """Column generation on one program, which keeps the duals that prove most.

    Args:
        job: Whose bound is sought.
        program: Of its flows, or of a sample of them.
        graphs: Of its workload.
        start: The first duals to try, or None for equal weights on all links.

    Attributes:
        best: The duals that prove most.
        lower: What they prove, as a makespan before rounding. It is 0 until some have been priced.
        hopeless: Whether a failure leaves some demand no way at all, which ends the work.
    """

    def __init__(
        self, job: Job, program: ProtectionProgram, graphs: Graphs, start: Duals | None = None
    ) -> None:
        self.job = job
        self.program = program
        self.graphs = graphs
        resources = program.resources
        self.best = start or Duals({None: np.full(len(resources), 1 / sum(resources.room))}, {})
        self.lower = 0.0
        self.hopeless = False
        self._pricing_seconds: list[float] = []
        self._most_kept = 0.0
        self._cuts = cuts_of(job.workload.network) if any(flow.backups for flow in program.routes) else []
        self._tried = dict.fromkeys(filter(None, self.best.weights))
        for cut in self._tried:
            program.add_failure(cut)

    @property
    def replay_seconds(self) -> float:
        """How long the checker is expected to take, judging by how long pricing does."""
        return PROTECTION.replay_cost * self.program.stretch * fmean(self._pricing_seconds or [0])

    def before_replay(self, budget: Budget) -> Budget:
        """Shorten a budget by what the replay needs. With a budget of moves, the clock may not decide."""
        kept = self.replay_seconds if budget.moves is None else 0
        return evolve(budget, deadline=budget.deadline - min(kept, self._most_kept))

    def run(self, whole_budget: Budget) -> None:
        """Improve the duals until nothing is left to add. The end of the budget is kept for the replay."""
        program = self.program
        self._most_kept = PROTECTION.most_for_replay * whole_budget.seconds_left
        self._try(self.best, whole_budget)
        step = PROTECTION.step
        for _ in range(PROTECTION.most_rounds):
            budget = self.before_replay(whole_budget)
            if self.hopeless or self._meets_plan() or not self._solve(budget):
                return
            stuck = self._gap() <= PROTECTION.close
            if not stuck:
                # Simplex duals jump between corners; a point on the way from the best finds better routes.
                duals = program.duals()
                if step < 1:
                    duals = self.best.towards(duals, step, len(program.resources))
                added = self._try(duals, budget)
                stuck = step == 1 and not added
                step = PROTECTION.step if added > PROTECTION.few_routes * len(program.routes) else 1
            if not self.hopeless and (stuck or self._gap() < PROTECTION.near):
                changed = self._keep_one_risk()
                self._drop_idle_failures()
                changed = changed or self._add_junctions() or self._add_failures()
                if stuck and not changed:
                    return

    def _meets_plan(self) -> bool:
        makespan = self.job.makespan
        return self.program.stretch == 1 and makespan is not None and whole_bound(self.lower) >= makespan

    def _solve(self, budget: Budget) -> bool:
        program = self.program
        give_backups_routes(program, self.graphs, self.best, budget)
        if self.job.workload.has_downtime:
            program.count_downtime_below(self._length())
        return program.solve(budget)

    def _length(self) -> float:
        return max(self.job.lower, whole_bound(self.lower))

    def _gap(self) -> float:
        """By what share the program's load could still raise the bound."""
        load = self.program.load
        return 0 if whole_bound(load) <= whole_bound(self.lower) else 1 - self.lower / load

    def _try(self, duals: Duals, budget: Budget) -> int:
        """Price all flows, keep the duals if they prove most, and count the new routes."""
        program, resources = self.program, self.program.resources
        total = duals.total(len(resources))
        if not total.any():
            return 0
        began = time.monotonic()
        pricing = Pricing(program, self.graphs, duals)
        needed = pricing.needed(program.routes, budget)
        if needed == inf:
            self.best = duals
            self.hopeless = True
        elif needed is not None:
            self._pricing_seconds.append(time.monotonic() - began)
            lost = total @ lost_below(resources, self._length())
            # The tie-break flatters every route a little.
            proved = float((needed + lost) / (total @ resources.room)) * PROTECTION.cheaper
            if proved > self.lower:
                self.best = duals
                self.lower = proved
        return pricing.added

    def _add_junctions(self) -> bool:
        """Junctions seldom bind before the first failures do, so those go first."""
        return bool(self._tried or not self._cuts) and self.program.add_junctions()

    def _keep_one_risk(self) -> bool:
        """Drop all but the risk with most weight, since the checker charges a route for only one of them."""
        weights = self.program.duals().weights
        risks = [cut for cut in weights if cut and cut.risk is not None]
        lesser = sorted(risks, key=lambda cut: weights[cut].sum())[:-1]
        for cut in lesser:
            self.program.drop_failure(cut)
        return bool(lesser)

    def _drop_idle_failures(self) -> None:
        """A failure without weights only slows the program."""
        weighed = self.program.duals().weights.keys() | self.best.weights.keys()
        for cut in list(self.program.scenarios):
            if cut is not None and cut not in weighed:
                self.program.drop_failure(cut)

    def _add_failures(self) -> bool:
        """Add the failures that hit most protected load, with a preference for those on dear links."""
        count = min(PROTECTION.failures_per_round, PROTECTION.most_failures - len(self._tried))
        if count <= 0 or not self._cuts:
            return False
        resources = self.program.resources
        total = self.best.total(len(resources))
        dearness = (total / total.max())[resources.row_of]
        promise = {
            cut: load * (1 + PROTECTION.dear_preference * float(dearness[list(cut.arcs)].max()))
            for cut, load in self._load_hit().items()
        }
        ranked = sorted(promise, key=promise.__getitem__, reverse=True)
        # A risk hits more than any of its links, and would crowd them out.
        risks = [cut for cut in ranked if cut.risk is not None][: count // 2]
        chosen = [*risks, *(cut for cut in ranked if cut.risk is None)][:count]
        for cut in chosen:
            self.program.add_failure(cut)
            self._tried[cut] = None
        return bool(chosen)

    def _load_hit(self) -> dict[Cut, float]:
        """For each failure that has not been tried, the load with shared backups that it would hit."""
        cuts_at: defaultdict[int, list[Cut]] = defaultdict(list)
        for cut in self._cuts:
            for arc in () if cut in self._tried else cut.arcs:
                cuts_at[arc].append(cut)
        hit: defaultdict[Cut, float] = defaultdict(float)
        for flow, modes in self.program.all_shares().items():
            for mode, share in modes if flow.backups else ():
                for cut in dict.fromkeys(cut for arc in mode.path for cut in cuts_at[arc]):
                    hit[cut] += self.program.routes[flow].count * share * mode.duration
        return hit


def tolls_under(
    prices: Reals, resources: Resources, bundles: Sequence[Bundle], graphs: Graphs, budget: Budget
) -> tuple[dict[Group, dict[int, float]], dict[Flow, list[tuple[Mode, float]]]]:
    """Find the best tolls under fixed prices, and the routes that go with them, for as many as time allows.

    No bundle then bears on another, so a few at a time make a small program.
    """
    tolls: dict[Group, dict[int, float]] = {}
    shares: dict[Flow, list[tuple[Mode, float]]] = {}
    for first in range(0, len(bundles), PROTECTION.bundles_at_once):
        flows = list(chain.from_iterable(bundles[first : first + PROTECTION.bundles_at_once]))
        program = ProtectionProgram(dict.fromkeys(flows, 1), resources, prices=prices)
        priced = Duals({None: prices}, {})
        pricing = Pricing(program, graphs, priced)
        changed = flows
        for _ in range(PROTECTION.most_rounds):
            if pricing.needed(changed, budget) is None or not program.solve(budget):
                return tolls, shares
            duals = program.duals()
            changed = [flow for flow in flows if _tolls_differ(flow, duals, pricing.duals)]
            pricing.duals = duals
            if not changed:
                break
        tolls.update(pricing.duals.tolls)
        shares.update(program.all_shares())
    return tolls, shares


def _tolls_differ(flow: Flow, one: Duals, other: Duals) -> bool:
    for group in flow.groups:
        these, those = one.tolls.get(group, {}), other.tolls.get(group, {})
        if these.keys() != those.keys() or not all(isclose(these[link], those[link]) for link in these):
            return True
    return False
