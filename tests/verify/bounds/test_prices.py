"""Covers and prices: worked cases, forgeries, and random evidence against brute force."""

from fractions import Fraction
from random import Random

import pytest
from attrs import evolve

import slotproof
from benchmarks.mixed_instances import any_equipment, equipped
from slotproof import Demand, Instance, Link, Modulation, Transceiver
from slotproof_verify import checker
from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.certificates import (
    ArcWeight,
    Clique,
    DemandWeight,
    DemandWeights,
    Failure,
    Junction,
    LinkWeights,
    MostCarried,
    Prices,
    ProtectionWeights,
    Refutation,
    Tolls,
)
from slotproof_verify.network import Network
from tests import brute
from tests.conftest import ROOT

FAR = Transceiver("far", 100, 3)
NEAR = Transceiver("near", 200, 4, 600, cost=1.5)
CHAIN = [Link("A", "B", km=500, noise=0.01), Link("B", "C", km=500, noise=0.02)]
TRIANGLE = [Link("A", "B", km=1), Link("A", "C", km=2), Link("C", "B", km=2)]
ON_AB = [ArcWeight("A", "B", 1)]


def chain(gbps, modes=(FAR, NEAR), **keys):
    return Instance(CHAIN, [Demand("x", "A", "C", gbps=gbps)], transceivers=modes, **keys)


def least(instance, objective, *weights, **evidence):
    verdict = checker.check_prices(instance, Prices(objective, 0, *weights, **evidence))
    assert verdict.accepted, verdict.error
    return verdict.proved


def least_span(instance, weights=ON_AB, **evidence):
    return checker.check_certificate(instance, LinkWeights(0, weights, **evidence)).proved


@pytest.mark.parametrize(
    ("instance", "cost", "km", "slot_hops", "span"),
    [
        (chain(100), 1, 1000, 6, 3),
        (chain(400), 4, 4000, 24, 12),
        (chain(400, regenerators=["B"]), 4, 2000, 16, 8),
        (chain(401, regenerators=["B"]), 5, 3000, 22, 11),
        (chain(200, [NEAR], regenerators=["B"], padding=1, guard=2), 3, 1000, 10, 5),
        (chain(200, [FAR, evolve(NEAR, reach_km=1000)]), 1.5, 1000, 8, 4),
        (chain(200, [FAR, evolve(NEAR, reach_km=None, max_noise=0.03)]), 1.5, 1000, 8, 4),
        (chain(200, [FAR, evolve(NEAR, reach_km=None, max_noise=0.029)]), 2, 2000, 12, 6),
    ],
)
def test_a_demand_counts_its_cheapest_cover(instance, cost, km, slot_hops, span):
    assert [least(instance, name) for name in ("cost", "km", "slot-hops")] == [cost, km, slot_hops]
    assert least_span(instance) == span == brute.optimum(instance)


@pytest.mark.parametrize(
    "instance",
    [chain(200, [NEAR]), chain(100, (), modulations=[Modulation("short", 600, 50)])],
    ids=["transceivers", "converters"],
)
def test_a_demand_beyond_reach_is_infeasible_only_without_a_regenerator(instance):
    assert checker.check_certificate(instance, LinkWeights(0, ON_AB)).infeasible
    assert checker.check_prices(instance, Prices("km", 0)).infeasible
    assert least(instance, "blocked") == 1
    regenerated = evolve(instance, regenerators=["B"])
    assert not checker.check_certificate(regenerated, LinkWeights(0, ON_AB)).infeasible
    assert (least(regenerated, "km"), least(regenerated, "blocked")) == (1000, 0)


@pytest.mark.parametrize(
    ("limits", "km"),
    [({}, 2), ({"via": ["C"]}, 8), ({"routes": [["A", "C", "B"]]}, 8), ({"avoid": ["A"]}, None)],
)
def test_each_carrier_obeys_the_limits_on_its_route(limits, km):
    instance = Instance(TRIANGLE, [Demand("x", "A", "B", gbps=200, **limits)], transceivers=[FAR])
    assert least(instance, "km") == km


