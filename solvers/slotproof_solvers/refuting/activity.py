"""Which processors have been in dead ends lately. The search branches on those."""

from collections.abc import Iterable

from slotproof_solvers.refuting.params import BRANCHING

LARGEST = 1e50
"""Beyond this, the scores are scaled down, so that they stay finite."""


class Activity:
    """A score for each processor, in which recent dead ends count most, as in VSIDS."""

    def __init__(self, count: int) -> None:
        self.scores = [1.0] * count
        self.rise = 1.0

    def add(self, processors: Iterable[int]) -> None:
        """Count a dead end against these processors."""
        for processor in processors:
            self.scores[processor] += self.rise
        self.rise *= BRANCHING.activity_growth
        if self.rise > LARGEST:
            self.scores = [score / self.rise + 1 / LARGEST for score in self.scores]
            self.rise = 1.0
