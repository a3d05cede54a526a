"""What a planner would otherwise do for the least cost, km or slot-hops: the usual rule, and a MILP.

Both take the solver's view of an instance, and its cheapest modes and regeneration sites along a given route.
They know no backups and no limits on routes.
"""

import time
from collections.abc import Iterator, Sequence
from itertools import islice

import highspy
import numpy as np

from slotproof import Instance, Plan
from slotproof_solvers.view.layouts import plan_of
from slotproof_solvers.view.paths import PathFinder
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.spectrum import Spectrum
from slotproof_solvers.view.valuation import Option, Valuation, cheapest_way, tariff_for
from slotproof_solvers.view.ways import PlacedLeg, Way, Ways, legs_of, rates_for

ROUTES = 5
NARROWING = 0.04
"""The share of the band that the MILP gives up each time that its choice does not pack."""
SOLVE_SHARE = 0.3
"""Of the time that is left, for one run of HiGHS."""


def usual_rule(instance: Instance, objective: str, routes: int = 1) -> Plan | None:
    """The shortest route, the cheapest modes and first fit. With more routes, the next where one is full."""
    ways = Ways(to_workload(instance))
    choices = []
    for task, by_route in enumerate(_carriers(ways, objective, routes)):
        covers = (cheapest_way(options, ways.need[task]) for options in by_route)
        choices.append([cover[1] for cover in covers if cover])
    return _first_fit(ways, choices)


def link_path_milp(instance: Instance, objective: str, seconds: float) -> Plan | None:
    """Choose carriers along five routes a demand so that no link is overfull, and then pack by first fit.

    A variable for every first slot too would make millions. So the MILP ignores continuity, and is solved
    again in a narrower band until its choice packs.
    """
    deadline = time.monotonic() + seconds
    ways = Ways(to_workload(instance))
    resources = Resources(ways.workload)
    columns = [
        (task, option)
        for task, by_route in enumerate(_carriers(ways, objective, ROUTES))
        for option in dict.fromkeys(option for options in by_route for option in options)
    ]
    highs = _model(ways, resources, columns)
    for room in np.arange(1, 0.5, -NARROWING) * (ways.workload.horizon or highspy.kHighsInf):
        for row in range(len(resources)):
            highs.changeRowBounds(len(ways.need) + row, 0, room)
        highs.setOptionValue("time_limit", SOLVE_SHARE * max(0, deadline - time.monotonic()))
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        chosen: list[Way] = [()] * len(ways.need)
        for (task, option), times in zip(columns, highs.getSolution().col_value, strict=True):
            chosen[task] += (option.carrier,) * round(times)
        if plan := _first_fit(ways, [[way] for way in chosen]):
            return plan
    return None


def _model(ways: Ways, resources: Resources, columns: list[tuple[int, Option]]) -> highspy.Highs:
    """A row for each demand's rate and for each link's slots, and a whole number of each carrier."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for need in ways.need:
        highs.addRow(need, highspy.kHighsInf, 0, [], [])
    for _ in range(len(resources)):
        highs.addRow(0, highspy.kHighsInf, 0, [], [])
    for number, (task, option) in enumerate(columns):
        entries = {task: min(option.rate, ways.need[task])}
        for leg in option.carrier:
            entries |= {len(ways.need) + row: leg.mode.duration for row in resources.rows(leg.mode)}
        highs.addCol(option.value, 0, highspy.kHighsInf, len(entries), list(entries), list(entries.values()))
        highs.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    return highs


def _carriers(ways: Ways, objective: str, routes: int) -> Iterator[list[list[Option]]]:
    """For each task and each of its shortest routes in km, the cheapest carrier of each rate."""
    valuation = Valuation(ways, tariff_for(ways, [objective]))
    finders = {duplex: PathFinder(ways.network, ways.kms(duplex), duplex) for duplex in (False, True)}
    for family, need in zip(ways.family, ways.need, strict=True):
        demand = family.demand
        paths = islice(finders[demand.duplex].by_length(demand.source, demand.target), routes)
        rates = rates_for(family, need)
        yield [list(filter(None, (valuation.along(family, path, rate) for rate in rates))) for path in paths]


def _first_fit(ways: Ways, choices: Sequence[Sequence[Way]]) -> Plan | None:
    """Give each task, largest first, the first of its ways that fits. None if some task gets none."""
    if not all(choices):
        return None
    spectrum = Spectrum(ways.workload, ways.time_for_all)
    sizes = [sum(leg.mode.duration * len(leg.mode.path) for leg in legs_of(own[0])) for own in choices]
    layout: list[tuple[PlacedLeg, ...]] = [()] * len(choices)
    for task in sorted(range(len(choices)), key=sizes.__getitem__, reverse=True):
        layout[task] = next(filter(None, (_placed(spectrum, task, way) for way in choices[task])), ())
        if not layout[task]:
            return None
    return plan_of(ways, layout)


def _placed(spectrum: Spectrum, task: int, way: Way) -> tuple[PlacedLeg, ...]:
    legs = []
    for number, carrier in enumerate(way):
        for leg in carrier:
            placed = spectrum.under(task, leg.mode, spectrum.workload.horizon or float("inf"))
            if placed is None:
                spectrum.lift(task)
                return ()
            spectrum.book(task, placed)
            legs.append(PlacedLeg(leg, placed, number))
    return tuple(legs)
