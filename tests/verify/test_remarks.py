"""Instances that are allowed, but probably not meant; and duplex lightpaths over one-way links."""

import pytest

from slotproof import Demand, Instance, Lightpath, Link, Modulation, Plan, check
from slotproof_verify import remarks
from slotproof_verify.values import ModelError
from tests import naive

FIBRES = [Link(*ends, id=f"{ends}{number}", one_way=True) for ends in ("AB", "BA") for number in (1, 2)]
DETOUR = [Link("A", "C"), Link("C", "B")]


def test_a_waypoint_that_is_a_node_and_a_link_gets_one_remark():
    links = [Link("A", "B", id="C"), Link("B", "C", id="bc")]
    demands = [Demand(name, "A", "C", 1, via=["B", "bc", "C"]) for name in "xy"]
    (remark,) = remarks.on_instance(Instance(links, demands))
    assert remark.startswith("via 'C' was read as the node")


@pytest.mark.parametrize(
    ("links", "keys"),
    [
        (FIBRES, {}),
        (FIBRES[1:], {}),
        (FIBRES + DETOUR, {"avoid": ["C"]}),
        (
            [
                *FIBRES,
                Link("A", "C", id="out", one_way=True),
                Link("C", "A", id="back", one_way=True),
                DETOUR[1],
            ],
            {"avoid": ["back"]},
        ),
        (
            [DETOUR[0], *(Link(*ends, id=n, one_way=True) for n, ends in enumerate(["CB", "CB", "BC"]))],
            {"routes": [[*"ACB"]]},
        ),
        (FIBRES + DETOUR, {"via": ["AB2"]}),
        (FIBRES + DETOUR, {"routes": [["A", "B"]]}),
        ([Link(*"AC"), *(Link(*ends, id=n, one_way=True) for n, ends in enumerate(["CB", "CB", "BC"]))], {}),
    ],
)
def test_a_duplex_demand_that_needs_unpaired_fibres_is_told_how_to_pair_them(links, keys):
    instance = Instance(links, [Demand(name, "A", "B", 1, duplex=name != "w", **keys) for name in "wxy"])
    (remark,) = remarks.on_instance(instance)
    assert "and B form a pair. List each pair" in remark
    with pytest.raises(ModelError, match=r"demands\[1\]: x is duplex"):
        remarks.require_pairable(instance)


@pytest.mark.parametrize(
    ("links", "keys"),
    [
        (FIBRES + DETOUR, {}),
        (FIBRES + DETOUR, {"routes": [["A", "B"], ["A", "C", "B"]]}),
        (FIBRES[1:3], {}),
        (FIBRES[:2], {}),
        (FIBRES, {"avoid": ["B"]}),
    ],
)
def test_nothing_is_said_where_pairing_would_not_give_the_demand_its_first_route(links, keys):
    assert remarks.on_instance(Instance(links, [Demand("x", "A", "B", 1, duplex=True, **keys)])) == []


def test_a_duplex_lightpath_on_unpaired_fibres_is_told_how_to_pair_them():
    path = Lightpath("x", ["A", "B"], 0, links=["AB1"], duplex=True)
    (violation,) = check(Instance(FIBRES, [Demand("x", "A", "B", 1)]), Plan([path])).violations
    assert "list each pair of opposite fibres as one link" in violation.message


@pytest.mark.parametrize(
    ("back_km", "keys", "rules"),
    [
        (1000, {"width": 1}, []),
        (1000, {"width": 1, "duplex": True}, ["width"]),
        (1000, {"width": 4, "duplex": True}, []),
        (1000, {"duplex": True}, []),
        (3000, {"width": 4, "duplex": True}, ["reach"]),
    ],
)
def test_a_lightpath_that_is_marked_duplex_needs_the_width_of_its_longer_direction(back_km, keys, rules):
    links = [Link("A", "B", km=100, one_way=True), Link("B", "A", km=back_km, one_way=True)]
    formats = [Modulation("dense", 200, 100), Modulation("far", 2000, 25)]
    instance = Instance(links, [Demand("x", "A", "B", gbps=100)], modulations=formats)
    plan = Plan([Lightpath("x", ["A", "B"], 0, **keys)])
    verdict = check(instance, plan)
    assert [violation.rule for violation in verdict.violations] == rules
    assert naive.span_if_valid(instance, plan) == (None if rules else verdict.span)
