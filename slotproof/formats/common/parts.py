"""What one file says towards an instance. Readers return this, and `assembly` joins it with the rest."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve, field, fields, frozen

from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.model import Demand, Disjoint, Instance, Link
from slotproof_verify.plan import Plan
from slotproof_verify.values import ModelError, exact
from slotproof_verify.verdict import Violation

BACKUP = ":backup"
LINKS_FROM_ROUTES = "that the links exist"
"""The caveat of a network that was taken from a plan's routes."""
Realigning = Callable[[], tuple[str, Plan] | None]


Parts = Reading


@frozen
class OpenInstance(Instance):
    """An instance whose demands are known in full only beside a plan, as with GNPy's requests.

    `detail` is what its format keeps of the network, for reading that plan.
    """

    detail: Any = field(default=None, kw_only=True, eq=False, repr=False)

    def answered_by(self, plan: Plan | None) -> Instance:
        raise NotImplementedError


Solver = Callable[[Instance, float], Plan | None]
"""Solves an instance within a share of the time that is left."""


@frozen
class Relaxation(Instance):
    """An instance that allows more than its file does. Its bounds hold, and a plan must keep more rules."""

    def left_out(self) -> list[str]:
        """The further rules, in words."""
        raise NotImplementedError

    def faults(self, plan: Plan) -> list[Violation]:
        raise NotImplementedError

    def beside(self, plan: Plan) -> "Relaxation":
        """The instance that judges a plan which was made from this one."""
        raise NotImplementedError

    @property
    def takes_stages(self) -> bool:
        """Whether `realised` may need time to solve."""
        raise NotImplementedError

    def realised(self, plans: Sequence[Plan], solve: Solver, *, keep_routes: bool) -> Plan | None:
        """A plan without faults: one of these valid ones, which come best first, or a new one."""
        raise NotImplementedError


@frozen(eq=False)
class PlanInSetting(Plan):
    """A plan with what its file and the options say of the instance: the links, and perhaps the demands.

    `realigned` knows a way in which the program that wrote it goes wrong, and gives the plan without that.
    `modes` are the transceiver modes that a GNPy response chose. `stated_ends` are the source and target
    that a table gives beside a route which does not join them. `faults` are violations that only the reader
    can see, such as a frequency off the grid. `requests` has the request of each demand that is only a part
    of one. `time_step` is the rounding of the file's times.

    `stated` are demands as the plan's own rows describe them, where they say more than a lightpath can: a
    backup, a limit on the route, a request that was blocked. `disjoint` are the groups that they name.
    `rates` are those of requests that no modulation holds to a width.

    If it `redraws_network`, its setting's links take the place of those of the network that was given.
    """

    setting: Instance | None = field(default=None, kw_only=True, eq=False, repr=False)
    realigned: Realigning | None = field(default=None, kw_only=True, eq=False, repr=False)
    modes: dict[str, str] = field(factory=dict, kw_only=True, eq=False, repr=False)
    stated_ends: dict[str, tuple[str, str]] = field(factory=dict, kw_only=True, eq=False, repr=False)
    faults: tuple[Violation, ...] = field(default=(), kw_only=True, eq=False, repr=False)
    requests: dict[str, str] = field(factory=dict, kw_only=True, eq=False, repr=False)
    time_step: Fraction | None = field(default=None, kw_only=True, eq=False, repr=False)
    stated: tuple[Demand, ...] = field(default=(), kw_only=True, eq=False, repr=False)
    disjoint: tuple[Disjoint, ...] = field(default=(), kw_only=True, eq=False, repr=False)
    rates: dict[str, Fraction] = field(factory=dict, kw_only=True, eq=False, repr=False)
    redraws_network: bool = field(default=False, kw_only=True, eq=False, repr=False)

    def __eq__(self, other: object) -> bool:
        """It equals the plain plan that it was written from."""
        keys = [key.name for key in fields(Plan) if key.eq]
        return isinstance(other, Plan) and all(getattr(self, key) == getattr(other, key) for key in keys)

    __hash__ = Plan.__hash__

    @classmethod
    def of(cls, plan: Plan, setting: Instance | None) -> "PlanInSetting":
        if isinstance(plan, PlanInSetting):
            return evolve(plan, setting=setting)
        return cls(**{key.name: getattr(plan, key.name) for key in fields(Plan)}, setting=setting)


def fibre_pairs(links: Sequence[Link]) -> list[tuple[int, Link]]:
    """Read `A B` and `B A` as the two directions of one link. Each link comes with its first position."""
    listed = Counter((link.source, link.target) for link in links)
    position = {(link.source, link.target): number for number, link in enumerate(links)}
    paired = []
    for number, link in enumerate(links):
        back = position.get((link.target, link.source))
        if back is None:
            paired.append((number, link))
        elif (
            listed[link.source, link.target] + listed[link.target, link.source] > 2
            or evolve(link, source=link.target, target=link.source) != links[back]
        ):
            paired.append((number, evolve(link, one_way=True)))
        elif number < back:
            paired.append((number, link))
    return paired


def backup_id(working: str) -> str:
    return working + BACKUP


def backup_of(working: Demand, **own: Any) -> Demand:
    """It has the ends, the size and the lifetime of its working demand, but not its route or its pin."""
    free = {"routes": None, "start": None, "via": (), "avoid": (), "max_km": None, "shared": False}
    return evolve(working, **{"id": backup_id(working.id), "protects": working.id, **free, **own})


def pair_id(source: str, target: str) -> str:
    """The id of a demand that a matrix gives."""
    return f"{source}->{target}"


class Traffic:
    """Turns bare numbers into demands, in the unit that the options or the file state, or else `usual`."""

    def __init__(self, source: Source, stated: str | None, usual: str) -> None:
        self.source, self.told = source, source.options.get("unit") or stated
        self.unit, self.scale = self.told or usual, exact(source.options.get("scale") or 1)

    def demand(self, label: str, source: str, target: str, amount: Fraction) -> Demand:
        if not self.told:
            words = "slots" if self.unit == "slots" else "Gb/s"
            self.source.caveat(f"the unit of the demands, which were read as {words}; --unit states it")
        amount *= self.scale
        if self.unit != "slots":
            return Demand(label, source, target, gbps=amount / (1000 if self.unit == "mbps" else 1))
        if amount.denominator != 1:
            cause = f"the demand from {source!r} to {target!r} is not a whole number of slots"
            raise ModelError(cause, "If the numbers are rates, give --unit gbps.")
        return Demand(label, source, target, int(amount))
