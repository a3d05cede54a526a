"""`settle` finds the best plan for a few demands, with a certificate that the checker accepts."""

import pytest
from attrs import evolve

from benchmarks.mixed_instances import any_equipment, crowded, equipped
from slotproof import Demand, Instance, Link, Transceiver
from slotproof_solvers.job import Budget
from slotproof_solvers.refuting.settling import TRAFFIC, Settlement, settle
from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.certificates import MostCarried, Prices
from tests import brute

TRIANGLE = [Link("A", "B", km=1), Link("A", "C", km=2), Link("C", "B", km=2)]
EFFORT = 20


def certified(instance, certificate):
    """The bound that the checker recomputes, or None where it finds that no plan is valid."""
    if isinstance(certificate, MostCarried):
        return sum(traffic(instance)) - checker.carried_at_most(instance, certificate)
    check = checker.check_prices if isinstance(certificate, Prices) else checker.check_certificate
    verdict = check(instance, certificate)
    assert verdict.accepted, verdict.error
    return None if verdict.infeasible else verdict.proved


@pytest.mark.parametrize("objective", ["span", "cost", "km", "slot-hops", "blocked", TRAFFIC])
def test_its_plan_is_valid_and_meets_its_bound(objective):
    outcomes = set()
    for seed in range(100, 115):
        instance = (equipped if objective == "cost" else any_equipment)(seed, most_demands=4)
        instance = evolve(instance, capacity=min(instance.capacity or 8, 8))
        found = settle(instance, objective, None, Budget(), EFFORT)
        assert found.finished
        assert found.plan is None or checker.check(instance, found.plan, allow_blocked=True).valid
        value = found.plan and brute.value_of(instance, found.plan, objective)
        assert certified(instance, found.certificate) == value, seed
        outcomes.add(value)
    assert len(outcomes) > 1


def test_demands_of_different_instants_get_a_subtotal_each():
    lives = [{"departs": 1}] * 2 + [{"arrives": 1}] * 2
    instance = Instance(TRIANGLE, [Demand(n, "A", "B", 1, **own) for n, own in enumerate(lives)], capacity=1)
    found = settle(instance, "km", None, Budget(), EFFORT)
    assert (len(found.certificate.subtotals), certified(instance, found.certificate)) == (2, 10)


def test_conflicts_of_different_instants_may_overlap():
    instance = crowded(111, make=any_equipment)
    found = settle(instance, TRAFFIC, None, Budget(), EFFORT)
    named = [member for subtotal in found.certificate.subtotals for member in subtotal.demands]
    assert len(set(named)) < len(named)
    assert certified(instance, found.certificate) == brute.value_of(instance, found.plan, TRAFFIC)


def test_it_gives_a_plan_only_if_that_beats_the_known_value():
    instance = Instance(TRIANGLE, [Demand(name, "A", "B", 1) for name in "xy"], capacity=1)
    plans = [settle(instance, "km", known, Budget(), EFFORT).plan for known in (8, 5)]
    assert (brute.value_of(instance, plans[0], "km"), plans[1]) == (5, None)


def test_without_work_or_time_it_claims_nothing():
    instance = Instance(TRIANGLE, [Demand(name, "A", "B", 1) for name in "xy"], capacity=1)
    assert settle(instance, "km", None, Budget(), 0) == Settlement()
    assert settle(instance, "km", None, Budget(deadline=0), EFFORT) == Settlement()


@pytest.mark.parametrize("size", [{"width": 10**200}, {"gbps": 200_000}], ids=["slots", "carriers"])
def test_it_gives_up_on_a_demand_of_countless_slots_or_carriers(size):
    modes = [Transceiver("only", 100, 1)]
    instance = Instance([Link("A", "B")], [Demand("x", "A", "B", **size)], transceivers=modes)
    assert not settle(instance, "span", None, Budget(), EFFORT).finished
