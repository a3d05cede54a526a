"""Running the checker's own functions on unbounded integers, down every branch that they can take.

A function is called with symbols in place of integers. When Python asks whether a comparison of symbols
holds, the call is abandoned, and made again for each answer that Z3 finds possible. The result is a tree of
comparisons with the function's result at each leaf, of which Z3 can then be asked anything.
"""

from collections.abc import Callable
from copy import copy
from fractions import Fraction
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from attrs import define, field, frozen

from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.smt.smtlib import Script
from slotproof_solvers.exact.asking import new_solver, satisfiable

T = TypeVar("T")
MOST_BRANCHINGS = 200


class _Undecided(BaseException):
    """Not an Exception, so that the traced code cannot swallow it."""


@frozen(eq=False)
class SymbolicBool:
    """A comparison. It stays a term under `&` and `|`, and is a branch wherever Python asks for its value."""

    term: str
    decided: dict[str, bool]

    def __and__(self, other: "SymbolicBool") -> "SymbolicBool":
        return SymbolicBool(f"(and {self.term} {other.term})", self.decided)

    def __or__(self, other: "SymbolicBool") -> "SymbolicBool":
        return SymbolicBool(f"(or {self.term} {other.term})", self.decided)

    def __bool__(self) -> bool:
        if self.term not in self.decided:
            raise _Undecided(self.term)
        return self.decided[self.term]

    def __eq__(self, other: object) -> bool:
        return bool(self) == other

    def __str__(self) -> str:
        return self.term


def _operator(result: str, pattern: str) -> Callable[["SymbolicInt", Any], Any]:
    """A binary operator on symbols. `result` names the class of its value, and `pattern` makes the term."""

    def apply(self: "SymbolicInt", other: Any) -> Any:
        if not isinstance(other, SymbolicInt | int | Fraction) or other.denominator != 1:
            return NotImplemented
        kind = SymbolicBool if result == "SymbolicBool" else SymbolicInt
        return kind(pattern.format(self, term(other)), self.decided)

    return apply


@frozen(eq=False)
class SymbolicInt:
    """An integer of any size. A use that is not defined here raises TypeError, so none goes unseen."""

    term: str
    decided: dict[str, bool]

    __add__ = __radd__ = _operator("SymbolicInt", "(+ {} {})")
    __mul__ = __rmul__ = _operator("SymbolicInt", "(* {} {})")
    __sub__ = _operator("SymbolicInt", "(- {} {})")
    __rsub__ = _operator("SymbolicInt", "(- {1} {0})")
    __lt__ = _operator("SymbolicBool", "(< {} {})")
    __le__ = _operator("SymbolicBool", "(<= {} {})")
    __gt__ = _operator("SymbolicBool", "(< {1} {0})")
    __ge__ = _operator("SymbolicBool", "(<= {1} {0})")
    __eq__ = _operator("SymbolicBool", "(= {} {})")
    __ne__ = _operator("SymbolicBool", "(distinct {} {})")

    denominator: ClassVar[int] = 1

    @property
    def numerator(self) -> "SymbolicInt":
        return self

    def as_integer_ratio(self) -> tuple["SymbolicInt", int]:
        return self, 1

    def __neg__(self) -> "SymbolicInt":
        return SymbolicInt(f"(- {self})", self.decided)

    def __floordiv__(self, other: int) -> "SymbolicInt":
        """Python and SMT-LIB round alike only for a positive divisor."""
        if not isinstance(other, int) or other <= 0:
            return NotImplemented
        return SymbolicInt(f"(div {self} {other})", self.decided)

    def __mod__(self, other: "int | SymbolicInt") -> Any:
        """By a symbol it is linear only within one turn of the remainder, so that is a branch."""
        if isinstance(other, int):
            return self - self // other * other
        for remainder in (self, self + other, self - other):
            if (remainder >= 0) & (remainder < other):
                return remainder
        return NotImplemented

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __hash__(self) -> int:
        """The same for all, so that sets and dicts have to compare them."""
        return 0

    def __str__(self) -> str:
        return self.term

    def __format__(self, spec: str) -> str:
        return self.term


def term(value: Any) -> str:
    """The SMT-LIB term for a symbol or a whole number."""
    if isinstance(value, int | Fraction):
        return f"{int(value)}" if value >= 0 else f"(- {-value})"
    return str(value.term)


