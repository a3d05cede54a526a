"""What a single failure does to a valid plan without times: what it hits, and what the backups save.

A **service** is a demand that backs up no other, together with its backups. It runs on its own lightpaths,
and is hit if any of them is cut, even if other carriers of it stay up.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Literal, NamedTuple

from attrs import evolve, field, frozen

from slotproof_verify.bounds.link_weights import traffic
from slotproof_verify.intervals import too_close
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.network import Network, SpectrumKey, width_with
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import Block, Booking, book
from slotproof_verify.values import Interval

FailureKind = Literal["link", "node", "risk"]


class Cut(NamedTuple):
    """One link, node or risk, by its name, with all the arcs that go down with it."""

    name: str
    arcs: frozenset[int]


@frozen(kw_only=True)
class FailureOutcome:
    """What one failure does. Each service that it hits is protected, restored or lost.

    Attributes:
        fails: The link, node or risk, in words.
        hit: The ids of the services whose lightpath it cuts.
        protected: Those of them that go on over a backup.
        restored: Those that go on over a new lightpath.
        lost: The others.
        hit_traffic: The traffic of `hit`, in Gb/s if every demand has a rate and else in slots.
        protected_traffic: That of `protected`.
        restored_traffic: That of `restored`.
        lost_traffic: That of `lost`.
        least: Whether it is certified that no restoration in the free slots loses less traffic.
        backups: The ids of the backups that are put to use, in the order of `protected`.
        restoration: The new lightpaths, in the order of `restored`.
    """

    fails: str
    hit: tuple[str, ...]
    protected: tuple[str, ...]
    restored: tuple[str, ...]
    lost: tuple[str, ...]
    hit_traffic: Fraction
    protected_traffic: Fraction
    restored_traffic: Fraction
    lost_traffic: Fraction
    least: bool
    backups: tuple[str, ...] = field(repr=False)
    restoration: tuple[Lightpath, ...] = field(repr=False)


@frozen
class Impact:
    """The network just after a cut, before anything is restored.

    Attributes:
        cut: What failed.
        hit: The services whose lightpath it cuts.
        backup_of: For those that a backup saves, the id of that backup.
        outrun: Whether a service found the slots of its shared backup taken by another.
    """

    cut: Cut
    hit: tuple[str, ...]
    backup_of: dict[str, str]
    outrun: bool

    @property
    def stranded(self) -> list[str]:
        """The services that are hit, and that no backup saves."""
        return [service for service in self.hit if service not in self.backup_of]


def cuts(network: Network, by: FailureKind) -> list[Cut]:
    """Each link, node or risk of the network. Both directions of a link fail as one."""
    if by == "link":
        pairs = dict.fromkeys(frozenset(network.both_directions(arc)) for arc in range(len(network.arcs)))
        return [Cut(_link_name(network, min(pair)), pair) for pair in pairs]
    arcs_of: defaultdict[str, set[int]] = defaultdict(set)
    for number, arc in enumerate(network.arcs):
        for name in (arc.tail, arc.head) if by == "node" else arc.link.risks:
            arcs_of[name].update(network.both_directions(number))
    return [Cut(name, frozenset(arcs)) for name, arcs in arcs_of.items()]


def _link_name(network: Network, arc: int) -> str:
    link = network.arcs[arc].link
    return f"{link.source} - {link.target}" + ("" if link.id is None else f" ({link.id})")


class PlanUnderFailure:
    """A valid plan without times, ready to be cut in many ways.

    Attributes:
        network: The instance's network.
        demands: The instance's demands, by id.
        bookings: What each carried demand holds, by its id.
        traffic: The traffic of each demand, by its id.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.network = Network(instance)
        self.demands = {demand.id: demand for demand in instance.demands}
        self.bookings: dict[str, list[Booking]] = {}
        for path in plan.lightpaths:
            self.bookings.setdefault(path.demand, []).append(
                book(path, self.demands[path.demand], self.network)
            )
        self.traffic = dict(zip(self.demands, traffic(instance), strict=True))
        self._blocked = plan.blocked
        self._backups: defaultdict[str, list[str]] = defaultdict(list)
        self._on_arc: defaultdict[int | None, set[str]] = defaultdict(set)
        for label, own in self.bookings.items():
            if (working := self.demands[label].protects) is not None:
                self._backups[working].append(label)
            for booking in own:
                for arc in booking.arcs:
                    self._on_arc[arc].add(label)
        self._position = {label: number for number, label in enumerate(self.demands)}

    def blocks(self, label: str) -> list[Block]:
        """All the slots that a carried demand holds."""
        return [block for booking in self.bookings[label] for block in booking.blocks]

    def _cut_lightpaths(self, cut: Cut) -> set[str]:
        return {label for arc in cut.arcs for label in self._on_arc.get(arc, ())}

    def impact(self, cut: Cut) -> Impact:
        """Find what is hit, and put backups to use.

        The rules let two backups share slots only if no link or risk cuts both their services. A node
        may cut both all the same, and the service with more traffic then gets the slots.
        """
        down = self._cut_lightpaths(cut)
        hit = sorted((s for s in down if self.demands[s].protects is None), key=self._position.__getitem__)
        in_use = _SlotsInUse(self)
        backup_of: dict[str, str] = {}
        outrun = False
        for service in sorted(hit, key=lambda service: -self.traffic[service]):
            for backup in self._backups.get(service, ()):
                if backup in down or not stands_in_for(self.demands[backup], self.demands[service]):
                    continue
                if in_use.meets(backup):
                    outrun = True
                    continue
                in_use.add(backup)
                backup_of[service] = backup
                break
        return Impact(cut, tuple(hit), backup_of, outrun)

    def plan_after(self, impact: Impact, restoration: Sequence[Lightpath] = ()) -> Plan:
        """What the network holds once the cut lightpaths are released. All else is listed as blocked.

        A service that is hit gives up the backups that it does not use. A shared backup that is idle loses
        its slots to one that is put to use. Every other lightpath stays where it is, idle backups included.
        """
        released = self._cut_lightpaths(impact.cut)
        used = set(impact.backup_of.values())
        in_use = _SlotsInUse(self, used)
        for service in impact.hit:
            released.update(backup for backup in self._backups.get(service, ()) if backup not in used)
        for label in self.bookings:
            if self.demands[label].shared and label not in used and in_use.meets(label):
                released.add(label)
        kept = [
            each.lightpath for label, own in self.bookings.items() if label not in released for each in own
        ]
        released.difference_update(path.demand for path in restoration)
        return Plan(
            [*kept, *restoration], [*self._blocked, *sorted(released, key=self._position.__getitem__)]
        )

    def carried_after(self, impact: Impact) -> list[str]:
        """The demands that keep their lightpaths in the `plan_after` a cut."""
        return list(dict.fromkeys(path.demand for path in self.plan_after(impact).lightpaths))

    def damaged(self, cut: Cut, capacity: int) -> Instance:
        """The instance with this `capacity`, in which the links that are cut offer no slot at all."""
        instance = self.network.instance
        failed = {self.network.arcs[arc].link for arc in cut.arcs}
        links = [
            evolve(link, unusable=[(0, capacity)]) if link in failed else link for link in instance.links
        ]
        return evolve(instance, links=links, capacity=capacity, unmodelled=(), reading=None)

    def outcome(
        self, impact: Impact, restoration: Sequence[Lightpath] = (), *, least: bool = False
    ) -> FailureOutcome:
        """The account of a failure. The caller has had the checker accept the `restoration`."""
        restored = tuple(dict.fromkeys(path.demand for path in restoration))
        protected = tuple(service for service in impact.hit if service in impact.backup_of)
        lost = tuple(service for service in impact.stranded if service not in set(restored))
        return FailureOutcome(
            fails=impact.cut.name,
            hit=impact.hit,
            protected=protected,
            restored=restored,
            lost=lost,
            hit_traffic=self.traffic_of(impact.hit),
            protected_traffic=self.traffic_of(protected),
            restored_traffic=self.traffic_of(restored),
            lost_traffic=self.traffic_of(lost),
            least=least or all(self.is_cut_off(service, impact.cut) for service in lost),
            backups=tuple(impact.backup_of[service] for service in protected),
            restoration=tuple(restoration),
        )

    def traffic_of(self, services: Iterable[str]) -> Fraction:
        return sum((self.traffic[service] for service in services), Fraction())

    def is_cut_off(self, service: str, cut: Cut) -> bool:
        """Whether no way at all is left from its source to its target, so that every plan loses it."""
        demand = self.demands[service]
        reached, frontier = {demand.source}, [demand.source]
        for node in frontier:
            for arc in self.network.leaving[node]:
                head = self.network.arcs[arc].head
                if arc not in cut.arcs and head not in reached:
                    reached.add(head)
                    frontier.append(head)
        return demand.target not in reached

    def what_is_free(self, impact: Impact, capacity: int) -> Instance:
        """The stranded services alone, on links whose held slots are unusable.

        Every restoration is a valid plan of this instance, so a bound on what it carries holds for them all.
        It may allow more than they do: it knows no disjointness, and a slot is unusable only where it is held
        on every core. The plan must use one spectrum, or the instance's own bands.
        """
        guard = self.network.instance.guard
        held: defaultdict[tuple[int, int], list[Interval]] = defaultdict(list)
        for label in self.carried_after(impact):
            for (low, high), spectra in self.blocks(label):
                for arc, core, _ in spectra:
                    held[arc, core].append((max(0, low - guard), high + guard))
        damaged = self.damaged(impact.cut, capacity)
        stranded = [self.demands[service] for service in impact.stranded]
        named = {name for demand in stranded for name in _links_named_by(demand)}
        links: list[Link] = []
        arcs = iter(range(len(self.network.arcs)))
        for link in damaged.links:
            taken = [
                _in_all([held[arc, core] for core in range(self.network.cores[arc])])
                for arc in islice(arcs, len(link.directions))
            ]
            is_parallel = any(len(self.network.between[ends]) > 1 for ends in link.directions)
            if is_parallel or link.id in named:
                links.append(_less(link, taken, both_ways=all(demand.duplex for demand in stranded)))
            else:
                # Its id is not needed, so it can be split into two one-way links, each with its own list.
                for (tail, head), gaps in zip(link.directions, taken, strict=True):
                    one_way = evolve(link, source=tail, target=head, id=None, one_way=True)
                    links.append(evolve(one_way, unusable=[*link.unusable, *gaps]))
        return evolve(damaged, links=links, demands=stranded, disjoint=())


