"""Demands and lightpaths from values that a reader has already put in the model's own types.

The model's constructors convert every field, which makes them twice as slow as these builders. The builders
fill in the same fields directly, and then apply every test that the model makes of the values.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from slotproof_verify.model import Demand, Route
from slotproof_verify.plan import Lightpath


def _setter(model: type, field: str) -> Callable[[Any, Any], None]:
    """The function that fills in one field of a frozen record."""
    setter: Callable[[Any, Any], None] = getattr(model, field).__set__
    return setter


_demand_id = _setter(Demand, "id")
_demand_source = _setter(Demand, "source")
_demand_target = _setter(Demand, "target")
_demand_width = _setter(Demand, "width")
_demand_gbps = _setter(Demand, "gbps")
_demand_routes = _setter(Demand, "routes")
_demand_duplex = _setter(Demand, "duplex")
_demand_start = _setter(Demand, "start")
_demand_via = _setter(Demand, "via")
_demand_avoid = _setter(Demand, "avoid")
_demand_max_km = _setter(Demand, "max_km")
_demand_align = _setter(Demand, "align")
_demand_protects = _setter(Demand, "protects")
_demand_shared = _setter(Demand, "shared")
_demand_arrives = _setter(Demand, "arrives")
_demand_departs = _setter(Demand, "departs")

_path_demand = _setter(Lightpath, "demand")
_path_route = _setter(Lightpath, "route")
_path_start = _setter(Lightpath, "start")
_path_width = _setter(Lightpath, "width")
_path_slots = _setter(Lightpath, "slots")
_path_slots_per_link = _setter(Lightpath, "slots_per_link")
_path_links = _setter(Lightpath, "links")
_path_modulation = _setter(Lightpath, "modulation")
_path_duplex = _setter(Lightpath, "duplex")
_path_arrives = _setter(Lightpath, "arrives")
_path_departs = _setter(Lightpath, "departs")
_path_core = _setter(Lightpath, "core")
_path_band = _setter(Lightpath, "band")
_path_transceiver = _setter(Lightpath, "transceiver")
_path_carrier = _setter(Lightpath, "carrier")
_path_line = _setter(Lightpath, "line")


def demand(
    id: str,
    source: str,
    target: str,
    width: int | None = None,
    *,
    gbps: Fraction | None = None,
    routes: tuple[Route, ...] | None = None,
    duplex: bool = False,
    arrives: Fraction | None = None,
    departs: Fraction | None = None,
) -> Demand:
    """Build a `Demand` that has only these keys."""
    record = object.__new__(Demand)
    _demand_id(record, id)
    _demand_source(record, source)
    _demand_target(record, target)
    _demand_width(record, width)
    _demand_gbps(record, gbps)
    _demand_routes(record, routes)
    _demand_duplex(record, duplex)
    _demand_start(record, None)
    _demand_via(record, ())
    _demand_avoid(record, ())
    _demand_max_km(record, None)
    _demand_align(record, 1)
    _demand_protects(record, None)
    _demand_shared(record, False)
    _demand_arrives(record, arrives)
    _demand_departs(record, departs)
    record.__attrs_post_init__()
    return record


def lightpath(
    demand: str,
    route: tuple[str, ...],
    start: int | None = None,
    width: int | None = None,
    *,
    links: tuple[str | None, ...] | None = None,
    modulation: str | None = None,
    duplex: bool = False,
    arrives: Fraction | None = None,
    departs: Fraction | None = None,
    core: int | tuple[int, ...] | None = None,
    band: str | None = None,
    transceiver: str | None = None,
    carrier: int = 0,
    line: int | None = None,
) -> Lightpath:
    """Build a `Lightpath` that is placed by its first slot, and not by a list of slots."""
    record = object.__new__(Lightpath)
    _path_demand(record, demand)
    _path_route(record, route)
    _path_start(record, start)
    _path_width(record, width)
    _path_slots(record, None)
    _path_slots_per_link(record, None)
    _path_links(record, links)
    _path_modulation(record, modulation)
    _path_duplex(record, duplex)
    _path_arrives(record, arrives)
    _path_departs(record, departs)
    _path_core(record, core)
    _path_band(record, band)
    _path_transceiver(record, transceiver)
    _path_carrier(record, carrier)
    _path_line(record, line)
    record.__attrs_post_init__()
    return record
