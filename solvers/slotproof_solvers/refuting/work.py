"""A count of work, so that a search does the same on every machine until its time runs out."""

from attrs import define

from slotproof_solvers.job import Budget


class OutOfWorkError(Exception):
    """The work or the time for a search is used up."""


@define
class Work:
    """An allowance of work, in units of about a microsecond.

    Attributes:
        left: What may still be spent.
        budget: The time, which also ends the work.
        whole: The allowance that this is a share of, and which pays for all that this spends.
    """

    left: float
    budget: Budget
    whole: "Work | None" = None

    def spend(self, units: float) -> None:
        """Pay for work. Raises `OutOfWorkError` if that overdraws the allowance, or the time is up."""
        work: Work | None = self
        while work is not None:
            work.left -= units
            work = work.whole
        if self.left < 0 or self.budget.expired():
            raise OutOfWorkError

    def use_up(self) -> None:
        """Give up all that is left, by raising `OutOfWorkError`."""
        self.spend(self.left + 1)

    def share(self, fraction: float) -> "Work":
        """Make an allowance of this fraction of what is left."""
        return Work(self.left * fraction, self.budget, self)
