"""Bounds for protected networks: tolls for disjoint routes, and weights under failures.

`program` is the linear program whose duals they are, `pricing` finds its routes, and `ascent` runs the two in
turn. A large workload gets its weights from a sample, and then the tolls that suit those weights.
"""

import time
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.protection.ascent import Ascent, tolls_under
from slotproof_solvers.bounds.protection.certificate import to_certificate
from slotproof_solvers.bounds.protection.pricing import Graphs
from slotproof_solvers.bounds.protection.program import Duals, ProtectionProgram
from slotproof_solvers.bounds.protection.routes import is_simple
from slotproof_solvers.bounds.protection.traffic import Bundle, Flow, bundles_of, sample_of
from slotproof_solvers.bounds.weights import whole_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.mode_table import Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode

Shares = Mapping[Flow, list[tuple[Mode, float]]]


class Advice(NamedTuple):
    """What the program has learnt, for the searches to start from.

    Attributes:
        resources: What the prices are of.
        prices: For each resource, the sum of its weights. Many are 0.
        routes: For unshared demands, their modes with their shares. Like demands have one list, whose shares
            add up to their number at most. In a large workload, some demands have none.
    """

    resources: Resources
    prices: Reals
    routes: dict[str, list[tuple[Mode, float]]]


def run(job: Job, budget: Budget) -> Advice | None:
    """Offer the best tolls and failures that the budget allows. The tasks must be alive at one instant."""
    bundles = bundles_of(job.workload)
    flows = dict.fromkeys(chain.from_iterable(bundles), 1)
    protected = sum(bool(first.groups or first.backups) for first, *_ in bundles)
    if not protected and not any(flow.tasks[0].demand.via for flow in flows):
        return None
    graphs = Graphs(job.workload)
    size = _sample_size(budget, groups=sum(bool(first.groups) for first, *_ in bundles))
    many_protected = protected >= max(PROTECTION.fewest_to_sample, PROTECTION.sample_ratio * size)
    if many_protected or len(bundles) > PROTECTION.most_bundles:
        return _through_sample(job, bundles, sample_of(bundles, job.workload, size), graphs, budget)
    ascent = Ascent(job, ProtectionProgram(flows, Resources(job.workload)), graphs)
    ascent.run(budget)
    return _conclude(ascent, ascent.best, ascent.program.all_shares(), budget)


def _sample_size(budget: Budget, groups: int) -> int:
    """With a budget of moves, the result may not depend on the clock."""
    if budget.moves is not None:
        return PROTECTION.largest_sample
    affordable = PROTECTION.sample_per_second * (budget.seconds_left - PROTECTION.seconds_per_group * groups)
    return int(min(PROTECTION.largest_sample, max(PROTECTION.smallest_sample, affordable)))


def _through_sample(
    job: Job, bundles: Sequence[Bundle], sample: Mapping[Flow, float], graphs: Graphs, budget: Budget
) -> Advice | None:
    """Weigh by a sample, and add everyone's tolls. The whole program follows if there seems to be time."""
    began = time.monotonic()
    ascent = Ascent(job, ProtectionProgram(sample, Resources(job.workload)), graphs)
    grouped = [bundle for bundle in bundles if bundle[0].groups]
    ascent.run(budget.share(PROTECTION.sample_share) if grouped else budget)
    if ascent.hopeless or not ascent.lower:
        return _conclude(ascent, ascent.best, {}, budget)
    expected = PROTECTION.whole_cost * ascent.program.stretch * (time.monotonic() - began)

    resources = ascent.program.resources
    prices = ascent.best.total(len(resources))
    tolls, routes = tolls_under(prices, resources, grouped, graphs, ascent.before_replay(budget))
    duals = Duals(ascent.best.weights, {**ascent.best.tolls, **tolls})
    shares = {**ascent.program.all_shares(), **routes}
    if budget.moves is None and expected + ascent.replay_seconds > budget.seconds_left:
        return _conclude(ascent, duals, shares, budget)

    program = ProtectionProgram(dict.fromkeys(chain.from_iterable(bundles), 1), resources)
    for flow, modes in shares.items():
        for mode, _ in modes:
            program.add_route(flow, mode)
    whole = Ascent(job, program, graphs, start=duals)
    whole.run(budget)
    if not whole.lower and not whole.hopeless:
        return _conclude(ascent, duals, shares, budget)
    return _conclude(whole, whole.best, program.all_shares() if program.linear.values else shares, budget)


def _conclude(ascent: Ascent, duals: Duals, shares: Shares, budget: Budget) -> Advice | None:
    """Offer the duals, unless they prove nothing new or could not be replayed in time, and give advice."""
    job, resources = ascent.job, ascent.program.resources
    # Where no plan exists the duals prove a huge span, which says something only beside a capacity.
    if ascent.hopeless and job.workload.horizon is not None:
        job.offer_bound(to_certificate(resources, duals))
    if ascent.hopeless or not ascent.lower:
        return None
    in_time = budget.moves is not None or ascent.replay_seconds <= job.budget.seconds_left
    if whole_bound(ascent.lower) > job.lower and in_time and not budget.stop.is_set():
        job.offer_bound(to_certificate(resources, duals))
    routes = {
        task.demand.id: [(mode, share) for mode, share in modes if is_simple(mode, job.workload)]
        for flow, modes in shares.items()
        for task in flow.tasks
    }
    return Advice(resources, duals.total(len(resources)), routes)
