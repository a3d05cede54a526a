"""Finding tolls for disjoint routes and weights under failures, by column generation."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.protected_traffic import Cut, bundles_of, cuts_of
from slotproof_solvers.bounds.protection_pricing import Graphs, Pricing, give_backups_routes
from slotproof_solvers.bounds.protection_program import Duals, ProtectionProgram, padded
from slotproof_solvers.bounds.tolled_routes import is_simple
from slotproof_solvers.bounds.weights import arc_name, evidence, hubs, whole_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.mode_table import Reals, lost_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Failure,
    LinkWeights,
    ProtectionWeights,
    Tolls,
)


class Advice(NamedTuple):
    """What the program has learnt, for the searches to start from.

    Attributes:
        resources: What the prices are of.
        prices: For each resource, the sum of its weights. Many are 0.
        routes: For each unshared demand in the program, its modes with their shares. Like demands have one
            list, whose shares add up to their number.
    """

    resources: Resources
    prices: Reals
    routes: dict[str, list[tuple[Mode, float]]]


class Ascent:
    """Column generation on one program, which keeps the duals that prove most.

    Attributes:
        best: Those duals. They start as equal weights on all links.
        lower: What they prove, as a makespan before rounding.
    """

    def __init__(self, program: ProtectionProgram, graphs: Graphs, known: int) -> None:
        self.program = program
        self.graphs = graphs
        self.known = known
        resources = program.resources
        self.best = Duals({None: np.full(len(resources), 1 / sum(resources.room))}, {})
        self.lower = 0.0

    def run(self, budget: Budget, cuts: Sequence[Cut], most_junctions: int, enough: float) -> None:
        """Improve the duals until nothing is left to add, or they prove `enough`."""
        program = self.program
        step = PROTECTION.step
        for _ in range(PROTECTION.most_rounds):
            if not self._solve(budget):
                return
            if self._gap() > PROTECTION.close:
                # Simplex duals jump between corners; a point on the way from the best finds better routes.
                duals = program.duals()
                if step < 1:
                    duals = self.best.towards(duals, step, len(program.resources))
                added = self._try(duals, budget)
                if whole_bound(self.lower) >= enough:
                    return
                stuck = step == 1 and not added
                step = PROTECTION.step if added else 1
            else:
                stuck = True
            if stuck or self._gap() < PROTECTION.near:
                grown = self._add_failures(cuts) or program.add_junctions(most_junctions)
                if stuck and not grown:
                    return

    def _solve(self, budget: Budget) -> bool:
        program = self.program
        give_backups_routes(program, self.graphs, self.best, budget)
        if program.resources.workload.has_downtime:
            program.count_downtime_below(self._length())
        return solve_with_tolls(program, budget)

    def _length(self) -> float:
        return max(self.known, whole_bound(self.lower))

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
        pricing = Pricing(program, self.graphs, duals)
        needed = pricing.needed(program.routes, budget)
        if needed is not None:
            lost = total @ lost_below(resources, self._length())
            # The tie-break flatters every route a little.
            proved = float((needed * program.stretch + lost) / (total @ resources.room)) * PROTECTION.cheaper
            if proved > self.lower:
                self.best, self.lower = duals, proved
        return pricing.added

    def _add_failures(self, cuts: Sequence[Cut]) -> bool:
        """Add the failures that hit most protected load, with a preference for those on dear links."""
        program, resources = self.program, self.program.resources
        room = min(PROTECTION.failures_per_round, PROTECTION.most_failures + 1 - len(program.scenarios))
        fresh = [cut for cut in cuts if cut not in program.scenarios]
        if room <= 0 or not fresh:
            return False
        cuts_at: dict[int, list[Cut]] = {}
        for cut in fresh:
            for arc in cut.arcs:
                cuts_at.setdefault(arc, []).append(cut)
        hit: dict[Cut, float] = {}
        for flow, routes in program.routes.items():
            for mode, share in program.shares(routes) if flow.backups else ():
                for cut in dict.fromkeys(cut for arc in mode.path for cut in cuts_at.get(arc, ())):
                    hit[cut] = hit.get(cut, 0) + share * mode.duration
        total = self.best.total(len(resources))
        dearness = (total / total.max())[resources.row_of]

        def promise(cut: Cut) -> float:
            return hit[cut] * (1 + PROTECTION.dear_preference * float(dearness[list(cut.arcs)].max()))

        ranked = sorted(hit, key=promise, reverse=True)
        # The checker charges a route for only one of the risks that hit it, so a second would flatter.
        has_risk = any(cut and cut.risk is not None for cut in program.scenarios)
        risks = [] if has_risk else [cut for cut in ranked if cut.risk is not None][:1]
        chosen = [*risks, *(cut for cut in ranked if cut.risk is None)][:room]
        for cut in chosen:
            program.add_failure(cut)
        return bool(chosen)


def solve_with_tolls(program: ProtectionProgram, budget: Budget) -> bool:
    """Solve a program, adding rows until its groups are disjoint. False if the budget ends first."""
    while program.linear.solve(budget):
        if not program.add_tolls():
            return True
    return False


def run(job: Job, budget: Budget) -> Advice | None:
    """Offer the best tolls and failures that the budget allows. The tasks must be alive at one instant."""
    workload = job.workload
    bundles = bundles_of(workload)
    flows = list(chain.from_iterable(bundles))
    if not any(flow.groups or flow.backups or flow.tasks[0].demand.via for flow in flows):
        return None
    graphs = Graphs(workload)
    cuts = cuts_of(workload.network) if any(flow.backups for flow in flows) else []
    program = ProtectionProgram(flows, Resources(workload))
    ascent = Ascent(program, graphs, job.lower)
    ascent.run(
        budget.share(PROTECTION.program_share), cuts, PROTECTION.most_junctions, job.makespan or np.inf
    )
    if whole_bound(ascent.lower) > job.lower and not budget.stop.is_set():
        job.offer_bound(_certificate(program.resources, ascent.best))
    return _advice(ascent)


def _advice(ascent: Ascent) -> Advice | None:
    program, resources = ascent.program, ascent.program.resources
    if not ascent.lower:
        return None
    routes = {}
    for flow, known in program.routes.items():
        shares = [pair for pair in program.shares(known) if is_simple(pair[0], resources.workload)]
        routes.update({task.demand.id: shares for task in flow.tasks})
    return Advice(resources, ascent.best.total(len(resources)), routes)


def _certificate(resources: Resources, duals: Duals) -> Certificate:
    """Round the duals to whole numbers on one scale."""
    network = resources.workload.network
    total = duals.total(len(resources))
    scale = PROTECTION.largest_weight / total.max()
    parts = {}
    for cut, weights in duals.weights.items():
        if weights.max() > PROTECTION.negligible * total.max():
            parts[cut] = evidence(resources, map(Fraction, np.round(padded(weights, len(total)) * scale)))
    arcs, junctions = parts.pop(None, ([], []))
    junctions += hubs(resources.workload)
    failures = [
        Failure(on_arcs, risk=cut.risk, junctions=on_junctions)
        if cut.risk is not None
        else Failure(on_arcs, link=arc_name(network.arcs[min(cut.arcs)]), junctions=on_junctions)
        for cut, (on_arcs, on_junctions) in parts.items()
        if cut is not None
    ]
    tolls = []
    for group, by_link in duals.tolls.items():
        whole = ((network.arcs[link], round(toll * scale)) for link, toll in sorted(by_link.items()))
        if links := [ArcWeight(arc.tail, arc.head, toll, id=arc.link.id) for arc, toll in whole if toll]:
            tolls.append(Tolls(group, links))
    if not tolls and not failures:
        return LinkWeights(0, arcs, junctions=junctions)
    return ProtectionWeights(0, arcs, junctions=junctions, tolls=tolls, failures=failures)
