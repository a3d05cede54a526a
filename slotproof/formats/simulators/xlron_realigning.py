"""An XLRON log as it would be if each row's decision belonged to the request of the row above.

XLRON 1.1.0 logs a decision beside the next request, and works out the route and the width for that one. So
only the first slot, the outcome and the route's rank can be moved. The route of that rank is looked up in the
other rows of the log, and the width follows from it.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from slotproof.formats.simulators.ledger import Request
from slotproof.formats.simulators.numbering import Walk
from slotproof_verify.plan import Lightpath, Plan

MOST_STEPS = 10_000
_MOST_CANDIDATES = 1000

CAUSE = (
    "the log is out of step by one row, as XLRON 1.1.0 writes it. Nothing clashes once the first slot, the "
    "outcome and the route's rank are shifted up by a row, and each route and width is worked out again"
)


class Step(NamedTuple):
    """One row of the log: a request, and the decision that stands beside it."""

    request: Request
    carried: bool
    start: int | None
    path_index: int | None
    walk: Walk | None
    efficiency: Fraction | None


def _candidates(rows: dict[int, Step]) -> int | None:
    """The routes of each pair of nodes: the least number that puts every pair in one run of indices."""
    pairs = {index: (step.request.source, step.request.target) for index, step in rows.items()}
    distinct = len(set(pairs.values()))
    for size in range(1, _MOST_CANDIDATES):
        runs = {index // size for index in pairs}
        if len(runs) == distinct == len({(index // size, pair) for index, pair in pairs.items()}):
            return size
    return None


def realigned(
    steps: Sequence[Step], slot_ghz: Fraction, padding: int, first_slot: int, duplex: bool
) -> tuple[str, Plan] | None:
    """The cause in words, and the plan without it. That lacks the requests whose route no row shows."""
    rows = {step.path_index: step for step in steps if step.path_index is not None}
    if not rows or (size := _candidates(rows)) is None:
        return None
    lightpaths = []
    for asked, decided in pairwise(steps):
        request, start = asked.request, decided.start
        if not decided.carried or asked.path_index is None or decided.path_index is None or start is None:
            continue
        shown = rows.get(asked.path_index // size * size + decided.path_index % size)
        if shown is not None and shown.walk is not None and shown.efficiency and request.gbps:
            path = Lightpath(
                request.id,
                shown.walk.nodes,
                start - first_slot,
                ceil(request.gbps / (shown.efficiency * slot_ghz)) + padding,
                links=shown.walk.links,
                duplex=duplex,
                arrives=request.arrives,
                departs=request.departs,
            )
            lightpaths.append(path)
    return CAUSE, Plan(lightpaths)
