"""A solver's plan as a table."""

from collections.abc import Iterator

from slotproof.formats.common.noise import decibels
from slotproof.formats.common.reading import reading_of
from slotproof.report.columns import aligned
from slotproof.report.text import figure
from slotproof_verify.model import Demand, Instance
from slotproof_verify.objectives import LightpathFigures, lightpath_figures
from slotproof_verify.periods import ALWAYS, period, witness
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import words

NUMBERS = ("start", "width", "core", "arrives", "departs", "carrier", "km", "margin")


def plan_lines(plan: Plan, instance: Instance, first_slot: int = 0) -> Iterator[str]:
    """A column that no lightpath fills is left out."""
    demands = {demand.id: demand for demand in instance.demands}
    has_carriers = any(path.carrier for path in plan.lightpaths)
    rows = []
    for figures in lightpath_figures(instance, plan):
        path = figures.lightpath
        equipment = {
            "carrier": str(path.carrier) if has_carriers else "",
            "mode": mode_words(figures, plan),
            "km": "" if figures.km is None else figure(figures.km),
            "margin": margin_words(figures, plan),
        }
        rows.append(
            {**_cells(path, demands.get(path.demand), first_slot), **equipment, "route": _route(path)}
        )
    return aligned(rows, NUMBERS)


def mode_words(figures: LightpathFigures, plan: Plan) -> str:
    """The name of a lightpath's mode, if the checker or GNPy has judged it in one."""
    if figures.lightpath.demand in reading_of(plan).margins_db:
        return figures.lightpath.transceiver or ""
    return figures.mode.name if figures.mode else ""


def margin_words(figures: LightpathFigures, plan: Plan) -> str:
    """What a lightpath's mode has to spare, in reach and in signal over noise."""
    if (by_gnpy := reading_of(plan).margins_db.get(figures.lightpath.demand)) is not None:
        return f"{by_gnpy:.2f} dB"
    margins = []
    if figures.spare_km is not None:
        margins.append(f"{figure(figures.spare_km)} km")
    if figures.spare_noise is not None:
        margins.append(f"{decibels(figures.spare_noise):.2f} dB")
    return ", ".join(margins)


def _route(path: Lightpath) -> str:
    over = f" (over {', '.join(link or '-' for link in path.links)})" if path.links else ""
    return words.route(path.route) + over


def _cells(path: Lightpath, demand: Demand | None, first_slot: int) -> dict[str, str]:
    when = period(path.arrives, path.departs, ALWAYS if demand is None else demand.lifetime)
    arrives, departs = ("" if time is None else words.instant(time) for time in witness(when) or (None, None))
    cores = () if path.core is None else path.core if isinstance(path.core, tuple) else (path.core,)
    return {
        "demand": path.demand,
        "start": "" if path.start is None else str(path.start + first_slot),
        "width": "" if path.width is None else str(path.width),
        "core": ",".join(map(str, cores)),
        "band": path.band or "",
        "arrives": arrives,
        "departs": departs,
        "protects": f"{demand.protects}{' (shared)' * demand.shared}" if demand and demand.protects else "",
    }
