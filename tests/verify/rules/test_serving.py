"""Carriers, regenerators, modes and noise: by example, and against the naive definition."""

from collections import Counter
from fractions import Fraction

import pytest
from attrs import evolve

from slotproof import (
    Demand,
    Disjoint,
    Instance,
    Lightpath,
    Link,
    ModelError,
    Modulation,
    Plan,
    Transceiver,
    check,
)
from tests import equipped, naive

MODES = [
    Transceiver("100G", 100, 3, 4000),
    Transceiver("200G", 200, 4, 2000, cost=1.3),
    Transceiver("400G", 400, 6, 600, max_noise=0.02, cost=2),
]
LINKS = [Link(*ends, km=500, noise=0.01) for ends in ("AB", "BC", "CD", "AD", "BD")]
X = Demand("x", "A", "C", gbps=400)
NETWORK = Instance(LINKS, [X], transceivers=MODES, regenerators=["B"])


def path(route, start, mode=None, carrier=0, demand="x", **more):
    return Lightpath(demand, list(route), start, transceiver=mode, carrier=carrier, **more)


def rules(paths, instance=NETWORK, **of_demand):
    instance = evolve(instance, demands=[evolve(instance.demands[0], **of_demand), *instance.demands[1:]])
    found = sorted({violation.rule for violation in check(instance, Plan(paths)).violations})
    assert (naive.span_if_valid(instance, Plan(paths)) is None) == bool(found)
    return found


REGENERATED = [path("BC", 9, "400G"), path("AB", 0, "400G")]
SPLIT = [path("ABC", 0, "200G"), path("ADC", 0, "200G", 1)]


@pytest.mark.parametrize(
    ("paths", "broken"),
    [
        (REGENERATED, []),
        (SPLIT, []),
        ([path("ABC", 0, "200G"), path("ABC", 4, "100G", 1)], ["rate"]),
        ([path("AB", 0, "400G"), path("BC", 0, "200G")], ["rate"]),
        ([path("ABC", 0, "400G")], ["reach"]),
        ([path("ABC", 0, "600G")], ["unknown"]),
        ([path("AD", 0, "400G"), path("DC", 0, "400G")], ["continuity"]),
        ([path("AB", 0, "400G")], ["route"]),
        ([path("AB", 0, "400G"), path("DC", 0, "400G")], ["route"]),
        ([path("AB", 0, "400G"), path("BC", 0, "400G", 1)], ["route"]),
        ([path("ABC", 0, "200G"), path("ADC", 0, "200G")], ["duplicate"]),
        ([path("ABC", 0, "200G"), path("ABC", 3, "200G", 1)], ["overlap"]),
        ([path("AB", 0, "400G", width=5), REGENERATED[0]], ["width"]),
        ([path("ADB", 0, "200G"), path("BDC", 0, "200G"), path("ABC", 9, "200G", 1)], ["route"]),
    ],
)
def test_each_fault_of_a_carrier_has_its_rule(paths, broken):
    assert rules(paths) == broken


def test_carriers_of_one_demand_keep_the_guard_band():
    guarded = evolve(NETWORK, guard=1)
    assert rules([path("ABC", 0, "200G"), path("ABC", 4, "200G", 1)], guarded) == ["guard"]
    assert rules([path("ABC", 0, "200G"), path("ABC", 5, "200G", 1)], guarded) == []


def test_limits_on_the_route_hold_for_each_carrier_from_end_to_end():
    assert rules(REGENERATED, max_km=999) == rules(SPLIT, via=["B"]) == rules(SPLIT, avoid=["D"]) == ["route"]
    assert rules(SPLIT, routes=[list("ABC")]) == rules(REGENERATED, avoid=["B"]) == ["route"]
    assert rules(REGENERATED, max_km=1000, via=["B"], routes=[list("ABC")]) == rules(SPLIT, max_km=1000) == []


def test_noise_adds_up_until_the_signal_is_regenerated():
    near = evolve(NETWORK, links=[evolve(link, km=1) for link in LINKS])
    assert rules([path("ABC", 0, "400G")], near) == []
    [violation] = check(near, Plan([path("ABDC", 0, "400G")])).violations
    assert (violation.rule, violation.message) == (
        "signal",
        "x has a signal-to-noise ratio of 15.23 dB, but 400G needs 16.99 dB",
    )
    assert rules([path("AB", 0, "400G"), path("BDC", 0, "400G")], near) == []


