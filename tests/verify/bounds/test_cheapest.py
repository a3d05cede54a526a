"""The cheapest route under limits on its length, and where turns cost."""

import pytest

from slotproof import ArcWeight, Demand, Instance, Junction, Link, Modulation
from slotproof_verify.bounds.cheapest import Pricer
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.weighing import Weighing
from slotproof_verify.network import Network

AB = ["A", "B"]


@pytest.mark.parametrize("routes", [None, [AB]])
@pytest.mark.parametrize(("km", "max_km", "options"), [(0.5, 0.5, [(3, 7)]), (0, 0, [(3, 7)]), (1, 0, [])])
def test_a_route_may_be_as_long_as_max_km_and_no_longer(km, max_km, options, routes):
    demand = Demand("x", "A", "B", 3, max_km=max_km, routes=routes)
    pricer = Pricer(Network(Instance([Link("A", "B", km=km)], [demand])), [7, 0], Steps())
    assert list(pricer.options(demand)) == options


def weight_of(links, heavy=(), **keys):
    """The weight of the lightest way from S to T. Each link is its two nodes, and weighs 1, or 9 if heavy."""
    demand = Demand("x", "S", "T", 1, **keys)
    network = Network(Instance([Link(*ends, id=ends) for ends in links], [demand]))
    weights = [9 if arc.link.id in heavy else 1 for arc in network.arcs]
    return min((weight for _, weight in Pricer(network, weights, Steps()).options(demand)), default=None)


@pytest.mark.parametrize(
    ("keys", "weight"),
    [
        ({}, 2),
        ({"avoid": ["A"]}, 10),
        ({"avoid": ["AT"]}, 10),
        ({"avoid": ["A", "VT"]}, None),
        ({"avoid": ["S"]}, None),
        # The way back through S is lighter, but is no simple path.
        ({"via": ["V"]}, 10),
        ({"via": ["S", "V", "T"]}, 10),
        ({"via": ["SV"]}, 10),
        ({"via": ["V"], "avoid": ["VT"]}, None),
        ({"via": ["A", "V"]}, 20),
        ({"via": ["A", "A"]}, 4),
    ],
)
def test_waypoints_and_places_to_avoid_raise_the_weight(keys, weight):
    assert weight_of(["SA", "AT", "SV", "VT"], heavy=["VT"], **keys) == weight


def test_a_detour_around_what_is_avoided_keeps_its_short_heavy_choice_too():
    kms = {"SA": 1, "AT": 1, "SB": 3, "BT": 3, "ST": 2}
    demand = Demand("x", "S", "T", 1, avoid=["A"], max_km=5)
    far = Demand("y", "S", "T", 1, max_km=9)
    network = Network(Instance([Link(*ends, id=ends, km=km) for ends, km in kms.items()], [demand, far]))
    weights = [9 if arc.link.id == "ST" else 1 for arc in network.arcs]
    assert Pricer(network, weights, Steps()).options(demand) == [(1, 9)]


def junction(hub, neighbours, weight):
    return Junction([(hub, node) for node in neighbours], weight)


def cheapest(links, junctions=(), weights=(), **keys):
    """The cost of one duplex slot from S to T. A link is its two nodes."""
    demand = Demand("x", "S", "T", 1, duplex=True, **keys)
    network = Network(Instance([Link(*ends) for ends in links], [demand]))
    return Weighing(network, weights, junctions, Steps()).cost(demand)


@pytest.mark.parametrize("routes", [None, [[*"SNT"]]])
def test_a_turn_outside_every_junction_is_free(routes):
    assert cheapest(["TN", "NS"], weights=[ArcWeight("S", "N", 4)], routes=routes) == 4


def test_a_heavier_walk_is_kept_where_the_lighter_one_cannot_go_on():
    """S, H, N is the lightest way to N, but only S, N, H, T passes H for nothing."""
    links = ["SH", "HT", "HZ", "HN", "SN"]
    assert cheapest(links, [junction("H", "STZ", 5)], [ArcWeight("S", "N", 1)]) == 1


def test_turning_back_at_the_next_hub_does_not_dodge_a_junction():
    links = ["SH", "HT", "HZ", "HG", "GX", "GY"]
    assert cheapest(links, [junction("H", "STZ", 5), junction("G", "HXY", 1)]) == 5


def test_a_turn_at_a_waypoint_is_paid_for():
    assert cheapest(["SH", "HT", "HZ"], [junction("H", "STZ", 5)], via=["H"]) == 5


def options_of(links, weights, **keys):
    """Of 100 Gb/s from S to T, which takes 1 slot up to 3 km, and else 4. Links are known by their ids."""
    demand = Demand("x", "S", "T", gbps=100, **keys)
    formats = [Modulation("near", 3, 100), Modulation("far", 99, 25)]
    network = Network(Instance(links, [demand], modulations=formats))
    return Pricer(network, [weights.get(arc.link.id, 0) for arc in network.arcs], Steps()).options(demand)


def parallel(ends, one_way=(), **kms):
    return [Link(*ends, id=name, km=km, one_way=name in one_way) for name, km in kms.items()]


@pytest.mark.parametrize("routes", [None, [["S", "T"]]])
@pytest.mark.parametrize(
    ("avoid", "options"),
    [
        ([], [(4, 1), (4, 2), (1, 4)]),
        (["p"], [(4, 2), (1, 4)]),
        (["q"], [(4, 1), (4, 3), (1, 4)]),
        (["p", "s"], [(4, 2), (1, 5)]),
    ],
)
def test_only_routes_that_no_allowed_one_beats_are_options(avoid, options, routes):
    links = parallel("ST", p=9, q=5, r=7, s=1, t=1)
    assert options_of(links, {"p": 1, "q": 2, "r": 3, "s": 4, "t": 5}, avoid=avoid, routes=routes) == options


def test_a_listed_duplex_route_takes_only_links_that_have_a_way_back():
    links = parallel("ST", one_way="p", p=1, q=1)
    assert options_of(links, {"q": 2}, duplex=True, routes=[["S", "T"]]) == [(1, 4)]
    assert options_of(links[:1], {}, duplex=True, routes=[["S", "T"]]) == []


def test_the_lengths_of_legs_add_up():
    links = [*parallel("SV", p=2), *parallel("VT", q=2)]
    assert options_of(links, {}, via=["V"]) == [(4, 0)]


@pytest.mark.parametrize(("via", "passes"), [("S", True), ("VT", True), ("VV", False), ("TV", False)])
def test_a_listed_route_counts_only_if_it_passes_the_waypoints_in_turn(via, passes):
    links = [*parallel("SV", p=1), *parallel("VT", q=1)]
    assert bool(options_of(links, {}, via=[*via], routes=[[*"SVT"]])) == passes


def test_a_walk_is_dropped_only_for_better_ones_with_two_different_last_hubs():
    """Both lighter ways to N come from H. The way on is through H, which only S, N can still enter."""
    links = ["SH", "HT", "HZ", "HN", "SN", "HM", "MN"]
    assert cheapest(links, [junction("H", "STZ", 5)], [ArcWeight("S", "N", 1)]) == 1
