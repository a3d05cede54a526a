"""Layouts to and from plans and schedules, and what they have of each objective."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from attrs import evolve

from slotproof_solvers.view.scheduling import Mode, Placement, Schedule, arcs_of, lightpath_of, placed_on
from slotproof_solvers.view.ways import Format, Layout, Leg, PlacedLeg, Ways
from slotproof_verify.plan import Lightpath, Plan

Figures = dict[str, Fraction]
"""By the name of an objective. "traffic" is the traffic that is left out, and "legs" their number."""

SUMS = ("cost", "km", "slot-hops")
"""The objectives that add up over lightpaths."""


def figures_of(ways: Ways, layout: Layout) -> Figures:
    """What a layout has of each objective."""
    guard = ways.workload.guard
    placed = [each for legs in layout for each in legs]
    lost = [amount for amount, legs in zip(ways.workload.traffic, layout, strict=True) if not legs]
    return sums_of(ways, [each.leg for each in placed]) | {
        "span": Fraction(max((each.placed.end for each in placed), default=guard) - guard),
        "blocked": Fraction(len(lost)),
        "traffic": sum(lost, Fraction()),
        "legs": Fraction(len(placed)),
    }


def sums_of(ways: Ways, legs: Sequence[Leg]) -> Figures:
    """What some legs have of each of the `SUMS`."""
    guard = ways.workload.guard
    return {
        "cost": ways.cost_unit * sum(leg.format.cost for leg in legs),
        "km": ways.km_unit * sum(leg.km for leg in legs),
        "slot-hops": Fraction(sum((leg.mode.duration - guard) * len(leg.mode.path) for leg in legs)),
    }


def layout_of(ways: Ways, schedule: Schedule) -> Layout:
    """A schedule as a layout. No task may be carried in transceivers' modes."""
    layout: list[tuple[PlacedLeg, ...]] = []
    for family, placed in zip(ways.family, schedule, strict=True):
        if placed is None:
            layout.append(())
            continue
        sent_as = ways.reaching(family, placed.mode.path)[0]
        layout.append((PlacedLeg(ways.leg(placed.mode.path, family.demand.duplex, sent_as), placed, 0),))
    return layout


def schedule_of(layout: Layout) -> Schedule:
    """A layout as a schedule. No task may have more than one leg."""
    return [legs[0].placed if legs else None for legs in layout]


def plan_of(ways: Ways, layout: Layout) -> Plan:
    """Turn a layout into a plan. The tasks that it leaves out are listed as blocked."""
    workload = ways.workload
    lightpaths, blocked = [], []
    for task, legs in zip(workload.tasks, layout, strict=True):
        if not legs:
            blocked.append(task.demand.id)
        for leg, placed, carrier in legs:
            mode = leg.format.name if workload.instance.transceivers else None
            lightpaths.append(lightpath_of(workload, task.demand, placed, mode, carrier))
    return Plan(lightpaths, blocked)


def layout_from(ways: Ways, lightpaths: Iterable[Lightpath], *, as_wide_as_given: bool = False) -> Layout:
    """Turn valid lightpaths into a layout.

    Args:
        ways: The workload that they belong to.
        lightpaths: Each must state its `width`, and name its transceiver if its demand has a rate and the
            instance has transceivers.
        as_wide_as_given: Otherwise each is cut to the width that it needs.
    """
    given: defaultdict[str, list[Lightpath]] = defaultdict(list)
    for lightpath in lightpaths:
        given[lightpath.demand].append(lightpath)
    layout = []
    for task, family in zip(ways.workload.tasks, ways.family, strict=True):
        legs = []
        for lightpath in _in_order(given.get(task.demand.id, []), task.demand.source):
            path = arcs_of(ways.network, lightpath)
            formats = ways.reaching(family, path)
            sent_as = next((each for each in formats if each.name == lightpath.transceiver), formats[0])
            if as_wide_as_given:
                sent_as = _widened(sent_as, lightpath, ways)
            leg = ways.leg(path, task.demand.duplex, sent_as)
            legs.append(PlacedLeg(leg, _placed(ways, leg.mode, lightpath), lightpath.carrier))
        layout.append(tuple(legs))
    return layout


def _widened(sent_as: Format, lightpath: Lightpath, ways: Ways) -> Format:
    assert lightpath.width is not None
    return sent_as._replace(duration=lightpath.width + ways.workload.guard)


def _placed(ways: Ways, mode: Mode, lightpath: Lightpath) -> Placement:
    placed = placed_on(ways.workload, mode, lightpath)
    return placed if any(placed.cores) else placed._replace(cores=())


def _in_order(lightpaths: list[Lightpath], source: str) -> list[Lightpath]:
    """A demand's lightpaths with carriers numbered from 0, and those of each in order from the source."""
    numbers = {number: place for place, number in enumerate(sorted({each.carrier for each in lightpaths}))}
    left = [evolve(each, carrier=numbers[each.carrier]) for each in lightpaths]
    ordered = []
    for carrier in range(len(numbers)):
        node = source
        while onward := [each for each in left if each.carrier == carrier and each.route[0] == node]:
            ordered.append(onward[0])
            left.remove(onward[0])
            node = onward[0].route[-1]
    # What is left was moved during its life.
    return ordered + left
