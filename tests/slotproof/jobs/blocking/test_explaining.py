"""Whether a blocked request had room, against trying every route, core and start."""

import json
from fractions import Fraction
from itertools import combinations, product
from random import Random
from types import SimpleNamespace

import pytest
from attrs import evolve
from hypothesis import given, settings
from hypothesis import strategies as st

from slotproof import (
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    Plan,
    Unmodelled,
    check,
    write_instance,
    write_plan,
)  # fmt: skip
from slotproof.formats.common.reading import Reading, Stated
from slotproof.jobs.blocking import explaining
from slotproof.report.blocking import blocking_lines
from tests import naive
from tests.strategies import EVERY_KEY, valid_plans


def has_room(instance, plan, demand):
    """Among the lightpaths that had arrived by then."""
    demands, now = {d.id: d for d in instance.demands}, naive.life_of(demand)[0]
    held = [
        naive.Held(instance, demands[p.demand], p, naive.cells_of(instance, demands[p.demand], p))
        for p in plan.lightpaths
    ]
    held = [one for one in held if one.life[0] <= now]
    for nodes, ids, width in naive.routes_of(instance, demand):
        for start, core in product(range(instance.capacity), naive.core_choices(instance, len(ids))):
            path = Lightpath(demand.id, nodes, start, width, links=ids, core=core)
            if not (cells := naive.cells_of(instance, demand, path)):
                continue
            mine = naive.Held(instance, demand, path, cells)
            if not any(
                naive.fail_together(
                    mine.failures, one.failures, naive.kept_apart_by(instance, demand, one.demand)
                )
                or (one.alive(now) and mine.shadow & one.cells and not naive.may_share(mine, one, held, now))
                for one in held
            ):
                return True
    return False


@settings(max_examples=settings().max_examples * 3)
@given(valid_plans(6, keys=EVERY_KEY), st.data())
def test_the_search_agrees_with_brute_force(case, data):
    instance, plan = case
    like = data.draw(st.sampled_from(instance.demands))
    extra = [evolve(like, id="again", start=None), evolve(like, id="free", routes=None, start=None, via=())]
    top = check(instance, plan).span + data.draw(st.integers(0, 2))
    instance = evolve(instance, demands=[*instance.demands, *extra], capacity=top)
    blocking = check(instance, evolve(plan, blocked=["again", "free"]), explain_blocking=True).blocking
    expected = {demand.id for demand in extra if has_room(instance, plan, demand)}
    assert {path.demand for path in blocking.had_room} == expected
    assert set(blocking.no_room) == {"again", "free"} - expected


TRIANGLE = [Link("A", "B"), Link("B", "C"), Link("A", "C")]
LOG = Instance(
    TRIANGLE,
    [
        Demand("r1", "A", "C", gbps=200, arrives=0, departs=9),
        Demand("r2", "A", "C", gbps=200, arrives=1, departs=9),
        Demand("r3", "A", "C", gbps=100, arrives=2, departs=4),
        Demand("r4", "A", "C", gbps=150, arrives=3, departs=9),
        Demand("r5", "A", "C", gbps=150, arrives=4, departs=9),
    ],
    capacity=4,
)
PLAN = Plan([Lightpath("r1", ["A", "C"], 0), Lightpath("r3", ["A", "B", "C"], 1)], ["r2", "r4", "r5"])


def test_later_arrivals_do_not_count_and_a_departure_comes_first(cli):
    write_instance(LOG, "log.json")
    write_plan(PLAN, "plan.json")
    result = cli("check", "log.json", "plan.json", "--allow-blocked", "--explain-blocking", "--json")
    detour = {"route": ["A", "B", "C"], "start": 0}
    assert json.loads(result.stdout)["blocking"] == {
        "requests": 5,
        "blocked": 3,
        "probability": 0.6,
        "bandwidth_probability": 0.625,
        "had_room": [{"demand": "r2", **detour, "width": 4}, {"demand": "r5", **detour, "width": 3}],
        "no_room": ["r4"],
        "unexplained": [],
    }
    text = cli("check", "log.json", "plan.json", "--explain-blocking").stdout
    assert "blocking: 3 of 5 requests (60 %), with 62.5 % of the traffic" in text
    assert "r5 could have had slots 0 to 2 on A -> B -> C" in text
    for limit, code in ((60, 0), (59.99, 1)):
        assert cli("check", "log.json", "plan.json", "--max-blocking", limit).exit_code == code


