"""The enumeration accepts just the claims that hold: on worked cases, and against brute force."""

from fractions import Fraction

import pytest
from attrs import evolve

from benchmarks.mixed_instances import any_equipment, equipped
from slotproof import Band, Demand, Disjoint, Instance, Link, Transceiver
from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Enumeration, MostCarried, Prices, Subtotal
from tests import brute

TRIANGLE = [Link("A", "B", km=1), Link("A", "C", km=2), Link("C", "B", km=2)]
STAR = Instance(
    [Link("H", leaf) for leaf in "ABC"], [Demand(e, *e, 1, duplex=True) for e in ("AB", "BC", "CA")]
)


def holds(instance, objective, bound, at=None):
    """Whether the checker accepts that all the demands together need this much of the objective."""
    ids = [demand.id for demand in instance.demands]
    if objective == "span":
        return checker.check_certificate(instance, Enumeration(bound, ids, span=bound - 1, at=at)).accepted
    subtotals = [Subtotal(ids, bound, at=at)]
    if objective != "traffic":
        return checker.check_prices(instance, Prices(objective, bound, subtotals=subtotals)).accepted
    try:
        checker.carried_at_most(
            instance, MostCarried(sum(traffic(instance)) - bound, (), subtotals=subtotals)
        )
    except RejectedError:
        return False
    return True


def proves_just(instance, objective, bound, at=None):
    more = bound + (1 if objective == "span" else Fraction(1, 100))
    return holds(instance, objective, bound, at) and not holds(instance, objective, more, at)


def on_the_triangle(*limits, **keys):
    return Instance(TRIANGLE, [Demand(f"d{n}", "A", "B", 1, **own) for n, own in enumerate(limits)], **keys)


def test_a_converter_lowers_the_span_that_can_be_refuted():
    assert proves_just(STAR, "span", 3)
    assert proves_just(evolve(STAR, regenerators=["H"]), "span", 2)


def test_no_lightpath_lies_across_the_edge_between_two_bands():
    demands = [Demand(name, "A", "B", 2) for name in "xy"]
    instance = Instance([Link("A", "B")], demands, bands=[Band("C", 0, 3), Band("L", 3, 3)])
    assert proves_just(instance, "span", 5)


def test_a_narrow_mode_is_paid_for_where_the_cheap_one_does_not_fit():
    modes = [Transceiver("cheap", 100, 2), Transceiver("narrow", 100, 1, cost=1.5)]
    instance = Instance([Link("A", "B")], [Demand("x", "A", "B", gbps=200)], transceivers=modes, capacity=3)
    assert proves_just(instance, "cost", Fraction(5, 2))


def test_without_a_span_it_shows_that_no_plan_exists():
    three = evolve(on_the_triangle({}, {}, {}), disjoint=[Disjoint(["d0", "d1", "d2"])])
    assert checker.check_certificate(three, Enumeration(0, ["d0", "d1", "d2"])).infeasible
    assert checker.check_certificate(three, Enumeration(0, ["d0", "d1"])).error == "its demands do fit"
    pinned = evolve(on_the_triangle({"start": 5}, {"start": 5}, {"start": 5}))
    assert checker.check_certificate(pinned, Enumeration(0, ["d0", "d1", "d2"])).infeasible


def test_only_the_demands_that_are_alive_compete_for_slots():
    instance = on_the_triangle({"arrives": 0, "departs": 2}, {"arrives": 1}, capacity=1)
    assert proves_just(instance, "km", 5, at=1)
    assert all(proves_just(instance, "km", 2, at=at) for at in (None, 0, 2))


@pytest.mark.parametrize(
    ("lifetime", "km"),
    [({"arrives": 0, "departs": 2}, 5), ({"arrives": 2}, 5), ({"arrives": 1}, 2)],
    ids=["the same", "apart", "overlapping"],
)
def test_demands_that_are_not_alive_are_disjoint_unless_their_lifetimes_overlap_in_part(lifetime, km):
    instance = on_the_triangle({"arrives": 0, "departs": 2}, {"protects": "d0", **lifetime})
    assert proves_just(instance, "km", km, at=-1)


