"""Mutation testing of the checker and the judge. It fails if a mutant survives that is not equivalent.

python -m benchmarks.mutation [TEXT ...]    only the mutants whose names hold one of these texts
"""

import argparse
import ast
import sys
import tempfile
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

from benchmarks.mutation_edits import Mutant, mutants
from benchmarks.mutation_equivalents import EQUIVALENT
from benchmarks.mutation_runner import FILE_TESTS, PYTEST, Fate, InFunctions, forked, on_import

ROOT = Path(__file__).resolve().parent.parent
CHECKER = ROOT / "verify" / "slotproof_verify"
JUDGE = ROOT / "slotproof" / "judge"
TESTED_BY_FILES = ("survival", "review")
"""The modules of the checker whose tests, like most of the judge's, start from files."""
LISTED = {name for names in EQUIVALENT.values() for name in names}
LIBRARIES = ("attrs", "hypothesis.strategies", "typer.testing", "rich.console")
"""Loaded once, before any fork."""


def lines_of_code(file: Path) -> int:
    """Lines that are not blank, comments or docstrings."""
    lines = (text := file.read_text()).splitlines()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            for number in range(node.lineno - 1, node.end_lineno or 0):
                lines[number] = ""
    return sum(line.strip()[:1] not in ("", "#") for line in lines)


def fates_of(chosen: list[Mutant]) -> dict[str, str]:
    """The forks report through a file, since this process must never import the checker."""
    with tempfile.TemporaryFile("a+", buffering=1) as log:

        def report(mutant: Mutant, fate: Fate) -> None:
            print(fate, mutant.name, sep="\t", file=log)
            if (fate == "survived") != (mutant.name in LISTED):
                print(f"{fate}, line {mutant.lines[0]}: {mutant.name}", flush=True)

        session = InFunctions([mutant for mutant in chosen if mutant.function], report)
        needs_files = any(JUDGE in m.file.parents or m.file.stem in TESTED_BY_FILES for m in chosen)
        arguments = [*PYTEST, *map(str, FILE_TESTS if needs_files else ()), "-sqq"]
        if forked(lambda: pytest.main(arguments, [session]) == 0, quiet=False) != "survived":
            sys.exit("The tests of the checker must pass first.")
        for mutant in chosen:
            if mutant.function is None:
                report(mutant, on_import(mutant))
        log.seek(0)
        return {name: fate for fate, name in (line.rstrip("\n").split("\t") for line in log)}


def summary(part: str, files: list[Path], fates: dict[str, str]) -> str:
    """The size of one part of the trusted base, and the fates of its mutants."""
    lines = sum(len(file.read_text().splitlines()) for file in files)
    code = sum(map(lines_of_code, files))
    count = Counter(fates.values())
    survivors = {name for name, fate in fates.items() if fate == "survived"}
    return (
        f"The {part} has {lines:,} lines in {len(files)} files; {code:,} are code. "
        f"{len(fates):,} mutants: {count['killed']:,} killed, {count['timed out']:,} timed out, "
        f"{len(survivors & LISTED):,} equivalent, {len(survivors - LISTED):,} unexplained."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("texts", nargs="*", metavar="TEXT")
    texts = parser.parse_args().texts
    checker_files = sorted(CHECKER.rglob("*.py"))
    judge_files = sorted(JUDGE.rglob("*.py"))
    every = [mutant for file in checker_files for mutant in mutants(file, CHECKER)]
    every += [mutant for file in judge_files for mutant in mutants(file, JUDGE.parent)]
    if not (chosen := [m for m in every if not texts or any(text in m.name for text in texts)]):
        parser.error("no mutant has such a name")
    for library in LIBRARIES:
        import_module(library)
    fates = fates_of(chosen)
    survivors = {name for name, fate in fates.items() if fate == "survived"}
    stale = (LISTED - {mutant.name for mutant in every}) | (LISTED & fates.keys() - survivors)
    for name in sorted(stale):
        print(f"listed as equivalent, but killed or gone: {name}")
    print(
        summary("checker", checker_files, {m.name: fates[m.name] for m in chosen if m.file in checker_files})
    )
    print(summary("judge", judge_files, {m.name: fates[m.name] for m in chosen if m.file in judge_files}))
    return int(bool(stale or survivors - LISTED))


if __name__ == "__main__":
    sys.exit(main())
