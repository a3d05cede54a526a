"""Running the checker's own functions on unbounded integers, down every branch that they can take."""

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
class Truth:
    """A comparison. It stays a term under `&` and `|`, and is a branch wherever Python asks for its value."""

    term: str
    decided: dict[str, bool]

    def __and__(self, other: "Truth") -> "Truth":
        return Truth(f"(and {self.term} {other.term})", self.decided)

    def __or__(self, other: "Truth") -> "Truth":
        return Truth(f"(or {self.term} {other.term})", self.decided)

    def __bool__(self) -> bool:
        if self.term not in self.decided:
            raise _Undecided(self.term)
        return self.decided[self.term]

    def __eq__(self, other: object) -> bool:
        return bool(self) == other

    def __str__(self) -> str:
        return self.term


def _operator(result: str, pattern: str) -> Callable[["Whole", Any], Any]:
    def apply(self: "Whole", other: Any) -> Any:
        if not isinstance(other, Whole | int | Fraction) or other.denominator != 1:
            return NotImplemented
        return {"Whole": Whole, "Truth": Truth}[result](pattern.format(self, term(other)), self.decided)

    return apply


@frozen(eq=False)
class Whole:
    """An integer of any size. A use that is not defined here raises TypeError, so none goes unseen."""

    term: str
    decided: dict[str, bool]

    __add__ = __radd__ = _operator("Whole", "(+ {} {})")
    __mul__ = __rmul__ = _operator("Whole", "(* {} {})")
    __sub__, __rsub__ = _operator("Whole", "(- {} {})"), _operator("Whole", "(- {1} {0})")
    __lt__, __le__ = _operator("Truth", "(< {} {})"), _operator("Truth", "(<= {} {})")
    __gt__, __ge__ = _operator("Truth", "(< {1} {0})"), _operator("Truth", "(<= {1} {0})")
    __eq__, __ne__ = _operator("Truth", "(= {} {})"), _operator("Truth", "(distinct {} {})")

    denominator: ClassVar[int] = 1

    @property
    def numerator(self) -> "Whole":
        return self

    def as_integer_ratio(self) -> tuple["Whole", int]:
        return self, 1

    def __neg__(self) -> "Whole":
        return Whole(f"(- {self})", self.decided)

    def __floordiv__(self, other: int) -> "Whole":
        """Python and SMT-LIB round alike only for a positive divisor."""
        if not isinstance(other, int) or other <= 0:
            return NotImplemented
        return Whole(f"(div {self} {other})", self.decided)

    def __mod__(self, other: int) -> Any:
        return self - self // other * other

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
    if isinstance(value, int | Fraction):
        return f"{int(value)}" if value >= 0 else f"(- {-value})"
    return str(value.term)


def holding(record: T, **symbols: Any) -> T:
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
        return self.can_give(lambda result: "!").count("!")

    def can_give(self, property_of: Callable[[T], str], unexplored: str = "true") -> str:
        """That the result has the property. So has a branch left unexplored, so a proof must rule it out."""

        def text(node: Any) -> str:
            if isinstance(node, _Fork):
                return f"(ite {node.comparison} {' '.join(map(text, node.sides))})"
            return unexplored if node is None else property_of(node[0])

        return text(self.tree)


@define
class Tracer:
    """`script` has the symbols and what is assumed of them."""

    inquiry: Inquiry
    script: Script = field(factory=lambda: Script("Int"))
    _decided: dict[str, bool] = field(factory=dict)

    def whole(self, name: str, least: Any = None) -> Any:
        symbol = Whole(self.script.declare(name), self._decided)
        if least is not None:
            self.script.add(f"(<= {term(least)} {symbol})")
        return symbol

    def ranges(self, count: int) -> tuple[tuple[Any, Any], ...]:
        """Unusable ranges as the model keeps them: not empty, in order, and apart."""
        found, floor = [], 0
        for index in range(count):
            low = self.whole(f"unusable_from{index}", floor)
            found.append((low, high := self.whole(f"unusable_to{index}", low + 1)))
            floor = high + 1
        return tuple(found)

    def trace(self, function: Callable[[], T]) -> Trace[T]:
        solver = new_solver()
        solver.from_string("\n".join(self.script.lines))
        return Trace(self._explore(function, solver))

    def _explore(self, function: Callable[[], object], solver: Any) -> Any:
        self.inquiry.in_time()
        self.inquiry.require(len(self._decided) < MOST_BRANCHINGS, "the checker's function ends on symbols")
        try:
            return [function()]
        except _Undecided as branching:
            fork = _Fork(branching.args[0], [])
        except (TypeError, AttributeError) as error:
            raise StepFailedError(f"the checker's function does not run on symbols ({error})") from error
        for holds in (True, False):
            self._decided[fork.comparison] = holds
            solver.push()
            solver.from_string(f"(assert {fork.comparison if holds else f'(not {fork.comparison})'})")
            possible = fork.sides == [None] or satisfiable(solver, self.inquiry.budget) is not False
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
    """No result is `wrong`. The control names a property only slightly different, which some result has."""
    inquiry.prove(name, script, trace.can_give(wrong))
    inquiry.control(control[0], script.plus(trace.can_give(control[1], unexplored="false")))
