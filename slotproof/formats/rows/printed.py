"""Values as Python, NumPy and pandas print them."""

import re
from collections.abc import Container
from fractions import Fraction
from functools import lru_cache

from slotproof.formats.common import cells, limits
from slotproof.formats.common.cells import BLANKS, Numbers, shown
from slotproof.formats.common.options import Options
from slotproof.formats.rows.dated import sign_of_date, turned_into_date
from slotproof_verify.values import ModelError

remembered = lru_cache(maxsize=2**15)
"""A long log repeats few routes, rates and lists. Reading each once saves both time and memory."""

_NUMPY = re.compile(r"\b(?:np|numpy|jnp)\.\w+\(([^()]*)\)|\b(?:np|numpy)\.(True|False)_")
_ARRAY = re.compile(r"\b[aA]rray(?=\()|,\s*dtype=[^)]*")
_RANGE = re.compile(r"\brange\((-?[0-9]{1,18}), ?(-?[0-9]{1,18})\)")
_INNER_LIST = re.compile(r"[\[(][^\[\]()]*[\])]")
_ITEM = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,;|\[\](){}]+)""")
_ARROW = re.compile(r"\s*(?:-+>|=>|\u2192|[->\u2013])\s*")
_NOTHING = re.compile(r"(?:[\[\](){}0., ]|false|none|null|nan)*+", re.IGNORECASE)


def unwrapped(text: str) -> str:
    """`5` for `np.int64(5)`."""
    return _ARRAY.sub("", _NUMPY.sub(lambda match: match[1] or match[2] or "", text)).strip()


def inner_lists(text: str) -> list[str]:
    """The inner lists of a list of lists. Any other value has none."""
    return _INNER_LIST.findall(unwrapped(text)[1:-1])


def without_ranges(text: str) -> str:
    """`[2, 3]` for `range(2, 4)`."""
    ranges = _RANGE.findall(text)
    listed = sum(max(int(high) - int(low), 0) for low, high in ranges)
    limits.require_within(listed, limits.MOST_CELL_CHARACTERS, "slots in the ranges of one row")
    return _RANGE.sub(lambda match: str(list(range(int(match[1]), int(match[2])))), text)


def is_blank(text: str) -> bool:
    return len(text) < 5 and text.lower() in BLANKS


def says_nothing(text: str) -> bool:
    """Blank, false or zero, or a list of such."""
    return is_blank(text) or bool(_NOTHING.fullmatch(unwrapped(text)))


@remembered
def items(text: str) -> tuple[str, ...]:
    """The items of a list, however deep. A value that is no list is one item."""
    return () if is_blank(text) else tuple("".join(found) for found in _ITEM.findall(unwrapped(text)))


@remembered
def name(text: str) -> str:
    """A name without its quotation marks, and 4 for 4.0, as pandas prints a column that has gaps."""
    return cells.tidy(unwrapped(text).strip("'\""))


@remembered
def truth(text: str) -> bool | None:
    return None if is_blank(text) else cells.truth(name(text))


def route(text: str, nodes: Container[str]) -> tuple[str, ...]:
    """A list of nodes or of hops, or nodes with dashes, arrows or underscores between them."""
    if (sign := sign_of_date(text)) is not None and sign not in nodes and text not in nodes:
        raise turned_into_date(text)
    found = items(text)
    if "[" not in text and not all(item in nodes for item in found):
        if _ARROW.search(text):
            found = tuple(_ARROW.split(text.strip()))
        elif nodes and all(piece in nodes for piece in text.split("_")):
            found = tuple(text.split("_"))
    elif 2 * len(inner_lists(text)) == len(found) and found[1:-1:2] == found[2::2]:
        found = (*found[:1], *found[1::2])  # A list of hops, each of which begins where the last one ends.
    return tuple(map(name, found))


class Values:
    """Reads the numbers of a log. `amount` and `whole` give None for a blank cell, and `exact` refuses it."""

    def __init__(self, options: Options) -> None:
        self.numbers, self.has_points = Numbers(options), options.get("decimal") != "comma"
        self.amount, self.whole = remembered(self._amount), remembered(self._whole)

    def exact(self, text: str) -> Fraction:
        before, _, after = text.partition(".")
        if (digits := before + after).isdecimal() and len(digits) < 40 and self.has_points:
            return Fraction(int(digits), 10 ** len(after))
        if is_blank(text):
            raise ModelError("a time is missing", "Was the file cut short? If not, fill it in.")
        return self.numbers.number(unwrapped(text).strip("'\""))

    def _amount(self, text: str) -> Fraction | None:
        return None if is_blank(text) else self.exact(text)

    def _whole(self, text: str) -> int | None:
        if (value := self._amount(text)) is not None and value.denominator != 1:
            raise ModelError(
                f"{shown(text)} is not a whole number", "Count slots, cores and nodes in integers."
            )
        return None if value is None else int(value)

    def wholes(self, text: str) -> list[int]:
        found = [self.whole(item) for item in items(text)]
        if None in found:
            raise ModelError(f"{shown(text)} has a gap", "Give a number for each item.")
        return [value for value in found if value is not None]
