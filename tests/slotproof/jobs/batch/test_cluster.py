"""A real Dask scheduler and two workers on loopback. Each works in an empty folder of its own."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from attrs import evolve
from distributed import Client, LocalCluster, WorkerPlugin

import slotproof
from slotproof import InputError, RingGrid, SolverError, check_batch, solve_batch
from slotproof.formats.native.writer import certificate_text, plan_text
from slotproof.jobs.batch import cluster as cluster_module
from slotproof.jobs.batch import remote
from slotproof.jobs.batch.cases import Case
from slotproof.jobs.batch.tasks import settings
from slotproof.jobs.batch.work import confirm, perform
from tests.slotproof.jobs.batch.helpers import lines, statuses, until

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The tests use it up: first one worker goes, then the other, then the scheduler."""
    started = []

    def start(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
        started.append(
            subprocess.Popen(command, cwd=tmp_path_factory.mktemp(program), stderr=subprocess.DEVNULL)
        )
        return started[-1]

    try:
        card = tmp_path_factory.mktemp("card") / "scheduler.json"
        scheduler = start("dask_scheduler", "--port", "0", "--scheduler-file", card)
        address = json.loads(until(lambda: card.exists() and "}" in (text := card.read_text()) and text))[
            "address"
        ]
        workers = [start("dask_worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers)
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_files_travel_with_their_cases(cli, folder, cluster):
    Path("links.csv").write_text("source,target\nA,B\n")
    Path("tables").mkdir()
    Path("tables/one.csv").write_text("id,source,target,width\nd,A,B,3\n")
    Path("tables/bad.csv").write_text("id,source,target,width\nd,A,Z,3\n")
    result = cli("batch", "solve", "tables", "--network", "links.csv", "--scheduler", cluster.address)
    assert (result.exit_code, statuses(lines())) == (2, {"one.csv": "optimal", "bad.csv": "error"})
    assert "tables/bad.csv" in result.stdout
    there = check_batch(folder, "there.jsonl", scheduler=cluster.address).records
    here = check_batch(folder, "here.jsonl").records
    assert {r["key"]: {**r, "seconds": 0} for r in there} == {r["key"]: {**r, "seconds": 0} for r in here}


def test_another_slotproof_on_a_worker_is_refused(folder, cluster, monkeypatch):
    monkeypatch.setattr(remote, "fingerprint", lambda: "another")
    with pytest.raises(InputError, match="another slotproof"):
        check_batch(folder, "results.jsonl", scheduler=cluster.address)
    assert lines() == []


def test_a_worker_without_slotproof_is_an_error_and_lives_on(folder, cluster):
    with Client(cluster.address, set_as_default=False) as client:
        client.run(exec, "import sys; sys.modules['slotproof.jobs.batch.remote'] = None", {})
        try:
            with pytest.raises(InputError, match=r"ModuleNotFoundError.*on every worker"):
                check_batch(folder, "results.jsonl", scheduler=cluster.address)
        finally:
            client.run(exec, "import sys; del sys.modules['slotproof.jobs.batch.remote']", {})
        assert (lines(), len(client.nthreads())) == ([], 2)


def test_a_worker_killed_midway_costs_nothing(folder, cluster):
    with Client(cluster.address, set_as_default=False) as client:

        def kill_one(campaign):
            if len(campaign.records) >= 4 and all(client.processing().values()):
                cluster.workers[0].kill()

        grid = RingGrid(8, seeds=range(30))
        campaign = solve_batch(
            grid, "results.jsonl", method="first-fit", scheduler=cluster.address, on_progress=kill_one
        )
        assert len(client.nthreads()) == 1
    assert (campaign.exit_code, len(statuses(lines()))) == (0, 30)
    for record in lines():
        verdict = slotproof.check(slotproof.generate_ring(**record["ring"]), record["file"])
        assert (verdict.holds, verdict.span, verdict.optimal) == (True, record["span"], record["optimal"])


def test_a_lost_cluster_blames_no_case_and_the_run_resumes_here(folder, cluster, monkeypatch):
    def run(**options):
        return solve_batch(RingGrid(4, seeds=range(30)), "results.jsonl", method="first-fit", **options)

    def killing(processes, after):
        return lambda campaign: [process.kill() for process in processes if len(campaign.records) >= after]

    monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 1)
    first = run(scheduler=cluster.address, on_progress=killing(cluster.workers, 3))
    assert (first.exit_code, first.stopped) == (3, "the cluster has had no worker for 1 s")
    monkeypatch.setattr(cluster_module, "WORKERLESS_SECONDS", 600)
    slots = cluster_module.Cluster.slots
    monkeypatch.setattr(cluster_module.Cluster, "slots", lambda self: cluster.scheduler.kill() or slots(self))
    assert run(scheduler=cluster.address).stopped == "the scheduler is gone"
    last = run()
    assert (last.exit_code, last.resumed, len(statuses(lines()))) == (0, len(first.records), 30)


def test_no_scheduler_is_bad_input(folder, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler"):
            check_batch(folder, "results.jsonl", scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="extra `cluster`"):
        check_batch(folder, "results.jsonl", scheduler="unused")


def test_a_workers_word_counts_for_nothing(tmp_path):
    task = settings("solve", {}, {}, {}, 60).on(Case("", "", ring={"nodes": 4}, method="first-fit"))
    honest = perform(task, tmp_path)
    assert confirm(task, honest, tmp_path) == honest
    plan = slotproof.solve(slotproof.generate_ring(4), method="first-fit").plan
    lies = {**honest.facts, "status": "optimal", "span": 1}
    bare = confirm(
        task, honest._replace(facts=lies, plan=plan_text(evolve(plan, certificate=None))), tmp_path
    )
    assert (bare.facts["status"], bare.facts["span"]) == ("feasible", honest.facts["span"])
    empty = honest._replace(facts={**lies, "status": "infeasible"}, plan=None)
    assert confirm(task, empty, tmp_path).facts["status"] == "undecided"
    for forged in [
        honest._replace(
            plan=plan_text(evolve(plan, lightpaths=[evolve(p, start=0) for p in plan.lightpaths]))
        ),
        honest._replace(plan=plan_text(evolve(plan, certificate=slotproof.LinkWeights(999)))),
        empty._replace(certificate=certificate_text(slotproof.LinkWeights(999))),
        honest._replace(plan="{"),
    ]:
        with pytest.raises(SolverError):
            confirm(task, forged, tmp_path)


def test_a_cluster_that_scales_from_zero_gets_work_and_survives_a_restart(tmp_path):
    """The first try at the case is held up on its worker, so that the restart must cut it short."""
    slotproof.write_instance(slotproof.generate_ring(4), tmp_path / "ring.json")
    held = tmp_path / "held"

    def hold_up_the_first_try():
        call = remote._children.call

        def call_once_released(function, task, stop):
            if not held.exists():
                held.touch()
                until(stop.is_set)
            return call(function, task, stop=stop)

        remote._children.call = call_once_released

    class HoldingUp(WorkerPlugin):
        def setup(self, worker):
            hold_up_the_first_try()

    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=0, **settings) as own, Client(own, set_as_default=False) as client:
        client.register_plugin(HoldingUp())
        with ThreadPoolExecutor(1) as thread:
            address, journal = own.scheduler_address, tmp_path / "out.jsonl"
            run = thread.submit(solve_batch, tmp_path, journal, scheduler=address, method="first-fit")
            until(lambda: own.scheduler.tasks)
            own.scale(1)
            until(held.exists)
            client.restart(timeout=50)
            assert [record["valid"] for record in run.result().records] == [True]
