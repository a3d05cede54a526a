"""`conjecture` refutes what is false, and says no more for what is true than it has shown."""

import json
import shlex
import signal
from pathlib import Path

import pytest
from attrs import evolve

from slotproof import Demand, InputError, Instance, Link, SolverError, conjecture
from slotproof.jobs.conjecture import listing, search
from slotproof.jobs.conjecture.claims import Claim
from slotproof.jobs.small.catalogue import up_to_symmetry
from slotproof.jobs.small.topologies import named
from slotproof.jobs.small.traffic import Limits
from slotproof_reductions.ratios import all_widths
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import PLAIN
from tests import brute, naive

ARCS = {"ring": 5, "routes": "fixed", "max_width": 1}
UNHURRIED = {"time_limit": 3600}


@pytest.fixture
def no_proof(monkeypatch):
    monkeypatch.setattr(all_widths, "MOST_ROUTES", 0)


@pytest.mark.parametrize(
    ("claim", "options", "demands", "values"),
    [
        ("optimum <= load", {"ring": 5, "max_width": 1}, 5, {"optimum": 3, "load": 2}),
        ("optimum <= load", {"star": 4, "duplex": True, "max_width": 3}, 3, {"optimum": 3, "load": 2}),
        ("optimum <= 3/2*load", ARCS, 5, {"optimum": 5, "load": 3}),
        ("optimum < 1.5 clique", {"ring": (3, 5), "max_width": 1}, 5, {"optimum": 3, "clique": 2}),
        ("optimum = load", {"ring": 5, "max_width": 1, "guard": 1}, 5, {"optimum": 5, "load": 3}),
        ("optimum > load", {"chain": 2}, 1, {"optimum": 1, "load": 1}),
        ("optimum <= 2 widest", {"chain": 2, "max_width": 3}, 3, {"optimum": 3, "widest": 1}),
        ("load <= widest", {"ring": 3, "routes": "free", "max_width": 1}, 3, {"load": 2, "widest": 1}),
    ],
)
def test_the_smallest_counterexample(claim, options, demands, values):
    report = conjecture(claim, **options, **UNHURRIED)
    example = report.counterexample
    assert (report.status, bool(report), report.proved, report.exhausted) == ("refuted", False, False, False)
    assert (example.demands, example.smallest) == (demands, True)
    assert values.items() <= example.values.items()
    assert naive.span_if_valid(example.instance, example.plan) == example.values["optimum"]


def test_a_chain_of_six_nodes_needs_more_than_its_load(monkeypatch):
    """To list all that is smaller takes seconds, so this is left to the guided search."""
    monkeypatch.setattr(search, "SEARCH", evolve(search.SEARCH, first_amount=0, guided_share=1e9))
    monkeypatch.setattr(search.Search, "_look_for_smaller", lambda _: None)
    monkeypatch.setattr(all_widths, "MOST_ROUTES", 0)
    example = conjecture("optimum <= load", chain=6, max_width=3, examples=10**6).counterexample
    assert example.values["optimum"] > example.values["load"]
    assert not example.smallest


def test_both_directions_are_listed_together_where_a_counterexample_may_need_both(no_proof):
    """One direction might have the optimum, and the other the widest demand."""
    options = {"chain": 2, "max_demands": 2, "max_width": 1, **UNHURRIED}
    assert conjecture("optimum <= load + widest", **options).listed == 2
    assert conjecture("optimum + widest <= 2 load", **options).listed == 3


@pytest.mark.parametrize("claim", ["optimum <= 3/2*clique", "optimum <= 2*load - 1"])
def test_nothing_is_found_against_true_bounds_for_arcs(claim, no_proof):
    report = conjecture(claim, **ARCS, max_demands=6, **UNHURRIED)
    assert (report.status, report.proved, report.coverage[0].sizes) == ("exhausted", False, ((6, 1),))


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("optimum <= load", {"chain": (2, 4)}),
        ("optimum = clique", {"ring": 4, "guard": 2}),
        ("widest <= load <= optimum", {"ring": 5}),
    ],
)
def test_proofs_for_all_widths(claim, options):
    report = conjecture(claim, **options, max_demands=2, max_width=2, **UNHURRIED)
    assert (report.status, report.exhausted) == ("proved", True)
    assert all(covered.proved and covered.queries for covered in report.coverage)


@pytest.mark.parametrize(
    ("claim", "family", "nodes", "options"),
    [
        ("optimum <= load", "ring", 5, {}),
        ("optimum < 3/2 load", "star", 4, {"duplex": True}),
        ("optimum <= load + 1000", "star", 4, {"duplex": True}),
        ("optimum <= 3/2 load", "star", 4, {"duplex": True, "guard": 1}),
        ("optimum < load + 0", "chain", 4, {}),
        ("optimum <= 50 widest", "chain", 2, {}),
        ("optimum >= 2", "chain", 3, {}),
        ("optimum <= clique", "star", 4, {"duplex": True}),
        ("clique <= load", "ring", 3, {"routes": "fixed"}),
    ],
)
def test_a_false_claim_is_never_proved(claim, family, nodes, options):
    (catalogue,) = up_to_symmetry(named(family, nodes), Limits(**options), in_parts=True)
    outcome = all_widths.attempt(catalogue.space, Claim.parse(claim).without_span, PLAIN, Budget())
    assert outcome.query is None
    assert outcome.suspect


def test_hypotheses_that_admit_nothing_prove_nothing(monkeypatch):
    sound = all_widths._hypotheses
    monkeypatch.setattr(all_widths, "_hypotheses", lambda *given: sound(*given).plus("(< optimum load)"))
    report = conjecture("optimum <= load", chain=3, max_demands=1, **UNHURRIED)
    assert (report.proved, "admit an instance" in report.coverage[0].obstacle) == (False, True)


