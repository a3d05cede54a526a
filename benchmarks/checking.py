"""How `slotproof check` and the monitor scale; and the verdict on the published min-RWA plans.

Run `python -m benchmarks.checking`. Checks are timed as whole commands. The peer is the same Python merely
parsing the same files or, with `--against`, another checkout of slotproof.
The monitor's is a bare set of the slots that are held.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, product
from pathlib import Path
from statistics import median
from typing import NamedTuple

import slotproof
from benchmarks import traffic
from benchmarks.outside import data, min_rwa_records

NODES, HOPS = 50, 5
PACKAGES = (".", "verify", "solvers", "reductions")
PARSE = """import csv, json, sys
readers = {"json": json.load, "jsonl": lambda f: [*map(json.loads, f)], "csv": lambda f: [*csv.reader(f)]}
kept = [readers[name.rpartition(".")[2]](open(name)) for name in sys.argv[1:]]"""
LOG_FLAGS = ("--network", "links.csv", "--capacity", str(traffic.SLOTS), "--allow-blocked")
RATED = (*LOG_FLAGS, "--modulations", "modulations.csv")


class Case(NamedTuple):
    """`write` puts the `files` of a given size in a folder."""

    write: Callable[[int, Path], None]
    files: tuple[str, ...]
    flags: tuple[str, ...] = ()


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_ring(lightpaths: int, folder: Path, suffix: str) -> None:
    """Each layer of slots is filled by routes that lie end to end."""
    links = [slotproof.Link(f"n{node}", f"n{(node + 1) % NODES}") for node in range(NODES)]
    routes = [tuple(f"n{(node + step) % NODES}" for step in range(HOPS + 1)) for node in range(NODES)]
    places = (divmod(number, NODES // HOPS) for number in range(lightpaths))
    rows = [(f"d{n}", routes[(layer + at * HOPS) % NODES], 4 * layer) for n, (layer, at) in enumerate(places)]
    if suffix == "json":
        demands = [slotproof.Demand(label, route[0], route[-1], 4) for label, route, _ in rows]
        slotproof.write_instance(slotproof.Instance(links, demands), folder / "instance.json")
        slotproof.write_plan(slotproof.Plan(slotproof.Lightpath(*r, 4) for r in rows), folder / "plan.json")
        return
    write = traffic.write_csv
    write(folder / "links.csv", "source,target", ((link.source, link.target) for link in links))
    write(folder / "demands.csv", "id,source,target,width", ((d, r[0], r[-1], 4) for d, r, _ in rows))
    write(folder / "plan.csv", "id,path,first_slot,width", ((d, "-".join(r), s, 4) for d, r, s in rows))


def log_case(
    write: Callable[[Path, Iterable[traffic.Request]], None], name: str, flags: tuple[str, ...]
) -> Case:
    def write_log(requests: int, folder: Path) -> None:
        traffic.write_network(folder)
        write(folder / name, islice(traffic.simulated(), requests))

    return Case(write_log, (name,), flags)


CASES = {
    "plan-json": Case(partial(write_ring, suffix="json"), ("instance.json", "plan.json")),
    "plan-csv": Case(partial(write_ring, suffix="csv"), ("demands.csv", "plan.csv"), LOG_FLAGS[:2]),
    "log-csv": log_case(traffic.write_requests, "log.csv", LOG_FLAGS),
    "log-modulations": log_case(traffic.write_requests, "log.csv", RATED),
    "log-jsonl": log_case(traffic.write_json_lines, "log.jsonl", LOG_FLAGS),
    "log-events": log_case(traffic.write_events, "events.csv", LOG_FLAGS),
    "log-events-jsonl": log_case(traffic.write_events_as_json_lines, "events.jsonl", LOG_FLAGS),
}


def cost(arguments: Sequence[str], folder: Path, runs: int, checkout: Path | None = None) -> Cost:
    """The medians of a Python command, which leaves its output in the folder. Memory is as on Linux."""
    costs, env = [], dict(os.environ)
    if checkout is not None:
        env["PYTHONPATH"] = os.pathsep.join(str(checkout.resolve() / package) for package in PACKAGES)
    for _ in range(runs):
        with (folder / "output").open("w") as output:
            began = time.perf_counter()
            child = subprocess.Popen([sys.executable, "-P", *arguments], stdout=output, cwd=folder, env=env)
            _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{' '.join(arguments)} ended with exit code {child.returncode}")
        costs.append((time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return Cost(*map(median, zip(*costs, strict=True)))


def scaling(names: Sequence[str], sizes: Sequence[int], against: Path | None) -> Iterator[str]:
    yield "| case | size | seconds | CPU seconds | peak MB | peer's seconds | peer's MB | ratio of CPU |"
    yield "|---" * 8 + "|"
    for name, size in product(names, sizes):
        case, runs = CASES[name], 9 if size <= 10_000 else 1
        with tempfile.TemporaryDirectory() as folder:
            # In a child, since a command inherits the peak memory of the process that starts it.
            writing = [sys.executable, "-m", __spec__.name, "--cases", name, "--write", str(size), folder]
            subprocess.run(writing, check=True)
            command = ["-m", "slotproof", "check", *case.files, *case.flags]
            ours = cost(command, Path(folder), runs)
            peer = cost(command if against else ["-c", PARSE, *case.files], Path(folder), runs, against)
        figures = f"{ours.seconds:.2f} | {ours.cpu_seconds:.2f} | {ours.megabytes:.0f}"
        of_peer = f"{peer.seconds:.2f} | {peer.megabytes:.0f} | {ours.cpu_seconds / peer.cpu_seconds:.2f}"
        yield f"| {name} | {size:,} | {figures} | {of_peer} |"


def explaining(blocked: int) -> str:
    requests, simulation = [], traffic.simulated()
    for _ in range(blocked):
        requests.append(next(simulation))
        while requests[-1].route:
            requests.append(next(simulation))
    with tempfile.TemporaryDirectory() as name:
        traffic.write_network(folder := Path(name))
        traffic.write_requests(folder / "log.csv", requests)
        command = ["-m", "slotproof", "check", "log.csv", *RATED, "--json"]
        plain, ours = cost(command, folder, 1), cost([*command, "--explain-blocking"], folder, 1)
        found = json.loads((folder / "output").read_text())["blocking"]
    return (
        f"`--explain-blocking` took {ours.seconds:.1f} s ({ours.cpu_seconds:.1f} s of CPU) for "
        f"{found['blocked']:,} blocked of {found['requests']:,} requests, and the check alone "
        f"{plain.seconds:.1f} s. {len(found['had_room']):,} had room, and {len(found['no_room']):,} none."
    )


def monitoring(requests: int) -> str:
    events = list(traffic.events(r for r in islice(traffic.simulated(), requests) if r.route))
    links = [slotproof.Link(*ends) for ends in traffic.KM]
    monitor = slotproof.Monitor(slotproof.Instance(links, [], capacity=traffic.SLOTS))
    began = time.process_time()
    for now, event, request in events:
        if event == "release":
            monitor.release(request.id, time=now)
        else:
            monitor.allocate(request.id, request.route, request.start, request.width, time=now)
    between, held = time.process_time(), set[object]()
    for _, event, request in events:
        first = request.start or 0
        cells = {*product(pairwise(request.route), range(first, first + (request.width or 0)))}
        assert cells <= held if event == "release" else cells.isdisjoint(held)
        held ^= cells
    ours, peer = len(events) / (between - began), len(events) / (time.process_time() - between)
    return f"The monitor took {ours:,.0f} events in a second of CPU, and a bare set of slots {peer:,.0f}."


def published() -> str:
    records, accepted, optimal, seconds = min_rwa_records(), 0, 0, []
    for name, record in records.items():
        instance = slotproof.read_instance(data("min-rwa") / "instances" / f"{name}.json")
        plan = slotproof.read_plan(data("min-rwa") / "plans" / f"{name}.json")
        began = time.perf_counter()
        certificate = slotproof.bound(instance, plan)
        seconds.append(time.perf_counter() - began)
        verdict = slotproof.check(instance, plan, certificate=certificate)
        accepted += verdict.holds and verdict.span == record["published"]
        optimal += verdict.optimal
    return (
        f"Of {len(records)} published plans, {accepted} are valid with the published span, and `bound` "
        f"certifies {optimal} as optimal. Median time {median(seconds):.2f} s, most {max(seconds):.1f} s."
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.checking", description=__doc__)
    parser.add_argument("--cases", nargs="*", choices=CASES, default=list(CASES))
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 10_000, 100_000, 1_000_000])
    parser.add_argument("--blocked", type=int, default=1000, help="the blocked requests to explain")
    parser.add_argument("--monitored", type=int, default=100_000, help="the requests that a monitor watches")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT", help="compare with it, and no more")
    parser.add_argument("--published", action="store_true", help="judge the published plans instead")
    parser.add_argument("--write", nargs=2, metavar=("SIZE", "FOLDER"), help="only write the cases")
    options = parser.parse_args(arguments)
    if options.write:
        for name in options.cases:
            CASES[name].write(int(options.write[0]), Path(options.write[1]))
    elif options.published:
        print(published())
    else:
        for line in scaling(options.cases, options.sizes, options.against) if options.cases else ():
            print(line, flush=True)
        if options.against is None:
            print("", explaining(options.blocked), monitoring(options.monitored), sep="\n")


if __name__ == "__main__":
    main()
