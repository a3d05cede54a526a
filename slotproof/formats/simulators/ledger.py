"""The requests of a log, gathered into a plan and the instance that it is judged by."""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve

from slotproof.formats.common import assembly, stretches, times, unconverted
from slotproof.formats.common.fields import is_ignored, meet, narrows_and_widens, plain
from slotproof.formats.common.rate_tables import ModeNames, RateModulation, name_at, serving
from slotproof.formats.common.reading import FileFault, Reading, Realigning, Stated
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import Listing
from slotproof.formats.rows.printed import Values, remembered
from slotproof.formats.simulators import SLOT_GHZ
from slotproof_verify.model import Demand, Instance, Link, Modulation
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.words import count, decimal
from slotproof_verify.scope import cores_used
from slotproof_verify.values import ModelError, exact
from slotproof_verify.verdict import Rule

_TIMES_SAMPLED = 200
_IN_TURN = 5
"""A second run shows in this many arrivals in order, on either side of a step back in time."""


class Request(NamedTuple):
    """What one row asks for. An end that the log does not give is "", and `line` is the row's place."""

    id: str
    source: str
    target: str
    arrives: Fraction
    departs: Fraction | None
    gbps: Fraction | None
    line: int


class Ledger:
    """Gathers the requests of a log.

    Attributes:
        network: What the topology and the options say.
        listing: The topology's own list of nodes, which simulators count by.
        duplex: Whether a request holds both directions.
        padding: The guard slots of each block.
        demands: The demand of each request, or None where its ends are not known.
        blocked: The blocked requests, each with its width if the log gives one.
        rates: The Gb/s of each request.
        requests: For each block of a sliced request, the id of that request.
        widths: The most slots that a carried request took, by its rate as a ratio.
        formats: Those that the log itself names. They size its blocked requests, and judge no others.
        conventions: The simulator's habits that were applied, in words.
        by_rate: Whether the table of modulations or transceivers has formats for each rate.
        is_rated: Whether there is such a table at all, which holds a request to its rate.
    """

    def __init__(self, source: Source, network: Reading) -> None:
        self.source, self.network, self.options = source, network, source.options
        self.listing = network.detail if isinstance(network.detail, Listing) else Listing()
        self.values, self.nodes = Values(source.options), set(network.nodes)
        self.first_slot = self.options.get("first_slot") or 0
        self.slot_ghz = exact(self.options.get("slot_ghz") or SLOT_GHZ)
        self.duplex, self.padding, self.is_redrawn = False, 0, False
        self.demands: dict[str, Demand | None] = {}
        self.lightpaths: list[Lightpath] = []
        self.blocked: list[tuple[Request, int | None]] = []
        self.faults: list[FileFault] = []
        self.rates: dict[str, Fraction] = {}
        self.requests: dict[str, str] = {}
        self.widths: dict[tuple[int, int], int] = {}
        self.formats: Sequence[Modulation] = ()
        self.conventions: list[str] = []
        self.realigned: Realigning | None = None
        self.last_times: deque[str] = deque(maxlen=_TIMES_SAMPLED)
        self.recent: deque[Request] = deque(maxlen=2 * _IN_TURN)
        self.modes = ModeNames(network.transceivers) if network.transceivers else None
        self.is_rated = bool(network.modulations or self.modes)
        self.by_rate = bool(self.modes) or any(isinstance(m, RateModulation) for m in network.modulations)
        self.modulation = remembered(self._modulation)

    def adopt(self, *, duplex: bool, padding: int) -> None:
        """Take the simulator's conventions, unless the options overrule them."""
        if self.options.get("duplex") and self.options.get("no_duplex"):
            raise ModelError("--duplex and --no-duplex contradict each other", "Give one of them.")
        self.duplex = bool(self.options.get("duplex")) or (duplex and not self.options.get("no_duplex"))
        told = self.options.get("padding")
        self.padding = (self.network.padding or padding) if told is None else told

    def redraw(self, links: Sequence[Link]) -> None:
        """Judge the log by these links, in the place of the topology's."""
        self.network, self.is_redrawn = evolve(self.network, links=links), True

    def time(self, text: str) -> Fraction:
        """Read an instant. The last few are kept, since they show how the log rounds."""
        self.last_times.append(text)
        return self.values.exact(text)

    def end_time(self, text: str) -> Fraction | None:
        """Read a departure or a holding time, which is None if it never ends."""
        return None if text.lower() in times.NEVER else self.time(text)

    def fault(self, rule: Rule, label: str, what: str) -> None:
        """Note a fault of the log itself. `what` follows the request's id in a sentence."""
        self.faults.append(FileFault(rule, f"{label} {what}", (label,)))

    def _modulation(self, name: str, gbps: Fraction | None, km: Fraction | None = None) -> str | None:
        """The table's name for a format. Without a name, a table by rate gives the best that reaches `km`."""
        if self.modes is not None:
            if name and self.modes.find(name, gbps) is None:
                self.source.caveat("the formats that the log names, where no transceiver has their name")
            return self.modes.find(name, gbps)
        if not self.by_rate:
            known = (m.name for m in self.network.modulations if plain(m.name) == plain(name))
            return next(known, name) if name and self.network.modulations else None
        if gbps is None:
            return None
        formats = [m for m in serving(self.network.modulations, gbps) if isinstance(m, RateModulation)]
        if not formats:
            cause = f"the table of modulations has no rate of {decimal(gbps)} Gb/s"
            raise ModelError(cause, "Give the table that the run used, and perhaps --modulation-set.")
        if name:
            return next((m.name for m in formats if plain(m.format) == plain(name)), name_at(name, gbps))
        reaching = [m for m in formats if km is None or km <= m.reach_km]
        furthest = max(formats, key=lambda m: m.reach_km)
        return max(reaching, key=lambda m: m.gbps_per_slot, default=furthest).name

    def _require_one_run(self) -> None:
        """Time has gone back. One wrong time does not show a new run, nor do rows that were only sorted."""
        recent = list(self.recent)
        last, following = recent[_IN_TURN - 1].id, recent[_IN_TURN].id
        ids_fall_too = last.isdecimal() and following.isdecimal() and int(following) < int(last)
        reordered = ids_fall_too and not self.faults
        swapped = [request.arrives for request in recent[_IN_TURN:] + recent[:_IN_TURN]]
        if swapped == sorted(swapped) and not reordered:
            remedy = "Each run starts on an empty network, so give each a file of its own."
            raise ModelError("the clock starts again here", remedy, f"line {recent[_IN_TURN].line}")

    def admitted(self, request: Request) -> Request | None:
        """The request under an id of its own, or None if its row only repeats an earlier one."""
        recent = self.recent
        recent.append(request)
        is_full = len(recent) == recent.maxlen
        if is_full and times.is_before(recent[_IN_TURN].arrives, recent[_IN_TURN - 1].arrives):
            self._require_one_run()
        if request.id not in self.demands:
            return request
        self.fault("duplicate", request.id, f"is in the log a second time, on line {request.line}")
        earlier = self.demands[request.id]
        if earlier is None or earlier.arrives == request.arrives:
            return None
        return request._replace(id=f"{request.id} (line {request.line})")

    def _demand(self, request: Request, width: int | None) -> Demand | None:
        """The request as a demand of this width, or else of its rate. None if its ends are not known."""
        label, source, target, arrives, departs, gbps, _ = request
        if gbps is not None:
            self.rates[label] = gbps
        if not (source and target and self.nodes):
            return None
        if source not in self.nodes or target not in self.nodes:
            stray = target if source in self.nodes else source
            raise ModelError(f"no link touches node {stray[:40]!r}", "Is --network the topology of this run?")
        rate = gbps if width is None else None
        try:
            return unconverted.demand(
                label, source, target, width, gbps=rate, duplex=self.duplex, arrives=arrives, departs=departs
            )
        except ModelError:
            # A lightpath that departs before it arrives is for the checker to find.
            if departs is None or departs >= arrives:
                raise
            return self._demand(request._replace(departs=arrives), width)

    def carry(
        self,
        request: Request,
        route: tuple[str, ...],
        start: int | None,
        width: int,
        modulation: str | None = None,
        core: int | tuple[int, ...] | None = None,
        band: str | None = None,
        links: tuple[str | None, ...] | None = None,
        slots_per_link: Sequence[Sequence[int]] | None = None,
        carrier: int = 0,
    ) -> None:
        """Enter a request with its lightpath. `width` includes guard slots, and slots count as in the log."""
        need, gbps = max(width - self.padding, 1), request.gbps
        if gbps is not None and self.is_rated:
            self.demands[request.id] = self._demand(request, None)
        else:
            self.demands[request.id], modulation = self._demand(request, need), None
            if gbps is not None and self.widths.get(key := gbps.as_integer_ratio(), 0) < need:
                self.widths[key] = need
        path = unconverted.lightpath(
            request.id,
            route,
            (start or 0) - self.first_slot,
            width,
            links=links,
            modulation=None if self.modes else modulation,
            transceiver=modulation if self.modes else None,
            carrier=carrier,
            duplex=self.duplex,
            arrives=request.arrives,
            departs=request.departs,
            core=core,
            band=band,
            line=request.line,
        )
        if start is None:
            held = [[slot - self.first_slot for slot in hop] for hop in slots_per_link or ()]
            path = evolve(path, start=None, width=None, slots_per_link=held)
        self.lightpaths.append(path)

    def lose(self, request: Request) -> None:
        """Enter a request that is said to be carried, and yet has no route or no slots."""
        self.demands[request.id] = self._demand(request, 1)
        if self.demands[request.id] is None:
            self.fault("missing", request.id, "is said to be carried, but has no lightpath")

    def block(self, request: Request, width: int | None = None) -> None:
        """Enter a blocked request. `width` is what the log says that it needs, without guard slots."""
        if self.by_rate:
            self.modulation("", request.gbps)
        self.demands[request.id] = self._demand(request, 1)
        self.blocked.append((request, width))

    def _size_the_blocked(self) -> None:
        """By rate if formats are known, else by their own width, else by the widest carried of that rate."""
        for request, width in self.blocked:
            if request.gbps is None:
                width = width or 1
                self.source.caveat("the size of blocked requests, which have no rate in the log")
            elif self.is_rated or self.formats:
                width = None
            else:
                width = width or self.widths.get(request.gbps.as_integer_ratio())
            self.demands[request.id] = self._demand(request, width)

    def _without_time(self, arrival: str, remedy: str) -> None:
        """Where all arrive at 0, nobody knows who met whom. They are made to stay for no time at all."""
        if len(self.demands) < 2 or any(path.arrives for path in self.lightpaths):
            return
        if any(request.arrives for request, _ in self.blocked):
            return
        why = f"is 0 in every row, so clashes cannot be told. {remedy}. This log is in relative time"
        meet(self.source, arrival, narrows_and_widens(why), "")
        if not is_ignored(arrival, self.options.get("ignore")):
            self.lightpaths = [evolve(path, departs=path.arrives) for path in self.lightpaths]
            self.demands = {key: d and evolve(d, departs=d.arrives) for key, d in self.demands.items()}

    def _setting(self, plan: Plan) -> Instance:
        """The instance that the log is judged by: the network, with a demand for each request."""
        network, demands = self.network, [demand for demand in self.demands.values() if demand is not None]
        if len(demands) < len(self.demands):
            # With the ends of some unknown, each lightpath is taken to answer a demand between its own.
            demands = []
        cores = network.cores
        if cores is None and not any(link.cores for link in network.links) and (used := cores_used(plan)) > 1:
            cores = used
            self.source.caveat(f"that the links have {used} cores; --cores says how many they have")
        if network.capacity is None:
            self.source.caveat("the top of the band, which neither file gives; --capacity gives it")
        if not self.is_rated:
            self.source.caveat("that each width suits its rate, and the reach; --modulations gives the table")
        formats = network.modulations if self.is_rated else self.formats
        own = evolve(network, demands=demands, padding=self.padding, cores=cores, modulations=formats)
        return assembly.build(evolve(own, undirected=False), {})

    def reading(self, title: str, arrival: str, remedy: str) -> Reading:
        """All that the log says.

        Args:
            title: The simulator's name.
            arrival: Its field for the time of an arrival.
            remedy: How to make it log absolute times.
        """
        if not self.demands:
            raise ModelError("the log has no requests", "Did the run finish?")
        self._size_the_blocked()
        self._without_time(arrival, remedy)
        held = "both directions (--no-duplex)" if self.duplex else "one direction (--duplex)"
        told = [
            f"a request holds {held}",
            f"it has {count(self.padding, 'guard slot')} (--padding)",
            f"slots count from {self.first_slot} (--first-slot)",
        ]
        if self.blocked and not (self.is_rated or self.formats):
            self.conventions.append("a blocked request has one width on every route (--modulations)")
        self.source.remark(f"read as a log of {title}, in which {'; '.join([*told, *self.conventions])}")
        blocked = [request.id for request, _ in self.blocked]
        if self.network.regenerators:
            self.lightpaths = stretches.cut_at_changes(self.lightpaths, self.network.regenerators)
        plan = Plan(self.lightpaths, blocked, first_slot=self.first_slot)
        return Reading(
            plan=plan,
            setting=self._setting(plan) if self.nodes else None,
            redraws_network=self.is_redrawn,
            stated=Stated(rates=self.rates, part_of=self.requests),
            faults=self.faults,
            time_step=times.rounding(self.last_times),
            realigned=self.realigned,
        )
