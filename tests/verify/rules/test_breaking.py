"""Break a valid plan in each way, and the right rule fires, on the right demand."""

from typing import get_args

import pytest
from attrs import evolve
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from slotproof import Disjoint, Link, Modulation, Plan, Transceiver, check
from slotproof_verify.verdict import Rule
from tests import naive
from tests.strategies import valid_plans

FAR = 100
"""Above every slot of the plans that `valid_plans` makes."""


class Case:
    """A valid plan, with one lightpath picked to be broken."""

    def __init__(self, instance, plan, index):
        self.instance, self.paths, self.index, self.blocked = instance, list(plan.lightpaths), index, []
        self.path, self.demand = plan.lightpaths[index], instance.demands[index]

    def change(self, **fields):
        self.paths[self.index] = evolve(self.paths[self.index], **fields)

    def change_demand(self, **fields):
        demands = [evolve(d, **fields) if d.id == self.demand.id else d for d in self.instance.demands]
        self.instance = evolve(self.instance, demands=demands)

    def unpin(self, start):
        self.change_demand(start=None)
        self.change(start=start)

    def add_twin(self, start):
        twin = evolve(self.demand, id="twin", start=None)
        self.instance = evolve(self.instance, demands=[*self.instance.demands, twin])
        self.paths.append(evolve(self.path, demand="twin", start=start))


def hole(case):
    case.unpin(FAR)
    case.change(start=None, width=None, slots=[*range(FAR, FAR + case.path.width), 2 * FAR])


def repeated_slot(case):
    slots = range(case.path.start, case.path.start + case.path.width)
    case.change(start=None, width=None, slots=[*slots, slots[0]])


def shift_on_last_link(case):
    assume(len(case.path.route) > 2)
    slots = [range(case.path.start, case.path.start + case.path.width)] * (len(case.path.route) - 2)
    case.change(start=None, slots_per_link=[*slots, range(FAR, FAR + case.path.width)])


def slots_that_contradict_start(case):
    case.change(slots=range(FAR, FAR + case.path.width))


def shared_slot(case):
    case.unpin(FAR)
    case.add_twin(FAR + case.path.width - 1)


def opposite_direction_of_duplex(case):
    assume(case.demand.duplex and all(not link.one_way for link in case.instance.links))
    case.unpin(FAR)
    back = evolve(
        case.demand,
        id="back",
        source=case.demand.target,
        target=case.demand.source,
        routes=None,
        duplex=False,
        start=None,
    )
    case.instance = evolve(case.instance, demands=[*case.instance.demands, back])
    case.paths.append(
        evolve(
            case.paths[case.index], demand="back", route=case.path.route[::-1], links=case.path.links[::-1]
        )
    )


def guard_one_short(case):
    assume(case.instance.guard)
    case.unpin(FAR)
    case.add_twin(FAR + case.path.width + case.instance.guard - 1)


def detour_off_the_network(case):
    case.change(route=[case.demand.source, "nowhere", case.demand.target], links=None)


def wrong_end(case):
    case.instance = evolve(case.instance, links=[*case.instance.links, Link(case.demand.target, "Z", km=0)])
    case.change(route=[*case.path.route, "Z"], links=[*case.path.links, None])


def loop(case):
    end = case.demand.target
    case.instance = evolve(
        case.instance,
        links=[*case.instance.links, Link(end, "Y", km=0), Link("Y", "Z", km=0), Link("Z", end, km=0)],
    )
    case.change(route=[*case.path.route, "Y", "Z", end], links=[*case.path.links, None, None, None])


def route_not_listed(case):
    source, target = case.demand.source, case.demand.target
    case.instance = evolve(
        case.instance, links=[*case.instance.links, Link(source, "Z", km=0), Link("Z", target, km=0)]
    )
    case.change_demand(routes=[[source, "Z", target]])


def narrow(case):
    case.change(width=case.path.width - 1)


def format_past_its_reach(case):
    hops = naive.hops_of(case.instance, case.demand, case.path.route, case.path.links, case.demand.duplex)
    km = sum(max(arc[2].km for arc in hop) for hop in hops)
    assume(km > 0)
    formats = case.instance.modulations or [Modulation("plain", 1000, 50)]
    case.instance = evolve(case.instance, modulations=[*formats, Modulation("short", km * 999 / 1000, 1000)])
    case.change(modulation="short")


def negative(case):
    case.unpin(-FAR)


def one_past_capacity(case):
    case.unpin(FAR)
    case.instance = evolve(case.instance, capacity=FAR + case.path.width - 1)


