"""The time and the peak memory of the whole command `slotproof solve`, on the cases of a suite."""

import json
import os
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.solving.suites import SUITES, Case
from slotproof import write_instance


def row(case: Case, folder: Path) -> str:
    """Run the command with its default settings, from reading the instance to writing the plan."""
    write_instance(case.build(), folder / "instance.json")
    command = [sys.executable, "-m", "slotproof", "solve", "instance.json", "-o", "plan.json", "--json"]
    if case.minimise:
        command += ["--minimise", case.minimise]
    with (folder / "answer.json").open("w") as answer:
        began = time.monotonic()
        child = subprocess.Popen(command, cwd=folder, stdout=answer)
        _, _, usage = os.wait4(child.pid, 0)
        seconds = time.monotonic() - began
    child.wait()
    found = json.loads((folder / "answer.json").read_text("utf-8"))
    objective = found.get("objective") or {}
    peak = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    cells = [case.name, found["status"], objective.get("value"), objective.get("bound"), f"{seconds:.2f}"]
    return f"| {' | '.join(map(str, cells))} | {usage.ru_utime + usage.ru_stime:.2f} | {peak} |"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.solving.commands", description=__doc__)
    parser.add_argument("suite", choices=SUITES, metavar="SUITE", help="such as wide-band or equipped-5000")
    parser.add_argument("--only", default="*", help="a pattern for the names of the cases to run")
    options = parser.parse_args(arguments)
    print("| case | status | value | bound | s | CPU s | peak MB |\n" + "|---" * 7 + "|")
    for case in SUITES[options.suite].cases():
        if fnmatch(case.name, options.only):
            with TemporaryDirectory() as folder:
                print(row(case, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
