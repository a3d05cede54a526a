"""A plan as text: a row for each arc in use, and slots from left to right."""

from slotproof_solvers.routes import to_workload
from slotproof_solvers.scheduling import makespan, to_schedule
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def picture(instance: Instance, plan: Plan) -> list[str]:
    """A link without an id goes by its place in the instance, and its way back has a prime."""
    workload = to_workload(instance)
    schedule = to_schedule(workload, plan)
    cell, span = 2 + max(len(demand.id) for demand in instance.demands), makespan(schedule)
    rows: dict[int, list[str]] = {}
    for demand, placed in zip(instance.demands, schedule, strict=True):
        if placed is not None:
            box = f"[{demand.id.ljust(cell * placed.mode.duration - 2)}]"
            for arc in placed.mode.processors:
                row = rows.setdefault(arc, list(" .".ljust(cell) * span))
                row[cell * placed.start : cell * placed.end] = box
    arcs = workload.network.arcs
    lines = [f"{'slot':<9}" + "".join(f"{slot:<{cell}}" for slot in range(span))]
    for number in sorted(rows, key=lambda number: (arcs[number].tail != arcs[number].link.source, number)):
        link = arcs[number].link
        name = (link.id or str(instance.links.index(link) + 1)) + "'" * (arcs[number].tail != link.source)
        lines.append(f"link {name:<3}" + "".join(rows[number]))
    return [f"  {line.rstrip()}" for line in lines]
