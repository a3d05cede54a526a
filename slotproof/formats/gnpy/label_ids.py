"""The ids of lightpaths: `7 | 6` stands for two merged requests, and `7#2` for the second label of `7`.

Where a request is itself called `7#2`, the second label of `7` is `7##2`.
"""

import re
from collections.abc import Iterable, Iterator

JOINT = " | "
_NUMBERED = re.compile(r"(.*#)([2-9]|[1-9][0-9]{1,2})", re.DOTALL)


def label_id(group: str, number: int, mark: str) -> str:
    """The id of a group's label, counted from 0. The first has the group's own id."""
    return f"{group}{mark}{number + 1}" if number else group


def splits(label: str) -> Iterator[tuple[str, int]]:
    """Each way to take an id for a group and the number of a further label of it."""
    match = _NUMBERED.fullmatch(label)
    if match is None:
        return
    group = match[1]
    while group.endswith("#"):
        group = group[:-1]
        yield group, int(match[2]) - 1


class LabelMarks:
    """Finds the mark with which a group's labels get no id that a request has."""

    def __init__(self, ids: Iterable[str]) -> None:
        matches = (_NUMBERED.fullmatch(piece) for label in ids for piece in label.split(JOINT))
        self._taken = {match[1] for match in matches if match}

    def mark_for(self, group: str) -> str:
        last_request, mark = group.rpartition(JOINT)[2], "#"
        while last_request + mark in self._taken:
            mark += "#"
        return mark
