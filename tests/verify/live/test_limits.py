"""Bounds that hold only within a limit on changes."""

import pytest
from attrs import evolve

from slotproof import Clique, Demand, Instance, Lightpath, Link, LinkWeights, Plan, check, check_certificate
from slotproof_verify.live import limits
from slotproof_verify.live.changes import no_changes
from slotproof_verify.live.old_plan import judge_old_plan

AB = ["A", "B"]
INSTANCE = Instance([Link(*AB), Link("B", "C")], [Demand(label, *AB, 1) for label in "xyzn"])
PATHS = [Lightpath("x", AB, 3), Lightpath("y", AB, 6), Lightpath("z", AB, 0, 2)]
OLD = judge_old_plan(INSTANCE, Plan(PATHS))


def with_certificate(*arguments):
    return limits.with_certificate(*arguments)[0]


def staying(limit):
    return limits.with_staying_bound(no_changes(OLD, limit), OLD)


@pytest.mark.parametrize(("limit", "bound"), [(0, 7), (1, 4), (2, 2), (3, None), (None, None)])
def test_one_of_the_highest_lightpaths_stays(limit, bound):
    assert (staying(limit).lower_bound, staying(limit).bound_kind) == (bound, bound and "staying")


def test_the_least_bound_is_a_bound_too():
    old = judge_old_plan(INSTANCE, Plan([Lightpath("x", AB, 0)]))
    assert limits.with_staying_bound(no_changes(old, 0), old).lower_bound == 1
    assert with_certificate(no_changes(old, 0), INSTANCE, old, Clique(1, ["x"])).lower_bound == 1
    assert with_certificate(no_changes(old, 0), INSTANCE, old, Clique(0, ["x"])).lower_bound is None


@pytest.mark.parametrize(
    ("limit", "keep_routes", "words"),
    [(0, False, "no valid lightpath"), (1, True, "at most 1 valid lightpath and keep the old routes")],
)
def test_the_scope_in_words(limit, keep_routes, words):
    assert limits.with_scope(no_changes(OLD, limit), keep_routes).scope == f"among plans that change {words}"


def test_only_a_demand_with_one_valid_lightpath_is_pinned():
    moved = [Lightpath("y", AB, 6, departs=1), Lightpath("y", AB, 7, arrives=1)]
    old = judge_old_plan(INSTANCE, Plan([PATHS[0], *moved, Lightpath("z", AB, -1)]))
    x, *others = limits.pinned_instance(INSTANCE, old).demands
    assert (x.start, [route.nodes for route in x.routes], others) == (
        3,
        [("A", "B")],
        [*INSTANCE.demands[1:]],
    )


def test_a_pinned_bound_is_replayed_and_holds_only_where_nothing_may_change():
    def bound(changes, claim, old=OLD):
        return with_certificate(changes, INSTANCE, old, Clique(claim, ["y"]))

    proved = bound(no_changes(OLD, 0), 7)
    assert (proved.lower_bound, proved.bound_kind, proved.infeasible) == (7, "clique", False)
    assert check_certificate(proved.pinned, proved.certificate)
    assert bound(no_changes(OLD, 0), 8).lower_bound is bound(no_changes(OLD, 1), 7).lower_bound is None
    assert bound(staying(0), 7).bound_kind == "staying"
    in_bands = judge_old_plan(INSTANCE, Plan(evolve(path, band=path.demand) for path in PATHS[:2]))
    assert bound(no_changes(in_bands, 0), 7, in_bands).lower_bound is None


def test_a_proof_that_nothing_fits_is_kept_whatever_its_bound():
    changes = with_certificate(staying(0), evolve(INSTANCE, capacity=6), OLD, Clique(0, ["y"]))
    assert changes.infeasible
    partial = check(INSTANCE, Plan(PATHS, ["n"]), allow_blocked=True)
    assert limits.with_verdict(changes, partial) == changes
    assert limits.with_verdict(staying(0), partial) == no_changes(OLD, 0)


def test_optimal_within_the_limit():
    def judged(changes, start, certificate=None):
        verdict = check(INSTANCE, Plan([*PATHS, Lightpath("n", AB, start)], certificate=certificate))
        found = limits.with_verdict(changes, verdict)
        return found.optimal, found.lower_bound, found.bound_kind

    assert judged(staying(0), 2) == (True, 7, "staying")
    assert judged(staying(0), 3) == judged(staying(0), 7) == (False, 7, "staying")
    assert judged(evolve(staying(0), count=1), 2) == (False, 7, "staying")
    assert judged(staying(1), 2, LinkWeights(4)) == (False, 4, "staying")
    assert judged(staying(2), 2, LinkWeights(4)) == (False, 4, "link-weights")
    assert judged(staying(2), 2, LinkWeights(5)) == (False, 2, "staying")
    assert judged(staying(None), 2, LinkWeights(4)) == (False, None, None)


def test_a_bound_of_nothing_is_not_recorded():
    verdict = check(INSTANCE, Plan([*PATHS, Lightpath("n", AB, 2)], certificate=LinkWeights(0)))
    assert limits.with_verdict(no_changes(OLD, 9), verdict).lower_bound is None


def test_a_certificate_for_all_plans_holds_within_any_limit():
    changes = with_certificate(no_changes(OLD, 2), INSTANCE, OLD, Clique(4, list("xyzn")))
    assert (changes.lower_bound, changes.pinned) == (4, None)
