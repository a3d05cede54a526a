"""Crowded networks with every key, replanned under many limits. Each state on the way must pass the check."""

from random import Random

import pytest
from attrs import evolve

from slotproof import Band, Demand, Disjoint, Instance, Lightpath, Link, Modulation, Plan, solve
from slotproof.report.changes import change_lines
from slotproof_solvers.first_fit import first_fit, sorted_order
from slotproof_solvers.job import Budget
from slotproof_solvers.live.params import PhaseParams
from slotproof_solvers.live.problem import live_problem
from slotproof_solvers.live.search import LiveSearch
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import to_plan
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.live.old_plan import judge_old_plan
from tests import naive
from tests.slotproof.jobs.live import cases

NODES = "ABCDE"
LINKS = ["AB", "BC", "CD", "DE", "EA", "AC", "BD", "CE"]

pytestmark = pytest.mark.usefixtures("without_compiled_search")


def random_demands(random, count):
    def now_and_then(value, otherwise=None, chance=0.1):
        return value if random.random() < chance else otherwise

    for number in range(count):
        source, target, other = random.sample(NODES, 3)
        size = now_and_then({"gbps": 100}, {"width": random.randint(1, 3)}, chance=0.3)
        working = Demand(
            f"d{number}",
            source,
            target,
            **size,
            duplex=now_and_then(True, False),
            align=now_and_then(2, 1),
            max_km=now_and_then(9),
            arrives=now_and_then(1),
            departs=now_and_then(random.randint(1, 3)),
            **now_and_then({random.choice(["via", "avoid"]): [other]}, {}),
        )
        yield working
        if random.random() < 0.7:
            yield evolve(working, id=f"b{number}", protects=working.id, shared=random.random() < 0.9, via=())


def random_case(seed):
    """An instance, and a plan for an earlier one in which some demands were absent, narrower or have gone."""
    random = Random(seed)
    keys = {
        "guard": 1,
        "padding": 1,
        "capacity": random.randint(6, 14),
        "cores": random.choice([2, 40]),
        "core_switching": True,
        "bands": [Band("C", 1, 9), Band("L", 10, 30)],
        "modulations": [Modulation("near", 2, 100), Modulation("far", 20, 50)],
        "disjoint": [Disjoint(["d0", "d1"], random.choice(["link", "node", "risk"]))],
    }
    links = [
        Link(*ends, km=random.randint(1, 3), risks=["duct"] * (random.random() < 0.15)) for ends in LINKS
    ]
    chosen = {key: value for key, value in keys.items() if random.random() < 0.25}
    earlier = Instance(links, random_demands(random, 7), **chosen)
    workload = to_workload(earlier)
    plan = to_plan(workload, first_fit(workload, sorted_order(workload, "input"), horizon=workload.horizon))
    lift = random.choice([0, 2, 4])
    top_core = (earlier.cores or 1) - 1
    paths = [
        evolve(path, start=path.start + lift, core=path.core or top_core if seed % 2 else path.core)
        for path in plan.lightpaths
        if path.demand[1] != "6"
    ]
    grown = random.choice([None, "d2", "b3"])
    demands = [
        evolve(d, width=4, gbps=None) if d.id == grown else d for d in earlier.demands if d.id[1] != "5"
    ]
    return evolve(earlier, demands=demands), Plan(paths), random


@pytest.mark.parametrize("seed", range(20, 60))
def test_no_replanning_crashes_and_every_state_passes(seed, monkeypatch):
    if seed % 3 == 1:
        monkeypatch.setattr("slotproof_solvers.live.fitting.PHASES", PhaseParams(quick_fit_from=1))
    instance, old, random = random_case(seed)
    limit = random.choice([0, 1, 2, 3, 5, 8, 100, None])
    allow_blocked = random.random() < 0.5
    result = solve(instance, start_from=old, max_changes=limit, allow_blocked=allow_blocked, moves=8_000)
    if result.plan is None:
        assert not allow_blocked
        return
    assert naive.span_if_valid(instance, result.plan, allow_blocked=allow_blocked) == result.span
    assert result.changes.within_limit
    cases.replay(instance, old, result)


