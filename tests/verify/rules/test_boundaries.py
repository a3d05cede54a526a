"""Plans that are just on one side of a rule, or that break only a part of it."""

import pytest

from slotproof import Demand, Instance, Lightpath, Link, Modulation, Plan, check
from slotproof_verify.network import Network
from slotproof_verify.rules.booking import book
from tests.verify.samples import SQUARE, carried, faults, verdict_on


def rules(*pairs, **keys):
    return [violation.rule for violation in verdict_on(*pairs, **keys).violations]


def test_a_demands_own_alignment_holds_without_the_instances():
    assert rules(carried("x", "AB", 1, align=2)) == ["alignment"]


def test_a_lightpath_with_no_slots_has_no_start_to_align():
    assert rules(carried("x", "AB", 1, path={"width": 0}), align=2) == ["width"]


def test_a_route_must_begin_at_the_source():
    demand, _ = carried("x", "AB")
    assert rules((demand, Lightpath("x", ["C", "B"], 0))) == ["route"]


def test_a_route_may_be_just_as_long_as_its_modulation_reaches():
    pair = carried("x", "BC", path={"modulation": "m"})
    assert rules(pair, modulations=[Modulation("m", 2, 1)]) == []


def test_the_narrowest_statement_of_the_slots_counts_for_the_width():
    demand, _ = carried("x", "ABC", width=2)
    path = Lightpath("x", [*"ABC"], slots_per_link=[[0], [0, 1]])
    assert rules((demand, path)) == ["continuity", "width"]


def test_a_slot_may_carry_a_fraction_of_a_gigabit():
    instance = Instance(SQUARE, [Demand("x", "A", "B", gbps=100)], modulations=[Modulation("m", 9, 12.5)])
    assert check(instance, Plan([Lightpath("x", ["A", "B"], 0)])).span == 8


def test_both_runs_of_a_lightpath_with_a_hole_are_held():
    demand, _ = carried("x", "AB")
    assert rules((demand, Lightpath("x", ["A", "B"], slots=[0, 2])), carried("y", "AB", 2)) == [
        "contiguity",
        "overlap",
    ]


def test_clashes_come_in_order_of_arc():
    pairs = [carried(route + name, route) for route in ("BC", "AB") for name in "xy"]
    assert [violation.link_id for violation in verdict_on(*pairs).violations] == ["ab", "bc"]


@pytest.mark.parametrize(("duplex", "arcs"), [(False, [0]), (True, [0, 1])])
def test_only_a_duplex_lightpath_holds_the_way_back(duplex, arcs):
    network = Network(Instance(SQUARE, []))
    booking = book(Lightpath("x", ["A", "B"], 0, duplex=duplex), None, network)
    assert [arc for arc, _, _ in booking.holdings(network)] == arcs


def test_a_plan_alone_may_name_too_few_links():
    verdict = check(Plan([Lightpath("x", [*"ABC"], 0, links=["p"])]))
    assert [violation.message for violation in verdict.violations] == ["x names 1 link for 2 hops"]


def test_numbers_in_a_tuple_become_names():
    assert Lightpath("x", (1, 2), 0).route == ("1", "2")


def backups_of(*pairs):
    """The faults where the shared backups of v and w lie on the same slot, from time 5."""
    backups = [carried(f"{name}2", "XY", protects=name, shared=True, arrives=5) for name in "vw"]
    links = [*SQUARE, Link("X", "Y")]
    return faults(*pairs, *backups, links=links) + faults(*pairs, *backups[::-1], links=links)


@pytest.mark.parametrize("routes", [("AC", "ABC"), ("ABC", "AC")])
@pytest.mark.parametrize("moves_at", [2, 7])
def test_a_working_demand_that_is_moved_counts_with_the_routes_that_it_has_meanwhile(routes, moves_at):
    early = carried("v", routes[0], 1, path={"departs": moves_at})
    late = carried("v", routes[1], 1, path={"arrives": moves_at})
    meets = routes[1] == "ABC" or moves_at > 5
    assert len(backups_of(early, late, carried("w", "BC"))) == (2 if meets else 0)


def test_a_working_demand_that_has_departed_counts_with_all_its_routes():
    early = carried("v", "ABC", 1, departs=3, path={"departs": 2})
    late = carried("v", "AC", 1, departs=3, path={"arrives": 2})
    assert len(backups_of(early, late, carried("w", "BC"))) == 2
