"""Routing a demand and its backup as a pair, under prices on links and cliques."""

from itertools import combinations
from random import Random

import pytest
from attrs import evolve

from slotproof import Demand, Instance, Lightpath, Link, Plan, solve
from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.clique_routing import CliqueRouter
from slotproof_solvers.search.priced_fit import PricedFit
from slotproof_solvers.view.roles import shorter_working
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import makespan, to_plan, to_schedule
from tests import naive


def links_of(text):
    return [Link(word[0], word[1], km=int(word[2:]) if word[2:] else None) for word in text.split()]


def protected(demands, shared=False):
    return [*demands, *(evolve(d, id=f"{d.id}:backup", protects=d.id, shared=shared) for d in demands)]


def advised(instance):
    """The advice after a short run, and the span of first fit on the advised routes alone."""
    workload = to_workload(instance)
    job = Job(workload, None, Budget(moves=5_000))
    guide = CliqueRouter(job).run(job.budget, 1)
    tasks = tuple(
        task._replace(modes=(mode,)) for task, mode in zip(workload.tasks, guide.routing, strict=True)
    )
    schedule = first_fit(evolve(workload, tasks=tasks), range(len(tasks)))
    assert naive.span_if_valid(instance, to_plan(workload, schedule)) == makespan(schedule)
    return job, guide, makespan(schedule)


def test_a_clique_is_broken_up_though_no_link_is_relieved():
    """Three routes through a star meet pairwise. One can go round, over a link as full as the star's."""
    links = links_of("AH BH CH AX XY YB")
    demands = [
        Demand(a + b, a, b, 5, duplex=True, avoid=["X"] * (a + b != "AB")) for a, b in ("AB", "BC", "CA")
    ]
    instance = Instance(links, [*demands, Demand("full", "X", "Y", 5, duplex=True, avoid=["H"])])
    assert advised(instance)[2] == 10


def test_shared_backups_gather_where_they_can_share():
    """Each pair has a detour of its own, but that is as full as the working links."""
    links = links_of("AB CD AX CX XY YB YD AP PB CQ QD")
    pairs = protected([Demand("ab", "A", "B", 4), Demand("cd", "C", "D", 4)], shared=True)
    fixed = [Demand(a + b, a, b, 4, routes=[[a, b]]) for a, b in ("AP", "CQ")]
    assert advised(Instance(links, [*pairs, *fixed]))[2] == 4


@pytest.mark.parametrize("seed", range(6))
def test_the_advice_keeps_every_rule(seed):
    random = Random(seed)
    chords = random.sample([(a, b) for a, b in combinations(range(8), 2) if 1 < b - a < 7], 7)
    ends = [*((node, (node + 1) % 8) for node in range(8)), *chords]
    links = [Link(a, b, km=random.randint(1, 9)) for a, b in ends]

    def demand(name, keys):
        source, target, node = random.sample(range(8), 3)
        limits = {key: [node] for key in keys}
        return Demand(name, source, target, random.randint(1, 4), duplex=random.random() < 0.5, **limits)

    pairs = protected([demand(f"p{n}", []) for n in range(10)], shared=seed % 2 == 0)
    instance = Instance(links, [*pairs, *(demand(f"r{n}", [["via", "avoid"][n % 2]]) for n in range(6))])
    job, guide, _ = advised(instance)
    PricedFit(job, guide).one_pass(job.budget, 1)
    assert naive.span_if_valid(instance, to_plan(job.workload, job.schedule)) == job.makespan
    result = solve(instance, method="search", moves=6_000)
    assert naive.span_if_valid(instance, result.plan) == result.span


@pytest.mark.parametrize("method", ["first-fit", "auto"])
@pytest.mark.parametrize("shared", [False, True])
def test_a_shortest_route_that_leaves_no_backup_is_given_up(method, shared):
    instance = Instance(links_of("SA AB BT SC CD DB AE EF FT"), protected([Demand("d", "S", "T", 1)], shared))
    routes = {"".join(path.route) for path in solve(instance, method=method, moves=100).plan.lightpaths}
    assert routes == {"SCDBT", "SAEFT"}


def working_route(instance, **options):
    return "".join(solve(instance, moves=100, **options).plan.lightpaths[0].route)


@pytest.mark.parametrize("method", ["first-fit", "auto"])
@pytest.mark.parametrize(("links", "shorter"), [("AB9 AC1 CB1", "ACB"), ("AB AC CB", "AB")])
def test_the_working_route_is_the_shorter_in_km_or_else_in_hops(method, links, shorter):
    demand = Demand("d", "A", "B", 1, routes=[[*"ACB"], [*"AB"]] if shorter == "AB" else None)
    assert working_route(Instance(links_of(links), protected([demand])), method=method) == shorter


def test_roles_stay_where_the_two_differ_or_are_in_service():
    links, (working, backup) = links_of("AB9 AC1 CB1"), protected([Demand("d", "A", "B", 1)])
    assert working_route(Instance(links, [evolve(working, avoid=["C"]), backup])) == "AB"
    start = Plan([Lightpath("d", [*"AB"], 0), Lightpath("d:backup", [*"ACB"], 0)])
    assert working_route(Instance(links, [working, backup]), start_from=start) == "AB"


@pytest.mark.parametrize(("second_start", "first_working"), [(0, "AB"), (1, "AXYB")])
def test_a_shared_backup_becomes_the_working_route_only_if_it_shares_nothing(second_start, first_working):
    pairs = protected([Demand("ab", "A", "B", 1), Demand("cd", "C", "D", 1)], shared=True)
    instance = Instance(links_of("AB9 CD1 AX1 CX1 XY1 YB1 YD1"), pairs)
    places = zip(pairs, ["AB", "CD", "AXYB", "CXYD"], [0, 0, 0, second_start], strict=True)
    workload = to_workload(instance)
    schedule = to_schedule(workload, Plan([Lightpath(d.id, [*route], start) for d, route, start in places]))
    plan = to_plan(workload, shorter_working(workload, schedule))
    assert "".join(plan.lightpaths[0].route) == first_working
    assert naive.span_if_valid(instance, plan) == second_start + 1
