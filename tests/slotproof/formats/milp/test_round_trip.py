"""Our LP and MPS models, solved by HiGHS and SCIP, and their solution files read back as plans."""

import highspy
import pyscipopt
import pytest
from attrs import evolve
from hypothesis import given, settings

import slotproof
from slotproof import Demand, InputError, Instance, Link, Transceiver, check, write_instance
from tests import brute
from tests.strategies import instances

RAW, PRETTY, SPARSE = 0, 1, 4
EXPRESSED = ("via", "avoid", "max_km", "align", "padding", "risks", "disjoint", "protects", "cores", "bands")
FIVE_RING = Instance(
    [Link(node, (node + 1) % 5) for node in range(5)],
    [Demand(f"d{n}", n, (n + 2) % 5, 2, routes=[[n, (n + 1) % 5, (n + 2) % 5]]) for n in range(5)],
)


def by_highs(model, style=RAW, **options):
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(model)) != highspy.HighsStatus.kError
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.run()
    solver.writeSolution(str(solution := model.with_suffix(".sol")), style)
    return solution, solver


def by_scip(model):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    solver.writeBestSol(str(solution := model.with_suffix(".sol")))
    return solution


@pytest.fixture(params=["model.lp", "model.mps"])
def model(request, tmp_path):
    write_instance(FIVE_RING, tmp_path / request.param)
    return tmp_path / request.param


@pytest.mark.parametrize("style", [RAW, PRETTY, SPARSE, "scip"])
def test_each_solvers_file_is_an_optimal_plan(model, style):
    solution = by_scip(model) if style == "scip" else by_highs(model, style)[0]
    verdict = check(FIVE_RING, solution)
    assert (verdict.holds, verdict.span) == (True, 6)


@settings(max_examples=settings().max_examples // 3)
@given(instance=instances(most_demands=3, keys=EXPRESSED))
def test_the_models_optimum_is_that_of_brute_force(instance, tmp_path_factory):
    write_instance(instance, model := tmp_path_factory.getbasetemp() / "drawn.lp")
    solution, solver = by_highs(model)
    optimum = brute.optimum(instance)
    if optimum is None:
        assert solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        verdict = check(instance, solution)
        assert (verdict.valid, verdict.span, round(solver.getObjectiveValue())) == (True, optimum, optimum)


def test_gurobis_files_are_read(model, saved):
    """These are laid out as Gurobi 14 writes them. Its licence keeps it out of the tests."""
    _, solver = by_highs(model)
    values = dict(zip(solver.allVariableNames(), solver.allVariableValues(), strict=True))
    lines = [
        "# Solution for model highest",
        "# Objective value = 6",
        *(f"{n} {v:g}" for n, v in values.items()),
    ]
    as_json = {
        "SolutionInfo": {"Status": 2},
        "Vars": [{"VarName": n, "X": v} for n, v in values.items() if v],
    }
    for solution in (saved("gurobi.sol", "\r\n".join(lines)), saved("gurobi.json", as_json)):
        assert check(FIVE_RING, solution).span == 6


def test_a_solution_is_judged_and_not_believed(model):
    solution, _ = by_highs(model)
    assert {violation.rule for violation in check(evolve(FIVE_RING, guard=1), solution).violations} == {
        "guard"
    }


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text.replace("\nd0_", "\nx0_", 1), "no variable of the model"),
        (lambda text: text.replace("_a0_2 ", "_a0_4 "), "do not join"),
        (lambda text: text.replace("_a0_2 1", "_a0_2 0.5"), "must be 0 or 1"),
        (lambda text: text.replace("instance_", "instance_0"), "other links or demands"),
        (lambda text: "\n".join(text.splitlines()[:12]), "fewer than its"),
    ],
)
def test_a_damaged_solution_is_refused(model, damage, cause):
    solution, _ = by_highs(model)
    solution.write_text(damage(solution.read_text()))
    with pytest.raises(InputError, match=cause):
        check(FIVE_RING, solution)


def test_a_solution_needs_its_own_instance(model):
    solution, _ = by_highs(model)
    with pytest.raises(InputError, match="in another order"):
        check(evolve(FIVE_RING, demands=FIVE_RING.demands[::-1]), solution)
    with pytest.raises(InputError, match="Give the instance first"):
        check(solution)


def test_an_infeasible_model_leaves_no_plan(tmp_path):
    write_instance(narrow := evolve(FIVE_RING, capacity=5), model := tmp_path / "model.lp")
    with pytest.raises(InputError, match="no solution"):
        check(narrow, by_highs(model)[0])


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"transceivers": [Transceiver("m", 100, 2)]}, "transceivers"),
        ({"regenerators": [1]}, "regenerators"),
        ({"cores": 2, "core_switching": True}, "core_switching"),
        ({"demands": [Demand("x", 0, 1, 1, departs=3)]}, "lifetimes"),
        ({"demands": [Demand("x", 0, 1, 1), Demand("y", 0, 1, 1, protects="x", shared=True)]}, "shared"),
        ({"unmodelled": [slotproof.Unmodelled("latency", "line 1", "narrows")]}, "'latency'"),
    ],
)
def test_a_key_that_the_model_cannot_express_is_refused(change, key, tmp_path):
    with pytest.raises(InputError, match=f"cannot express {key}"):
        write_instance(evolve(FIVE_RING, **change), tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


def test_too_many_routes_are_refused_until_paths_limits_them(cli, tmp_path):
    links = [Link(a, b) for a in range(9) for b in range(a)]
    write_instance(Instance(links, [Demand(name, 0, 1, 2) for name in "xyz"]), tmp_path / "mesh.json")
    assert "--paths" in cli("convert", "mesh.json", "model.mps").stderr
    assert cli("convert", "mesh.json", "model.mps", "--paths", 2).exit_code == 0
    assert (
        "VALID: span 4" in cli("check", "mesh.json", by_highs(tmp_path / "model.mps")[0], "--paths", 2).stdout
    )
