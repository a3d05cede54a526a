"""The one place where files are opened and decoded."""

import gzip
import io
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats.common import encodings, fences, json_rows, json_text, limits
from slotproof.formats.common.guesses import Guess, LoadedFile
from slotproof.formats.common.options import Options
from slotproof_verify.assumptions import Assumption
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import ModelError

T = TypeVar("T")
_FIRST_MARK = re.compile(r"\s*(\S?)")
_OPENING = 2**17
_CHUNK = 2**22
_GZIP = b"\x1f\x8b"


class Source:
    """A file's bytes, with its text and JSON worked out once, when first asked for.

    Attributes:
        name: The file's path, as the user gave it.
        data: Its bytes, unpacked.
        options: The flags that say how to read it.
        names: The names that it is expected to mention, which help to tell its code page.
        beside: For a topology, the file that it was given with.
        expects: The kind of table that the flag which named it asks for, if it asks for one.
        other_sheets: The tables of a workbook whose header is of no known kind.
        caveats: What its readers could not check.
        remarks: What its readers have to tell.
        guesses: What its readers had to assume.
        met: The fields that its readers do not model, each with the demands concerned.
    """

    def __init__(self, name: str, data: bytes, options: Options) -> None:
        self.name, self.data, self.options = name, data, options
        self.names: Iterable[str] = ()
        self.beside: Source | None = None
        self.expects: str | None = None
        self.other_sheets: list[Any] = []
        self.caveats: list[str] = []
        self.remarks: list[str] = []
        self.guesses: list[Guess] = []
        self.met: dict[object, tuple[Unmodelled, dict[str | None, None]]] = {}
        self._parsed: dict[object, Any] = {}

    @classmethod
    def open(cls, path: PathLike, options: Options | None = None) -> "Source":
        if isinstance(path, LoadedFile):
            return cls(path.name, path.data, options or {})
        source = cls(str(path), b"", options or {})
        try:
            with source.locating_errors():
                source.data = _unpacked(_content(Path(path)))
                if fenced := fences.unfenced(source.data):
                    source.data, has_prose = fenced
                    if has_prose:
                        source.remark(f"of {Path(source.name).name}, only the code block was read")
        except OSError as error:
            raise source.error(f"it cannot be read ({error.strerror})", "Check the path.") from None
        if not source.data or source.data.isspace():
            raise source.error("the file is empty", "Did the program that writes it finish?")
        return source

    def error(self, cause: str, remedy: str, place: str = "") -> InputError:
        return InputError(cause, remedy, self.name, place)

    def caveat(self, words: str) -> None:
        if words not in self.caveats:
            self.caveats.append(words)

    def remark(self, words: str) -> None:
        if words not in self.remarks:
            self.remarks.append(words)

    def assume(
        self, what: str, read_as: str, others: Mapping[str, Options | None], *, flag: str, place: str = ""
    ) -> None:
        """Record a guess that could matter. Make none on a point that a flag has settled.

        Args:
            what: The point that the file leaves open, such as "the unit of the demands".
            read_as: The reading that was taken, such as "Gb/s".
            others: Each other reading in words, with the options that select it. The verdict is worked out
                again with those. None stands for a reading that no option selects, and so cannot be tried.
            flag: What settles the point, such as "--unit".
            place: Where in the file it arises.
        """
        where = ", ".join(filter(None, [Path(self.name).name, place]))
        assumption = Assumption(
            what=what, read_as=read_as, other_readings=tuple(others), flag=flag, place=where
        )
        if all(guess.assumption != assumption for guess in self.guesses):
            self.guesses.append(Guess(assumption, tuple(others.values())))

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Turn a fault found by the model into an error that names this file."""
        try:
            yield
        except ModelError as fault:
            raise self.error(fault.cause, fault.remedy, fault.place) from None

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @cached_property
    def text(self) -> str:
        if self.is_workbook or self.data.startswith(_GZIP):
            raise self.error("it is a packed file, not text", "Unpack it first.")
        with self.locating_errors():
            text, guessed = encodings.decode(self.data, self.options.get("encoding"), self.names)
        if guessed:
            self.assume("the spelling of names, which is not in UTF-8", guessed, {}, flag="--encoding")
        if "\0" in text:
            raise self.error("it holds zero bytes, so it is not text", "Was it written to its end?")
        return text.removesuffix("\x1a")

    def forget_text(self) -> None:
        """Give back its memory. It is decoded again if it is needed again."""
        vars(self).pop("text", None)

    @cached_property
    def opening(self) -> str:
        """The start of the text. A large file in ASCII is not decoded for it."""
        if self.data.isascii() and b"\0" not in self.data and not self.is_workbook:
            return self.data[:_OPENING].decode()
        return self.text[:_OPENING]

    @cached_property
    def first_mark(self) -> str:
        match = None if self.is_workbook else _FIRST_MARK.match(self.text)
        return match[1] if match else ""

    @cached_property
    def is_json_rows(self) -> bool:
        """JSON Lines, or a list of flat records. Such a file is a table, and has no `documents`."""
        return self.first_mark in ("{", "[") and json_rows.holds_rows(self.text, self.name)

    @cached_property
    def documents(self) -> list[Any]:
        """The JSON documents in the file; none if it does not start like JSON."""
        if self.first_mark not in ("{", "[") or self.is_json_rows:
            return []
        with self.locating_errors():
            return json_text.parse(self.text)

    @property
    def document(self) -> dict[str, Any]:
        if len(self.documents) != 1 or not isinstance(self.documents[0], dict):
            raise self.error("it is not one JSON object", "See docs/formats.md for what is read.")
        return self.documents[0]

    def has_key(self, *keys: str) -> bool:
        return any(isinstance(found, dict) and key in found for found in self.documents for key in keys)

    def parsed(self, parse: "Callable[[Source], T]") -> T:
        """What `parse` makes of this file. Recognising a file and reading it then share one pass."""
        if parse not in self._parsed:
            with self.locating_errors():
                self._parsed[parse] = parse(self)
        found: T = self._parsed[parse]
        return found


def _content(path: Path) -> bytes:
    """In pieces, since a pipe or a device does not tell its size."""
    limits.require_within(size := path.stat().st_size, limits.MOST_BYTES, "bytes")
    with path.open("rb") as file:
        pieces = [file.read(size)]
        while piece := file.read(_CHUNK):
            limits.require_within(size := size + len(piece), limits.MOST_BYTES, "bytes")
            pieces.append(piece)
    return b"".join(pieces)


def _unpacked(data: bytes) -> bytes:
    """What a gzip file holds. The limits are tested as it grows, since its header may lie."""
    if not data.startswith(_GZIP):
        return data
    content = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while piece := file.read(_CHUNK):
                limits.require_modest(content.tell() + len(piece), len(data))
                content.write(piece)
    except EOFError:
        raise ModelError("the gzip file ends too soon", "Was it cut short?") from None
    except (OSError, zlib.error) as error:
        raise ModelError(f"the gzip file is damaged ({str(error)[:80]})", "Pack it again.") from None
    return content.getvalue()