def test_a_backup_that_shares_goes_down_before_its_working_lightpath_and_comes_back_after_it():
    links = [Link(*ends) for ends in ("AB", "CD", "XY")]
    demands = [Demand("w", "A", "B", 2), Demand("v", "C", "D", 1)]
    demands += [Demand(f"{name}2", "X", "Y", 1, protects=name, shared=True) for name in "wv"]
    instance = Instance(links, demands, capacity=2)
    old = Plan(Lightpath(d.id, [d.source, d.target], 0, 1) for d in demands)
    result = solve(instance, start_from=old, max_changes=0, method="first-fit")
    changes = result.changes
    steps = [(step.action, step.demand) for step in changes.steps]
    assert steps == [("release", "w2"), ("release", "w"), ("set-up", "w"), ("set-up", "w2")]
    assert (changes.count, changes.of_kind("interrupted"), changes.outages) == (0, ("w2",), ("w2",))
    assert "(OUTAGE; a backup may share slots only while" in "".join(change_lines(changes, 0))
    cases.replay(instance, old, result)


def test_a_broken_lightpath_on_the_slots_of_its_own_backup_is_released_and_set_up_again():
    links = [Link(*ends) for ends in ("AB", "AC", "CB")]
    demands = [Demand("w", "A", "B", 3), Demand("b", "A", "B", 3, protects="w", shared=True)]
    old = Plan([Lightpath("w", [*"ACB"], 4), Lightpath("b", [*"ACB"], 3)])
    result = solve(Instance(links, demands, capacity=6), start_from=old, max_changes=0, method="first-fit")
    assert [(step.action, step.demand) for step in result.changes.steps] == [
        ("release", "w"),
        ("set-up", "w"),
    ]


def test_an_old_lightpath_may_be_on_a_core_that_the_demands_do_not_need():
    instance = Instance([Link("A", "B")], [Demand(name, "A", "B", 1) for name in "xy"], cores=19)
    old = Plan([Lightpath("x", ["A", "B"], 0, core=18)])
    result = solve(instance, start_from=old, max_changes=0, moves=1_000)
    assert (result.span, result.plan.lightpaths[0].core) == (1, 18)


def test_attempts_that_keep_failing_at_once_do_not_grow_without_end():
    """`high` has no lower place, so each attempt at a lower span fails in its first move."""
    links = [Link("A", "B", unusable=[(0, 9)]), Link("C", "D")]
    demands = [
        Demand("high", "A", "B", 1),
        *(Demand(n, "C", "D", 1, arrives=n, departs=n + 1) for n in range(40)),
    ]
    instance = Instance(links, demands)
    old = judge_old_plan(instance, Plan([]))
    problem = live_problem(to_workload(instance), old.sound, old.valid, 5, [None], traffic(instance))
    search = LiveSearch(problem, 0, False, lambda makespan: None)
    search.first_fit(Budget())
    search.improve(Budget())
    assert search.best.score.makespan == 10


@pytest.mark.parametrize(("limit", "blocked"), [(0, ("b",)), (1, ())])
def test_a_quick_first_plan_moves_a_working_lightpath_that_leaves_its_backup_no_route(
    monkeypatch, limit, blocked
):
    monkeypatch.setattr("slotproof_solvers.live.fitting.PHASES", PhaseParams(quick_fit_from=1))
    links = [Link(*ends) for ends in ("SA", "AB", "BT", "SB", "AT")]
    instance = Instance(links, [Demand("w", "S", "T", 1), Demand("b", "S", "T", 1, protects="w")])
    old = judge_old_plan(instance, Plan([Lightpath("w", [*"SABT"], 0)]))
    problem = live_problem(to_workload(instance), old.sound, old.valid, limit, [None], traffic(instance))
    search = LiveSearch(problem, 0, True, lambda makespan: None)
    search.first_fit(Budget())
    assert search.best.plan.blocked == blocked
