"""Tolls and failures: what they prove, what is refused, and that no forgery passes the true optimum."""

from random import Random

import pytest
from attrs import evolve

from slotproof_verify.certificates import ArcWeight, Failure, LinkWeights, ProtectionWeights, Tolls
from slotproof_verify.checker import check_certificate
from slotproof_verify.model import Demand, Disjoint, Instance, Link, Modulation
from tests import brute

# Three ways from A to Z: the link, by B and by C.
LINKS = [Link("A", "Z"), Link("A", "B"), Link("B", "Z"), Link("A", "C"), Link("C", "Z")]


def weights(**by_ends):
    return [ArcWeight(*ends, weight) for ends, weight in by_ends.items()]


def pairs(count, links=LINKS, **backup):
    working = [Demand(f"w{n}", "A", "Z", 2) for n in range(count)]
    return Instance(links, [*working, *(evolve(w, id=f"b{w.id}", protects=w.id, **backup) for w in working)])


def proved(instance, **evidence):
    verdict = check_certificate(instance, ProtectionWeights(0, **evidence))
    return verdict.proved if verdict else verdict.error


def test_tolls_send_one_route_of_each_pair_the_dear_way():
    ring = pairs(3, LINKS[:3])
    tolls = [Tolls([f"w{n}", f"bw{n}"], weights(ZA=2)) for n in range(3)]
    assert proved(ring, weights=weights(AB=1), tolls=tolls) == 6 == brute.optimum(ring)
    assert check_certificate(ring, LinkWeights(0, weights(AB=1))).proved == 0


@pytest.mark.parametrize(("toll", "bound"), [(1, 2), (2, 2), (3, 2), (4, 0), (9, 0)])
def test_a_toll_above_the_detour_is_paid_back(toll, bound):
    tolls = [Tolls(["w0", "bw0"], weights(AZ=toll))]
    assert proved(pairs(1, LINKS[:3]), weights=weights(AB=1), tolls=tolls) == bound


def test_a_toll_does_not_grow_with_the_width():
    links = [Link("A", "Z", km=1), Link("A", "B", km=1), Link("B", "Z", km=1)]
    demands = [Demand(name, "A", "Z", gbps=100) for name in "de"]
    formats = [Modulation("near", 1, 100), Modulation("far", 2, 20)]
    instance = Instance(links, demands, modulations=formats, disjoint=[Disjoint(["d", "e"], "node")])
    assert proved(instance, weights=weights(AB=1), tolls=[Tolls(["d", "e"], weights(AZ=5))]) == 5


def test_under_a_failure_every_pair_takes_what_is_left():
    instance = pairs(6, shared=True)
    assert proved(instance, failures=[Failure(weights(AB=1, AC=1), link=["Z", "A"])]) == 6
    assert proved(instance, weights=weights(AZ=1, AB=1, AC=1)) == 4


def test_a_risk_is_paid_for_once_however_many_of_its_links_a_route_takes():
    links = [evolve(link, risks=["duct"]) if "C" not in link.directions[0] else link for link in LINKS[1:]]
    failure = Failure(weights(AC=1, CZ=2), risk="duct")
    assert proved(pairs(4, links, shared=True), failures=[failure]) == 8


def test_a_backup_cannot_save_width_by_crossing_what_failed():
    links = [Link("A", "Z", km=1), Link("A", "B", km=1), Link("B", "Z", km=1)]
    working = Demand("w", "A", "Z", gbps=100)
    formats = [Modulation("near", 1, 100), Modulation("far", 2, 10)]
    demands = [working, evolve(working, id="b", protects="w", shared=True)]
    failure = Failure(weights(AB=1), link=["A", "Z"])
    assert proved(Instance(links, demands, modulations=formats), failures=[failure]) == 10


def test_a_backup_that_departs_first_is_not_counted():
    failure = Failure(weights(AB=1, AC=1), link=["A", "Z"])
    assert proved(pairs(4, shared=True, departs=1), failures=[failure]) == 0


@pytest.mark.parametrize(
    ("evidence", "error"),
    [
        ({"tolls": [Tolls(["w0", "w1"], [])]}, "need not be disjoint"),
        ({"tolls": [Tolls(["w0", "stranger"], [])]}, "need not be disjoint"),
        ({"tolls": [Tolls(["w0", "bw0", "w0"], [])]}, "two or more different"),
        ({"tolls": [Tolls(["w0"], [])]}, "two or more different"),
        ({"tolls": [Tolls(["w0", "bw0"], weights(AZ=-1))]}, "whole number from 0 up"),
        ({"tolls": [Tolls(["w0", "bw0"], weights(BC=1))]}, "not one link"),
        ({"failures": [Failure(weights(AZ=0.5), risk="duct")]}, "whole number from 0 up"),
        ({"failures": [Failure(weights(AZ=2**256), risk="duct")]}, "at most 256 bits"),
        ({"failures": [Failure([])]}, "one link or one risk"),
        ({"failures": [Failure([], link=["A", "Z"], risk="duct")]}, "one link or one risk"),
        ({"weights": []}, "no link has a positive weight"),
    ],
)
def test_faulty_evidence_is_rejected(evidence, error):
    instance = evolve(pairs(2), disjoint=[Disjoint(["w0", "w1"], "risk")])
    assert error in proved(instance, **{"weights": weights(AB=1), **evidence})


def test_no_weights_tolls_or_failures_prove_more_than_the_optimum():
    met = 0
    for seed in range(40):
        random = Random(seed)
        links = [evolve(link, risks=["duct"] * (random.random() < 0.3)) for link in LINKS]
        instance = pairs(2, links, shared=random.random() < 0.7, width=random.randint(1, 3))
        if (optimum := brute.optimum(instance)) is None:
            continue

        def drawn(most, random=random):
            return [ArcWeight(link.source, link.target, random.randint(0, most)) for link in LINKS]

        for _ in range(15):
            failing = [{"risk": "duct"}, *({"link": link.directions[0]} for link in LINKS)]
            failures = [Failure(drawn(2), **what) for what in random.sample(failing, random.randint(1, 2))]
            tolls = [Tolls([f"w{n}", f"bw{n}"], drawn(2)) for n in range(random.randint(0, 2))]
            bound = proved(instance, weights=drawn(random.randint(0, 1)), tolls=tolls, failures=failures)
            assert isinstance(bound, str) or bound <= optimum
            met += bound == optimum
    assert met > 20