def test_backups_share_only_if_their_working_demands_are_carried_and_cannot_fail_together():
    def backups(risks, avoid=()):
        links = [Link("A", "B"), Link("C", "D", risks=risks), Link("E", "F", risks=risks)]
        demands = [Demand("v", "C", "D", 1, avoid=avoid), Demand("w", "E", "F", 1)]
        demands += [Demand(f"{name}'", "A", "B", 1, protects=name, shared=True) for name in "vw"]
        return Instance(links, demands, capacity=1)

    assert proves_just(backups(()), "blocked", 0)
    assert proves_just(backups(["duct"]), "blocked", 1)
    assert proves_just(backups((), avoid=["C"]), "blocked", 2)


def test_subtotals_on_km_add_up_only_over_groups_with_no_demand_in_common():
    instance = on_the_triangle(
        *[{"departs": 1}] * 2, *[{"arrives": 1}] * 2, {"arrives": 9, "departs": 9}, capacity=1
    )
    early, late = Subtotal(["d0", "d1"], 5), Subtotal(["d2", "d3"], 5, at=1)
    assert checker.check_prices(instance, Prices("km", 0, subtotals=[early, late])).proved == 11
    assert "more than once" in checker.check_prices(instance, Prices("km", 0, subtotals=[early, early])).error
    for faulty, fault in ((Subtotal([], 1), "no demands"), (Subtotal(["ghost"], 1), "not a demand")):
        assert fault in checker.check_prices(instance, Prices("km", 0, subtotals=[early, faulty])).error


def test_subtotals_on_blocking_may_overlap_and_then_prove_one_blocked_demand_each():
    lives = {"a": (0, 1), "b": (0, 2), "c": (1, 3), "d": (2, 3)}
    demands = [Demand(name, "A", "B", 1, arrives=start, departs=end) for name, (start, end) in lives.items()]
    instance = Instance([Link("A", "B")], demands, capacity=1)
    pairs = [Subtotal(list(pair), 1, at=at) for at, pair in enumerate(["ab", "bc", "cd"])]

    def proved(*subtotals):
        return checker.check_prices(instance, Prices("blocked", 0, subtotals=subtotals)).proved

    assert (proved(*pairs[:2]), proved(*pairs)) == (1, 2)
    assert proved(*pairs[:2], Subtotal(["d"], 0)) == 1
    assert proved(*pairs, Subtotal(["a", "d"], 1, at=0)) is None


def test_past_the_limit_on_work_it_is_undecided(monkeypatch):
    claim = Enumeration(3, ["AB", "BC", "CA"], span=2)
    assert checker.check_certificate(STAR, evolve(claim, span=10**12)).undecided
    monkeypatch.setattr(Steps, "LIMIT", 1_000)
    assert checker.check_certificate(STAR, claim).undecided


def small(seed, objective):
    """With no lifetimes, so that the best plan moves nothing."""
    instance = (equipped if objective == "cost" else any_equipment)(seed, most_demands=3)
    demands = [
        evolve(d, arrives=None, departs=None, gbps=d.gbps and min(d.gbps, 100)) for d in instance.demands
    ]
    return evolve(instance, demands=demands, capacity=min(instance.capacity or 5, 5), core_switching=False)


def agrees_with_brute_force(seed, objective):
    instance = small(seed, objective)
    optimum = brute.least(instance, objective)
    return holds(instance, objective, 1_000) if optimum is None else proves_just(instance, objective, optimum)


@pytest.mark.parametrize("objective", ["span", "cost", "km", "slot-hops", "blocked", "traffic"])
def test_it_proves_the_optimum_of_brute_force_and_no_more(objective):
    assert [seed for seed in range(15) if not agrees_with_brute_force(seed, objective)] == []


def test_a_replay_that_drops_too_many_carriers_is_caught(monkeypatch):
    monkeypatch.setattr("slotproof_verify.ways.Carrier.replaces", lambda *_: True)
    assert not all(agrees_with_brute_force(seed, "cost") for seed in range(15))
