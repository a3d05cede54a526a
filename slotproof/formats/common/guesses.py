"""A reader's guesses, with all that is needed to read its file again in another way."""

from typing import NamedTuple

from attrs import field, frozen

from slotproof.formats.common.options import Options, told_columns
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

    file: LoadedFile
    format: str | None
    options: Options


def with_options(options: Options, more: Options) -> Options:
    """`options` as if the flags in `more` had been added. Columns add up, and any other takes the place."""
    merged = options | more
    if more.get("columns"):
        pairs = [*told_columns(options), *told_columns(more)]
        merged["columns"] = [f"{name}={header}" for name, header in pairs]
    return merged
