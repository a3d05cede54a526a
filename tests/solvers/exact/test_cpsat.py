"""Method `cpsat`: its model against brute force, and its word never taken for a proof."""

import signal
import subprocess
import sys
import threading

import pytest
from attrs import evolve
from hypothesis import given

from benchmarks.mixed_instances import mixed
from benchmarks.proof_families import odd_ring
from slotproof import Demand, InputError, Instance, Lightpath, Link, Plan, check, generate_ring, solve
from slotproof_solvers.exact import cpsat
from slotproof_solvers.exact.cpsat_model import Model
from slotproof_solvers.exact.cpsat_solver import solve as solve_model
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.routes import to_workload, with_shortest_paths
from slotproof_solvers.view.scheduling import long_enough, to_plan
from tests import brute
from tests.solvers.refuting.running import started
from tests.strategies import instances


@given(instances())
def test_the_model_alone_has_the_optimum_of_brute_force(instance):
    require_optimum(instance)


@pytest.mark.parametrize("seed", range(30))
def test_so_it_has_with_backups_disjoint_groups_and_route_limits(seed):
    instance = mixed(seed, most_demands=5)
    require_optimum(evolve(instance, align=1, demands=[evolve(d, align=1) for d in instance.demands]))


@pytest.mark.parametrize(
    ("shared", "risks", "span"), [((True, True), (), 2), ((True, False), (), 4), ((True, True), ["duct"], 4)]
)
def test_backups_share_only_if_both_may_and_no_failure_lights_both(shared, risks, span):
    links = [
        Link("A", "B", id="p", risks=risks),
        Link("A", "B", id="q", risks=risks),
        Link("A", "B", id="spare"),
    ]
    demands = [Demand(name, "A", "B", 2, via=[name]) for name in "pq"]
    for name, may_share in zip("pq", shared, strict=True):
        demands.append(Demand(f"{name}'", "A", "B", 2, protects=name, shared=may_share, via=["spare"]))
    assert require_optimum(Instance(links, demands)) == span
    assert solve(Instance(links, demands), method="cpsat").span == span


def test_a_backup_gets_a_detour_for_each_working_route():
    links = [Link("A", "B", id=f"short{n}", risks=["duct"]) for n in range(6)]
    links += [Link("A", "C"), Link("C", "B"), Link("A", "D", risks=["bridge"]), Link("D", "B")]
    demands = [Demand("w", "A", "B", 1), Demand("b", "A", "B", 1, protects="w")]
    workload = to_workload(Instance(links, demands))
    short_only = [task._replace(modes=workload.tasks[0].modes[:1]) for task in workload.tasks]
    widened = cpsat._with_detours(evolve(workload, tasks=tuple(short_only)), Budget())
    assert [len(mode.path) for mode in widened.tasks[1].modes] == [1, 2]


def require_optimum(instance):
    workload, optimum = with_shortest_paths(to_workload(instance), 100), brute.optimum(instance)
    if not all(task.modes for task in workload.tasks):
        assert optimum is None
        return None
    job, model = Job(workload, None), Model(workload, 0, long_enough(workload))
    assert model.build(lambda: False)
    assert solve_model(model, job)
    assert (job.schedule is None) == (optimum is None)
    if optimum is not None:
        verdict = check(instance, to_plan(workload, job.schedule))
        assert (verdict.valid, verdict.span) == (True, optimum)
    return optimum


def test_its_word_is_no_certificate():
    cpsat.run(job := started(odd_ring(5)))
    assert (job.makespan, job.lower, job.settled) == (3, 2, False)
    assert job.guarantee == "CP-SAT finds no plan of smaller span; the checker has not replayed that"
    cpsat.run(job := started(evolve(odd_ring(5), capacity=2)))
    assert not job.infeasible
    assert job.notes == ["CP-SAT finds that no plan carries every demand; the checker has not replayed that"]


def test_its_word_covers_only_the_routes_it_had():
    links = [Link("A", "B", id=number) for number in range(8)]
    instance = Instance(links, [Demand(number, "A", "B", 1) for number in range(8)])
    cpsat.run(job := started(instance))
    assert (job.makespan, job.guarantee) == (2, None)
    assert "on the routes that it was given" in job.notes[0]


def test_a_starting_plan_may_use_other_routes():
    links = [Link("A", "B", id=number) for number in range(8)]
    instance = Instance(links, [Demand(number, "A", "B", 1) for number in range(8)])
    start = Plan([Lightpath(n, ["A", "B"], int(n == 0), links=[n]) for n in range(8)])
    assert solve(instance, method="cpsat", start_from=start).span == 1


def test_each_better_plan_is_offered_as_it_is_found():
    job, spans = started(generate_ring(6, routes="free")), []
    job.on_change = lambda job: spans.append(job.makespan)
    workload = with_shortest_paths(job.workload, 2)
    job.makespan, model = None, Model(workload, 0, long_enough(workload))
    model.build(lambda: False)
    assert solve_model(model, job)
    assert len(spans) > 1
    assert spans == sorted(set(spans), reverse=True)


def test_ctrl_c_keeps_the_best_plan(monkeypatch):
    def interrupted(model, job):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        return solve_model(model, job)

    monkeypatch.setattr("slotproof_solvers.exact.cpsat_solver.solve", interrupted)
    result = solve(generate_ring(12, routes="free"), method="cpsat", time_limit=3600, workers=1)
    assert (result.interrupted, result.status, result.guarantee) == (True, "feasible", None)


def test_without_or_tools_the_remedy_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    with pytest.raises(InputError, match=r"needs OR-Tools.*pip install"):
        solve(odd_ring(5), method="cpsat")


def test_numbers_past_its_integers_are_refused():
    with pytest.raises(InputError, match="too large for CP-SAT"):
        solve(odd_ring(5, 2**70), method="cpsat")


@pytest.mark.parametrize(
    "modules", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"]
)
def test_it_shares_a_process_with_highs(modules):
    code = (
        f"import {modules}, slotproof; ring = slotproof.generate_ring(5, routes='free');"
        "spans = [slotproof.solve(ring, method='cpsat', workers=1).span for _ in range(2)];"
        "assert spans[0] == spans[1] >= slotproof.bound(ring).bound"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
