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
    """A fibre pair: two arcs, each with its own spectrum.

    Attributes:
        source: One end.
        target: The other end.
        id: Its name. Parallel links need one each.
        km: Its length. Modulations and `max_km` need it on every link.
        one_way: It is a single arc, from `source` to `target`.
        unusable: The half-open ranges of slots that it does not offer, kept sorted and apart.
        risks: The names of the shared-risk groups that it belongs to.
        cores: Its number of cores, in place of the instance's.
        noise: Its share of noise over signal, as a plain ratio. It adds up along a lightpath.

    Raises:
        ModelError: It joins a node to itself, or a value is of the wrong type or out of range.
    """

    source: str = field(converter=values.name)
    target: str = field(converter=values.name)
    id: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    km: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    one_way: bool = field(default=False, converter=values.flag, kw_only=True)
    unusable: tuple[Interval, ...] = field(default=(), converter=values.intervals, kw_only=True)
    risks: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    cores: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    noise: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)

    def __attrs_post_init__(self) -> None:
        require(self.source != self.target, f"the link joins {self.source!r} to itself", "Remove it.")
        require(self.km is None or self.km >= 0, "km is negative", "Give a length of 0 or more.")
        require(self.cores is None or self.cores > 0, "cores is not positive", "Give 1 core or more.")
        require(self.noise is None or self.noise >= 0, "noise is negative", "Give a ratio, not decibels.")

    @property
    def directions(self) -> tuple[tuple[str, str], ...]:
        """The tail and the head of each of its arcs."""
        forward = (self.source, self.target)
        backward = (self.target, self.source)
        return (forward,) if self.one_way else (forward, backward)


@frozen
class Modulation:
    """A modulation format, which trades reach for rate.

    Attributes:
        name: What a lightpath calls it.
        reach_km: The longest route that it serves.
        gbps_per_slot: What it carries in one slot.

    Raises:
        ModelError: The reach or the rate is not a positive number.
    """

    name: str = field(converter=values.name)
    reach_km: Fraction = field(converter=values.exact)
    gbps_per_slot: Fraction = field(converter=values.exact)

    def __attrs_post_init__(self) -> None:
        require(self.reach_km > 0, "reach_km is not positive", "Give the longest route it can serve.")
        require(self.gbps_per_slot > 0, "gbps_per_slot is not positive", "Give the rate of one slot.")


@frozen
class Transceiver:
    """One mode of a transceiver: a whole rate in a whole number of slots.

    Attributes:
        name: What a lightpath calls it.
        gbps: The rate that it carries.
        slots: The slots that it needs, not counting the instance's padding.
        reach_km: The longest lightpath that it serves. With None, any length will do.
        max_noise: The most noise over signal that it bears, as a plain ratio. With None, any will do.
        cost: What one lightpath in this mode costs, for the transceivers at both its ends together.

    Raises:
        ModelError: The cost is negative, or another number is not positive.
    """

    name: str = field(converter=values.name)
    gbps: Fraction = field(converter=values.exact)
    slots: int = field(converter=values.whole)
    reach_km: Fraction | None = field(default=None, converter=optional(values.exact))
    max_noise: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    cost: Fraction = field(default=Fraction(1), converter=values.exact, kw_only=True)

    def __attrs_post_init__(self) -> None:
        require(self.gbps > 0, "gbps is not positive", "Give the rate that the mode carries.")
        require(self.slots > 0, "slots is not positive", "Give 1 slot or more.")
        reaches = self.reach_km is None or self.reach_km > 0
        require(reaches, "reach_km is not positive", "Give the longest route it can serve, or leave it out.")
        bears_noise = self.max_noise is None or self.max_noise > 0
        require(bears_noise, "max_noise is not positive", "Give a ratio, not decibels, or leave it out.")
        require(self.cost >= 0, "cost is negative", "Give a cost of 0 or more.")

    def reaches(self, km: Fraction) -> bool:
        """Whether it serves a lightpath of this length."""
        return self.reach_km is None or km <= self.reach_km

    def bears(self, noise: Fraction) -> bool:
        """Whether it serves a lightpath with this much noise."""
        return self.max_noise is None or noise <= self.max_noise


@frozen
class Route:
    """A route that a demand may take.

    Attributes:
        nodes: Its nodes, from the demand's source to its target.
        links: For each hop, the id of the link to take among parallel ones, or None for any.
    """

    nodes: tuple[str, ...] = field(converter=values.names)
    links: tuple[str | None, ...] | None = field(default=None, converter=optional(values.link_ids))

    @property
    def hops(self) -> list[tuple[str, str, str | None]]:
        """The tail, the head and the link id, or None, of each hop."""
        ids = self.links or (None,) * (len(self.nodes) - 1)
        return [(tail, head, link) for (tail, head), link in zip(pairwise(self.nodes), ids, strict=True)]


