"""SMT-LIB as text, so that the file a referee reads is exactly what Z3 was given."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import z3
from attrs import define, field

from slotproof_solvers.exact.asking import new_solver, satisfiable
from slotproof_solvers.job import Budget

Model = dict[str, Fraction]
"""The value of each constant that matters. True is 1 and false is 0."""

LOGICS = {"Real": "QF_LRA", "Int": "QF_LIA", "Bool": "QF_UF"}


def number(value: Fraction | int) -> str:
    """The term for a number that is 0 or more."""
    return str(value) if value.denominator == 1 else f"(/ {value.numerator} {value.denominator})"


def _joined(operator: str, empty: str, terms: Iterable[str]) -> str:
    kept = [term for term in terms if term != empty] or [empty]
    return kept[0] if len(kept) == 1 else f"({operator} {' '.join(kept)})"


def all_of(terms: Iterable[str]) -> str:
    """The conjunction of formulas, which is true if there are none."""
    return _joined("and", "true", terms)


def any_of(terms: Iterable[str]) -> str:
    """The disjunction of formulas, which is false if there are none."""
    return _joined("or", "false", terms)


def total(terms: Iterable[str]) -> str:
    """The sum of terms, which is 0 if there are none."""
    return _joined("+", "0", terms)


@define
class Script:
    """Declarations and assertions, over Booleans and numbers of one sort.

    Attributes:
        sort: "Real", "Int" or "Bool": the sort of a constant, unless its declaration gives another.
        lines: The commands so far.
        logic: The SMT-LIB logic. By default it is the linear, quantifier-free one of the sort.
    """

    sort: str
    lines: list[str] = field(factory=list)
    logic: str | None = None

    def declare(self, name: str, sort: str | None = None) -> str:
        """Declare a constant, and return its name."""
        self.lines.append(f"(declare-const {name} {sort or self.sort})")
        return name

    def define(self, term: str, sort: str | None = None) -> str:
        """A name for a term, so that using it twice does not write it twice."""
        name = self.declare(f"t{len(self.lines)}", sort)
        self.add(f"(= {name} {term})")
        return name

    def add(self, *facts: str) -> None:
        """Assert these formulas."""
        self.lines.extend(f"(assert {fact})" for fact in facts)

    def plus(self, *facts: str) -> "Script":
        """A copy of the script that asserts these formulas too."""
        copy = Script(self.sort, list(self.lines), self.logic)
        copy.add(*facts)
        return copy

    @property
    def text(self) -> str:
        """The script as a solver reads it, without the final question."""
        return "\n".join([f"(set-logic {self.logic or LOGICS[self.sort]})", *self.lines, ""])


def decide(script: Script, budget: Budget) -> tuple[bool | None, Model]:
    """Whether the script is satisfiable (None if Z3 gave up), and a model if so."""
    solver = new_solver()
    solver.from_string(script.text)
    answer = satisfiable(solver, budget)
    return answer, _values(solver.model()) if answer else {}


def first_model(script: Script, objectives: Iterable[str], budget: Budget) -> Model | None:
    """The model in which the objectives are least, taken in order. It is the same in any release of Z3."""
    optimiser = z3.Optimize(ctx=z3.Context())
    optimiser.from_string(script.text + "".join(f"(minimize {term})" for term in objectives))
    return _values(optimiser.model()) if satisfiable(optimiser, budget) else None


def whole_multiples(values: Sequence[Fraction]) -> list[int]:
    """The least whole numbers in the same proportions."""
    scale = lcm(*(value.denominator for value in values))
    wholes = [int(value * scale) for value in values]
    return [whole // gcd(*wholes) for whole in wholes]


def _values(model: Any) -> Model:
    """A name for a quantified formula has that formula as its value, and is left out."""
    values = {}
    for constant in model.decls():
        value = model[constant]
        if z3.is_true(value) or z3.is_false(value):
            values[constant.name()] = Fraction(z3.is_true(value))
        elif z3.is_int_value(value) or z3.is_rational_value(value):
            values[constant.name()] = Fraction(value.as_string())
    return values
