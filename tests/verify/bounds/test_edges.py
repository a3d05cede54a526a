"""The parts of a replay, on the cases where a slip would give a wrong bound."""

from fractions import Fraction

import pytest

from slotproof import (
    ArcWeight,
    Clique,
    Demand,
    DemandWeight,
    DemandWeights,
    Instance,
    Link,
    LinkWeights,
    Modulation,
    Refutation,
    check_certificate,
)
from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.refutation import Rules, whole_case
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.weighing import room
from slotproof_verify.network import Network

FORMATS = [Modulation("near", 1, 100), Modulation("far", 2.5, 10)]
AB, ABC = ["A", "B"], ["A", "B", "C"]


def priced(instance, weights):
    """The options of each demand."""
    pricer = Pricer(Network(instance), weights, Steps())
    return [list(pricer.options(demand)) for demand in instance.demands]


@pytest.mark.parametrize("routes", [[ABC], None])
def test_the_routes_that_no_other_beats_in_both_weight_and_length(routes):
    ways = [(0.5, 5), (1.5, 2), (2, 3), (0.5, 6), (3, 0), (1, 4), (2, 1)]
    links = [Link("A", "B", id=n, km=km, one_way=True) for n, (km, _) in enumerate(ways)]
    demands = [Demand(name, "A", "C", gbps=100, routes=routes) for name in "xy"]
    instance = Instance([*links, Link("B", "C", km=0.5, one_way=True)], demands, modulations=FORMATS)
    options = [(10, 2), (10, 3), (10, 5), (1, 6)]
    assert priced(instance, [*(weight for _, weight in ways), 1]) == [options] * 2


def test_a_duplex_route_pays_for_both_directions_and_needs_both():
    links = [Link("A", "B", id="p"), Link("A", "B", id="q", one_way=True)]
    assert priced(Instance(links, [Demand("x", "A", "B", 1, duplex=True)]), [2, 3, 0]) == [[(1, 5)]]


def test_a_width_in_slots_has_no_reach():
    instance = Instance([Link("A", "B", km=99)], [Demand("x", "A", "B", 4)], modulations=FORMATS)
    assert priced(instance, [1, 0]) == [[(4, 1)]]


@pytest.mark.parametrize(("span", "expected"), [(0, 0), (2, 0), (3, 4), (4, 5), (6, 5), (7, 9)])
def test_room_has_a_guard_band_for_each_stretch_that_is_reached(span, expected):
    assert room(span, ((0, 2), (4, 6), (9, 10)), 3) == expected


def adaptive(*links, routes=None):
    return Instance(links, [Demand("x", "A", "B", gbps=100, routes=routes)], modulations=FORMATS)


def plain(links, *widths, **fields):
    return Instance(links, [Demand(n, "A", "B", width, **fields) for n, width in enumerate(widths)])


NEAR_OR_FAR = adaptive(
    Link("A", "B", km=2), Link("A", "C", km=0), Link("C", "B", km=1), routes=[AB, list("ACB")]
)
BYPASS = [Link("A", "C", one_way=True), Link("C", "B"), Link("A", "B")]
STRANDED = Instance(
    [Link("B", "A", one_way=True)], [Demand(0, "B", "A", 1), Demand(1, "A", "B", 1)], capacity=9
)
GAPS = [Link("A", "B", id="p", unusable=[(0, 1)]), Link("A", "B", id="q", unusable=[(0, 50)])]
BOTH = LinkWeights(0, [ArcWeight("A", "B", 1, id=name) for name in "pq"])
PINS = Instance([Link("A", "B")], [Demand(pin, "A", "B", 2, start=pin) for pin in (0, 9, 1)])
TWO_LOADS = Instance(
    [Link("A", "B"), Link("C", "D")],
    [Demand("x", "A", "B", 5), Demand("y", "C", "D", 1), Demand("z", "C", "D", 2)],
    guard=3,
)
SHARED_HOP = Instance(
    [Link("A", "B", km=0), Link("B", "C", km=2), Link("B", "D", km=0), Link("D", "C", km=0)],
    [Demand("x", "A", "C", gbps=100, routes=[ABC, list("ABDC")]), Demand("y", "B", "A", 3)],
    modulations=FORMATS,
)


