"""The two commands behind the figures in the docs."""

import os
import subprocess
import sys

from benchmarks.mutation import CHECKER, LISTED
from benchmarks.mutation_edits import mutants
from benchmarks.proofs import COLUMNS, measure
from tests.conftest import ROOT


def test_the_share_certified():
    row = dict(zip(COLUMNS, measure("odd-rings", 2, 60, 1), strict=True))
    assert (row["certified"], row["demand-weights"]) == ("100 %", 2)


def test_every_mutant_listed_as_equivalent_exists():
    assert {mutant.name for file in CHECKER.rglob("*.py") for mutant in mutants(file, CHECKER)} >= LISTED


def test_mutation_testing_tells_the_killed_from_the_equivalent():
    command = [
        sys.executable,
        "-m",
        "benchmarks.mutation",
        "named_arc: 0 => -1 in found[0]",
        "MOST_WEIGHT_BITS = 512",
    ]
    few_tests = os.environ | {"PYTEST_ADDOPTS": "-k 'test_edges or test_certificates'"}
    run = subprocess.run(command, cwd=ROOT, env=few_tests, capture_output=True, text=True, check=True)
    assert "killed, 0 timed out, 1 equivalent, 0 unexplained" in run.stdout
    assert " 0 killed" not in run.stdout.partition("The judge")[0]
