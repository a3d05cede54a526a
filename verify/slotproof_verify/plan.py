"""A plan, as its author gave it. It is able to be wrong in every way that the rules name."""

from collections.abc import Iterable
from fractions import Fraction

from attrs import evolve, field, frozen
from attrs.converters import optional

from slotproof_verify import values
from slotproof_verify.certificates import Certificate, MostCarried, Prices
from slotproof_verify.unmodelled import Unmodelled, distinct


@frozen
class Lightpath:
    """The route and the slots that a plan gives to one demand, or to one stretch of one of its carriers.

    It states its slots by `start`, `slots` or `slots_per_link`. If it uses several of them, they must agree.

    Attributes:
        demand: The id of the demand that it carries.
        route: The nodes that it passes, in the direction from the demand's source to its target.
        start: Its lowest slot.
        width: The number of its slots. With `start` alone, it is as wide as its demand needs.
        slots: Its slots, one by one.
        slots_per_link: Its slots on each hop, one by one.
        links: For each hop, the id of the link that it takes among parallel ones, or None.
        modulation: The name of the format that it is held to. Without one, it has the best that reaches.
        duplex: Whether it holds the way back even if its demand does not ask for that.
        arrives: The time from which it holds its slots. By default, that of its demand.
        departs: The time at which it gives them up. By default, that of its demand.
        core: Its core on the whole route, or one for each hop. By default, core 0.
        band: The name of its band.
        transceiver: The name of its mode. Without one, it has the best that fits its route and its slots.
        carrier: The number of its carrier. The lightpaths of one demand and carrier join end to end.
        line: The line of the file on which it stands, for reports.

    Raises:
        ModelError: If it states no slots, or a value is of the wrong kind.
    """

    demand: str = field(converter=values.name)
    route: tuple[str, ...] = field(converter=values.names)
    start: int | None = field(default=None, converter=optional(values.whole))
    width: int | None = field(default=None, converter=optional(values.whole))
    slots: tuple[int, ...] | None = field(default=None, converter=optional(values.wholes), kw_only=True)
    slots_per_link: tuple[tuple[int, ...], ...] | None = field(
        default=None, converter=optional(values.lists_of_wholes), kw_only=True
    )
    links: tuple[str | None, ...] | None = field(
        default=None, converter=optional(values.link_ids), kw_only=True
    )
    modulation: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    duplex: bool = field(default=False, converter=values.flag, kw_only=True)
    arrives: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    departs: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
    core: int | tuple[int, ...] | None = field(
        default=None, converter=optional(values.whole_or_wholes), kw_only=True
    )
    band: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    transceiver: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    carrier: int = field(default=0, converter=values.whole, kw_only=True)
    line: int | None = field(default=None, kw_only=True, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        placed = self.start is not None or self.slots is not None or self.slots_per_link is not None
        values.require(placed, "the lightpath has no slots", "Give start, slots or slots_per_link.")

    @property
    def stated_width(self) -> int | None:
        """Its `width`, or else the length of its first list of slots. None if it gives `start` alone."""
        if self.width is not None:
            return self.width
        if self.slots is not None:
            return len(self.slots)
        return len(self.slots_per_link[0]) if self.slots_per_link else None


@frozen
class Plan:
    """An answer to an instance: lightpaths for each demand that is carried, and a list of the others.

    Attributes:
        lightpaths: The routes and slots. A demand has several if it is moved, regenerated or split.
        blocked: The ids of the demands that the plan leaves out.
        certificate: The evidence for a lower bound on the span, if there is any.
        caveats: What the plan's file could not tell. A verdict lists them as not checked.
        most_carried: The evidence for an upper bound on the traffic carried, if there is any.
        prices: The evidence for lower bounds on objectives other than the span.
        unmodelled: What the plan's file says that the model cannot hold.
        remarks: How the plan's file was read. A verdict repeats them.
        first_slot: The number that the file gives the lowest slot, and so the number that a verdict's
            sentences give it. In `lightpaths`, slots always count from 0.
        dates: Whether the files give times as dates, so that a verdict's sentences do too. In `lightpaths`,
            such a time is in seconds since 1970 began, in UTC.
        reading: All else that the plan's file says, as `read_plan` found it. The checker never looks at it.

    Raises:
        ModelError: If a value is of the wrong kind. A plan that breaks a rule can always be built.
    """

    lightpaths: tuple[Lightpath, ...] = field(converter=values.records)
    blocked: tuple[str, ...] = field(default=(), converter=values.names)
    certificate: Certificate | None = None
    caveats: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True)
    most_carried: MostCarried | None = field(default=None, kw_only=True)
    prices: tuple[Prices, ...] = field(default=(), converter=values.records, kw_only=True)
    unmodelled: tuple[Unmodelled, ...] = field(default=(), converter=distinct, kw_only=True)
    remarks: tuple[str, ...] = field(default=(), converter=values.names, kw_only=True, eq=False, repr=False)
    first_slot: int = field(default=0, converter=values.whole, kw_only=True, eq=False, repr=False)
    dates: bool = field(default=False, kw_only=True, eq=False, repr=False)
    reading: object = field(default=None, kw_only=True, eq=False, repr=False)

    @property
    def claims(self) -> tuple[Certificate | Prices, ...]:
        """Its lower bounds with their evidence, that on the span first."""
        return self.prices if self.certificate is None else (self.certificate, *self.prices)

    def with_claims(self, claims: Iterable[Certificate | Prices]) -> "Plan":
        """This plan with these lower bounds, each in place of any that it has on the same objective."""
        plan = self
        for claim in claims:
            if isinstance(claim, Prices):
                others = [kept for kept in plan.prices if kept.objective != claim.objective]
                plan = evolve(plan, prices=[*others, claim])
            else:
                plan = evolve(plan, certificate=claim)
        return plan
