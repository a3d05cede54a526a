"""How a replay fails, and the limit on its work."""

from collections.abc import Callable


class RejectedError(Exception):
    """The certificate proves nothing; the message says why."""


class OutOfStepsError(Exception):
    """The replay was not finished, so the certificate is neither accepted nor rejected."""


class Steps:
    """The work that a replay may still do: a count, not a clock, so that it is the same on every machine.

    The amounts that callers spend are rough estimates of time. No proof depends on them.

    Args:
        give_up: Asked now and then. If it answers True, the replay ends as it would past the limit. It lets
            a solver keep its own time limit.

    Attributes:
        left: The steps that are left.
    """

    LIMIT = 200_000_000
    MOST_HELD = 500_000
    BETWEEN_QUESTIONS = 20_000

    def __init__(self, give_up: Callable[[], bool] | None = None) -> None:
        self.left = self.LIMIT
        self._give_up = give_up
        self._last_asked = self.left

    def spend(self, steps: int) -> None:
        """Count some work. Raises `OutOfStepsError` past the limit, or if the caller gives up."""
        self.left -= steps
        if self.left < 0:
            raise OutOfStepsError
        if self._give_up is not None and self._last_asked - self.left >= self.BETWEEN_QUESTIONS:
            self._last_asked = self.left
            if self._give_up():
                raise OutOfStepsError

    def hold(self, entries: int) -> None:
        """Raise `OutOfStepsError` if a table has so many entries that it could fill the memory."""
        if entries > self.MOST_HELD:
            raise OutOfStepsError
