"""What several readers need to make links and demands."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof.formats.common.options import Options
from slotproof.formats.common.source import Source
from slotproof_verify.model import Demand, Link
from slotproof_verify.values import ModelError, exact

_UNIT_WORDS = {"slots": "slots", "gbps": "Gb/s", "mbps": "Mb/s"}
BACKUP = ":backup"
ASSUMED_BAND = "the amplifiers' bands"
"""What is assumed of a GNPy network whose equipment is not given."""
LINKS_FROM_ROUTES = "that the links exist"
"""The caveat of a network that was taken from a plan's routes."""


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


def new_backup(working: Demand, *, shared: bool) -> Demand:
    """The backup that `--protect` makes. The demand's `avoid` and `max_km` hold for it too."""
    return backup_of(working, shared=shared, avoid=working.avoid, max_km=working.max_km)


def with_backups(demands: Sequence[Demand], kind: str) -> list[Demand]:
    """The demands, and a "dedicated" or "shared" backup for each that has none and is none."""
    protected = {demand.protects for demand in demands}
    ids = {demand.id for demand in demands}
    bare = [demand for demand in demands if demand.protects is None and demand.id not in protected]
    for demand in bare:
        if backup_id(demand.id) in ids:
            cause = f"{backup_id(demand.id)!r} is a demand already, and does not protect {demand.id!r}"
            raise ModelError(cause, "Rename it, or give it `protects`.")
    return [*demands, *(new_backup(demand, shared=kind == "shared") for demand in bare)]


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
            others: dict[str, Options | None] = {
                words: {"unit": unit} for unit, words in _UNIT_WORDS.items() if unit != self.unit
            }
            self.source.assume("the unit of the demands", _UNIT_WORDS[self.unit], others, flag="--unit")
            self.told = self.unit
        amount *= self.scale
        if self.unit != "slots":
            return Demand(label, source, target, gbps=amount / (1000 if self.unit == "mbps" else 1))
        if amount.denominator != 1:
            cause = f"the demand from {source!r} to {target!r} is not a whole number of slots"
            raise ModelError(cause, "If the numbers are rates, give --unit gbps.")
        return Demand(label, source, target, int(amount))
