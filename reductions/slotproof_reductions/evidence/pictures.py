"""A plan as text: a row for each arc in use, and slots from left to right."""

from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import makespan, to_schedule
from slotproof_verify.model import Instance
from slotproof_verify.network import Arc
from slotproof_verify.plan import Plan

MOST_CHARACTERS = 110


def picture(instance: Instance, plan: Plan) -> list[str]:
    """The lines of a picture of a valid plan.

    A plan too wide for the page has a column only where a lightpath starts or ends.
    """
    workload = to_workload(instance)
    schedule = to_schedule(workload, plan)
    span = makespan(schedule)
    cell_width = len("[]") + max(len(demand.id) for demand in instance.demands)
    to_scale = cell_width * span <= MOST_CHARACTERS
    if to_scale:
        slots = list(range(span + 1))
    else:
        slots = sorted({0, *(slot for placed in schedule if placed for slot in (placed.start, placed.end))})
    cell_width = max(cell_width, len(str(span)) + 1)
    column = {slot: cell_width * index for index, slot in enumerate(slots)}

    empty_row = " .".ljust(cell_width) * (len(slots) - 1)
    rows: dict[int, list[str]] = {}
    for demand, placed in zip(instance.demands, schedule, strict=True):
        if placed is None:
            continue
        left = column[placed.start]
        right = column[placed.end]
        for arc in placed.mode.processors:
            row = rows.setdefault(arc, list(empty_row))
            row[left:right] = f"[{demand.id.ljust(right - left - 2)}]"

    arcs = workload.network.arcs
    in_order = sorted(rows, key=lambda number: (_is_way_back(arcs[number]), number))
    names = {number: _name(arcs[number], instance) for number in in_order}
    name_width = max(3, *(len(name) + 1 for name in names.values()))
    ruler = "".join(f"{slot:<{cell_width}}" for slot in (slots[:-1] if to_scale else slots))
    lines = ["slot".ljust(name_width + 6) + ruler + ("" if to_scale else " (not to scale)")]
    lines += [f"link {name:<{name_width}}" + "".join(rows[number]) for number, name in names.items()]
    return [f"  {line.rstrip()}" for line in lines]


def _is_way_back(arc: Arc) -> bool:
    return arc.tail != arc.link.source


def _name(arc: Arc, instance: Instance) -> str:
    """A link without an id goes by its place in the instance, and its way back has a prime."""
    name = arc.link.id or str(instance.links.index(arc.link) + 1)
    return f"{name}'" if _is_way_back(arc) else name
