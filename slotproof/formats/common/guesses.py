"""A reader's guesses, with all that is needed to read its file again in another way."""

from typing import NamedTuple

from attrs import field, frozen

from slotproof.base.files import PathLike
from slotproof.formats.common.options import Options, ignored_names, named_files, told_columns
from slotproof_verify.assumptions import Assumption


class Guess(NamedTuple):
    """An assumption, and for each of its other readings the options that select it, or None if none do."""

    assumption: Assumption
    options: tuple[Options | None, ...]


@frozen
class LoadedFile:
    """A file's name and its bytes. It serves as a path, and can be read twice even if it was a pipe."""

    name: str
    data: bytes = field(repr=False)

    def __fspath__(self) -> str:
        return self.name

    def __str__(self) -> str:
        return self.name


class Origin(NamedTuple):
    """A file as it was read: in which format, if one was named, and with which options."""

    file: PathLike
    format: str | None
    options: Options

    @property
    def files(self) -> list[PathLike]:
        """This file, and those that its options name."""
        return [self.file, *named_files(self.options)]

    def with_flags(self, flags: Options) -> "Origin":
        """As if `flags` had been given too. Those that may be repeated add up, and any other replaces."""
        options = self.options | flags
        if flags.get("columns"):
            pairs = [*told_columns(self.options), *told_columns(flags)]
            options["columns"] = [f"{name}={header}" for name, header in pairs]
        if flags.get("ignore"):
            options["ignore"] = [*ignored_names(self.options), *ignored_names(flags)]
        return self._replace(options=options)