def test_parts_of_a_request_and_backups_are_not_counted_apart():
    demands = [Demand(name, "A", "B", 1, arrives=0) for name in ("x#1", "x#2", "y")]
    instance = Instance(TRIANGLE, [*demands, evolve(demands[2], id="y:backup", protects="y")])
    paths = [Lightpath("x#1", ["A", "B"], 0), Lightpath("x#2", ["A", "B"], 1)]
    plan = Plan(paths, ["y", "y:backup"], reading=Reading(stated=Stated(part_of={"x#1": "x", "x#2": "x"})))
    blocking = check(instance, plan, allow_blocked=True).blocking
    assert (blocking.requests, blocking.blocked, blocking.bandwidth_probability) == (2, 1, Fraction(1, 3))


def test_no_room_is_claimed_only_where_it_is_proved(monkeypatch):
    converters = [Unmodelled("converters", "log.csv", "widens", excuses=["continuity"])]
    blocking = check(evolve(LOG, unmodelled=converters), PLAN, explain_blocking=True).blocking
    assert (blocking.no_room, blocking.unexplained) == ((), ("r4",))
    monkeypatch.setattr("slotproof.jobs.blocking.routing.MOST_SEARCHES", 1)
    verdict = check(*behind_a_dead_end(), explain_blocking=True)
    assert (verdict.blocking.no_room, verdict.blocking.unexplained) == ((), ("x",))
    assert verdict.not_checked[-1] == "whether 1 blocked had room (x): their routes are too many to try"


def behind_a_dead_end():
    """A walk can visit `far` and come back through `gate`, but no simple path can."""
    mesh = [Link(first, second) for first, second in combinations(range(20), 2)]
    links = [*mesh, *(Link(node, "gate") for node in range(5, 10)), Link("gate", "far")]
    return Instance(links, [Demand("x", 0, 1, 1, via=["far"])], capacity=9), Plan([], ["x"])


def test_a_waypoint_in_a_dead_end_is_settled_without_trying_every_route():
    assert check(*behind_a_dead_end(), explain_blocking=True).blocking.no_room == ("x",)


@pytest.mark.parametrize("seed", range(40))
def test_waypoints_on_a_sparse_mesh_agree_with_brute_force(seed):
    random = Random(seed)
    ends = [(node, (node + 1) % 7) for node in range(7)] + random.sample([(0, 2), (1, 4), (3, 6), (2, 5)], 2)
    links = [
        Link(*pair, id=f"to {pair}", unusable=[(n % 3, n % 3 + 1)] * (n < 3))
        for n, pair in enumerate(random.sample(ends, 9))
    ]
    source, target, *others = random.sample(range(7), 4)
    via = random.sample([*others, random.choice(links).id], random.randint(1, 2))
    instance = Instance(links, [Demand("x", source, target, 1, via=via)], capacity=2)
    plan = Plan([], ["x"])
    blocking = check(instance, plan, explain_blocking=True).blocking
    assert (bool(blocking.had_room), blocking.unexplained) == (
        has_room(instance, plan, instance.demands[0]),
        (),
    )


def test_what_the_time_limit_leaves_open_is_listed(monkeypatch):
    progress = []
    clock = SimpleNamespace(monotonic=lambda: 100 * len(progress))
    monkeypatch.setattr(explaining, "time", clock)
    verdict = check(LOG, PLAN, allow_blocked=True)
    verdict = explaining.explained(
        verdict, LOG, PLAN, time_limit=5, on_progress=lambda *at: progress.append(at)
    )
    assert ([path.demand for path in verdict.blocking.had_room], verdict.blocking.no_room) == (["r2"], ())
    assert (verdict.holds, verdict.blocking.unexplained) == (True, ("r4", "r5"))
    assert "(r4 and r5): the time ran out" in verdict.not_checked[-1]
    assert "room: left open for r4 and r5" in blocking_lines(verdict.blocking, 0)
    assert progress == [(1, 3), (2, 3), (3, 3)]


def test_what_an_explanation_needs():
    with pytest.raises(InputError, match="--capacity"):
        check(evolve(LOG, capacity=None), PLAN, explain_blocking=True)
    with pytest.raises(InputError, match="--network"):
        check(PLAN, explain_blocking=True)
    invalid = check(evolve(LOG, capacity=3), PLAN, explain_blocking=True)
    assert (invalid.blocking.blocked, invalid.blocking.had_room) == (3, ())
    assert len(check(evolve(LOG, capacity=10**12), PLAN, explain_blocking=True).blocking.had_room) == 3