def _links_named_by(demand: Demand) -> set[str]:
    in_routes = (link for route in demand.routes or () for link in route.links or ())
    return {*demand.via, *demand.avoid, *filter(None, in_routes)}


def _less(link: Link, taken: Sequence[Sequence[Interval]], *, both_ways: bool) -> Link:
    """A link has one list for its two directions. A duplex demand needs both free, and any other only one."""
    gaps = [gap for one_way in taken for gap in one_way] if both_ways else _in_all(taken)
    return evolve(link, unusable=[*link.unusable, *gaps])


def stands_in_for(backup: Demand, service: Demand) -> bool:
    """Whether a backup can carry the service: between the same ends, in as many directions, and as much."""
    ends = {(backup.source, backup.target)}
    if backup.duplex:
        ends.add((backup.target, backup.source))
    if (service.source, service.target) not in ends or (service.duplex and not backup.duplex):
        return False
    if backup.gbps is not None and service.gbps is not None:
        return backup.gbps >= service.gbps
    return width_with(backup, None) >= width_with(service, None)


def above_limit(failures: Iterable[FailureOutcome], max_lost: int | None) -> list[FailureOutcome]:
    """The gate: those that lose more than `max_lost` services."""
    return [failure for failure in failures if max_lost is not None and len(failure.lost) > max_lost]


class _SlotsInUse:
    """The slots of the shared backups that have been put to use."""

    def __init__(self, plan: PlanUnderFailure, backups: Iterable[str] = ()) -> None:
        self._plan = plan
        self._taken: defaultdict[SpectrumKey, list[Interval]] = defaultdict(list)
        for backup in backups:
            self.add(backup)

    def add(self, backup: str) -> None:
        if self._plan.demands[backup].shared:
            for slots, spectra in self._plan.blocks(backup):
                for key in spectra:
                    self._taken[key].append(slots)

    def meets(self, backup: str) -> bool:
        guard = self._plan.network.instance.guard
        return any(
            too_close(slots, taken, guard)
            for slots, spectra in self._plan.blocks(backup)
            for key in spectra
            for taken in self._taken.get(key, ())
        )


def _in_all(lists: Sequence[Sequence[Interval]]) -> list[Interval]:
    """The slots that each of these lists of ranges covers."""
    common = list(lists[0])
    for ranges in lists[1:]:
        meetings = ((max(low, start), min(high, end)) for low, high in common for start, end in ranges)
        common = list({(low, high) for low, high in meetings if low < high})
    return common