def unusable(case):
    case.unpin(FAR)
    links = [evolve(link, unusable=[*link.unusable, (FAR - 1, FAR + 1)]) for link in case.instance.links]
    case.instance = evolve(case.instance, links=links)


def off_its_pin(case):
    case.change_demand(start=case.path.start + 1)


def dropped(case):
    del case.paths[case.index]


def blocked(case):
    dropped(case)
    case.blocked.append(case.demand.id)


def carried_twice(case):
    case.change_demand(start=None)
    case.paths.append(evolve(case.path, start=FAR))


def carried_and_blocked(case):
    case.blocked.append(case.demand.id)


def stranger(case):
    case.instance = evolve(case.instance, demands=[d for d in case.instance.demands if d is not case.demand])


def waypoint_missed(case):
    case.instance = evolve(case.instance, links=[*case.instance.links, Link(case.demand.target, "Z", km=0)])
    case.change_demand(via=["Z"])


def waypoints_out_of_order(case):
    case.change_demand(via=case.path.route[::-1])


def barred_node(case):
    case.change_demand(avoid=[case.path.route[-2]])


def too_long(case):
    hops = naive.hops_of(case.instance, case.demand, case.path.route, case.path.links, case.demand.duplex)
    assume(km := naive.length_of(hops))
    case.change_demand(max_km=km * 999 / 1000)


def off_the_grid(case):
    case.unpin(FAR + 1)
    case.change_demand(align=FAR)


def backup_on_the_same_route(case):
    case.add_twin(FAR)
    case.change_demand(protects="twin")


def group_on_the_same_route(case):
    case.add_twin(FAR)
    case.instance = evolve(case.instance, disjoint=[Disjoint([case.demand.id, "twin"], "node")])


def released_early(case):
    case.change(departs=5)


def moved_with_a_gap(case):
    released_early(case)
    case.paths.append(evolve(case.path, arrives=6))


def absent_core(case):
    case.change(core=1)


def core_changed(case):
    assume(len(case.path.route) > 2)
    case.instance = evolve(case.instance, cores=2)
    case.change(core=[1] + [0] * (len(case.path.route) - 2))


def equip(case, mode):
    """Every other demand gets the width that it holds, so that only the one that is picked needs a mode."""
    sized = [
        evolve(d, width=p.width, gbps=None) for d, p in zip(case.instance.demands, case.paths, strict=True)
    ]
    links = [evolve(link, noise=1) for link in case.instance.links]
    case.instance = evolve(case.instance, links=links, demands=sized, modulations=(), transceivers=[mode])
    case.change_demand(width=None, gbps=100)
    case.change(transceiver=mode.name)


def mode_too_slow(case):
    equip(case, Transceiver("slow", 99, 1))


def too_much_noise(case):
    equip(case, Transceiver("delicate", 100, 1, max_noise=len(case.path.route) - 1.01))


BREAKS = {
    "rate": [mode_too_slow],
    "signal": [too_much_noise],
    "alignment": [off_the_grid],
    "disjoint": [backup_on_the_same_route, group_on_the_same_route],
    "lifetime": [released_early, moved_with_a_gap],
    "contiguity": [hole, repeated_slot],
    "continuity": [shift_on_last_link, slots_that_contradict_start, core_changed],
    "overlap": [shared_slot, opposite_direction_of_duplex],
    "guard": [guard_one_short],
    "route": [
        detour_off_the_network,
        wrong_end,
        loop,
        route_not_listed,
        waypoint_missed,
        waypoints_out_of_order,
        barred_node,
        too_long,
    ],
    "width": [narrow],
    "reach": [format_past_its_reach],
    "range": [negative, one_past_capacity, unusable, absent_core],
    "pinned": [off_its_pin],
    "missing": [dropped, blocked],
    "duplicate": [carried_twice, carried_and_blocked],
    "unknown": [stranger],
}


def test_every_rule_has_a_way_to_break_it():
    assert set(BREAKS) == set(get_args(Rule))


@pytest.mark.parametrize(("rule", "damage"), [(rule, way) for rule, ways in BREAKS.items() for way in ways])
@settings(max_examples=settings().max_examples // 4)
@given(valid=valid_plans(), data=st.data())
def test_only_the_right_rule_fires(rule, damage, valid, data):
    instance, plan = valid
    case = Case(instance, plan, data.draw(st.integers(0, len(plan.lightpaths) - 1)))
    damage(case)
    verdict = check(case.instance, Plan(case.paths, case.blocked))
    assert {violation.rule for violation in verdict.violations} == {rule}
    assert case.demand.id in verdict.violations[0].demands
    assert case.demand.id in verdict.violations[0].message
    assert not verdict