@pytest.mark.parametrize(
    ("instance", "certificate", "proved"),
    [
        # The narrowest route counts.
        (NEAR_OR_FAR, Clique(0, ["x"]), 1),
        (NEAR_OR_FAR, DemandWeights(0, [DemandWeight("x", 1)], 1), 1),
        (NEAR_OR_FAR, Refutation(0, 0, ["x"], [], [["empty"]]), 1),
        (SHARED_HOP, LinkWeights(0), 3),
        (TWO_LOADS, LinkWeights(0), 6),
        # A one-way link is no way round for a duplex demand.
        (plain(BYPASS, 2, 3, duplex=True), LinkWeights(0), 5),
        (plain(BYPASS, 2, 3, duplex=True), Clique(0, [0, 1]), 5),
        (
            plain(BYPASS, 2, 3, duplex=True, routes=[AB, list("ACB")]),
            Refutation(0, 4, [0, 1], [], [["clique", 0, 1]]),
            5,
        ),
        (STRANDED, LinkWeights(0), None),
        (STRANDED, DemandWeights(0, [DemandWeight(n, 1) for n in range(2)], 2), None),
        (STRANDED, Refutation(0, 9, [0, 1], [], [["empty"]]), None),
        (PINS, Clique(0, [0, 9, 1]), None),
        # The grain takes in pins and every format's width.
        (plain([Link("A", "B")], 2, start=1), Clique(0, [0]), 3),
        (adaptive(Link("A", "B", km=1)), Clique(0, ["x"]), 1),
        (plain([Link("A", "B")]), LinkWeights(0), 0),
        (plain(GAPS, 30, 31), BOTH, 56),
        (plain(GAPS[:1], 3), LinkWeights(0, [ArcWeight("A", "B", 1), ArcWeight("B", "A", 0)]), 4),
        (
            Instance([GAPS[1], Link("B", "C", unusable=[(0, 1)])], [Demand(0, "A", "B", 1)]),
            LinkWeights(0, [ArcWeight("A", "B", 1)]),
            51,
        ),
        (plain(GAPS[:1], 3), LinkWeights(0, [ArcWeight("A", "B", Fraction(1, 2**512 - 1))]), 4),
    ],
)
def test_what_is_proved(instance, certificate, proved):
    verdict = check_certificate(instance, certificate)
    assert (verdict.error, verdict.proved, verdict.infeasible) == (None, proved, proved is None)


def test_a_rejection_is_neither_undecided_nor_a_proof_of_infeasibility():
    verdict = check_certificate(NEAR_OR_FAR, Refutation(0, 1, ["x"], [], [["empty"]]))
    assert (verdict.accepted, verdict.undecided, verdict.infeasible) == (False, False, False)


@pytest.mark.parametrize(("leaves", "listed"), [(1994, True), (1995, False)])
def test_the_paths_of_a_free_demand_are_listed_while_they_are_few(leaves, listed):
    """x meets y on either of its two paths, but has no arc that it cannot avoid."""
    links = [Link(*ends) for ends in ("AB", "AC", "BD", "CD")]
    links += [Link("A", leaf, one_way=True) for leaf in range(leaves)]
    demands = [Demand("x", "A", "D", 1), Demand("y", "B", "C", 1, routes=[list("BAC")], duplex=True)]
    assert check_certificate(Instance(links, demands), Clique(2, ["x", "y"])).accepted == listed


def test_orders_narrow_the_starts_all_along_a_chain():
    demands = [Demand(n, "A", "B", n + 1, start=20 if n == 4 else None) for n in range(5)]
    network, steps = Network(Instance([Link("A", "B")], demands)), Steps()
    rules, case = Rules(network, [], 0, steps), whole_case(demands, 30, 0, network, steps)
    for lower, upper in ((2, 3), (1, 2), (0, 1), (3, 4), (0, 2)):
        case = rules.apply(case, "below", [lower, upper])[0]
    assert (case.first, case.last, case.empty) == ([0, 1, 3, 6, 20], [10, 11, 13, 16, 20], False)
    assert rules.apply(case, "start", [3, 15])[0].last == [9, 10, 12, 15, 20]
