"""What every picture shows: a row for each spectrum of a link, with what the checker booked on it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property

from attrs import evolve, frozen

from slotproof.base.materials import Bill
from slotproof.report.axis import Axis
from slotproof.report.faults import Fault, faults_of
from slotproof.report.materials import bill_of
from slotproof.report.reason import Reason, reason_for
from slotproof.report.rows import Bar, Row, mark, period_of, rows_of
from slotproof.report.timeline import Steps, Timeline, held_twice, peak
from slotproof_verify.model import Band, Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.scope import implied
from slotproof_verify.verdict import Verdict


@frozen(slots=False)
class Picture:
    """A plan as it is drawn.

    Attributes:
        faults: The violations, as a person counts them.
        bookings: What each lightpath holds. A bar's `owner` is a position in this list.
        blocked: The demands that the plan leaves out.
        rows: What is booked on each spectrum at any time, unless `moment` says which instant they show.
        reason: The argument behind the bound on the first objective, or else on the span, if there is one.
        lifetimes: The steps of each booking.
        outlines: By demand, places that are not held: where it had room, or where it was before it moved.
    """

    instance: Instance
    plan: Plan
    verdict: Verdict
    faults: list[Fault]
    bookings: list[Booking]
    blocked: list[Demand]
    rows: list[Row]
    axis: Axis
    reason: Reason | None
    timeline: Timeline
    lifetimes: list[Steps]
    outlines: dict[str, list[Booking]]
    moment: str | None = None

    @cached_property
    def bound_rows(self) -> frozenset[int]:
        arcs = self.reason.arcs if self.reason else ()
        return frozenset(number for number, row in enumerate(self.rows) if row.arc in arcs)

    @cached_property
    def bound_lightpaths(self) -> frozenset[int]:
        members = set(self.reason.demands if self.reason else ())
        return frozenset(number for number, booking in enumerate(self.bookings) if booking.id in members)

    @cached_property
    def backups(self) -> frozenset[int]:
        return frozenset(n for n, b in enumerate(self.bookings) if b.demand and b.demand.protects is not None)

    @cached_property
    def shared_backups(self) -> frozenset[int]:
        return frozenset(n for n, b in enumerate(self.bookings) if b.demand and b.demand.shared)

    @cached_property
    def bill(self) -> Bill | None:
        return bill_of(self.instance, self.plan, self.verdict)

    @cached_property
    def regenerated_at(self) -> Counter[str]:
        """For each node, the lightpaths that start there though their demand does not."""
        stretches = (b for b in self.bookings if b.demand and self.instance.divides(b.demand))
        return Counter(
            site for b in stretches for site in b.lightpath.route[:1] if b.demand and site != b.demand.source
        )

    @property
    def bands(self) -> list[Band]:
        """Those that the instance places on the part of the axis that is drawn."""
        return [band for band in self.instance.bands if band.start < self.axis.high]

    @property
    def rules(self) -> list[tuple[str, int]]:
        """The upright lines of the map that fall on its axis, each with its label."""
        verdict = self.verdict
        bound = verdict.lower_bound if verdict.objective.name == "span" else None
        scoped = " (scoped)" if verdict.bound and verdict.bound.certificate.scope else ""
        named = [("span", verdict.span), (f"bound{scoped}", bound), ("capacity", self.instance.capacity)]
        at: dict[int, list[str]] = {}
        for name, slot in named:
            if slot is not None and 0 < slot <= self.axis.high:
                at.setdefault(slot, []).append(name)
        return [(f"{' = '.join(names)} {slot:,}", slot) for slot, names in sorted(at.items())]

    def load(self, rows: Iterable[Row]) -> int:
        """The most slots booked on these rows at once. A contested slot counts for each who holds it."""
        if self.timeline.is_timed and self.moment is None:
            return self._peak(rows)[0]
        return sum(self._load_now(row) for row in rows)

    def _load_now(self, row: Row) -> int:
        shared = (((0, 1), (low, high)) for low, high, owner in row.bars if owner in self.shared_backups)
        return sum(high - low for low, high, _ in row.bars) - sum(excess for _, excess in held_twice(shared))

    def shared_twice(self, row: Row) -> Iterator[tuple[Steps, int]]:
        """Shared backups hold a slot between them, so it counts once. This is what their widths overcount."""
        shared = (bar for bar in row.bars if bar.owner in self.shared_backups)
        return held_twice((self.lifetimes[owner], (low, high)) for low, high, owner in shared)

    def _peak(self, rows: Iterable[Row]) -> tuple[int, int]:
        amounts: list[tuple[Steps, int]] = []
        for row in rows:
            amounts += ((self.lifetimes[owner], high - low) for low, high, owner in row.bars)
            amounts += ((steps, -excess) for steps, excess in self.shared_twice(row))
        return peak(amounts)

    def fault_steps(self, number: int) -> Steps:
        """At least one step, so that a fault which lasts no time is seen too."""
        when = period_of(self.faults[number].first)
        first = min(self.timeline.step(when[0]) if when[0] >= self.timeline.times[0] else 0, self._last_step)
        return first, max(first + 1, self.timeline.step(when[1]))

    @property
    def _last_step(self) -> int:
        return len(self.timeline.times) - 1

    @cached_property
    def first_view(self) -> tuple[int, str]:
        """The step to show first, and why."""
        for number, fault in enumerate(self.faults):
            if fault.first.time is not None:
                return self.fault_steps(number)[0], "when a rule is broken"
        return self._peak(self.rows)[1], "when most slots are held"

    def still(self) -> "Picture":
        """For pictures that cannot move: lightpaths that take turns on a slot must not seem to clash."""
        if not self.timeline.is_timed or self.moment is not None:
            return self
        step, why = self.first_view
        fault_steps = [self.fault_steps(number) for number in range(len(self.faults))]

        def present(bars: list[Bar], steps: list[Steps]) -> list[Bar]:
            return [bar for bar in bars if steps[bar.owner][0] <= step < steps[bar.owner][1]]

        rows = [
            evolve(row, bars=present(row.bars, self.lifetimes), marks=present(row.marks, fault_steps))
            for row in self.rows
        ]
        return evolve(self, rows=rows, moment=f"{self.timeline.words(step)}, {why}")


def picture_of(
    instance: Instance | None,
    plan: Plan,
    verdict: Verdict,
    former: Iterable[Lightpath] = (),
    elsewhere: Iterable[Lightpath] = (),
) -> Picture:
    """`verdict` is the checker's on this instance and plan.

    `former` are lightpaths that the plan has replaced, and `elsewhere` any others that must fit on the axis.
    """
    if instance is None:
        instance, plan = implied(plan)
    network, demands = Network(instance), {demand.id: demand for demand in instance.demands}
    bookings = [book(path, demands.get(path.demand), network, verdict.first_slot) for path in plan.lightpaths]
    blocked = [demands[label] for label in dict.fromkeys(plan.blocked) if label in demands]
    faults = faults_of(verdict.violations)
    rows = rows_of(instance, network, bookings)
    mark(rows, bookings, faults, network)
    claim = verdict.evidence_for(verdict.objective.name) or verdict.evidence_for("span")
    reason = None if claim is None else reason_for(claim, instance, plan)
    edges = {edge for row in rows for bar in (*row.bars, *row.marks) for edge in (bar.low, bar.high)}
    outlines: dict[str, list[Booking]] = {}
    for path in (*former, *(verdict.blocking.had_room if verdict.blocking else ())):
        outlines.setdefault(path.demand, []).append(outline := book(path, demands.get(path.demand), network))
        edges.update(outline.extent or ())
    for path in elsewhere:
        edges.update(book(path, demands.get(path.demand), network).extent or ())
    edges |= {verdict.span, verdict.lower_bound or 0}
    if instance.capacity is not None and 4 * instance.capacity <= 5 * max(edges):
        edges.add(instance.capacity)
    periods = [booking.period for booking in bookings]
    arrivals = [(demand.lifetime[0], demand.lifetime[0]) for demand in blocked if demand.arrives is not None]
    timeline = Timeline(
        [*periods, *arrivals, *(period_of(f.first) for f in faults if f.first.time)], dates=verdict.dates
    )
    lifetimes = [timeline.steps(when) for when in periods]
    return Picture(
        instance,
        plan,
        verdict,
        faults,
        bookings,
        blocked,
        rows,
        Axis(edges),
        reason,
        timeline,
        lifetimes,
        outlines,
    )