def test_a_counterexample_past_the_limits_is_only_noted():
    report = conjecture("optimum <= load", star=4, duplex=True, max_demands=2, max_width=2, **UNHURRIED)
    assert report.status == "exhausted"
    assert "the claim is false: on a star of 4 nodes, with 3 demands" in report.notes[0]


def test_an_instance_that_is_not_settled_leaves_the_sizes_open(monkeypatch, no_proof):
    options = {"chain": 2, "max_demands": 3, "max_width": 1, **UNHURRIED}
    monkeypatch.setattr(listing, "STEPS", 6)
    assert conjecture("optimum <= load", **options).status == "exhausted"
    monkeypatch.setattr(search, "established", lambda *_: None)
    report = conjecture("optimum <= load", **options)
    assert (report.status, report.unsettled, report.coverage[0].sizes) == ("undecided", 2, ((1, 1),))


def test_a_false_alarm_of_the_packer_is_no_counterexample(monkeypatch):
    monkeypatch.setattr(Claim, "without_span", [(1, 0, 0, 0, 0)])
    with pytest.raises(SolverError):
        conjecture("optimum <= load", chain=2, **UNHURRIED)


def test_a_budget_that_ends_first_is_undecided(no_proof):
    report = conjecture("optimum <= load", chain=3, examples=200)
    assert (report.status, bool(report)) == ("undecided", False)
    assert report.listed + report.guided == 200
    assert report.guided > 0


def test_ctrl_c_says_how_far_it_came():
    report = conjecture("optimum <= load", chain=3, on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert (report.status, report.interrupted, report.coverage[0].sizes) == ("undecided", True, ((1, 1),))


def test_the_counterexample_is_the_same_for_any_number_of_workers(monkeypatch):
    monkeypatch.setattr(listing, "WORTH_SHARING", 0)
    found = [conjecture("optimum < 1.5 load", **ARCS, workers=n, **UNHURRIED).counterexample for n in (1, 3)]
    assert found[0].instance == found[1].instance
    assert brute.optimum(found[0].instance) == 3


def test_an_algorithm_gets_every_order_and_both_directions():
    def wasteful(instance):
        widths = [demand.width for demand in instance.demands]
        gap = widths == [1, 2] and {demand.source for demand in instance.demands} == {"2"}
        return [gap + sum(widths[:number]) for number in range(len(widths))]

    options = {"chain": 2, "max_demands": 2, "max_width": 2, "algorithm": wasteful, **UNHURRIED}
    report = conjecture("span <= 2 optimum", **options)
    assert (report.status, report.listed, report.proved) == ("exhausted", 4 + 16, False)
    example = conjecture("span <= load", **{**options, "duplex": True}).counterexample
    assert (example.values["span"], [d.width for d in example.instance.demands]) == (4, [1, 2])


def test_an_invalid_plan_is_a_failure_and_no_pass():
    report = conjecture("span <= 9 load", chain=2, algorithm=lambda i: [0] * len(i.demands), **UNHURRIED)
    assert (report.status, report.failure.kind, bool(report)) == ("failed", "invalid", False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"claim": "span <= load"}, "no algorithm"),
        ({"algorithm": "first_fit:longest_first"}, "does not speak of the algorithm"),
        ({"ring": 4, "chain": 4}, "one topology"),
        ({"ring": 2}, "from 3 to"),
        ({"max_demands": 61}, "at most 60"),
        ({"max_width": 10**7}, "at most 1,000,000"),
        ({"paths": 0}, "1 or more"),
        ({"workers": 0}, "1 or more"),
        ({"network": 7}, "network is needed"),
        (
            {"network": Instance([Link(1, 2, one_way=True)], [Demand("d", 1, 2, 1)]), "duplex": True},
            "way back",
        ),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(InputError, match=words):
        conjecture(**{"claim": "optimum <= load", **options})


@pytest.mark.parametrize("routes", ["shortest", "free"])
def test_check_replays_the_files(cli, saved, routes):
    saved("star.csv", "source,target\nhub,a\nhub,b\nhub,c\na,x\nx,y\ny,a\n")
    flags = ["--network", "star.csv", "--duplex", "--max-width", 1, "--routes", routes, "--json"]
    found = cli("conjecture", "optimum + clique <= 2 load", *flags, "--time-limit", 3600)
    report = json.loads(found.stdout)
    example = report["counterexample"]
    assert (found.exit_code, example["demands"], report["exhausted"]) == (1, 3, False)
    bounds = [json.loads(cli(*shlex.split(line)[1:], "--json").stdout) for line in report["replay"]]
    assert [(verdict["valid"], verdict["lower_bound"]) for verdict in bounds] == [
        (True, n) for n in (3, 2, 3)
    ]
    assert [example[name] for name in ("optimum", "load", "clique")] == [3, 2, 3]
    assert "<svg" in Path(report["files"]["picture"]).read_text()


def test_exit_codes(cli):
    small = ["--chain", 3, "--max-demands", 2, "--max-width", 2, "--time-limit", 3600]
    proved = cli("conjecture", "optimum <= load", *small, "--smtlib", "queries")
    assert (proved.exit_code, proved.stdout[:7], len(list(Path("queries").iterdir()))) == (0, "PROVED:", 1)
    undecided = cli("conjecture", "optimum <= 2 load", "--ring", 3, "--routes", "free", "--examples", 5)
    assert (undecided.exit_code, "it holds for up to 1 demand" in undecided.stdout) == (3, True)
    assert cli("conjecture", "optimum <").exit_code == 2
