"""The slot axis. It is linear, but folds a vast stretch in which nothing starts or ends."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import count, pairwise

from slotproof_verify.values import Interval

NEVER_FOLDED = 1000
FOLDED_ABOVE = 100
"""A stretch is folded when it is this many times as long as a short one."""


class Axis:
    """Positions run from 0 to 1. Slots stay exact integers, however large."""

    def __init__(self, edges: Iterable[int]) -> None:
        ordered = sorted({0, *edges})
        ordered += [1] * (len(ordered) == 1)
        self.low, self.high = ordered[0], ordered[-1]
        lengths = sorted(high - low for low, high in pairwise(ordered))
        longest = max(NEVER_FOLDED, FOLDED_ABOVE * lengths[len(lengths) // 4])
        self.folds: list[Interval] = [(low, high) for low, high in pairwise(ordered) if high - low > longest]
        self._fold_length = max(1, sum(length for length in lengths if length <= longest) // 5)
        self._knots = [self.low, *(edge for fold in self.folds for edge in fold), self.high]
        self._offsets = [0]
        for number, (low, high) in enumerate(pairwise(self._knots)):
            self._offsets.append(self._offsets[-1] + (self._fold_length if number % 2 else high - low))
        self.length = self._offsets[-1]

    def at(self, slot: int) -> float:
        """The position of a slot's lower edge; a slot off the axis is at its end."""
        if not self.low < slot < self.high:
            return float(slot >= self.high)
        piece = bisect_right(self._knots, slot) - 1
        low, high = self._knots[piece : piece + 2]
        start, end = self._offsets[piece : piece + 2]
        return (start * (high - low) + (slot - low) * (end - start)) / ((high - low) * self.length)

    def ticks(self, room: int) -> list[int]:
        """Round slot numbers whose labels fit side by side in `room` characters."""
        digits = max(len(str(self.low)), len(str(self.high)))
        most = max(1, room // max(digits + 2, 8))
        step = next(step for step in _round_numbers() if step * most >= self.length)
        found: list[int] = []
        for low, high in zip(self._knots[::2], self._knots[1::2], strict=True):
            for slot in range(-(-low // step) * step, high + 1, step) or [low]:
                if not found or self.at(slot) - self.at(found[-1]) >= 0.99 / most:
                    found.append(slot)
        return found


def _round_numbers() -> Iterator[int]:
    return (lead * 10**power for power in count() for lead in (1, 2, 5))
