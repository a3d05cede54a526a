"""Tables in which a format's slots and reach depend on the rate, as in FUSION and Flex Net Sim."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from attrs import frozen

from slotproof.formats.common.fields import IRRELEVANT, MODELLED, QUALITY, Fields
from slotproof.formats.common.options import Options
from slotproof.formats.common.records import number, whole
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import at
from slotproof_verify.model import Modulation, Transceiver
from slotproof_verify.rules.words import decimal
from slotproof_verify.values import require

_RATE = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")
FIELDS = Fields(
    dict.fromkeys(("slots_needed", "slots", "max_length", "reach"), MODELLED)
    | dict.fromkeys(("snr", "xt", "gsnr"), QUALITY)
    | {"comment": IRRELEVANT}
)


@frozen
class RateModulation(Modulation):
    """The `format` as it serves requests of exactly `gbps`."""

    format: str
    gbps: Fraction


def name_at(format: str, gbps: Fraction) -> str:
    return f"{format} at {decimal(gbps)} Gb/s"


def serving(modulations: Iterable[Modulation], gbps: Fraction | None) -> list[Modulation]:
    return [found for found in modulations if not isinstance(found, RateModulation) or found.gbps == gbps]


def as_modes(formats: Iterable[RateModulation]) -> list[Transceiver]:
    """Each format at each rate is one mode of a transceiver."""
    return [
        Transceiver(found.name, found.gbps, int(found.gbps / found.gbps_per_slot), found.reach_km)
        for found in formats
    ]


class ModeNames:
    """Finds the mode that a plan means, whatever its case and punctuation."""

    def __init__(self, modes: Sequence[Transceiver]) -> None:
        uses = Counter(_spelling(mode.name) for mode in modes)
        self._exact = {mode.name for mode in modes}
        self._loose = {_spelling(mode.name): mode.name for mode in modes if uses[_spelling(mode.name)] == 1}

    def find(self, text: str | None, gbps: Fraction | None = None) -> str | None:
        """The name of the mode called `text`, or else of the format `text` at this rate."""
        if not text or text in self._exact:
            return text or None
        at_rate = self._loose.get(_spelling(name_at(text, gbps))) if gbps else None
        return self._loose.get(_spelling(text), at_rate)


def _spelling(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name.casefold())


def _is_by_rate(value: Any) -> bool:
    return isinstance(value, dict) and bool(value) and all(map(_RATE.fullmatch, value))


def is_rate_table(source: Source) -> bool:
    if len(source.documents) != 1 or not isinstance(document := source.documents[0], dict):
        return False
    return _is_by_rate(document) or any(map(_is_by_rate, document.values()))


def _chosen_set(source: Source) -> dict[str, Any]:
    """FUSION keeps several tables in one file."""
    if _is_by_rate(source.document):
        return source.document
    sets = {name: table for name, table in source.document.items() if _is_by_rate(table)}
    name = source.options.get("modulation_set") or (next(iter(sets)) if len(sets) == 1 else "DEFAULT")
    require(name in sets, f"it has no table {name!r}", f"Give --modulation-set, one of: {', '.join(sets)}.")
    if len(sets) > 1 and not source.options.get("modulation_set"):
        others: dict[str, Options | None] = {
            other: {"modulation_set": other} for other in sets if other != name
        }
        source.assume("the table of modulations", name, others, flag="--modulation-set")
    chosen: dict[str, Any] = sets[name]
    return chosen


def _modulation(source: Source, format: str, gbps: Fraction, facts: Any) -> RateModulation:
    given = facts if isinstance(facts, dict) else {}
    slots, reach = given.get("slots_needed", given.get("slots")), given.get("max_length", given.get("reach"))
    remedy = "Give slots_needed and max_length, or slots and reach."
    require(slots is not None and reach is not None, "the slots or the reach is missing", remedy)
    require(whole(slots) > 0, "the slots are not positive", "Give 1 slot or more.")
    FIELDS.sort(source, given, name_at(format, gbps))
    return RateModulation(name_at(format, gbps), number(reach), gbps / whole(slots), format, gbps)


def read_rate_table(source: Source) -> list[RateModulation]:
    """Under each rate is an object of formats, or a list of such objects."""
    found: list[RateModulation] = []
    for rate, formats in _chosen_set(source).items():
        for group in formats if isinstance(formats, list) else [formats]:
            require(isinstance(group, dict), "it is not an object of formats", "Write {name: {...}}.", rate)
            for format, facts in group.items():
                with at(f"{rate}.{format}"):
                    found.append(_modulation(source, format, Fraction(rate), facts))
    return found