def test_max_km_holds_across_a_regenerator():
    instance = chain(200, [NEAR], regenerators=["B"])
    for max_km, cost in ((1000, 3), (999, None)):
        assert least(evolve(instance, demands=[evolve(instance.demands[0], max_km=max_km)]), "cost") == cost


@pytest.mark.parametrize(
    "certificate",
    [
        Clique(2, ["x"]),
        DemandWeights(2, [DemandWeight("x", 1)], 1),
        Refutation(2, 1, ["x"], [], [["empty"]]),
    ],
    ids=lambda certificate: certificate.kind,
)
def test_a_proof_with_one_lightpath_a_demand_may_not_name_a_divided_one(certificate):
    assert checker.check_certificate(chain(100, ()), certificate).accepted
    for divided in (chain(100), chain(100, (), regenerators=["B"])):
        assert "several lightpaths" in checker.check_certificate(divided, certificate).error


def test_a_carrier_that_is_regenerated_at_a_junction_does_not_pass_through():
    demands = [Demand(ends, *ends, 1, duplex=True) for ends in ("AB", "BC", "CA")]
    star = Instance([Link("H", leaf) for leaf in "ABC"], demands)
    junction = Junction([["H", leaf] for leaf in "ABC"], 1)
    assert least_span(star, [], junctions=[junction]) == 3
    assert least_span(evolve(star, regenerators=["A"]), [], junctions=[junction]) == 3
    converted = evolve(star, regenerators=["H"])
    assert least_span(converted, [], junctions=[junction]) < brute.optimum(converted) == 2


def two_on_the_triangle(first=None, second=None):
    demands = [Demand("x", "A", "B", 1, **first or {}), Demand("y", "A", "B", 1, **second or {})]
    return Instance(TRIANGLE, demands, capacity=1)


def test_prices_make_one_demand_pay_for_the_detour_and_no_more_can_be_claimed():
    instance, weights = two_on_the_triangle(), [ArcWeight("A", "B", 3)]
    assert (least(instance, "km"), least(instance, "km", weights)) == (2, 5)
    assert least(instance, "km", [ArcWeight("A", "B", Fraction(5, 2))]) == 5
    assert "proves only 5" in checker.check_prices(instance, Prices("km", 5.5, weights)).error
    assert least(evolve(instance, cores=2), "km", weights) == 2


def test_only_the_demands_of_one_instant_pay_prices():
    in_turn = two_on_the_triangle({"departs": 1}, {"arrives": 1})
    assert least(in_turn, "km", [ArcWeight("A", "B", 3)]) == 2


def test_several_carriers_owe_a_toll_once():
    demands = [Demand("x", "A", "B", gbps=200), Demand("y", "A", "B", gbps=200, protects="x", shared=True)]
    instance = Instance(TRIANGLE, demands, transceivers=[FAR])
    paid = [
        least(instance, "km", tolls=[Tolls(["x", "y"], [ArcWeight("A", "B", toll)])]) for toll in range(9)
    ]
    assert max(paid) == paid[6] == brute.least(instance, "km") == 10


@pytest.mark.parametrize(
    ("instance", "claim", "fault"),
    [
        (chain(100), Prices("cost", 0, ON_AB), "no capacity"),
        (chain(100, ()), Prices("cost", 0), "no transceivers"),
        (chain(100, capacity=9), Prices("km", 0, [ArcWeight("A", "B", -1)]), "negative"),
        (two_on_the_triangle(), Prices("km", 0, tolls=[Tolls(["x", "y"], ON_AB)]), "need not be disjoint"),
        (
            two_on_the_triangle({}, {"protects": "x", "arrives": 1}),
            Prices("km", 0, tolls=[Tolls(["x", "y"], ON_AB)]),
            "another lifetime",
        ),
        (
            two_on_the_triangle({}, {"protects": "x"}),
            Prices("km", 0, tolls=[Tolls(["x", "y"], [ArcWeight("A", "B", -1)])]),
            "negative",
        ),
    ],
)
def test_faulty_evidence_is_rejected(instance, claim, fault):
    assert fault in checker.check_prices(instance, claim).error


