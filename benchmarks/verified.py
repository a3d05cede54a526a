"""The verified checker's speed beside the Python checker's, on the same files in the same run.

Run `python -m benchmarks.verified`. On large plans both are timed as whole commands. On the backbones'
certificates the verified checker is timed as a whole command, and Python's replay alone, with no start-up
and no reading. All times are CPU seconds.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

import slotproof
from benchmarks import checking, traffic
from benchmarks.solving import equipped, real_backbones
from slotproof.judge.verified import require_program

FILES = ("instance.json", "plan.json", "--allow-blocked")


def write_static(size: int, folder: Path) -> None:
    checking.write_ring(size, folder, "json")


def write_timed(size: int, folder: Path) -> None:
    """Requests that come and go, with rates and modulations, of which some are blocked."""
    instance: dict[str, Any] = {
        "format": "slotproof-instance/2",
        "capacity": traffic.SLOTS,
        "modulations": [
            {"name": name, "reach_km": km, "gbps_per_slot": rate} for name, km, rate in traffic.MODULATIONS
        ],
        "links": [{"source": tail, "target": head, "km": km} for (tail, head), km in traffic.KM.items()],
        "demands": [],
    }
    plan: dict[str, Any] = {"format": "slotproof-plan/1", "lightpaths": [], "blocked": []}
    for request in islice(traffic.simulated(), size):
        keys = ("id", "source", "target", "gbps", "arrives", "departs")
        instance["demands"].append({key: getattr(request, key) for key in keys})
        if request.route:
            slots = {"start": request.start, "width": request.width}
            plan["lightpaths"].append({"demand": request.id, "route": request.route, **slots})
        else:
            plan["blocked"].append(request.id)
    (folder / "instance.json").write_text(json.dumps(instance))
    (folder / "plan.json").write_text(json.dumps(plan))


WRITERS = {"static": write_static, "timed": write_timed}


def usage(command: Sequence[str], folder: str) -> tuple[float, float]:
    """The CPU seconds and the peak megabytes of a command that must succeed."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=folder)
    _, status, used = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"{' '.join(command)} ended with exit code {child.returncode}")
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def on_plans(program: str, cases: Sequence[str], sizes: Sequence[int]) -> Iterator[str]:
    yield "| plan | size | verified, s | Python, s | ratio | verified, MB | Python, MB |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    for name in cases:
        for size in sizes:
            with tempfile.TemporaryDirectory() as folder:
                # In a child, since a command inherits the peak memory of the process that starts it.
                subprocess.run(
                    [sys.executable, "-m", __spec__.name, "--write", name, str(size), folder], check=True
                )
                ours, our_memory = usage([program, *FILES], folder)
                peer, peer_memory = usage([sys.executable, "-P", "-m", "slotproof", "check", *FILES], folder)
            times = f"{ours:.1f} | {peer:.1f} | {ours / peer:.2f}"
            yield f"| {name} | {size:,} | {times} | {our_memory:.0f} | {peer_memory:.0f} |"


BACKBONES = {"backbones": (real_backbones.build, "span"), "equipped": (equipped.build, "cost")}
"""How each network is given demands, and the objective that is bounded."""


def on_backbones(program: str, instances: Iterable[slotproof.Instance], objective: str) -> str:
    ours, peers = [], []
    for instance in instances:
        certificate = slotproof.bound(instance, time_limit=3, minimise=objective)
        began = time.process_time()
        assert slotproof.check_certificate(instance, certificate)
        peers.append(time.process_time() - began)
        with tempfile.TemporaryDirectory() as folder:
            plan = slotproof.Plan([], [demand.id for demand in instance.demands]).with_claims([certificate])
            slotproof.write_instance(instance, Path(folder, "instance.json"))
            slotproof.write_plan(plan, Path(folder, "plan.json"))
            ours.append(usage([program, *FILES], folder)[0])
    ratios = [mine / theirs for mine, theirs in zip(ours, peers, strict=True)]
    return (
        f"The bounds on the {objective} of {len(ours)} backbones took {sum(ours):.2f} s, "
        f"against {sum(peers):.2f} s for Python's replay. "
        f"The ratio's median is {median(ratios):.2f}, and its most {max(ratios):.2f}."
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.verified", description=__doc__)
    parser.add_argument("--cases", nargs="*", choices=[*WRITERS, *BACKBONES], default=[*WRITERS, *BACKBONES])
    parser.add_argument("--sizes", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth backbone")
    parser.add_argument("--write", nargs=3, metavar=("CASE", "SIZE", "FOLDER"), help="only write one case")
    options = parser.parse_args(arguments)
    if options.write:
        name, size, folder = options.write
        WRITERS[name](int(size), Path(folder))
        return
    program = str(Path(require_program()).resolve())
    if plans := [name for name in options.cases if name in WRITERS]:
        for line in on_plans(program, plans, options.sizes):
            print(line, flush=True)
    for name, (build, objective) in BACKBONES.items():
        if name in options.cases:
            networks = real_backbones.networks()[:: options.every]
            print(on_backbones(program, (build(network, 0) for network in networks), objective), flush=True)


if __name__ == "__main__":
    main()
