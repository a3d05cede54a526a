"""The errors that slotproof raises on purpose."""


class InputError(ValueError):
    """Input that cannot be read, or an argument that cannot be used.

    Attributes:
        cause: What is wrong.
        remedy: What to do about it.
        file: The file, or "" if the fault is in none.
        place: Where in the file, or "".
    """

    def __init__(self, cause: str, remedy: str, file: str = "", place: str = "") -> None:
        super().__init__(cause, remedy, file, place)
        self.cause, self.remedy, self.file, self.place = cause, remedy, file, place

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.file, self.place, f"{self.cause}. {self.remedy}"]))


class SolverError(RuntimeError):
    """A solver produced something that the checker refused. It is a bug, and nothing was output."""
