"""Which demand each row of a plan answers, where the plan or the instance has no ids of its own."""

from collections import deque
from collections.abc import Sequence

from slotproof.formats.common.parts import pair_id
from slotproof.formats.common.reading import Reading
from slotproof.formats.rows.table import Table
from slotproof.formats.table.entries import Entry
from slotproof_verify.model import Demand


def name_demands(table: Table, entries: list[Entry], known: Reading) -> None:
    """Give each entry the id of its demand. Ids that both files give are never changed."""
    demands = {demand.id: demand for demand in known.demands}
    if table.has("id"):
        is_numbered = known.numbered or all(
            demand.id in (str(n), pair_id(demand.source, demand.target))
            for n, demand in enumerate(known.demands)
        )
        if not demands or not is_numbered:
            return
        if known.numbered and not _all_fit(entries, demands) and _renumbered(table, entries, known.demands):
            return
        if any(entry.label in demands for entry in entries):
            return
    if demands:
        table.assume(
            "which row is which demand", "matched by their ends and widths", {}, flag="ids in both files"
        )
    _match_by_ends(table, entries, known.demands)


def _all_fit(entries: list[Entry], demands: dict[str, Demand]) -> bool:
    """Whether each entry's id is that of a demand with the same ends."""
    for entry in entries:
        demand, ends = demands.get(entry.label or ""), entry.ends or entry.route_ends
        if demand is None or (ends and ends != (demand.source, demand.target)):
            return False
    return True


def _renumbered(table: Table, entries: list[Entry], demands: Sequence[Demand]) -> bool:
    """Demands with no more than their rows' numbers may count from 0 in one file, and 1 in the other."""
    for first in (0, 1):
        by_number = {str(first + n): demand for n, demand in enumerate(demands)}
        if _all_fit(entries, by_number):
            read_as = f"the rows of the demands, counted from {first}"
            table.assume("what the plan's ids stand for", read_as, {}, flag="ids in both files")
            for entry in entries:
                entry.label = by_number[entry.label or ""].id
            return True
    return False


def _match_by_ends(table: Table, entries: list[Entry], demands: Sequence[Demand]) -> None:
    """Each entry takes the first demand left that has its ends, and if possible its width."""
    waiting: dict[tuple[str, ...], dict[int | None, deque[str]]] = {}
    for demand in demands:
        by_width = waiting.setdefault((demand.source, demand.target), {})
        by_width.setdefault(demand.width, deque()).append(demand.id)
    for entry in entries:
        by_width, distance = waiting.get(entry.ends or entry.route_ends, {}), entry.distance or 0
        likely = (entry.width, distance + 1, distance, len(entry.items or ()), *by_width)
        queue = next((by_width[width] for width in likely if by_width.get(width)), None)
        entry.label = queue.popleft() if queue else entry.label or table.place(entry.line)
