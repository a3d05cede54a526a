"""Mutation testing of the ring methods and the packers against the audit alone.

python -m benchmarks.mutation_rings [TEXT ...]    only the mutants whose names hold one of these texts

A search of its own first looks for an input on which the mutant breaks a stated ratio or gives no valid plan.
The audit must then fail: the claims that reach the edit run, quickest first, until one does. The exit code is
1 if they all pass. Results go to a journal. A later run goes on from there, and tries those survivors again.
"""

import argparse
import gc
import json
import os
import pickle
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any, NamedTuple

from benchmarks.mutation_edits import Mutant, mutants
from benchmarks.mutation_ring_cases import Case, every_case
from benchmarks.mutation_runner import Fate, forked, function_code
from slotproof_solvers.job import Budget

ROOT = Path(__file__).resolve().parent.parent
SOLVERS = ROOT / "solvers" / "slotproof_solvers"
FILES = sorted([*SOLVERS.glob("rings/*.py"), *SOLVERS.glob("packers/*.py")])
JOURNAL = ROOT / "benchmarks" / "results" / "mutation_rings.jsonl"
TABLES = ("orders", "layouts")
"""Their functions run on import, to build the tables of orders."""
AFRESH = ("slotproof_solvers.rings.", "slotproof_solvers.packers.", "slotproof_reductions.")
LIBRARIES = ("highspy", "slotproof_solvers.rings.entries", "slotproof_reductions.claims")
RATIO_CLAIMS = (
    "lemma-III.1 lemma-III.2 lemma-III.4 ring5-1.4 lemma-III.5 ring8-2 ring16-3 halving three-layers boxing "
    "ring-3+eps lemma-IV.1 least-load two-phase two-phase-ring6-2 two-phase-3+eps ring-methods"
)
SPARE_SECONDS, SLOWDOWN = 0.3, 1.5


class Traced(NamedTuple):
    """What a case or a claim does on the true code: the lines that it runs, and its CPU time."""

    lines: frozenset[tuple[str, int]]
    seconds: float


class Record(NamedTuple):
    """What is known of a mutant.

    Attributes:
        name: The mutant's name.
        fault: What the search found it to break, or None.
        cases: The cases that the search ran on it.
        seconds: The CPU time that the search was allowed.
        fate: What the audit made of it, or None if the audit has not run on it.
    """

    name: str
    fault: str | None
    cases: int
    seconds: float
    fate: Fate | None = None


def claim_fault(claim_id: str) -> str | None:
    """Why a claim does not get its verdict, or None. The audit is imported here, after the mutation."""
    claim = import_module("slotproof_reductions.claims").CLAIMS[claim_id]
    finding = import_module("slotproof_reductions.audit").settle(claim, Budget())
    return None if finding else str(finding.reason)


def traced(checks: Sequence[Case]) -> list[Traced]:
    """Run each check on the true code. That is in a fork, so that this process starts no solver's threads."""
    files = set(map(str, FILES))

    def trace(check: Case) -> Traced:
        lines = set()

        def note(frame: FrameType, event: str, argument: object) -> Any:
            if frame.f_code.co_filename not in files:
                return None
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return note

        began = time.process_time()
        sys.settrace(note)
        fault = check()
        sys.settrace(None)
        if fault is not None:
            print(f"With no mutation: {fault}, in {str(check)[:300]}")
            sys.exit(1)
        return Traced(frozenset(lines), time.process_time() - began)

    with tempfile.TemporaryFile(buffering=0) as log:
        if forked(lambda: bool(log.write(pickle.dumps(list(map(trace, checks))))), quiet=False) != "survived":
            sys.exit("The search and the audit must pass on the true code first.")
        log.seek(0)
        traces: list[Traced] = pickle.loads(log.read())
    return traces


