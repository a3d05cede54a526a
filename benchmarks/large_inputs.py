"""Whole commands on large and constrained inputs: whether the time limit holds, and how good the answer is.

Run `python -m benchmarks.large_inputs [--only PATTERN] [--old CHECKOUT]`. With `--old`, each command also
runs on the code of that checkout, so the two are compared on one machine at one time.
"""

import json
import os
import signal
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

from attrs import evolve

from benchmarks.outside import ROOT, data
from benchmarks.solving import backbones, real_backbones
from slotproof import Disjoint, Instance, read_instance, write_instance

DEMANDS = 10_000
GIVE_UP_AFTER = 4
"""A command is killed after this many times its limit."""
HEADER = ("case", "command", "code", "limit, s", "took, s", "CPU, s", "peak MB", "span", "bound")


class Case(NamedTuple):
    """An input, and the commands to run on it.

    Attributes:
        build: Makes the instance, or names the file that holds it.
        commands: Keys of `COMMANDS`, in order. `from` starts from the plan of the `solve` before it.
        seconds: The time limit.
    """

    build: Callable[[], Instance | Path]
    commands: tuple[str, ...] = ("solve", "bound", "from", "interrupt")
    seconds: float = 10


class Outcome(NamedTuple):
    """What one command used and found. After Ctrl-C, `seconds` counts from the signal."""

    seconds: float
    cpu_seconds: float
    peak_mb: int
    span: int | None
    bound: int | None


COMMANDS = {
    "solve": ["solve", "{instance}", "-o", "{plan}"],
    "short": ["solve", "{instance}", "-o", "{other}"],
    "bound": ["bound", "{instance}"],
    "from": ["solve", "{instance}", "--from", "{plan}", "-o", "{other}"],
    "interrupt": ["solve", "{instance}", "-o", "{other}"],
    "check": ["check", "{instance}", "{plan}"],
}
SHORT_SECONDS = 2


def backbone(variant: backbones.Variant, name: str = "coronet", demands: int = DEMANDS) -> Instance:
    return variant(real_backbones.build(data("topologies") / f"{name}.json", 0, demands=demands))


def with_disjoint_groups(instance: Instance) -> Instance:
    """Every fourth demand has a twin, with which it may share no link."""
    demands, groups = list(instance.demands), []
    for number in range(0, len(demands) - 1, 4):
        first, twin = demands[number : number + 2]
        demands[number + 1] = evolve(first, id=twin.id)
        groups.append(Disjoint([first.id, twin.id], "link"))
    return evolve(instance, demands=demands, disjoint=groups)


def with_far_gap(name: str) -> Instance:
    """A chain with one unusable slot, far above any good plan."""
    chain = read_instance(data("chains") / f"{name}.1048576.csv")
    first, *others = chain.links
    return Instance([evolve(first, unusable=[(2**30, 2**30 + 1)]), *others], chain.demands)


def cases() -> Iterator[tuple[str, Case]]:
    variants: dict[str, backbones.Variant] = {
        "plain": lambda instance: instance,
        "via-avoid": backbones.with_route_limits,
        "shared": partial(backbones.protected, shared=True),
        "disjoint": with_disjoint_groups,
        "lifetimes": partial(backbones.scheduled, 0.2),
        "cores": partial(backbones.with_cores, 7),
    }
    for name, variant in variants.items():
        yield name, Case(partial(backbone, variant))
    for name in ("coronet", "tataind", "gts_poland"):
        build = partial(backbone, variants["plain"], name, real_backbones.DEMANDS)
        yield f"short-{name}", Case(build, ("solve", "short"))
    yield "short-random", Case(partial(backbones.build, variants["plain"], 100, 1_000), ("solve", "short"))
    for name in "AEIJK":
        yield f"far-gap-{name}", Case(partial(with_far_gap, name), ("solve",))
    for name, seconds in (("resnet50", 10), ("pangu_2.6B", 10), ("Y_1", 30)):
        yield f"trace-{name}", Case(partial(_trace, name), ("solve", "check"), seconds)


def _trace(name: str) -> Path:
    return data("traces") / f"{name}.csv"


def environment(checkout: Path) -> dict[str, str]:
    folders = [checkout / name for name in ("", "verify", "solvers", "reductions")]
    return {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}


def run(checkout: Path, arguments: list[str], limit: float, interrupt_after: float | None) -> Outcome:
    """Run one command to its end, or kill it when it is far past its limit."""
    command = [sys.executable, "-P", "-m", "slotproof", *arguments, "--json"]
    with TemporaryFile() as output:
        began = time.monotonic()
        child = subprocess.Popen(command, env=environment(checkout), stdout=output, stderr=subprocess.DEVNULL)
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            time.sleep(0.01)
            if interrupt_after is not None and time.monotonic() - began > interrupt_after:
                os.kill(child.pid, signal.SIGINT)
                began, interrupt_after = time.monotonic(), None
            if time.monotonic() - began > GIVE_UP_AFTER * limit:
                os.kill(child.pid, signal.SIGKILL)
        seconds = time.monotonic() - began
        _, child.returncode, usage = ended
        output.seek(0)
        answer = json.loads(output.read() or "{}")
    return Outcome(
        seconds=round(seconds, 1),
        cpu_seconds=round(usage.ru_utime + usage.ru_stime, 1),
        peak_mb=usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10),
        span=answer.get("span"),
        bound=answer.get("lower_bound"),
    )


def measure(name: str, case: Case, checkouts: dict[str, Path], wanted: Sequence[str], folder: Path) -> None:
    instance = case.build()
    if isinstance(instance, Instance):
        write_instance(instance, folder / "instance.json")
        instance = folder / "instance.json"
    for command in (command for command in case.commands if command in wanted):
        limit = SHORT_SECONDS if command == "short" else case.seconds
        for code, checkout in checkouts.items():
            files = {"instance": instance, "plan": folder / f"{code}.json", "other": folder / "other.json"}
            arguments = [word.format(**files) for word in COMMANDS[command]]
            if command != "check":
                arguments += ["--time-limit", str(limit)]
            outcome = run(checkout, arguments, limit, limit / 2 if command == "interrupt" else None)
            print_row((name, command, code, limit, *outcome))


def print_row(cells: Sequence[object]) -> None:
    print("|", " | ".join("" if cell is None else str(cell) for cell in cells), "|", flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.large_inputs", description=__doc__)
    parser.add_argument("--only", nargs="+", default=["*"], help="patterns for the names of the cases")
    parser.add_argument("--commands", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    parser.add_argument("--old", type=Path, help="a checkout to compare with")
    options = parser.parse_args(arguments)
    checkouts = {"this": ROOT}
    if options.old:
        checkouts["old"] = options.old.resolve()
    for checkout in checkouts.values():
        warm_up = [sys.executable, "-P", "-m", "slotproof_solvers.warm_up"]
        subprocess.run(warm_up, env=environment(checkout), check=True)
    print_row(HEADER)
    print_row(["---"] * len(HEADER))
    for name, case in cases():
        if any(fnmatch(name, pattern) for pattern in options.only):
            with TemporaryDirectory() as folder:
                measure(name, case, checkouts, options.commands, Path(folder))


if __name__ == "__main__":
    main()
