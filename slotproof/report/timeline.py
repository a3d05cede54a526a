"""The instants at which a picture changes. All else knows an instant by its step, so times stay exact."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from math import inf

from slotproof_verify.periods import Period, Time, in_order
from slotproof_verify.rules import words
from slotproof_verify.values import Interval

Steps = tuple[int, int]
"""The first step of a period, and the first after it."""


class Timeline:
    """A plan without times has one step, which is all time."""

    def __init__(self, periods: Iterable[Period], *, dates: bool = False) -> None:
        self.dates = dates
        # Whole numbers hash and sort far faster than fractions do.
        times = {_key(time): time for when in periods for time in when}
        times.pop(inf, None)
        self.times: list[Time] = sorted(times.values(), key=in_order) or [-inf]
        self._steps = {_key(time): step for step, time in enumerate(self.times)}

    @property
    def is_timed(self) -> bool:
        return self.times != [-inf]

    def step(self, time: Time) -> int:
        """The time must be an end of one of the periods."""
        return self._steps.get(_key(time), len(self.times))

    def steps(self, when: Period) -> Steps:
        return self.step(when[0]), self.step(when[1])

    def label(self, step: int) -> str:
        time = self.times[step]
        return "the start" if isinstance(time, float) else words.instant(time, dates=self.dates)

    def number(self, step: int) -> str:
        """The time as a number, even if its label is a date."""
        time = self.times[step]
        return "the start" if isinstance(time, float) else words.instant(time)

    def words(self, step: int) -> str:
        return f"at {'time ' * (self.times[step] != -inf)}{self.label(step)}"


def _key(time: Time) -> tuple[int, int] | float:
    return time if isinstance(time, float) else (time.numerator, time.denominator)


def held_twice(bars: Iterable[tuple[Steps, Interval]]) -> Iterator[tuple[Steps, int]]:
    """For each stretch of time, by how many slots the sum of these bars' widths exceeds what they cover."""
    changes: defaultdict[int, Counter[Interval]] = defaultdict(Counter)
    for (first, last), slots in bars:
        if first < last:
            changes[first][slots] += 1
            changes[last][slots] -= 1
    alive: Counter[Interval] = Counter()
    for step, next_step in pairwise(sorted(changes)):
        alive += changes[step]
        widths = sum((high - low) * times for (low, high), times in alive.items())
        if excess := widths - _covered(alive):
            yield (step, next_step), excess


def _covered(ranges: Iterable[Interval]) -> int:
    covered, reached = 0, None
    for low, high in sorted(ranges):
        if reached is not None:
            low, high = max(low, reached), max(high, reached)
        covered += high - low
        reached = high
    return covered


def peak(amounts: Iterable[tuple[Steps, int]]) -> tuple[int, int]:
    """The most that is held at once, and the first step at which it is."""
    changes: Counter[int] = Counter()
    for (first, last), amount in amounts:
        if first < last:
            changes[first] += amount
            changes[last] -= amount
    steps = sorted(changes)
    levels = list(accumulate(changes[step] for step in steps))
    return (max(levels), steps[levels.index(max(levels))]) if levels else (0, 0)