def _routes(routes: Iterable[Route | Iterable[Name]]) -> tuple[Route, ...]:
    return tuple(route if isinstance(route, Route) else Route(route) for route in routes)


@frozen
class Demand:
    """Traffic to be carried between two nodes.

    Attributes:
        id: What a plan calls it.
        source: The node at which it starts.
        target: The node at which it ends.
        width: The slots that it needs. Exactly one of `width` and `gbps` is given.
        gbps: Its rate, from which its width follows.
        routes: The routes that it may take. With None, any simple path will do.
        duplex: It holds the same slots and core in both directions.
        start: The first slot that it is pinned to.
        via: Nodes or link ids that its route passes, in this order.
        avoid: Nodes or link ids that its route does not touch.
        max_km: The greatest length of its route.
        align: Its first slot is a multiple of this.
        protects: The id of the working demand that it is a backup of.
        shared: As a backup, it may share slots with others whose working routes cannot fail with its own.
        arrives: The instant from which it holds its slots. With None, it has always held them.
        departs: The instant at which it frees them. With None, it never does.

    Raises:
        ModelError: A value is of the wrong type or out of range, or contradicts another.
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
        if self.source == self.target:
            raise ModelError("source and target are the same node", "Remove the demand.")
        if (self.width is None) == (self.gbps is None):
            raise ModelError("a demand needs either width or gbps", "Give exactly one of the two.")
        if self.width is not None and self.width <= 0:
            raise ModelError("width is not positive", "Give 1 slot or more.")
        if self.gbps is not None and self.gbps.numerator <= 0:
            raise ModelError("gbps is not positive", "Give a rate above 0.")
        if self.start is not None and self.start < 0:
            raise ModelError("start is negative", "Slots count from 0.")
        if self.routes == ():
            raise ModelError("routes is empty", "List a route, or leave routes out to allow any.")
        if self.max_km is not None and self.max_km < 0:
            raise ModelError("max_km is negative", "Give a length of 0 or more.")
        if self.align <= 0:
            raise ModelError("align is not positive", "Give 1 slot or more.")
        if self.protects == self.id:
            raise ModelError("the demand protects itself", "Name its working demand.")
        if self.shared and self.protects is None:
            raise ModelError("it is shared, but protects nothing", "Name its working demand under protects.")
        if self.arrives is not None and self.departs is not None and self.departs < self.arrives:
            raise ModelError("it departs before it arrives", "Is the departure a holding time?")

    @property
    def lifetime(self) -> Period:
        """The period in which it is alive, with an infinity for an end that is not given."""
        return period(self.arrives, self.departs)

    @property
    def restricted(self) -> bool:
        """Whether `via`, `avoid` or `max_km` may rule a route out."""
        return bool(self.via or self.avoid or self.max_km is not None)


@frozen
class Disjoint:
    """Demands of which no two may have routes with something in common.

    Attributes:
        demands: Their ids.
        by: What they may not share: a "link", a "risk", or a "node" other than an end of both.

    Raises:
        ModelError: `by` is none of those, or there are not two or more different demands.
    """

    demands: tuple[str, ...] = field(converter=values.names)
    by: str = field(default="link", converter=values.name)

    def __attrs_post_init__(self) -> None:
        known = self.by in ("link", "node", "risk")
        require(known, f"{self.by[:40]!r} is no kind of disjointness", "Use link, node or risk.")
        several = len(set(self.demands)) == len(self.demands) > 1
        require(several, "it does not list two or more different demands", "List each of them once.")


@frozen
class Band:
    """A named range of the instance's slots, such as the C band.

    Attributes:
        name: What a lightpath calls it. One that does counts its slots from `start`.
        start: Its first slot.
        slots: How many slots it has.

    Raises:
        ModelError: `start` is negative, or `slots` is not positive.
    """

    name: str = field(converter=values.name)
    start: int = field(converter=values.whole)
    slots: int = field(converter=values.whole)

    def __attrs_post_init__(self) -> None:
        require(self.start >= 0, "start is negative", "Slots count from 0.")
        require(self.slots > 0, "slots is not positive", "Give 1 slot or more.")

    @property
    def end(self) -> int:
        """The slot just above its last."""
        return self.start + self.slots


@frozen
class Grid:
    """Where the slots lie in frequency. Reports show it; no rule depends on it.

    Attributes:
        slot_ghz: The width of one slot.
        first_thz: The frequency at which slot 0 begins.
    """

    slot_ghz: Fraction = field(converter=values.exact)
    first_thz: Fraction = field(converter=values.exact)


def _bands(bands: Iterable[Band]) -> tuple[Band, ...]:
    return tuple(sorted(bands, key=lambda band: band.start))


@frozen
class Instance:
    """A network, the demands that it must carry, and the rules of its spectrum.

    Attributes:
        links: The network. Its nodes are the ends of these.
        demands: The traffic.
        capacity: The slots on each arc. With None there is no top.
        guard: The free slots needed between neighbours on an arc.
        modulations: The formats from which a demand with a rate gets its width.
        transceivers: The modes in which a demand with a rate is carried, in place of `modulations`.
        regenerators: The nodes at which a carrier may end one lightpath and start the next.
        name: A title for reports.
        grid: Where the slots lie in frequency.
        caveats: What its source could not tell. A verdict repeats these as not checked.
        align: Every first slot is a multiple of this.
        padding: The slots that each lightpath holds beyond its need.
        disjoint: The groups of demands whose routes must be disjoint.
        cores: The separate spectra on each arc. None means one.
        core_switching: A lightpath may change core at a node.
        bands: The ranges of slots of which each lightpath lies within one, kept sorted.
        unmodelled: What its source says that the model cannot hold.
        remarks: How its source was read. A verdict repeats these.
        undirected: Its source was a graph whose edges have no direction.
        reading: All else that its files say, as `read_instance` found it. The checker never looks at it.

    Raises:
        ModelError: A value is out of range, a name is used twice or refers to nothing, or a listed route is
            no simple path between its demand's ends. The error's `place` says where.
    """

    links: tuple[Link, ...] = field(converter=values.records)
    demands: tuple[Demand, ...] = field(converter=values.records)
    capacity: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    guard: int = field(default=0, converter=values.whole, kw_only=True)
    modulations: tuple[Modulation, ...] = field(default=(), converter=values.records, kw_only=True)
    transceivers: tuple[Transceiver, ...] = field(default=(), converter=values.records, kw_only=True)
    regenerators: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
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
        _require_numbers_in_range(self)
        _require_separate_bands(self.bands)
        _require_distinct("links", [link.id for link in self.links])
        _require_distinct("demands", [demand.id for demand in self.demands])
        _require_distinct("modulations", [modulation.name for modulation in self.modulations])
        _require_usable_equipment(self)
        link_ids = _link_ids_by_direction(self)
        _require_ends_and_routes(self, link_ids)
        _require_known_places(self)
        _require_known_demands(self)

    @property
    def nodes(self) -> tuple[str, ...]:
        """The ends of the links, in order of first mention."""
        return tuple(dict.fromkeys(end for link in self.links for end in (link.source, link.target)))

    def has_modes_for(self, demand: Demand) -> bool:
        """Whether the demand is carried in transceivers' modes, and so may take several carriers."""
        return demand.gbps is not None and bool(self.transceivers)

    def divides(self, demand: Demand) -> bool:
        """Whether the demand may hold several lightpaths at once: side by side, or end to end."""
        return bool(self.regenerators) or self.has_modes_for(demand)


