"""How a replay fails, and the limit on its work."""


class RejectedError(Exception):
    """The certificate proves nothing; the message says why."""


class OutOfStepsError(Exception):
    """The replay is too long to finish, so the certificate is neither accepted nor refuted."""


class Steps:
    """A count, not a clock, so that a verdict is the same on every machine."""

    LIMIT = 200_000_000
    MOST_HELD = 500_000

    def __init__(self) -> None:
        self.left = self.LIMIT

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfStepsError

    def hold(self, entries: int) -> None:
        """A table this large ends the replay too, before it fills the memory."""
        if entries > self.MOST_HELD:
            raise OutOfStepsError
