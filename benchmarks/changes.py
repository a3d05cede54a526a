"""What `solve --from` makes of a limit on changes, on fragmented real backbones.

Run `python -m benchmarks.changes`. Each case is a live plan with new demands to add. `span` has an open band.
`carried` has a band as wide as the live plan, and more new demands than fit. Runs are whole commands.
The peer, with `--against`, is another checkout of slotproof.
"""

import json
import tempfile
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count
from operator import or_
from pathlib import Path
from random import Random

from attrs import evolve

import slotproof
from benchmarks.checking import cost
from benchmarks.outside import data
from benchmarks.solving import real_backbones
from slotproof import Instance, Plan
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Mode, Placement, to_plan

LIVE, ARRIVALS = 300, 1_200
"""So many lightpaths are up, after so many have arrived."""
ROUTES = 3
NEW = {"span": 30, "carried": 400}
LIMITS = ("0", "10", "30", "60", "none")


def churned(traffic: Instance, live: int, seed: int) -> Plan:
    """First fit over the shortest routes. Once `live` are up, one at random leaves before each arrival."""
    workload = to_workload(traffic)
    router = Router(workload.network, workload.guard)
    random = Random(seed)
    held: defaultdict[int, int] = defaultdict(int)
    up: dict[int, Placement] = {}

    def toggle(placed: Placement) -> None:
        for arc in placed.mode.processors:
            held[arc] ^= (1 << placed.end) - (1 << placed.start)

    def lowest(mode: Mode) -> Placement:
        taken = reduce(or_, (held[arc] for arc in mode.processors))
        return Placement(
            mode, next(start for start in count() if not (taken >> start) % (1 << mode.duration))
        )

    for number, task in enumerate(workload.tasks):
        if len(up) == live:
            toggle(up.pop(random.choice(list(up))))
        modes, _ = router.shortest(task.demand, ROUTES)
        up[number] = min(map(lowest, modes), key=lambda placed: placed.end)
        toggle(up[number])
    return Plan(to_plan(workload, [up.get(number) for number in range(len(workload.tasks))]).lightpaths)


def case(network: str, goal: str, seed: int = 1) -> tuple[Instance, Plan]:
    """The demands of today, and the live plan that lacks the new ones."""
    topology = data("topologies") / f"{network}.json"
    traffic = real_backbones.build(topology, seed, demands=ARRIVALS + NEW[goal])
    past, new = traffic.demands[:ARRIVALS], traffic.demands[ARRIVALS:]
    plan = churned(evolve(traffic, demands=past), LIVE, seed)
    up = {path.demand for path in plan.lightpaths}
    live = evolve(traffic, demands=[demand for demand in past if demand.id in up])
    capacity = slotproof.check(live, plan).span if goal == "carried" else None
    return evolve(live, demands=[*live.demands, *new], capacity=capacity), plan


def outcome(instance: Instance, folder: Path, flags: Sequence[str], checkout: Path | None) -> str:
    """The span or the Gb/s carried, with the changes that it took."""
    command = ["-m", "slotproof", "solve", "i.json", "--from", "live.json", "--json", "-o", "next.json"]
    (folder / "next.json").unlink(missing_ok=True)
    cost([*command, *flags], folder, 1, checkout)
    changes = json.loads((folder / "output").read_text("utf-8"))["changes"]["count"]
    plan = slotproof.read_plan(folder / "next.json")
    if instance.capacity is None:
        return f"{slotproof.check(instance, plan).span} ({changes})"
    carried = sum(demand.gbps or 0 for demand in instance.demands if demand.id not in plan.blocked)
    return f"{round(carried):,} ({changes})"


def rows(
    network: str, goal: str, limits: Sequence[str], flags: Sequence[str], against: Path | None
) -> Iterator[str]:
    instance, plan = case(network, goal)
    if goal == "carried":
        flags = [*flags, "--allow-blocked"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        slotproof.write_instance(instance, folder / "i.json")
        slotproof.write_plan(plan, folder / "live.json")
        for checkout in [None, against] if against else [None]:
            cells = [network, goal, "peer" if checkout else "this"]
            for limit in limits:
                limiting = [] if limit == "none" else ["--max-changes", limit]
                cells.append(outcome(instance, folder, [*flags, *limiting], checkout))
            yield f"| {' | '.join(cells)} |"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.changes", description=__doc__)
    parser.add_argument("networks", nargs="*", default=["cost37", "japan48"])
    parser.add_argument("--goals", nargs="+", choices=list(NEW), default=list(NEW))
    parser.add_argument("--limits", nargs="+", default=LIMITS, metavar="K", help="numbers, or `none`")
    parser.add_argument("--time-limit", default="4", metavar="SECONDS", help="for each run")
    parser.add_argument("--max-outages", metavar="N", help="for each run")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="run it too")
    options = parser.parse_args(arguments)
    flags = ["--time-limit", options.time_limit]
    if options.max_outages is not None:
        flags += ["--max-outages", options.max_outages]

    print("The span, or the Gb/s carried. In brackets, the valid lightpaths that changed.\n")
    print(f"| network | goal | checkout | {' | '.join(f'K = {limit}' for limit in options.limits)} |")
    print("|---" * 3 + "|--:" * len(options.limits) + "|")
    for goal in options.goals:
        for network in options.networks:
            for row in rows(network, goal, options.limits, flags, options.against):
                print(row, flush=True)


if __name__ == "__main__":
    main()
