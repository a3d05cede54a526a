"""The columns of a plan's table that come from its instance: modes, lengths, margins and regenerators."""

from fractions import Fraction
from math import floor
from typing import Any

from attrs import evolve

from slotproof.formats.common import noise, stretches
from slotproof.formats.common.reading import reading_of
from slotproof_verify.model import Demand, Instance, Modulation
from slotproof_verify.network import width_with
from slotproof_verify.objectives import LightpathFigures, lightpath_figures
from slotproof_verify.plan import Plan

Record = dict[str, Any]
_LAST_PLACE_DB = 100
"""A margin is rounded down to a hundredth of a dB, so that only a lightpath without any shows less than 0."""


def with_figures(plan: Plan, instance: Instance | None) -> tuple[Plan, list[Record]]:
    """The plan with each lightpath's mode named, and for each of them its km and its margins."""
    if instance is None or not (instance.transceivers or all(link.km is not None for link in instance.links)):
        return plan, []
    found = lightpath_figures(instance, plan)
    demands = {demand.id: demand for demand in instance.demands}
    named = [evolve(own.lightpath, transceiver=own.mode.name) if own.mode else own.lightpath for own in found]
    records = [
        {
            "km": own.km,
            "margin_km": _spare_km(own, demands.get(own.lightpath.demand), instance),
            "margin_db": _spare_db(own, plan),
        }
        for own in found
    ]
    return evolve(plan, lightpaths=named), records


def _spare_km(own: LightpathFigures, demand: Demand | None, instance: Instance) -> Fraction | None:
    """How much longer the route could be in its mode, or in any modulation that its slots allow."""

    def suits(modulation: Modulation) -> bool:
        if own.lightpath.modulation is not None:
            return modulation.name == own.lightpath.modulation
        if demand is None or demand.gbps is None:
            return False
        return width_with(demand, modulation) + instance.padding <= own.width

    reaches = [modulation.reach_km for modulation in instance.modulations if suits(modulation)]
    reach = own.mode.reach_km if own.mode else max(reaches, default=None)
    return None if reach is None or own.km is None else reach - own.km


def _spare_db(own: LightpathFigures, plan: Plan) -> Fraction | None:
    if (by_gnpy := reading_of(plan).margins_db.get(own.lightpath.demand)) is not None:
        return Fraction(floor(by_gnpy * _LAST_PLACE_DB), _LAST_PLACE_DB)
    if own.mode is None or own.mode.max_noise is None or not own.noise:
        return None
    ratio = own.mode.max_noise / own.noise
    # The decibels were rounded on their way in, which must not turn a margin of 6 dB into 5.99.
    steps = floor(round(noise.decibels(ratio) * _LAST_PLACE_DB, 5))
    return Fraction(steps if ratio >= 1 else min(steps, -1), _LAST_PLACE_DB)


def divisions(plan: Plan, instance: Instance | None) -> list[Record]:
    """For each lightpath, the cells that keep a reader from guessing how those of one demand belong together.

    A joint is named only where there is known to be a regenerator, since a reader may take the table's word.
    """
    reading = reading_of(plan)
    if len({path.demand for path in plan.lightpaths}) == len(plan.lightpaths):
        return []
    has_modes = any(path.transceiver or path.carrier for path in plan.lightpaths)
    has_modes = has_modes or bool(instance and instance.transceivers)
    sites = {*reading.stated.sites, *(instance.regenerators if instance else ())}
    all_are_sites = instance is None and "regenerators" in reading.left_to_instance
    joints = {label: stretches.joints(paths) for label, paths in stretches.by_demand(plan.lightpaths).items()}
    records = []
    for path in plan.lightpaths:
        end = path.route[-1] if path.route else None
        is_regenerated = end in joints[path.demand] and (all_are_sites or end in sites)
        records.append(
            {"carrier": path.carrier if has_modes else None, "regenerators": end if is_regenerated else None}
        )
    return records
