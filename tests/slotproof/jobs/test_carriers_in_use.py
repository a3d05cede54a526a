"""Demands with several carriers or stretches, in reviews of changes, failures, the monitor and blocking."""

import pytest
from attrs import evolve

from slotproof import (
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    Monitor,
    Plan,
    Step,
    Transceiver,
    ViolationError,
    check,
    diff,
    failures,
)
from tests import equipped, naive

MODES = [Transceiver("100G", 100, 2, 900), Transceiver("200G", 200, 3, 500, cost=1.5)]
SQUARE = [Link(*ends, km=400) for ends in ("AB", "BC", "AD", "DC")]
NETWORK = Instance(
    SQUARE, [Demand("x", "A", "C", gbps=300)], transceivers=MODES, regenerators=["B"], capacity=8
)


def path(route, start, mode, carrier=0, demand="x"):
    return Lightpath(demand, list(route), start, transceiver=mode, carrier=carrier)


OLD = Plan([path("AB", 0, "200G"), path("BC", 0, "200G"), path("ADC", 0, "100G", 1)])


def replaced(position, lightpath):
    return Plan([*OLD.lightpaths[:position], lightpath, *OLD.lightpaths[position + 1 :]])


def test_one_stretch_moves_with_no_outage_and_counts_as_one_change():
    review = diff(NETWORK, OLD, replaced(1, path("BC", 3, "200G")), max_changes=1, max_outages=0)
    assert review.holds
    assert (review.changes.count, review.changes.valid, len(review.changes.steps)) == (1, 3, 1)


def test_a_stretch_that_moves_onto_its_own_slots_is_an_outage():
    review = diff(NETWORK, OLD, replaced(1, path("BC", 1, "200G")), max_outages=0)
    assert (review.holds, review.changes.outages) == (False, ("x",))


def test_carriers_that_are_only_renumbered_have_not_changed():
    renumbered = Plan([evolve(each, carrier=5 - each.carrier) for each in reversed(OLD.lightpaths)])
    assert diff(NETWORK, OLD, renumbered).changes.items == ()


def test_another_mode_on_the_same_slots_is_a_change():
    twins = evolve(NETWORK, transceivers=[*MODES, evolve(MODES[0], name="twin")])
    assert diff(twins, OLD, replaced(2, path("ADC", 0, "twin", 1))).changes.count == 1


def test_a_carrier_is_added_beside_those_that_stay():
    grown = evolve(NETWORK, demands=[Demand("x", "A", "C", gbps=400)])
    review = diff(grown, OLD, Plan([*OLD.lightpaths, path("ADC", 2, "100G", 2)]), max_changes=0)
    assert review.holds
    assert [step.action for step in review.changes.steps] == ["move"]


def test_a_step_may_not_lay_two_carriers_on_one_another_or_fall_short():
    new = replaced(2, path("ADC", 4, "100G", 1))
    for parked, rule in [(path("ABC", 1, "100G", 1), "overlap"), (None, "rate")]:
        step = Step("move", "x", (*OLD.lightpaths[:2], *filter(None, [parked])))
        assert f"refused: {rule}" in diff(NETWORK, OLD, new, steps=[step, Step("move", "x")]).refused_steps


def test_a_carrier_that_is_parked_on_the_way_has_changed():
    parked = Step("move", "x", replaced(2, path("ADC", 4, "100G", 1)).lightpaths)
    review = diff(NETWORK, OLD, replaced(1, path("BC", 3, "200G")), steps=[parked, Step("move", "x")])
    assert (review.refused_steps, review.changes.count) == (None, 2)


def test_a_cut_of_any_carrier_hits_the_demand():
    assert [failure.lost for failure in failures(NETWORK, OLD).failures] == [("x",)] * 4


def test_a_demand_is_restored_on_several_carriers():
    survival = failures(NETWORK, OLD, restore=True, max_lost=0)
    assert survival.holds
    assert {(failure.restored, len(failure.restoration)) for failure in survival.failures} == {(("x",), 3)}


def test_the_monitor_takes_all_of_a_demand_at_once():
    monitor = Monitor(NETWORK)
    with pytest.raises(ViolationError, match="rate: x gets 200 Gb/s, but needs 300"):
        monitor.allocate(OLD.lightpaths[:2])
    with pytest.raises(ViolationError, match="overlap"):
        monitor.allocate([*OLD.lightpaths[:2], path("ABC", 2, "100G", 1)])
    with pytest.raises(InputError, match="one demand"):
        monitor.allocate([OLD.lightpaths[0], path("AB", 5, "100G", demand="y")])
    monitor.allocate(OLD.lightpaths)
    with pytest.raises(ViolationError, match="overlap"):
        monitor.allocate("y", list("BC"), 2, gbps=100)
    monitor.release("x")
    monitor.allocate("y", list("BC"), 2, gbps=100)
    assert monitor.held == ("y",)


@pytest.mark.parametrize(
    ("change", "outcome"),
    [({}, "had_room"), ({"capacity": 1}, "no_room"), ({"capacity": 2}, "unexplained")],
)
def test_no_room_is_said_only_where_not_even_one_carrier_fits(change, outcome):
    blocking = check(evolve(NETWORK, **change), Plan([], ["x"]), explain_blocking=True).blocking
    assert [key for key in ("had_room", "no_room", "unexplained") if getattr(blocking, key)] == [outcome]


def test_a_demand_that_was_carried_is_never_said_to_have_had_no_room():
    found = 0
    for seed in range(60):
        instance = evolve(equipped.instance(seed), capacity=30)
        plan = equipped.valid_plan(instance, seed)
        last = instance.demands[-1].id
        if last in plan.blocked or instance.demands[-1].departs == 0:
            continue
        others = [each for each in plan.lightpaths if each.demand != last]
        blocking = check(instance, Plan(others, [*plan.blocked, last]), explain_blocking=True).blocking
        assert last not in blocking.no_room, seed
        own = [each for each in blocking.had_room if each.demand == last]
        assert not own or naive.serves(instance, instance.demands[-1], own)
        found += bool(own)
    assert found > 30
