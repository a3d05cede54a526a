"""An instance: the network, and the demands that it must carry. A malformed one cannot be built."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from attrs import field, frozen
from attrs.converters import optional

from slotproof_verify import values
from slotproof_verify.periods import Period, period
from slotproof_verify.unmodelled import Unmodelled, distinct
from slotproof_verify.values import Interval, ModelError, Name, require


@frozen
class Link:
    """A fibre pair: two arcs, each with its own spectrum. A one-way link is a single arc.

    `risks` are the shared-risk groups that it belongs to. `cores` takes the place of the instance's.
    """

    source: str = field(converter=values.name)
    target: str = field(converter=values.name)
    id: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    km: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    one_way: bool = field(default=False, converter=values.flag, kw_only=True)
    unusable: tuple[Interval, ...] = field(default=(), converter=values.intervals, kw_only=True)
    risks: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    cores: int | None = field(default=None, converter=optional(values.whole), kw_only=True)

    def __attrs_post_init__(self) -> None:
        require(self.source != self.target, f"the link joins {self.source!r} to itself", "Remove it.")
        require(self.km is None or self.km >= 0, "km is negative", "Give a length of 0 or more.")
        require(self.cores is None or self.cores > 0, "cores is not positive", "Give 1 core or more.")

    @property
    def directions(self) -> tuple[tuple[str, str], ...]:
        forward, backward = (self.source, self.target), (self.target, self.source)
        return (forward,) if self.one_way else (forward, backward)


@frozen
class Modulation:
    """A format that carries `gbps_per_slot` in each slot, on routes of up to `reach_km`."""

    name: str = field(converter=values.name)
    reach_km: Fraction = field(converter=values.exact)
    gbps_per_slot: Fraction = field(converter=values.exact)

    def __attrs_post_init__(self) -> None:
        require(self.reach_km > 0, "reach_km is not positive", "Give the longest route it can serve.")
        require(self.gbps_per_slot > 0, "gbps_per_slot is not positive", "Give the rate of one slot.")


@frozen
class Route:
    """Nodes in order. `links` picks among parallel links: an id, or None for any, at each hop."""

    nodes: tuple[str, ...] = field(converter=values.names)
    links: tuple[str | None, ...] | None = field(default=None, converter=optional(values.link_ids))

    @property
    def hops(self) -> list[tuple[str, str, str | None]]:
        ids = self.links or (None,) * (len(self.nodes) - 1)
        return [(tail, head, link) for (tail, head), link in zip(pairwise(self.nodes), ids, strict=True)]


def _routes(routes: Iterable[Route | Iterable[Name]]) -> tuple[Route, ...]:
    return tuple(route if isinstance(route, Route) else Route(route) for route in routes)


@frozen
class Demand:
    """Traffic of a `width` in slots or a rate in `gbps`. Without `routes`, any simple path will do.

    `via` and `avoid` name nodes or link ids. A backup names the demand that it `protects`.
    """

    id: str = field(converter=values.name)
    source: str = field(converter=values.name)
    target: str = field(converter=values.name)
    width: int | None = field(default=None, converter=optional(values.whole))
    gbps: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    routes: tuple[Route, ...] | None = field(default=None, converter=optional(_routes), kw_only=True)
    duplex: bool = field(default=False, converter=values.flag, kw_only=True)
    start: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    via: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    avoid: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    max_km: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    align: int = field(default=1, converter=values.whole, kw_only=True)
    protects: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    shared: bool = field(default=False, converter=values.flag, kw_only=True)
    arrives: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    departs: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)

    def __attrs_post_init__(self) -> None:
        require(self.source != self.target, "source and target are the same node", "Remove the demand.")
        one_size = (self.width is None) != (self.gbps is None)
        require(one_size, "a demand needs either width or gbps", "Give exactly one of the two.")
        require(self.width is None or self.width > 0, "width is not positive", "Give 1 slot or more.")
        require(self.gbps is None or self.gbps > 0, "gbps is not positive", "Give a rate above 0.")
        require(self.start is None or self.start >= 0, "start is negative", "Slots count from 0.")
        require(self.routes != (), "routes is empty", "List a route, or leave routes out to allow any.")
        require(self.max_km is None or self.max_km >= 0, "max_km is negative", "Give a length of 0 or more.")
        require(self.align > 0, "align is not positive", "Give 1 slot or more.")
        require(self.protects != self.id, "the demand protects itself", "Name its working demand.")
        backs_up = self.protects is not None or not self.shared
        require(backs_up, "it is shared, but protects nothing", "Name its working demand under protects.")
        in_turn = self.arrives is None or self.departs is None or self.arrives <= self.departs
        require(in_turn, "it departs before it arrives", "Is the departure a holding time?")

    @property
    def lifetime(self) -> Period:
        return period(self.arrives, self.departs)

    @property
    def restricted(self) -> bool:
        """Whether `via`, `avoid` or `max_km` may rule a route out."""
        return bool(self.via or self.avoid or self.max_km is not None)


@frozen
class Disjoint:
    """Demands whose routes have no "link", no "node" but the ends of both, or no "risk" in common."""

    demands: tuple[str, ...] = field(converter=values.names)
    by: str = field(default="link", converter=values.name)

    def __attrs_post_init__(self) -> None:
        known = self.by in ("link", "node", "risk")
        require(known, f"{self.by[:40]!r} is no kind of disjointness", "Use link, node or risk.")
        several = len(set(self.demands)) == len(self.demands) > 1
        require(several, "it does not list two or more different demands", "List each of them once.")


@frozen
class Band:
    """A named range of the instance's slots. A lightpath that names it counts its slots from `start`."""

    name: str = field(converter=values.name)
    start: int = field(converter=values.whole)
    slots: int = field(converter=values.whole)

    def __attrs_post_init__(self) -> None:
        require(self.start >= 0, "start is negative", "Slots count from 0.")
        require(self.slots > 0, "slots is not positive", "Give 1 slot or more.")

    @property
    def end(self) -> int:
        return self.start + self.slots