_LinkIds = dict[tuple[str, str], set[str | None]]
"""The ids of the links that run from one node to another."""


def _require_numbers_in_range(instance: Instance) -> None:
    has_slots = instance.capacity is None or instance.capacity > 0
    require(has_slots, "it is not positive", "Give 1 slot or more, or leave it out.", "capacity")
    require(instance.guard >= 0, "it is negative", "Give 0 slots or more.", "guard")
    require(instance.padding >= 0, "it is negative", "Give 0 slots or more.", "padding")
    require(instance.align > 0, "it is not positive", "Give 1 slot or more.", "align")
    has_cores = instance.cores is None or instance.cores > 0
    require(has_cores, "it is not positive", "Give 1 core or more.", "cores")


def _require_separate_bands(bands: tuple[Band, ...]) -> None:
    _require_distinct("bands", [band.name for band in bands])
    for below, above in pairwise(bands):
        cause = f"{below.name!r} and {above.name!r} have slots in common"
        require(below.end <= above.start, cause, "Give each band its own.", "bands")


def _require_distinct(section: str, labels: list[str | None]) -> None:
    seen = set()
    for index, label in enumerate(labels):
        if label in seen and label is not None:
            raise ModelError(f"{label!r} is used twice", "Give each its own name.", f"{section}[{index}]")
        seen.add(label)


