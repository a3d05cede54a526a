"""Lines of numbers under a header that counts them, as in the text files of benchmarks and gyms."""

import re
from collections.abc import Callable
from typing import TypeVar

from slotproof.formats.common import limits
from slotproof.formats.common.cells import Numbers
from slotproof.formats.common.parts import fibre_pairs
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

T = TypeVar("T")
_SAMPLE = 2**22
_FIRST_LINE = re.compile(r"^[ \t]*([^#\s][^\r\n]*)", re.MULTILINE)


def leading_counts(source: Source) -> int:
    """How many counts the first line that is no comment holds: one, two, or else none."""
    if source.is_workbook or source.documents:
        return 0
    first = _FIRST_LINE.search(source.text[:100_000].replace("\r", "\n"))
    counted = first and re.fullmatch(r"[0-9]+([ \t]+[0-9]+)?\s*(#.*)?", first[1])
    found = len(first[1].partition("#")[0].split()) if first and counted else 0
    return 0 if found == 2 and _is_edge_list(source.text) else found


def _is_edge_list(text: str) -> bool:
    """Whether a first pair of numbers is an edge like the others, since it cannot be counting them."""
    lines = (line.partition("#")[0].split() for line in text[:_SAMPLE].splitlines())
    first, *rest = filter(None, lines)
    if len(text) > _SAMPLE or any(len(cells) != 2 for cells in rest) or max(map(len, first)) > 18:
        return False
    nodes, edges = map(int, first)
    mistyped_ends = edges == len(rest)
    return nodes + mistyped_ends < len({cell for cells in rest for cell in cells})


class Counted:
    """`header` names the numbers of the first line, of which the last counts the lines that follow.

    If they are `stacked`, each of them has a line of its own.
    """

    def __init__(self, source: Source, header: tuple[str, ...], *, stacked: bool = False) -> None:
        text = source.text
        limits.require_within(max(text.count("\n"), text.count("\r")), limits.MOST_ROWS, "rows")
        lines = ((number, line.partition("#")[0].split()) for number, line in enumerate(text.splitlines(), 1))
        rows = [(f"line {number}", cells) for number, cells in lines if cells]
        if stacked and len(rows) >= len(header):
            counts = [cell for _, cells in rows[: len(header)] for cell in cells]
            rows[: len(header)] = [(rows[len(header) - 1][0], counts)]
        self.numbers = Numbers(source.options)
        if not rows or len(rows[0][1]) != len(header):
            remedy = "Give the demands as the instance, and the topology with --network."
            raise ModelError(f"it does not start with the number of {' and of '.join(header)}", remedy)
        self.rows = rows[:1]
        [self.header] = self.read(lambda *cells: [self.numbers.whole(cell) for cell in cells], len(header))
        if self.header[-1] != len(rows) - 1:
            cause = f"the header promises {self.header[-1]} lines, but {len(rows) - 1} follow"
            remedy = (
                "Was the file cut short? If not, mend the count, or put `source target` above bare edges."
            )
            raise ModelError(cause, remedy, rows[0][0])
        self.rows = rows[1:]
        self.places = [place for place, _ in self.rows]

    def node(self, cell: str) -> str:
        return str(self.numbers.whole(cell))

    def read(self, build: Callable[..., T], size: int) -> list[T]:
        built = []
        for place, cells in self.rows:
            try:
                if len(cells) != size:
                    cause = f"the line has {len(cells)} values where {size} are needed"
                    raise ModelError(cause, "Was the file cut short? If not, mend the line.")
                built.append(build(*cells))
            except ModelError as fault:
                raise ModelError(fault.cause, fault.remedy, place) from None
        return built


def read_topology(source: Source) -> Reading:
    """Two node numbers a line, and a length in km on every line or on none."""
    file = Counted(source, ("nodes", "edges"))

    def link(tail: str, head: str, km: str | None = None) -> Link:
        return Link(file.node(tail), file.node(head), km=None if km is None else file.numbers.number(km))

    paired = fibre_pairs(file.read(link, 3 if file.rows and len(file.rows[0][1]) > 2 else 2))
    parts = Reading(links=[link for _, link in paired], places={"links": [file.places[n] for n, _ in paired]})
    require_nodes(parts, file.header[0])
    return parts


def require_nodes(parts: Reading, promised: int) -> None:
    """A mistyped end makes a node too many."""
    if len(parts.nodes) > promised:
        cause = f"the header promises {promised} nodes, but the edges join {len(parts.nodes)}"
        raise ModelError(cause, "Mend the count, or the edge that is wrong.")
