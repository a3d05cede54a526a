"""More routes for each family, drawn as the cheapest under prices with noise."""

from functools import partial
from math import inf
from random import Random

from slotproof_solvers.job import Budget
from slotproof_solvers.search.way_params import WAY_POOLS
from slotproof_solvers.view.paths import Path, PathFinder
from slotproof_solvers.view.restricted import RestrictedSearch
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Family


def grow(pricer: Pricer, rounds: int, random: Random, budget: Budget) -> None:
    """Add to the pools of the families that do not list their routes."""
    ways = pricer.ways
    free = [family for family in ways.families if family.listed is None]
    tied = {ways.family[task]: partners for task, partners in ways.partners.items()}
    hops = sum(len(path) for family in free for path in family.routes)
    for turn in range(rounds):
        finders: dict[bool, PathFinder] = {}
        km_share = random.lognormvariate(0, WAY_POOLS.km_noise)
        spread = WAY_POOLS.noise * (turn + 1) / rounds
        for family in free:
            if budget.expired() or hops > WAY_POOLS.most_hops:
                return
            if len(family.routes) >= WAY_POOLS.most_routes:
                continue
            demand = family.demand
            if demand.duplex not in finders:
                lengths = [
                    length * random.lognormvariate(0, spread) for length in pricer.lengths(family, km_share)
                ]
                finders[demand.duplex] = PathFinder(ways.network, lengths, demand.duplex)
            finder, may_search = finders[demand.duplex], turn % WAY_POOLS.searched_every == 0
            path = finder.shortest(demand.source, demand.target)
            found = [path] if path and ways.network.allows(demand, path) else []
            if may_search and not found:
                found = _searched(pricer, family, finder, 0)
            if may_search and family in tied:
                other, mask = random.choice(tied[family])
                theirs = found if ways.family[other] is family else list(ways.family[other].routes)
                if theirs:
                    barred = ways.workload.constraints.exposure(random.choice(theirs)) & mask
                    found = found + _searched(pricer, family, finder, barred)
            hops += sum(len(path) for path in found if path not in family.routes)
            family.routes.update(dict.fromkeys(found))


def _searched(pricer: Pricer, family: Family, finder: PathFinder, barred: int) -> list[Path]:
    """The cheapest allowed route that none of the barred failures cuts, if a brief search finds one."""
    ways, demand = pricer.ways, family.demand
    lengths = list(finder.lengths)
    cut = [arc for arc, bits in enumerate(ways.workload.constraints.exposures) if bits & barred]
    for arc in (*cut, *pricer.avoided(family)):
        lengths[arc] = inf
    search = RestrictedSearch(finder, demand, lengths, ways.kms(demand.duplex))
    return search.cheapest(1, pricer.furthest(family), partial(pricer.is_served, family), brief=True).paths
