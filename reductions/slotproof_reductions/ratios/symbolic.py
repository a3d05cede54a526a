"""Running the solver's own functions on symbols in place of widths."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from attrs import define, field, frozen

from slotproof_reductions.smt.smtlib import Script, all_of, number, total
from slotproof_solvers.rings.layouts import Layout, list_schedule
from slotproof_solvers.rings.orders import Links

T = TypeVar("T")


@define
class Explorer:
    """Runs a function once for each way that its comparisons can come out.

    Attributes:
        script: Where `latest` defines its terms.
    """

    script: Script
    _choices: list[bool] = field(factory=list)
    _conditions: list[str] = field(factory=list)
    _larger: dict[tuple[str, str], str] = field(factory=dict)

    def outcomes(self, function: Callable[[], T]) -> Iterator[tuple[str, T]]:
        """Each result, with the condition under which the function gives it."""
        self._choices = []
        while True:
            self._conditions = []
            result = function()
            yield all_of(self._conditions), result
            while self._choices and not self._choices[-1]:
                self._choices.pop()
            if not self._choices:
                return
            self._choices[-1] = False

    def assume(self, comparison: str) -> bool:
        """Answer a comparison as this run's choices say, or True if it is new, and note the condition."""
        if len(self._conditions) == len(self._choices):
            self._choices.append(True)
        holds = self._choices[len(self._conditions)]
        self._conditions.append(comparison if holds else f"(not {comparison})")
        return holds

    def latest(self, times: Iterable["Symbol | int"]) -> "Symbol":
        """`max`, as a term and not as a comparison to explore."""
        largest, *others = dict.fromkeys(map(term, times))
        for other in others:
            pair = largest, other
            if pair not in self._larger:
                self._larger[pair] = self.script.define(f"(ite (> {other} {largest}) {other} {largest})")
            largest = self._larger[pair]
        return Symbol(largest, self)


@frozen(eq=False)
class Symbol:
    """A number that can be added and compared. Any other use raises TypeError, so none goes unseen."""

    term: str
    explorer: Explorer

    def __add__(self, other: "Symbol | int") -> "Symbol":
        return Symbol(total([self.term, term(other)]), self.explorer)

    __radd__ = __add__

    def __lt__(self, other: "Symbol | int") -> bool:
        return self.explorer.assume(f"(< {self.term} {term(other)})")

    def __gt__(self, other: "Symbol | int") -> bool:
        return self.explorer.assume(f"(> {self.term} {term(other)})")

    def __eq__(self, other: object) -> bool:
        raise TypeError("a symbol cannot be tested for equality")

    def __bool__(self) -> bool:
        raise TypeError("a symbol has no truth value")


def term(value: Symbol | int) -> str:
    """The term for a symbol or for 0.

    Any other constant raises TypeError, so that whatever is proved at one scale holds at all.
    """
    if isinstance(value, Symbol):
        return value.term
    if value != 0:
        raise TypeError(f"the constant {value!r} does not scale with the widths")
    return number(0)


@frozen(eq=False)
class Opaque:
    """A width that can only be added to a time. A time is then the set of classes that it waits for."""

    links: Links
    added_to: list[frozenset[Links]] = field(factory=list)

    def __radd__(self, time: frozenset[Links]) -> frozenset[Links]:
        self.added_to.append(time)
        return time | {self.links}

    def __eq__(self, other: object) -> bool:
        raise TypeError("an opaque width cannot be compared")

    def __bool__(self) -> bool:
        raise TypeError("an opaque width has no truth value")


def waits(layout: Layout, widths: dict[Links, Opaque]) -> dict[Links, frozenset[Links]]:
    """For each class, all those that `list_schedule` makes it wait for, directly or through others."""
    return only_waiting(list_schedule(layout, widths, after_all).starts, widths)


def after_all(times: Iterable[frozenset[Links]]) -> frozenset[Links]:
    """`max`, for times that are made of opaque widths."""
    return frozenset().union(*(time for time in times if time))


def only_waiting(starts: dict[Links, T], widths: dict[Links, Opaque]) -> dict[Links, T]:
    """Each width is added once, to its own start, so every end weighs a chain of waiting classes."""
    if any(width.added_to != [starts[links]] for links, width in widths.items()):
        raise TypeError("a width was used other than to end its own class")
    return starts