@frozen
class Grid:
    """Where the slots lie in frequency. Reports show it; no rule depends on it."""

    slot_ghz: Fraction = field(converter=values.exact)
    first_thz: Fraction = field(converter=values.exact)


def _bands(bands: Iterable[Band]) -> tuple[Band, ...]:
    return tuple(sorted(bands, key=lambda band: band.start))


@frozen
class Instance:
    """A network and its demands. Without `cores`, an arc has one spectrum.

    Verdicts repeat the `caveats`, which say what its source could not tell, and the `remarks`, which say how
    it was read. `undirected` is set where the source was a graph whose edges have no direction.
    """

    links: tuple[Link, ...] = field(converter=values.records)
    demands: tuple[Demand, ...] = field(converter=values.records)
    capacity: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    guard: int = field(default=0, converter=values.whole, kw_only=True)
    modulations: tuple[Modulation, ...] = field(default=(), converter=values.records, kw_only=True)
    name: str = field(default="", converter=values.name, kw_only=True)
    grid: Grid | None = field(default=None, kw_only=True)
    caveats: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    align: int = field(default=1, converter=values.whole, kw_only=True)
    padding: int = field(default=0, converter=values.whole, kw_only=True)
    disjoint: tuple[Disjoint, ...] = field(default=(), converter=values.records, kw_only=True)
    cores: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    core_switching: bool = field(default=False, converter=values.flag, kw_only=True)
    bands: tuple[Band, ...] = field(default=(), converter=_bands, kw_only=True)
    unmodelled: tuple[Unmodelled, ...] = field(default=(), converter=distinct, kw_only=True)
    remarks: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True, eq=False, repr=False)
    undirected: bool = field(default=False, kw_only=True, eq=False, repr=False)
    reading: object = field(default=None, kw_only=True, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        roomy = self.capacity is None or self.capacity > 0
        require(roomy, "it is not positive", "Give 1 slot or more, or leave it out.", "capacity")
        require(self.guard >= 0, "it is negative", "Give 0 slots or more.", "guard")
        require(self.padding >= 0, "it is negative", "Give 0 slots or more.", "padding")
        require(self.align > 0, "it is not positive", "Give 1 slot or more.", "align")
        require(self.cores is None or self.cores > 0, "it is not positive", "Give 1 core or more.", "cores")
        _require_distinct("bands", [band.name for band in self.bands])
        for below, above in pairwise(self.bands):
            cause = f"{below.name!r} and {above.name!r} have slots in common"
            require(below.end <= above.start, cause, "Give each band its own.", "bands")
        _require_distinct("links", [link.id for link in self.links])
        _require_distinct("demands", [demand.id for demand in self.demands])
        _require_distinct("modulations", [modulation.name for modulation in self.modulations])
        ids = _link_ids_by_direction(self)
        nodes = set(self.nodes)
        for index, demand in enumerate(self.demands):
            for end in (demand.source, demand.target):
                if end not in nodes:
                    remedy = "Check the spelling, or add a link to it."
                    raise ModelError(f"no link touches node {end!r}", remedy, f"demands[{index}]")
            for number, route in enumerate(demand.routes or ()):
                if fault := _route_fault(route, demand, ids):
                    remedy = "List a simple path from the demand's source to its target."
                    raise ModelError(fault, remedy, f"demands[{index}].routes[{number}]")
        _require_known_names(self, nodes)

    @property
    def nodes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(end for link in self.links for end in (link.source, link.target)))


