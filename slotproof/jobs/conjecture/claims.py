"""Reading a claim such as `optimum <= 3/2*load`. It is parsed, and nothing of it is run as Python."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from attrs import frozen

from slotproof.base.errors import InputError

QUANTITIES = ("optimum", "load", "clique", "widest", "span")
LONGEST = 300
LARGEST_FACTOR = 10**9

_EXAMPLE = 'Write an inequality such as "optimum <= 3/2*load - 1".'
_TOKEN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+|[^\W\d]\w*|[<>=!]=|\*\*|//|\S")
_SPELLINGS = {
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": "*",
    "\N{MIDDLE DOT}": "*",
    "==": "=",
}
_RELATIONS = ("<=", "<", ">=", ">", "=")
_SYMBOLS_IN_PAPERS = {"opt": "optimum", "l": "load", "lb": "load", "omega": "clique", "alg": "span"}

_Sum = dict[str, Fraction]
"""The factor of each quantity, with the constant under ""."""


class Inequality(NamedTuple):
    """Whole factors of the quantities and a constant. It says that their sum is at most 0."""

    optimum: int
    load: int
    clique: int
    widest: int
    span: int
    constant: int

    def excess(self, values: Mapping[str, int]) -> int:
        """The sum. Only the quantities that count in it need a value."""
        factors = zip(QUANTITIES, self, strict=False)
        return self.constant + sum(factor * values[name] for name, factor in factors if factor)


@frozen
class Claim:
    """That all the `inequalities` hold. `names` has the quantities that its `text` mentions."""

    text: str
    inequalities: tuple[Inequality, ...]
    names: frozenset[str]

    @classmethod
    def parse(cls, text: str) -> "Claim":
        """Raises InputError, with the place, unless the text is a linear inequality or a chain of them."""
        if not isinstance(text, str):
            raise InputError(f"got {type(text).__name__} where a claim is needed", _EXAMPLE)
        if len(text) > LONGEST:
            raise InputError(f"the claim has over {LONGEST} characters", _EXAMPLE)
        parser = _Parser(text)
        inequalities = parser.comparisons()
        if not parser.names:
            raise InputError("the claim names no quantity", f"Use {_listed()}.")
        if any(abs(factor) > LARGEST_FACTOR for inequality in inequalities for factor in inequality):
            raise InputError("the claim's numbers are too large or too fine", "Round them to fewer digits.")
        return cls(" ".join(text.split()), tuple(inequalities), frozenset(parser.names))

    def holds(self, values: Mapping[str, int]) -> bool:
        return all(inequality.excess(values) <= 0 for inequality in self.inequalities)

    @property
    def without_span(self) -> list[tuple[int, ...]]:
        """The inequalities as the solvers take them, for a claim about no algorithm."""
        assert "span" not in self.names
        return [(*inequality[:4], inequality.constant) for inequality in self.inequalities]

    @property
    def splits(self) -> bool:
        """Whether an instance that breaks it, and falls into parts that never meet, has a part that does.

        Each quantity of the whole is the greatest among its parts. If an inequality limits only one quantity
        from above, the part in which that is greatest breaks it too, since the others are no greater there.
        """
        limited = (sum(factor > 0 for factor in inequality[:4]) for inequality in self.inequalities)
        return "span" not in self.names and max(limited) <= 1


def _listed() -> str:
    return f"{', '.join(QUANTITIES[:-1])} or {QUANTITIES[-1]}"


def _plus(one: _Sum, other: _Sum, factor: Fraction | int) -> _Sum:
    return {name: one.get(name, Fraction()) + factor * other.get(name, Fraction()) for name in one | other}


def _at_most(small: _Sum, large: _Sum, *, strictly: bool) -> Inequality:
    """All quantities are whole numbers, so a whole sum that is below 0 is at most -1."""
    difference = _plus(small, large, -1)
    factors = [difference.get(name, Fraction()) for name in (*QUANTITIES, "")]
    scale = lcm(*(factor.denominator for factor in factors))
    wholes = [int(factor * scale) for factor in factors]
    *reduced, constant = (whole // (gcd(*wholes) or 1) for whole in wholes)
    return Inequality._make([*reduced, constant + strictly])


class _Parser:
    """Recursive descent. A number before a name or a bracket multiplies it, so `3/2 load` is 1.5 loads."""

    def __init__(self, text: str) -> None:
        found = [(_SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        self._tokens = [("", len(text)), *reversed(found)]
        self.names: set[str] = set()

    def comparisons(self) -> list[Inequality]:
        inequalities = []
        left = self._sum()
        while self._next in _RELATIONS:
            relation, right = self._take(), self._sum()
            if relation in ("<=", "<", "="):
                inequalities.append(_at_most(left, right, strictly=relation == "<"))
            if relation in (">=", ">", "="):
                inequalities.append(_at_most(right, left, strictly=relation == ">"))
            left = right
        if self._next or not inequalities:
            raise self._unexpected("+, -, *, / or one of <=, <, >=, > and =")
        return inequalities

    def _sum(self) -> _Sum:
        value = self._product()
        while self._next in ("+", "-"):
            sign = 1 if self._take() == "+" else -1
            value = _plus(value, self._product(), sign)
        return value

    def _product(self) -> _Sum:
        value = self._factor()
        while self._next in ("*", "/", "(") or self._next.isidentifier():
            place = self._place
            divides = self._next in ("*", "/") and self._take() == "/"
            other = self._factor()
            if set(other) != {""} and (divides or set(value) != {""}):
                remedy = 'Multiply and divide by numbers only: "optimum/load <= 2" is "optimum <= 2*load".'
                raise InputError("the claim is not linear", remedy, place=place)
            if divides and not other[""]:
                raise InputError("the claim divides by 0", _EXAMPLE, place=place)
            if set(other) == {""}:
                value = _plus({}, value, 1 / other[""] if divides else other[""])
            else:
                value = _plus({}, other, value[""])
        return value

    def _factor(self) -> _Sum:
        sign = 1
        while self._next in ("+", "-"):
            sign *= 1 if self._take() == "+" else -1
        if self._next == "(":
            self._take()
            value = self._sum()
            if self._next != ")":
                raise self._unexpected("a closing bracket")
            self._take()
            return _plus({}, value, sign)
        if re.fullmatch(r"[0-9.]*[0-9][0-9.]*", self._next):
            return {"": sign * Fraction(self._take())}
        if not self._next.isidentifier():
            raise self._unexpected("a number or a quantity")
        name = self._next.lower()
        if name not in QUANTITIES:
            meant = _SYMBOLS_IN_PAPERS.get(name) or next(iter(get_close_matches(name, QUANTITIES, 1)), None)
            remedy = f"Did you mean {meant}?" if meant else f"A claim is linear in {_listed()}."
            raise InputError(f"{self._next!r} is not a quantity", remedy, place=self._place)
        self._take()
        self.names.add(name)
        return {name: Fraction(sign)}

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    @property
    def _place(self) -> str:
        return f"character {self._tokens[-1][1] + 1} of the claim"

    def _take(self) -> str:
        return self._tokens.pop()[0]

    def _unexpected(self, wanted: str) -> InputError:
        found = f"it has {self._next!r}" if self._next else "it ends"
        return InputError(f"{found} where it needs {wanted}", _EXAMPLE, place=self._place)
