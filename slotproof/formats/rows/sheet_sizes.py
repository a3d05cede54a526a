"""How much memory a workbook's XML asks for, told before the library that reads it takes any."""

import re

from slotproof.formats.common import limits

_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_CELL_END = re.compile(rb"</(?:\w+:)?c\s*>")
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*/>")
_ROW = re.compile(rb"<(?:\w+:)?row[\s/>]")
_ADDRESS = re.compile(rb"""[\s"']r\s*=\s*["']\$?([A-Za-z]*)\$?([0-9]+)""")
_STRING = re.compile(rb"<(?:\w+:)?si[\s/>]")
_USE_OF_STRING = re.compile(rb"""t\s*=\s*["']s["'](?:[^<>]*><v>([0-9]{1,9})</v>)?""")


def area(sheet: bytes) -> int:
    """The cells of the rectangle that the values span, all of which the library allocates."""
    width = height = last_row = addressed = 0
    letters = set()
    for match in _ADDRESS.finditer(_EMPTY_CELL.sub(b"", sheet)):
        if match[1]:
            letters.add(match[1][:9].upper())
            height, addressed = max(height, int(match[2][:18])), addressed + 1
        else:
            last_row = max(last_row, int(match[2][:18]))
    for name in letters:
        width = max(width, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(name))))
    filled = len(_CELL_END.findall(sheet))
    if addressed < filled:
        # A cell without an address follows the one before it.
        rows = _ROW.split(sheet)
        width += max(len(_CELL.findall(row)) for row in rows)
        height = max(height, last_row) + len(rows)
    if width * height > limits.SMALL_SHEET_CELLS:
        remedy = "Is there a stray value far from the table?"
        ratio = width * height // max(filled, 1)
        limits.require_within(ratio, limits.MOST_CELLS_PER_VALUE, "cells for each value", remedy)
    return width * height


def string_lengths(shared: bytes) -> list[int]:
    return [len(piece) for piece in _STRING.split(shared)[1:]]


def repeated_text(sheet: bytes, lengths: list[int]) -> int:
    """A workbook stores each string once, and the library copies it to every cell that uses it."""
    longest, uses = max(lengths, default=0), _USE_OF_STRING.findall(sheet)
    return sum(lengths[int(index)] if index and int(index) < len(lengths) else longest for index in uses)
