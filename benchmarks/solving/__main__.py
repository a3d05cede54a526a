"""Run suites of `solve` against peers, one trial at a time. A run that is interrupted resumes."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path

from benchmarks.outside import ROOT, min_rwa_records
from benchmarks.solving import tables
from benchmarks.solving.plots import gap_against_time
from benchmarks.solving.suites import SUITES, Case, Suite
from benchmarks.solving.trials import Trial, run_trial, warm_up
from slotproof.base.files import write_atomically


def measure(suite: Suite, cases: Sequence[Case], workers: int, journal: Path) -> tables.Results:
    """Trials in the journal are not run again, unless their time limit or workers differ."""
    trials = [Trial(**row) for row in json.loads(journal.read_text("utf-8"))] if journal.exists() else []
    results = {(t.case, t.contender): t for t in trials if (t.limit, t.workers) == (suite.seconds, workers)}
    for contender in ("slotproof", *suite.quick_peers, *suite.slow_peers):
        with ProcessPoolExecutor(1, get_context("spawn"), warm_up, (contender,)) as process:
            for case in cases:
                if contender in suite.contenders(case) and (case.name, contender) not in results:
                    trial = process.submit(run_trial, case, contender, suite.seconds, workers).result()
                    results[case.name, contender] = trial
                    write_atomically(journal, json.dumps([done._asdict() for done in results.values()]))
                    print(
                        case.name, contender, trial.value, trial.bound, f"{trial.seconds} s", file=sys.stderr
                    )
    return results


def report(name: str, suite: Suite, cases: Sequence[Case], results: tables.Results) -> str:
    peers = (*suite.quick_peers, *suite.slow_peers)
    hopeless = [case.name for case in cases if results[case.name, "slotproof"].infeasible]
    cases = [case for case in cases if case.name not in hopeless]
    lines = (
        [*tables.table(cases, peers, results), "", *tables.remarks(cases, peers, results)] if cases else []
    )
    if hopeless:
        lines.append(f"Left out, since they are proved infeasible: {', '.join(hopeless)}.")
    if name == "min-rwa":
        lines += tables.against_records(min_rwa_records(), results)
    if name == "rings":
        lines += tables.speed_ratios(cases, "cpsat", results)
    return "\n".join(lines) + "\n"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.solving", description=__doc__)
    parser.add_argument("suites", nargs="+", choices=SUITES, metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--only", default="*", help="a pattern for the names of the cases to run")
    parser.add_argument("--time-limit", type=float, help="seconds for each trial; default: the suite's")
    parser.add_argument("--workers", type=int, default=2, help="for every contender; default: 2")
    parser.add_argument("--quick", action="store_true", help="six held-out networks, and no slow peers")
    parser.add_argument("--no-peers", action="store_true", help="run slotproof alone")
    parser.add_argument(
        "--folder", type=Path, default=ROOT / "benchmarks" / "results", help="for the results"
    )
    options = parser.parse_args(arguments)
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in options.suites:
        suite = SUITES[name]._replace(seconds=options.time_limit or SUITES[name].seconds)
        if options.no_peers:
            suite = suite._replace(quick_peers=(), slow_peers=())
        cases = [case for case in suite.cases() if fnmatch(case.name, options.only)]
        if options.quick:
            suite, cases = suite._replace(slow_peers=()), [case for case in cases if case.quick]
            if not cases:
                parser.error(f"no case of {name} that matches {options.only!r} is in a quick form")
        if not cases:
            parser.error(f"no case of {name} matches {options.only!r}")
        results = measure(suite, cases, options.workers, options.folder / f"{name}.json")
        text = report(name, suite, cases, results)
        plot = gap_against_time(name, cases, (*suite.quick_peers, *suite.slow_peers), results)
        write_atomically(options.folder / f"{name}.md", text)
        write_atomically(options.folder / f"{name}.svg", plot)
        print(f"## {name}\n\n{text}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        raise SystemExit("Interrupted. The same command goes on from here.") from None
