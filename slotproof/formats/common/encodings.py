"""Bytes to text, by what the file marks, and else by what it most likely is."""

import codecs
import re
from collections.abc import Iterable
from itertools import islice

from slotproof_verify.values import ModelError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_CODE_PAGES = [
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1257, 850, 932, 949, 950)),
    "mac_roman",
    "iso8859_2",
    "gb18030",
]
_SAMPLE = 2**17


def decode(data: bytes, told: str | None, names: Iterable[str]) -> tuple[str, str | None]:
    """The text, and its code page if that is a guess. `names` from another file can settle the guess."""
    if marked := _marked(data):
        return _strictly(data, marked), None
    try:
        return data.decode(), None
    except UnicodeDecodeError as error:
        if told:
            return _strictly(data, told), None
        sample = data[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE]
    if _is_mostly_utf8(sample):
        return _strictly(data, "utf-8"), None
    page, certain = _code_page(sample, list(islice((n for n in names if not n.isascii()), 200)))
    return _strictly(data, page), None if certain else page


def _is_mostly_utf8(sample: bytes) -> bool:
    """UTF-8 with a stray byte, which any code page would turn to nonsense."""
    text = sample.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd")


def accented_words(data: bytes) -> list[str]:
    """The first accented words of a file whose encoding is beyond doubt, to settle that of another."""
    start = data[: 4 * _SAMPLE]
    try:
        text = codecs.getincrementaldecoder(_marked(start) or "utf-8")().decode(start)
    except UnicodeError:
        return []
    words = [] if text.isascii() else re.findall(r"\w+", text[:_SAMPLE])
    return [word for word in dict.fromkeys(words) if not word.isascii()]


def _marked(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > max(len(data[:200]) // 4, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        remedy = "Was it cut short, or joined from several? Save it as UTF-8, or name its --encoding."
        raise ModelError(f"it is not {encoding} text throughout", remedy, f"line {line}") from None


def _code_page(sample: bytes, names: list[str]) -> tuple[str, bool]:
    def names_found(page: str) -> int:
        text = sample.decode(page, "replace")
        return sum(name in text for name in names)

    if names and names_found(best := max(_CODE_PAGES, key=names_found)):
        return best, True
    from charset_normalizer import from_bytes

    # Few accents cannot tell the Latin code pages apart, so the commonest wins where it is plausible.
    latin = [] if re.search(rb"[\x80-\xff]{4}", sample) else [["cp1252"]]
    for pages in (*latin, _CODE_PAGES):
        if match := from_bytes(sample, cp_isolation=pages).best():
            return match.encoding, False
    return "cp1252", False
