"""What the driver needs of one worker's search."""

from typing import Protocol, Self

from slotproof_solvers.view.scheduling import Schedule


class Search(Protocol):
    """One worker's search, as `Descent` drives it. Times are in the search's own unit."""

    @property
    def waiting(self) -> int:
        """How many tasks are not placed."""

    def load(self, schedule: Schedule) -> None:
        """Start from a schedule."""

    def run(self, ceiling: int, moves: int) -> int:
        """Search below a ceiling until no task waits, and give the number of moves made."""

    def follow(self, leader: Self) -> None:
        """Take over another worker's state."""

    def makespan(self) -> int:
        """That of the schedule that it holds, once no task waits."""

    def snapshot(self) -> "Snapshot":
        """Keep the schedule that it holds, for later."""


class Snapshot(Protocol):
    """A schedule that is not built yet."""

    def __call__(self) -> Schedule:
        """The schedule as it was. Building it is slow, so it is put off until someone wants it."""


def luby(index: int) -> int:
    """Luby's sequence 1, 1, 2, 1, 1, 2, 4, ..., which gives near-best restarts for any running times."""
    while index + 1 != 1 << index.bit_length():
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
