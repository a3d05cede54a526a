"""How `slotproof check` scales, as whole commands; and its verdict on the published min-RWA plans.

Run `python -m benchmarks.checking`. The peer is the same Python merely parsing the same two JSON files.
"""

import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

import slotproof
from benchmarks.outside import data, min_rwa_records

NODES, HOPS = 50, 5
PARSE = "import json, sys; kept = [json.load(open(name)) for name in sys.argv[1:]]"


def write_case(lightpaths: int, folder: Path) -> list[str]:
    """A ring, with each layer of slots filled by routes that lie end to end."""
    links = [slotproof.Link(f"n{node}", f"n{(node + 1) % NODES}") for node in range(NODES)]
    demands, paths = [], []
    for number in range(lightpaths):
        layer, place = divmod(number, NODES // HOPS)
        route = [f"n{(layer + place * HOPS + step) % NODES}" for step in range(HOPS + 1)]
        demands.append(slotproof.Demand(f"d{number}", route[0], route[-1], 4))
        paths.append(slotproof.Lightpath(f"d{number}", route, 4 * layer, 4))
    files = [str(folder / "instance.json"), str(folder / "plan.json")]
    slotproof.write_instance(slotproof.Instance(links, demands), files[0])
    slotproof.write_plan(slotproof.Plan(paths), files[1])
    return files


def cost(arguments: Sequence[str], runs: int) -> tuple[float, float]:
    """Median seconds, and peak MB on Linux."""
    seconds, peak = [], 0.0
    for _ in range(runs):
        began = time.perf_counter()
        child = subprocess.Popen([sys.executable, "-P", *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{' '.join(arguments)} ended with exit code {child.returncode}")
        seconds.append(time.perf_counter() - began)
        peak = usage.ru_maxrss / 1024
    return median(seconds), peak


def scaling(sizes: Sequence[int]) -> Iterator[str]:
    yield "| lightpaths | seconds | peak MB | time over parsing alone | memory over parsing alone |"
    yield "|---" * 5 + "|"
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            # In a child, since a command inherits the peak memory of the process that starts it.
            subprocess.run([sys.executable, "-m", __spec__.name, "--write", str(size), folder], check=True)
            files, runs = sorted(map(str, Path(folder).iterdir())), 9 if size <= 10_000 else 1
            ours, peer = cost(["-m", "slotproof", "check", *files], runs), cost(["-c", PARSE, *files], runs)
        ratios = f"{ours[0] / peer[0]:.1f} | {ours[1] / peer[1]:.1f}"
        yield f"| {size:,} | {ours[0]:.2f} | {ours[1]:.0f} | {ratios} |"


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
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 10_000, 100_000, 1_000_000])
    parser.add_argument("--published", action="store_true", help="judge the published plans instead")
    parser.add_argument("--write", nargs=2, metavar=("SIZE", "FOLDER"), help="only write a case")
    options = parser.parse_args(arguments)
    if options.write:
        write_case(int(options.write[0]), Path(options.write[1]))
    else:
        print(published() if options.published else "\n".join(scaling(options.sizes)))


if __name__ == "__main__":
    main()
