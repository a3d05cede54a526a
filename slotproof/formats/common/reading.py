"""What a reader returns: everything that one file says, as plain data. Readers judge nothing."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

from attrs import define, field, frozen

from slotproof.formats.common.guesses import Guess, Origin
from slotproof.formats.common.noise import LinkNoise
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Band, Demand, Disjoint, Grid, Instance, Link, Modulation, Transceiver
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import Interval
from slotproof_verify.verdict import Rule

Realigning = Callable[[], tuple[str, Plan] | None]

INSTANCE_KEYS = (
    *("links", "demands", "capacity", "guard", "modulations", "name", "grid", "align", "padding", "disjoint"),
    *("cores", "core_switching", "bands", "undirected", "caveats", "remarks", "unmodelled"),
    *("transceivers", "regenerators"),
)
"""The fields that a `Reading` has in common with an `Instance`."""

_KEPT_NOTES = ("guesses", "numbered", "dates", "time_unit", "noise", "coordinates", "geographic")

LEFT_TO_INSTANCE: dict[str, tuple[Rule, ...]] = {
    "shared": ("overlap", "guard"),
    "core_switching": ("continuity",),
    "regenerators": (),
}
"""What an instance can allow that its plan does not show, with the rules that then seem broken.

Regenerators excuse nothing: the plan shows where they would stand, and is judged as if they did.
"""


class FileFault(NamedTuple):
    """A fault of a plan's file that no lightpath can show, such as a frequency that is off the grid.

    Attributes:
        rule: The rule under which a verdict lists it.
        message: The whole sentence.
        demands: The ids of the demands concerned.
        slots: The slots concerned, if any.
        time: The period concerned, if any, with None for an open end.
    """

    rule: Rule
    message: str
    demands: tuple[str, ...]
    slots: Interval | None = None
    time: tuple[Fraction | None, Fraction | None] | None = None


@frozen(kw_only=True, eq=False)
class Stated:
    """What the rows of a plan say of their own demands, where that is more than a lightpath can hold.

    Attributes:
        demands: The demands that a row describes: a backup, a limit on the route, a blocked request.
        disjoint: The groups whose routes the rows ask to be disjoint.
        ends: For each row whose route does not join the source and target that it gives, those two.
        rates: The Gb/s of each request that no modulation holds to a width.
        part_of: For each demand that is only a part of a request, the id of that request.
        sites: The regenerators that the rows use, where neither the instance nor the options list any.
    """

    demands: tuple[Demand, ...] = ()
    disjoint: tuple[Disjoint, ...] = ()
    ends: Mapping[str, tuple[str, str]] = field(factory=dict)
    rates: Mapping[str, Fraction] = field(factory=dict)
    part_of: Mapping[str, str] = field(factory=dict)
    sites: tuple[str, ...] = ()


@define(slots=False, kw_only=True, eq=False)
class Reading:
    """What one file says, where it says it, and what had to be assumed. A file fills in only what it has.

    The fields of the first group are an `Instance`'s, but with None where the file is silent, so that a
    network and the options can fill the gaps. A reader need not fill in `caveats`, `remarks`, `unmodelled` or
    `guesses`: it notes them on its `Source`, and `loading` copies them here.

    Attributes:
        places: Where each of the "links" and "demands" stands in the file, for errors.
        noise: How the file gives its links' noise, unless that is as the model has it.
        converters: For each field that marks nodes as converters, those nodes. They are regenerators unless
            reach or noise is at stake, which a converter need not renew.
        coordinates: Where the nodes lie, as x and y, for drawing. Some or all may be missing.
        geographic: Whether those are longitude and latitude, in degrees.
        numbered: Whether the demands have no ids of their own, and were numbered by their rows.
        variant: Where the file can be modelled in two ways: a function that gives the other reading if a plan
            or a certificate was made for that one, and else None.
        plan: The lightpaths and the blocked demands, if the file is read as a plan.
        setting: The instance that a plan's own file and the options give, where no other was given. It may
            be a network alone.
        redraws_network: Whether the links of `setting` take the place of those that --network gave.
        stated: What a plan's rows say of their demands.
        left_to_instance: The keys of `LEFT_TO_INSTANCE` that a plan relies on, and only its instance has.
        margins_db: By demand, what GNPy found that the signal of a plan's lightpath has to spare.
        faults: The faults of the file itself.
        time_step: The rounding of the file's times.
        time_unit: The seconds in one unit of its times, where a header names the unit.
        dates: Whether the file gives its times as dates.
        realigned: Where the program that wrote a log has a known fault: a function that names it, and gives
            the plan as it would be without it.
        guesses: Each point that the file leaves open, with the options that select its other readings.
        origin: The file itself, so that those other readings can be tried.
        format: The name of its format.
        detail: What only its own format understands, such as GNPy's requests.
    """

    links: Sequence[Link] = ()
    demands: Sequence[Demand] = ()
    capacity: int | None = None
    guard: int | None = None
    modulations: Sequence[Modulation] = ()
    transceivers: Sequence[Transceiver] = ()
    regenerators: Sequence[str] = ()
    name: str = ""
    grid: Grid | None = None
    align: int | None = None
    padding: int | None = None
    disjoint: Sequence[Disjoint] = ()
    cores: int | None = None
    core_switching: bool = False
    bands: Sequence[Band] = ()
    undirected: bool = False
    caveats: Sequence[str] = ()
    remarks: Sequence[str] = ()
    unmodelled: Sequence[Unmodelled] = ()

    places: dict[str, Sequence[str]] = field(factory=dict)
    noise: LinkNoise | None = None
    converters: Mapping[str, Sequence[str]] = field(factory=dict)
    coordinates: Mapping[str, tuple[float, float]] = field(factory=dict)
    geographic: bool = False
    numbered: bool = False
    variant: "Callable[[Plan | None, Certificate | None], Reading | None] | None" = None

    plan: Plan | None = None
    setting: Instance | None = None
    redraws_network: bool = False
    stated: Stated = field(factory=Stated)
    left_to_instance: Sequence[str] = ()
    margins_db: Mapping[str, float] = field(factory=dict)
    faults: Sequence[FileFault] = ()
    time_step: Fraction | None = None
    time_unit: Fraction | None = None
    dates: bool = False
    realigned: Realigning | None = None

    guesses: Sequence[Guess] = ()
    origin: Origin | None = None
    format: str = ""
    detail: Any = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        """What an instance says, to be joined with another file or with the options."""
        keys = {key: getattr(instance, key) for key in INSTANCE_KEYS}
        own = reading_of(instance)
        notes = {key: getattr(own, key) for key in _KEPT_NOTES}
        return cls(**keys, **notes)

    @cached_property
    def nodes(self) -> list[str]:
        """The ends of the links, in the order in which they first come up."""
        return list(dict.fromkeys(end for link in self.links for end in (link.source, link.target)))

    def names(self) -> Iterator[str]:
        """The names that a file which goes with this one is likely to mention."""
        yield from self.nodes
        yield from (demand.id for demand in self.demands)


def reading_of(value: Instance | Plan | None) -> Reading:
    """The reading that an instance or a plan came from, or an empty one if it came from no file."""
    reading = getattr(value, "reading", None)
    return reading if isinstance(reading, Reading) else Reading()