_LinkIds = dict[tuple[str, str], set[str | None]]


def _require_distinct(section: str, labels: list[str | None]) -> None:
    seen = set()
    for index, label in enumerate(labels):
        if label is not None and label in seen:
            raise ModelError(f"{label!r} is used twice", "Give each its own name.", f"{section}[{index}]")
        seen.add(label)


def _require_known_names(instance: Instance, nodes: set[str]) -> None:
    """A misspelt name would switch its rule off."""
    links, measured = {link.id for link in instance.links}, all(k.km is not None for k in instance.links)
    named = [(f"disjoint[{index}]", group.demands) for index, group in enumerate(instance.disjoint)]
    for index, demand in enumerate(instance.demands):
        if demand.protects is not None:
            named.append((f"demands[{index}]", (demand.protects,)))
        if not demand.restricted:
            continue
        place = f"demands[{index}]"
        for name in (*demand.via, *demand.avoid):
            known = name in nodes or name in links
            require(known, f"{name!r} is neither a node nor a link's id", "Check the spelling.", place)
            twofold = name in nodes and name in links and name in demand.avoid
            require(not twofold, f"it avoids {name!r}, which is a node and a link", "Rename the link.", place)
        require(measured or demand.max_km is None, "max_km needs lengths", "Give km for every link.", place)
    ids = {demand.id for demand in instance.demands} if named else set()
    for place, names in named:
        for name in names:
            require(name in ids, f"{name!r} is not a demand", "Check the spelling, or add it.", place)


def _link_ids_by_direction(instance: Instance) -> _LinkIds:
    ids: _LinkIds = {}
    for index, link in enumerate(instance.links):
        if instance.modulations and link.km is None:
            remedy = "With modulations, reach depends on length: give km for every link."
            raise ModelError("km is missing", remedy, f"links[{index}]")
        for direction in link.directions:
            known = ids.setdefault(direction, set())
            if known and (link.id is None or None in known):
                cause = f"another link already joins {direction[0]!r} to {direction[1]!r}"
                remedy = "A link serves both directions, so list it once; give parallel links an id each."
                raise ModelError(cause, remedy, f"links[{index}]")
            known.add(link.id)
    return ids


def _route_fault(route: Route, demand: Demand, ids: _LinkIds) -> str | None:
    nodes = route.nodes
    if nodes[:1] + nodes[-1:] != (demand.source, demand.target):
        return f"the route does not run from {demand.source!r} to {demand.target!r}"
    if len(set(nodes)) != len(nodes):
        return "the route visits a node twice"
    if route.links is not None and len(route.links) != len(nodes) - 1:
        return f"the route has {len(nodes) - 1} hops but names {len(route.links)} links"
    for tail, head, link in route.hops if route.links or {*pairwise(nodes)}.difference(ids) else ():
        if (tail, head) not in ids or (link is not None and link not in ids[tail, head]):
            return f"no link {'' if link is None else f'{link!r} '}runs from {tail!r} to {head!r}"
    return None
