"""What only a real process shows: imports, Ctrl-C, a terminal, a cold cache."""

import json
import os
import select
import signal
import subprocess
import sys
from itertools import permutations

import pytest

import slotproof
from slotproof import Demand, Instance, Link
from tests.conftest import ROOT

HEAVY = {"numpy", "scipy", "numba", "z3", "ortools", "hypothesis", "highspy"}
METRO, METRO_PLAN = ROOT / "examples/metro.json", ROOT / "examples/metro.plan.json"
COMMAND = [sys.executable, "-m", "slotproof"]


def imported_by(*arguments):
    done = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize(
    "arguments", [["-c", "from slotproof import check"], ["-m", "slotproof", "check", METRO, METRO_PLAN]]
)
def test_checking_loads_no_solver(arguments):
    loaded = imported_by(*arguments)
    assert "slotproof_verify" in loaded
    assert not loaded & {*HEAVY, "slotproof_solvers", "slotproof_reductions"}


def test_what_first_fit_closes_loads_no_compiled_code():
    assert not imported_by("-m", "slotproof", "solve", METRO) & HEAVY


@pytest.fixture
def endless(tmp_path):
    """A torus whose bound needs every slot of every link filled, which the search does not manage."""
    cells = [(row, column) for row in range(10) for column in range(10)]
    links = [Link(10 * r + c, (r + d) % 10 * 10 + (c + 1 - d) % 10) for r, c in cells for d in (0, 1)]
    demands = [Demand(f"{a}-{b}", a, b, 1) for a, b in permutations(range(100), 2)]
    slotproof.write_instance(Instance(links, demands), tmp_path / "torus.json")
    return tmp_path / "torus.json"


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_best_plan(endless, tmp_path):
    ours, theirs = os.openpty()
    command = [*COMMAND, "solve", endless, "-o", tmp_path / "plan.json", "--time-limit", "300", "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as solver:
        shown = b""
        while b"bound 125" not in shown and solver.poll() is None:
            shown += os.read(ours, 4096) if select.select([ours], [], [], 1)[0] else b""
        solver.send_signal(signal.SIGINT)
        answer = json.loads(solver.communicate()[0])
    os.close(ours)
    os.close(theirs)
    assert all(word in shown for word in (b"best span", b"gap", b"time"))
    assert (solver.returncode, answer["interrupted"], answer["lower_bound"]) == (0, True, 125)
    assert slotproof.check(endless, tmp_path / "plan.json").span == answer["span"]


def test_a_cold_cache_is_filled_and_the_search_then_runs(tmp_path):
    slotproof.write_instance(slotproof.generate_ring(21, traffic="high", seed=9), tmp_path / "ring.json")
    done = subprocess.run(
        [*COMMAND, "solve", tmp_path / "ring.json", "--moves", "5000000", "--json"],
        env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        capture_output=True,
    )
    assert (done.stderr, json.loads(done.stdout)["optimal"]) == (b"", True)
    assert list((tmp_path / "cache").rglob("skyline*.nbc"))