class Trials:
    """Runs the search and the audit on mutants, each in a fork of this process."""

    def __init__(self, cases: Sequence[Case], claim_ids: Sequence[str]) -> None:
        for library in LIBRARIES:
            import_module(library)
        claims = [partial(claim_fault, claim_id) for claim_id in claim_ids]
        self.cases = list(zip(cases, traced(cases), strict=True))
        self.claims = sorted(zip(claims, traced(claims), strict=True), key=lambda pair: pair[1].seconds)
        self.functions = {
            (found.__code__.co_filename, found.__code__.co_qualname): found
            for found in gc.get_objects()
            if type(found) is FunctionType
        }
        gc.freeze()

    def search(self, mutant: Mutant, seconds: float) -> Record:
        """Run the cases that reach the edit, until one shows a fault or the time is spent."""
        reaching = _reaching(mutant, self.cases)
        with tempfile.TemporaryFile("w+", buffering=1) as log:

            def run() -> bool:
                self._plant(mutant)
                began, fault = time.process_time(), None
                for number, (case, trace) in enumerate(reaching, 1):
                    fault = _within(trace, case)
                    if fault or number == len(reaching) or time.process_time() - began > seconds:
                        print(json.dumps([fault, number]), file=log)
                        break
                return True

            fate = forked(run) if reaching else "survived"
            log.seek(0)
            fault, count = json.loads(log.read() or "[null, 0]")
        faults = {"killed": "a crash", "timed out": "a hang", "survived": fault}
        return Record(mutant.name, faults[fate], count, seconds)

    def audit(self, mutant: Mutant) -> Fate:
        def run() -> bool:
            self._plant(mutant)
            return not any(_within(trace, claim) for claim, trace in _reaching(mutant, self.claims))

        return forked(run)

    def _plant(self, mutant: Mutant) -> None:
        """Swap one function's code, or where the edit takes effect on import, import everything afresh."""
        signal.setitimer(signal.ITIMER_PROF, 5)
        if not _on_import(mutant):
            self.functions[str(mutant.file), mutant.function or ""].__code__ = function_code(mutant)
            return
        load = SourceFileLoader.get_code

        def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            return mutant.compiled() if Path(loader.path) == mutant.file else load(loader, name)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]
        for name in [name for name in sys.modules if f"{name}.".startswith(AFRESH)]:
            del sys.modules[name]
        import_module("slotproof_solvers.rings.entries")


def _on_import(mutant: Mutant) -> bool:
    return mutant.function is None or mutant.file.stem in TABLES


def _reaching(mutant: Mutant, checks: Sequence[tuple[Case, Traced]]) -> list[tuple[Case, Traced]]:
    """The checks that run the edited lines. For an edit that acts on import, those that run its file."""
    file = str(mutant.file)
    if _on_import(mutant):
        return [pair for pair in checks if any(ran == file for ran, _ in pair[1].lines)] or list(checks)
    return [pair for pair in checks if any((file, line) in pair[1].lines for line in mutant.lines)]


def _within(trace: Traced, check: Callable[[], str | None]) -> str | None:
    """Run a check. If it takes far longer than on the true code, a signal ends the process."""
    signal.setitimer(signal.ITIMER_PROF, SPARE_SECONDS + SLOWDOWN * trace.seconds)
    return check()


def summary(records: Sequence[Record]) -> str:
    breaking = Counter(record.fate for record in records if record.fault)
    others = [record for record in records if not record.fault]
    counts = sorted(record.cases for record in others if record.cases) or [0]
    audited = Counter(record.fate != "survived" for record in others if record.fate)
    return (
        f"{len(records):,} mutants. {breaking.total():,} break a ratio or a plan: the audit fails on "
        f"{breaking['killed']:,}, does not end on {breaking['timed out']:,}, "
        f"and passes {breaking['survived']:,}.\n"
        f"Of the other {len(others):,}, no case reaches {sum(not record.cases for record in others):,}, "
        f"and the rest passed a median of {counts[len(counts) // 2]:,} cases. "
        f"The audit ran on {audited.total():,} of them, and failed on {audited[True]:,}."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("texts", nargs="*", metavar="TEXT")
    parser.add_argument("--seconds", type=float, default=0.5, help="CPU time to search each mutant for")
    parser.add_argument("--all", action="store_true", help="audit the mutants that break nothing too")
    parser.add_argument("--journal", type=Path, default=JOURNAL, help="delete it once the code has changed")
    options = parser.parse_args()
    every = [mutant for file in FILES for mutant in mutants(file, SOLVERS)]
    if not (chosen := [m for m in every if not options.texts or any(t in m.name for t in options.texts)]):
        parser.error("no mutant has such a name")

    options.journal.parent.mkdir(parents=True, exist_ok=True)
    trials = Trials(every_case(), RATIO_CLAIMS.split())
    with options.journal.open("a+", buffering=1) as journal:
        journal.seek(0)
        records = {record.name: record for record in (Record(*json.loads(line)) for line in journal)}
        for mutant in chosen:
            record = known = records.get(mutant.name)
            if record is None or (not record.fault and record.seconds < options.seconds):
                record = trials.search(mutant, options.seconds)
            if record.fate in (None, "survived") if record.fault else options.all and record.fate is None:
                record = record._replace(fate=trials.audit(mutant))
            if record != known:
                print(json.dumps(record), file=journal)
            if record.fault and record.fate == "survived":
                print(f"the audit passes, with {record.fault}: {mutant.name}", flush=True)
            records[mutant.name] = record
    print(summary([records[mutant.name] for mutant in chosen]))
    print(f"CPU time: {sum(os.times()[:4]):.0f} s")
    return int(any(records[m.name].fault and records[m.name].fate == "survived" for m in chosen))


if __name__ == "__main__":
    sys.exit(main())
