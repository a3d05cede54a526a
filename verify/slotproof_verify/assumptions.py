"""What had to be assumed to get from a file to a verdict."""

from attrs import frozen


@frozen(kw_only=True)
class Assumption:
    """One point that the files leave open, and how it was read.

    Attributes:
        what: The point, such as "the unit of the demands".
        read_as: The reading that the verdict rests on, such as "Gb/s".
        other_readings: The other readings that the files allow. There may be none that could be named.
        flag: What settles the point, such as "--unit".
        place: The file, and the place in it. It is empty if the point concerns no single file.
        changes_verdict: Whether another reading gives another verdict, or None if that was not found out.
    """

    what: str
    read_as: str
    other_readings: tuple[str, ...] = ()
    flag: str
    place: str = ""
    changes_verdict: bool | None = None

    def __str__(self) -> str:
        others = f", and not as {' or as '.join(self.other_readings)}" if self.other_readings else ""
        return f"{self.what}: read as {self.read_as}{others}; {self.flag} settles it"

    @property
    def may_change_verdict(self) -> bool:
        """Whether another reading gives another verdict, or there is one that was not tried."""
        if self.changes_verdict is None:
            return bool(self.other_readings)
        return self.changes_verdict

    @property
    def message(self) -> str:
        """The assumption in a sentence, with its place and with what hangs on it."""
        sentence = f"{self} ({self.place})" if self.place else str(self)
        if self.changes_verdict:
            return f"{sentence}. Another reading changes the verdict"
        if self.may_change_verdict:
            return f"{sentence}. Whether another reading changes the verdict is not known"
        return sentence