def test_a_rate_of_countless_carriers_is_undecided():
    assert checker.check_prices(chain(10**30), Prices("cost", 0)).undecided


def test_the_stored_prices_and_enumeration_keep_their_meaning():
    stored = ROOT / "tests/fixtures/v3"
    instance = slotproof.read_instance(stored / "contested.instance.json")
    verdict = slotproof.check(instance, stored / "contested.plan.json", minimise="km")
    assert (verdict.holds, verdict.objective.optimal, verdict.carried_at_most) == (True, True, 400)
    prices, enumeration = (
        slotproof.read_certificate(stored / f"{kind}.certificate.json") for kind in ("prices", "enumeration")
    )
    assert checker.check_prices(instance, prices).proved == 400
    assert checker.check_certificate(instance, enumeration).proved == 3


def random_evidence(instance, random, most):
    """Weights, junctions and tolls that are well formed, and so must prove nothing false."""
    network = Network(instance)
    names = [(arc.tail, arc.head, arc.link.id) for arc in network.arcs]

    def weights():
        return [ArcWeight(a, b, random.randint(1, most), id=i) for a, b, i in random.sample(names, 3)]

    hubs = [arcs for arcs in network.leaving.values() if len(arcs) > 2 and random.random() < 0.2]
    junctions = [Junction([names[arc] for arc in arcs], 1) for arcs in hubs]
    tolls = [Tolls([d.id, d.protects], weights()) for d in instance.demands if d.protects]
    return weights(), junctions, tolls, [Failure(weights(), link=random.choice(names))]


def overstated(seed, objective):
    """By how much the best of some random certificates lies above the optimum. Never more than 0."""
    instance = (equipped if objective == "cost" else any_equipment)(seed, most_demands=2)
    demands = [evolve(d, gbps=d.gbps and min(d.gbps, 150), align=1) for d in instance.demands]
    instance = evolve(
        instance, demands=demands, capacity=4, cores=None, bands=(), guard=0, padding=0, align=1
    )
    optimum = brute.least(instance, objective)
    if optimum is None:
        return -1
    random, bounds = Random(seed), []
    leaving = [arc for arc in Network(instance).arcs if arc.tail == instance.demands[0].source]
    at_source = [ArcWeight(arc.tail, arc.head, 1, id=arc.link.id) for arc in leaving]
    for most in (1, 1, 2, 5):
        weights, junctions, tolls, failures = random_evidence(instance, random, most)
        if objective == "span":
            protection = ProtectionWeights(0, weights, junctions=junctions, tolls=tolls, failures=failures)
            bounds.append(checker.check_certificate(instance, protection).proved)
            bounds += [least_span(instance, weights, junctions=junctions), least_span(instance, at_source)]
        elif objective == "traffic":
            offered = sum(traffic(instance))
            bounds.append(offered - checker.carried_at_most(instance, MostCarried(offered, weights)))
        else:
            bounds += [
                least(instance, objective, each, junctions=junctions, tolls=tolls) for each in (weights, [])
            ]
    return max(bounds) - optimum


@pytest.mark.parametrize("objective", ["span", "cost", "km", "slot-hops", "blocked", "traffic"])
def test_random_evidence_meets_the_optimum_of_brute_force_and_never_passes_it(objective):
    assert max(overstated(seed, objective) for seed in range(14)) == 0


def test_a_replay_that_forgets_the_room_is_caught(monkeypatch):
    monkeypatch.setattr("slotproof_verify.bounds.weighing.Weighing.room", lambda *_: 0)
    assert any(overstated(seed, "km") > 0 for seed in range(14))
