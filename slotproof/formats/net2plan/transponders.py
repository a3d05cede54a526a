"""Net2Plan's `transponderTypesInfo`, which its WDM algorithms take as a parameter and no design holds."""

import re
from pathlib import Path

from slotproof.formats.common.fields import meet, narrows
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import NUMBERS, at
from slotproof_verify.model import Transceiver
from slotproof_verify.rules.words import decimal

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_NAME = re.compile(r"\s*transponderTypesInfo\s*[=:]")
_NOT_REGENERATED = narrows("is below 0, which forbids regenerating that type")


def _types(source: Source) -> list[list[str]]:
    text = _NAME.sub("", source.text).strip().strip('"')
    return [piece.split() for piece in re.split(r"[;\n]", text) if piece.strip()]


def lists_types(source: Source) -> bool:
    """Whether the file has nothing but groups of five numbers."""
    if source.is_workbook or not (types := _types(source)):
        return False
    return all(len(words) == 5 and all(map(_NUMBER.fullmatch, words)) for words in types)


def read_types(source: Source, known: Reading) -> list[Transceiver]:
    """Each type is its Gb/s, cost, slots, reach in km or 0 for any, and the cost of a regenerator."""
    file, modes = Path(source.name).name, []
    order = "Net2Plan's Gb/s, cost, slots, reach and cost of a regenerator"
    source.assume(f"the numbers in {file}", order, {}, flag="a header")
    has_sites = bool(known.regenerators) or source.options.get("regenerators") not in (None, "none", [])
    for number, words in enumerate(_types(source), 1):
        with at(f"type {number}"):
            gbps, cost, _, reach, of_regenerator = map(NUMBERS.number, words)
            name = f"type {number} ({decimal(gbps)} Gb/s)"
            modes.append(
                Transceiver(name, gbps, NUMBERS.whole(words[2]), reach if reach > 0 else None, cost=cost)
            )
        if of_regenerator < 0 and has_sites:
            meet(source, "regenerator cost", _NOT_REGENERATED, f"type {number}")
        elif of_regenerator < 0:
            source.caveat(f"that the types which {file} forbids to regenerate are not regenerated")
        elif of_regenerator != cost:
            source.caveat(
                f"the regenerators' costs in {file}; a regeneration costs as much as its transponder"
            )
    return modes
