"""The one place where files are opened and decoded."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from slotproof.errors import InputError
from slotproof.files import PathLike
from slotproof.formats import json_text
from slotproof_verify.values import ModelError

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Source:
    """A file's bytes, with its text and JSON worked out once, when first asked for."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data

    @classmethod
    def open(cls, path: PathLike) -> "Source":
        try:
            return cls(str(path), Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"it cannot be read ({error.strerror})", "Check the path.", str(path)) from None

    def error(self, cause: str, remedy: str, place: str = "") -> InputError:
        return InputError(cause, remedy, self.name, place)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn a fault found by the model into an error that names this file."""
        try:
            yield
        except ModelError as fault:
            raise self.error(fault.cause, fault.remedy, fault.place) from None

    @cached_property
    def text(self) -> str:
        encoding = next((name for mark, name in MARKS if self.data.startswith(mark)), "utf-8-sig")
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            line = self.data.count(b"\n", 0, error.start) + 1
            raise self.error("it is not UTF-8 text", "Save it as UTF-8.", f"line {line}") from None

    @cached_property
    def documents(self) -> list[Any]:
        """The JSON documents in the file; none if it does not start like JSON."""
        if not self.text.lstrip().startswith(("{", "[")):
            return []
        with self.blamed():
            return json_text.parse(self.text)

    def has_key(self, key: str) -> bool:
        return any(isinstance(document, dict) and key in document for document in self.documents)