def _require_usable_equipment(instance: Instance) -> None:
    """A missing length or noise would switch a mode's limit off, and a misspelt site would not be there."""
    modes = instance.transceivers
    has_both = bool(modes and instance.modulations)
    require(not has_both, "it has modulations too", "Give one of the two tables.", "transceivers")
    _require_distinct("transceivers", [mode.name for mode in modes])
    limits_km = any(mode.reach_km is not None for mode in modes)
    limits_noise = any(mode.max_noise is not None for mode in modes)
    for index, link in enumerate(instance.links):
        if limits_km and link.km is None:
            remedy = "A transceiver has a reach, so give km for every link."
            raise ModelError("km is missing", remedy, f"links[{index}]")
        if limits_noise and link.noise is None:
            remedy = "A transceiver has a limit on noise, so give noise or snr_db for every link."
            raise ModelError("noise is missing", remedy, f"links[{index}]")
    nodes = set(instance.nodes) if instance.regenerators else set()
    for index, site in enumerate(instance.regenerators):
        place = f"regenerators[{index}]"
        require(site in nodes, f"no link touches node {site!r}", "Check the spelling.", place)


def _link_ids_by_direction(instance: Instance) -> _LinkIds:
    """It also refuses parallel links that cannot be told apart, and a missing length that reach needs."""
    link_ids: _LinkIds = {}
    for index, link in enumerate(instance.links):
        if instance.modulations and link.km is None:
            remedy = "With modulations, reach depends on length: give km for every link."
            raise ModelError("km is missing", remedy, f"links[{index}]")
        for tail, head in link.directions:
            parallel = link_ids.setdefault((tail, head), set())
            if parallel and (link.id is None or None in parallel):
                cause = f"another link already joins {tail!r} to {head!r}"
                remedy = "A link serves both directions, so list it once; give parallel links an id each."
                raise ModelError(cause, remedy, f"links[{index}]")
            parallel.add(link.id)
    return link_ids


def _require_ends_and_routes(instance: Instance, link_ids: _LinkIds) -> None:
    nodes = set(instance.nodes)
    for index, demand in enumerate(instance.demands):
        if demand.source not in nodes or demand.target not in nodes:
            stranger = demand.target if demand.source in nodes else demand.source
            remedy = "Check the spelling, or add a link to it."
            raise ModelError(f"no link touches node {stranger!r}", remedy, f"demands[{index}]")
        if demand.routes is None:
            continue
        for number, route in enumerate(demand.routes):
            fault = _route_fault(route, demand, link_ids)
            if fault is not None:
                remedy = "List a simple path from the demand's source to its target."
                raise ModelError(fault, remedy, f"demands[{index}].routes[{number}]")


def _route_fault(route: Route, demand: Demand, link_ids: _LinkIds) -> str | None:
    """Why a listed route is no simple path of the network between the demand's ends, if it is not."""
    nodes = route.nodes
    if not nodes or nodes[0] != demand.source or nodes[-1] != demand.target:
        return f"the route does not run from {demand.source!r} to {demand.target!r}"
    if len(set(nodes)) != len(nodes):
        return "the route visits a node twice"
    if route.links is not None and len(route.links) != len(nodes) - 1:
        return f"the route has {len(nodes) - 1} hops but names {len(route.links)} links"
    if route.links is None and all(map(link_ids.__contains__, pairwise(nodes))):
        return None
    for tail, head, link_id in route.hops:
        known = link_ids.get((tail, head), set())
        if link_id is None and not known:
            return f"no link runs from {tail!r} to {head!r}"
        if link_id is not None and link_id not in known:
            return f"no link {link_id!r} runs from {tail!r} to {head!r}"
    return None


def _require_known_places(instance: Instance) -> None:
    """A misspelt name in `avoid`, or a missing length under `max_km`, would switch that rule off."""
    nodes = set(instance.nodes)
    links = {link.id for link in instance.links}
    has_lengths = all(link.km is not None for link in instance.links)
    for index, demand in enumerate(instance.demands):
        if not demand.restricted:
            continue
        place = f"demands[{index}]"
        for name in (*demand.via, *demand.avoid):
            if name not in nodes and name not in links:
                raise ModelError(f"{name!r} is neither a node nor a link's id", "Check the spelling.", place)
            if name in nodes and name in links and name in demand.avoid:
                raise ModelError(f"it avoids {name!r}, which is a node and a link", "Rename the link.", place)
        if demand.max_km is not None and not has_lengths:
            raise ModelError("max_km needs lengths", "Give km for every link.", place)


def _require_known_demands(instance: Instance) -> None:
    """A misspelt id in `disjoint` or `protects` would switch that rule off."""
    references: list[tuple[str, str]] = []
    for index, group in enumerate(instance.disjoint):
        references += [(member, f"disjoint[{index}]") for member in group.demands]
    for index, demand in enumerate(instance.demands):
        if demand.protects is not None:
            references.append((demand.protects, f"demands[{index}]"))
    if not references:
        return
    ids = {demand.id for demand in instance.demands}
    for name, place in references:
        require(name in ids, f"{name!r} is not a demand", "Check the spelling, or add it.", place)