def with_fields(record: T, **symbols: Any) -> T:
    """A copy of a model object with symbols in some fields, which its converters would refuse."""
    twin = copy(record)
    for name, symbol in symbols.items():
        object.__setattr__(twin, name, symbol)
    return twin


class _Fork(NamedTuple):
    """Each side is a fork, a result in a list, or None where no integers lead."""

    comparison: str
    sides: list[Any]


@frozen
class Trace(Generic[T]):
    """Every way through a function, and its result at the end of each."""

    tree: Any

    @property
    def ways(self) -> int:
        """The number of ways through the function."""
        return self.can_give(lambda result: "!").count("!")

    def can_give(self, property_of: Callable[[T], str], unexplored: str = "true") -> str:
        """The formula that the function's result has a property.

        Args:
            property_of: Gives the formula that one result has it.
            unexplored: The formula for a branch that Z3 found impossible. By default such a branch has the
                property, so a proof must rule it out again, and does not rest on that finding.
        """

        def text(node: Any) -> str:
            if isinstance(node, _Fork):
                return f"(ite {node.comparison} {' '.join(map(text, node.sides))})"
            return unexplored if node is None else property_of(node[0])

        return text(self.tree)


@define
class Tracer:
    """Makes symbols, and traces functions that use them.

    Attributes:
        inquiry: The inquiry, for its budget and its failures.
        script: The symbols, and what is assumed of them.
    """

    inquiry: Inquiry
    script: Script = field(factory=lambda: Script("Int"))
    _decided: dict[str, bool] = field(factory=dict)

    def integer(self, name: str, least: Any = None) -> Any:
        """A new symbol for any integer, or for any that is at least `least`."""
        symbol = SymbolicInt(self.script.declare(name), self._decided)
        if least is not None:
            self.script.add(f"(<= {term(least)} {symbol})")
        return symbol

    def ranges(self, count: int) -> tuple[tuple[Any, Any], ...]:
        """Unusable ranges as the model keeps them: not empty, in order, and apart."""
        found = []
        floor = 0
        for index in range(count):
            low = self.integer(f"unusable_from{index}", floor)
            high = self.integer(f"unusable_to{index}", low + 1)
            found.append((low, high))
            floor = high + 1
        return tuple(found)

    def trace(self, function: Callable[[], T]) -> Trace[T]:
        """Run a function down every branch that the assumptions allow.

        Raises:
            StepFailedError: It uses a symbol in a way that cannot be followed, or branches without end.
        """
        solver = new_solver()
        solver.from_string("\n".join(self.script.lines))
        return Trace(self._explore(function, solver))

    def _explore(self, function: Callable[[], object], solver: Any) -> Any:
        self.inquiry.in_time()
        self.inquiry.require(len(self._decided) < MOST_BRANCHINGS, "the function ends on symbols")
        try:
            return [function()]
        except _Undecided as branching:
            fork = _Fork(branching.args[0], [])
        except (TypeError, AttributeError) as error:
            raise StepFailedError(f"the function does not run on symbols ({error})") from error
        for holds in (True, False):
            self._decided[fork.comparison] = holds
            solver.push()
            solver.from_string(f"(assert {fork.comparison if holds else f'(not {fork.comparison})'})")
            other_is_impossible = fork.sides == [None]
            possible = other_is_impossible or satisfiable(solver, self.inquiry.budget) is not False
            fork.sides.append(self._explore(function, solver) if possible else None)
            solver.pop()
        del self._decided[fork.comparison]
        return fork


def prove_traced(
    inquiry: Inquiry,
    name: str,
    script: Script,
    trace: Trace[T],
    wrong: Callable[[T], str],
    control: tuple[str, Callable[[T], str]],
) -> None:
    """Prove that no result of a traced function is wrong, and run the negative control.

    Args:
        inquiry: The inquiry.
        name: What a wrong result would be, in words.
        script: The assumptions.
        trace: The function's results.
        wrong: Gives the formula that a result is wrong.
        control: The name and the formula of a property only slightly different, which some result must have.
    """
    inquiry.prove(name, script, trace.can_give(wrong))
    control_name, nearly_wrong = control
    inquiry.control(control_name, script.plus(trace.can_give(nearly_wrong, unexplored="false")))
