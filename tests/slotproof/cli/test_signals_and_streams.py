"""The program as a process: signals that end it, and standard streams that are closed or full."""

import errno
import json
import signal
import subprocess
import sys

import pytest

import slotproof
from slotproof.base import isolation
from slotproof.report.text import printable
from tests.conftest import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs POSIX signals and /dev/full")
METRO = ROOT / "examples" / "metro"
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


def run_after(preparation, *arguments, cwd=None):
    """The program, once `preparation` has planted a signal at some point of its work."""
    script = f"import os, signal, sys\n{preparation}\nfrom slotproof.cli import main\nmain()"
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=300)


@pytest.mark.parametrize("number", SIGNALS)
def test_a_signal_in_the_search_keeps_the_best_plan(number, tmp_path):
    instance = slotproof.generate_partition([3, 5, 9, 1000, 77, 31], gadget="C")
    slotproof.write_instance(instance, tmp_path / "hard.json")
    on_first_plan = f"""
from slotproof_solvers.job import Job
offer = Job.offer
def offer_and_signal(job, *arguments):
    taken = offer(job, *arguments)
    os.kill(os.getpid(), {int(number)})
    return taken
Job.offer = offer_and_signal
"""
    done = run_after(on_first_plan, "solve", "hard.json", "-o", "plan.json", "--json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["interrupted"]) == (0, True)
    assert slotproof.check(instance, tmp_path / "plan.json")


@pytest.mark.parametrize(
    ("number", "module"), list(zip(SIGNALS, ["attrs", "typer", "slotproof.judge"], strict=True))
)
def test_a_signal_during_start_up_gives_no_traceback(number, module):
    on_import = f"""
def signal_on_import(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        os.kill(os.getpid(), {int(number)})
sys.addaudithook(signal_on_import)
"""
    done = run_after(on_import, "check", f"{METRO}.json", f"{METRO}.plan.json", "--json")
    assert (done.returncode, "Traceback" in done.stderr) == (3, False)
    assert "stopped by Ctrl-C" in json.loads(done.stdout)["error"]["message"]


def test_ctrl_c_inside_a_query_that_z3_finishes_stops_the_audit():
    in_query = """
import z3
check = z3.Solver.check
z3.Solver.check = lambda solver: (os.kill(os.getpid(), signal.SIGINT), check(solver))[1]
"""
    done = run_after(in_query, "prove", "--gadget", ROOT / "examples/gadgets/wrong.json", "--json")
    assert (done.returncode, '"unknown"' in done.stdout) == (3, True)


@pytest.mark.parametrize(
    ("plan", "redirection", "code"),
    [
        ("plan", ">&-", 0),
        ("plan", ">&- 2>&-", 0),
        ("plan", "--annotations 2>/dev/full", 0),
        ("plan", "--json >/dev/full", 2),
        ("broken", ">/dev/full", 1),
        ("absent", "2>/dev/full", 2),
        ("absent", "2>&-", 2),
        ("plan", "--no-such-flag 2>/dev/full", 2),
        ("plan", "--help >&-", 0),
    ],
)
def test_a_closed_or_full_stream_never_fails_a_plan(plan, redirection, code):
    command = f'"$0" -m slotproof check "$1.json" "$1.{plan}.json" {redirection}'
    done = subprocess.run(["bash", "-c", command, sys.executable, METRO], capture_output=True, text=True)
    assert done.returncode == code
    assert "bug" not in done.stderr
    assert "Traceback" not in done.stderr
    assert ("No space left" in done.stderr) == (" >/dev/full" in f" {redirection}")


def test_a_full_disk_is_not_called_a_bug(cli, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device", "scratch")

    monkeypatch.setattr("slotproof.cli.check.checked", full)
    result = cli("check", f"{METRO}.plan.json")
    assert (result.exit_code, "bug" in result.stderr) == (3, False)
    assert "No space left on device at scratch" in result.stderr


@pytest.mark.parametrize(
    "command", ["##teamcity[buildStatus status='SUCCESS']", "##vso[task.complete]", "##[error]"]
)
def test_no_runner_finds_a_command_in_a_name(command):
    assert printable(f"x {command} y") == f"x {command} y".replace("[", r"\x5b")


def test_on_windows_the_whole_tree_of_a_hung_program_is_ended(monkeypatch):
    commands = []
    monkeypatch.setattr(isolation.subprocess, "run", lambda command, **_: commands.append(command))
    monkeypatch.setattr(isolation.sys, "platform", "win32")
    isolation._kill_group(4321)
    assert commands == [["taskkill", "/F", "/T", "/PID", "4321"]]