def test_a_lightpath_that_names_no_mode_gets_the_cheapest_that_carries_most():
    small = evolve(NETWORK, demands=[evolve(X, target="B", gbps=200)])
    assert [check(small, Plan([path("AB", 0, width=width)])).cost for width in (4, 6)] == [
        Fraction(13, 10)
    ] * 2
    assert check(small, Plan([path("AB", 0)])).span == 4
    assert [rules([path("AB", 0, width=width)], small) for width in (2, 3)] == [["width"], ["rate"]]


def test_a_demand_with_a_width_has_one_carrier_and_needs_no_mode():
    sized = evolve(NETWORK, demands=[Demand("x", "A", "C", 2)])
    assert check(sized, Plan([path("ABDC", 0)])).cost == 0
    assert rules([path("ABC", 0), path("ADC", 0, carrier=1)], sized) == ["duplicate"]
    assert rules([path("ABC", 0, "100G", width=2)], sized) == ["width"]


def test_a_converter_starts_the_reach_anew():
    converting = evolve(NETWORK, transceivers=(), modulations=[Modulation("short", 500, 100)])
    assert rules([path("AB", 0), path("BC", 7)], converting) == []
    assert rules([path("ABC", 0, width=9)], converting) == ["reach"]


def test_one_carrier_may_move_while_the_others_stay():
    moved = [SPLIT[0], evolve(SPLIT[1], departs=1), path("ADC", 4, "200G", 5, arrives=1)]
    assert rules(moved, arrives=0, departs=2) == []
    [violation] = check(NETWORK, Plan(moved[:2])).violations
    assert (violation.rule, violation.time) == ("rate", (1, None))
    assert rules([evolve(each, departs=1) for each in SPLIT], arrives=0, departs=2) == ["lifetime"]


def test_a_regeneration_site_is_no_end_for_disjointness():
    other = Demand("y", "D", "B", gbps=100)
    apart = evolve(NETWORK, demands=[X, other], disjoint=[Disjoint(["x", "y"], "node")])
    assert rules([*REGENERATED, path("DB", 0, demand="y")], apart) == ["disjoint"]


def test_the_sums_count_every_lightpath():
    verdict = check(NETWORK, Plan([*REGENERATED, path("ADC", 0, "100G", 1, width=4, duplex=True)]))
    assert (verdict.cost, verdict.km, verdict.slot_hops, verdict.regenerations) == (5, 2000, 20, 1)
    assert [objective.name for objective in verdict.objectives] == ["cost", "km"]
    plain = check(Instance([Link("A", "B")], [Demand("x", "A", "B", 2)]), Plan([path("AB", 0)]))
    assert (plain.cost, plain.km, plain.slot_hops, plain.regenerations) == (None, None, 2, None)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"regenerators": ["Z"]}, "regenerators[0]"),
        ({"links": [evolve(link, noise=None) for link in LINKS]}, "links[0]"),
        ({"links": [evolve(link, km=None) for link in LINKS]}, "links[0]"),
        ({"transceivers": MODES * 2}, "transceivers[3]"),
        ({"modulations": [Modulation("QPSK", 1, 1)]}, "transceivers"),
    ],
)
def test_equipment_whose_limits_would_not_apply_is_refused(change, place):
    with pytest.raises(ModelError) as refusal:
        evolve(NETWORK, **change)
    assert refusal.value.place == place


def test_the_checker_agrees_with_the_naive_definition():
    seen = Counter()
    for seed in range(150):
        instance = equipped.instance(seed)
        valid = equipped.valid_plan(instance, seed)
        for plan in [valid, *(equipped.disturbed(valid, f"{seed}-{number}") for number in range(8))]:
            verdict = check(instance, plan, allow_blocked=True)
            span = naive.span_if_valid(instance, plan, allow_blocked=True)
            assert (verdict.span if verdict.valid else None) == span, (seed, plan, verdict.violations)
            seen.update({violation.rule for violation in verdict.violations} or ["valid"])
            if verdict.valid:
                assert (verdict.cost, verdict.km, verdict.slot_hops) == naive.sums(instance, plan)
    assert min(seen[rule] for rule in ("valid", "rate", "signal", "reach", "continuity", "lifetime")) > 3, (
        seen
    )
