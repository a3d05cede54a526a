"""Blocking, the traffic carried, and the gates on them, each by an example with its right value."""

from fractions import Fraction

import pytest
from attrs import evolve

from slotproof_verify import blocking, checker, doubts, traffic
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import ArcWeight, Clique, MostCarried
from slotproof_verify.gates import Gates, gated, is_undecided
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Blocking, Verdict, Violation

AB = ["A", "B"]
SIZED = Instance([Link(*AB)], [Demand("x", *AB, 1), Demand("y", *AB, 3)], capacity=3)
RATED = evolve(SIZED, demands=[Demand("x", *AB, gbps=50), Demand("y", *AB, gbps=150)])
ONLY_X = Plan([Lightpath("x", AB, 0)], ["y"])
WEIGHTS = [ArcWeight(*AB, 1)]


def counted(demands, plan, part_of=(), rates=()):
    found = blocking.counted({d.id: d for d in demands}, plan, part_of=dict(part_of), rates=dict(rates))
    return found.requests, found.blocked, found.probability, found.bandwidth_probability


def test_the_blocked_share_goes_by_the_files_rates_then_the_demands_rates_then_their_widths():
    half = (2, 1, Fraction(1, 2))
    assert counted(SIZED.demands, ONLY_X) == counted(RATED.demands, ONLY_X) == (*half, Fraction(3, 4))
    assert counted(RATED.demands, ONLY_X, rates={"x": 4, "y": 1}) == (*half, Fraction(1, 5))
    assert counted(SIZED.demands, ONLY_X, rates={"x": 4}) == (*half, Fraction(3, 4))
    assert counted(SIZED.demands, ONLY_X, rates={"x": 0, "y": 2}) == (*half, 1)
    assert counted(SIZED.demands, ONLY_X, rates={"x": 2, "y": 0}) == (*half, 0)
    assert counted(SIZED.demands, ONLY_X, rates={"x": 0, "y": 0}) == (*half, 0)
    assert counted([], ONLY_X) == (*half, None)
    assert counted([], Plan([])) == (0, 0, 0, None)


def test_a_backup_is_no_request_and_parts_are_one():
    assert counted([*SIZED.demands, Demand("b", *AB, 1, protects="x")], ONLY_X)[:2] == (2, 1)
    plan = Plan([Lightpath("p", AB, 0), Lightpath("x", AB, 1)], ["p#2", "q#1", "q#2", "y"])
    assert counted([], plan, part_of={"p#2": "p", "q#1": "q", "q#2": "q"})[:2] == (4, 3)


def carried(instance, plan):
    return traffic.with_traffic(checker.check(instance, plan, allow_blocked=True), instance, plan)


def test_the_traffic_carried_and_its_certified_most():
    assert (carried(SIZED, ONLY_X).carried_traffic, carried(SIZED, ONLY_X).carried_at_most) == (1, None)
    roomy = evolve(SIZED, capacity=4)
    assert carried(roomy, Plan([Lightpath("x", AB, 0), Lightpath("y", AB, 1)])).carried_at_most == 4
    assert carried(SIZED, Plan([Lightpath("x", AB, 9)], ["y"])).carried_traffic is None
    bounded = evolve(ONLY_X, most_carried=MostCarried(3, WEIGHTS))
    assert "the plan carries 1 slots, of a certified most of 3" in carried(SIZED, bounded).remarks
    best = Plan([Lightpath("y", AB, 0)], ["x"], most_carried=MostCarried(200, []))
    assert "the plan carries 150 Gb/s, of a certified most of 200" in carried(RATED, best).remarks
    mixed = evolve(SIZED, demands=[RATED.demands[0], SIZED.demands[1]])
    best = evolve(best, most_carried=MostCarried(3, WEIGHTS))
    assert "the plan carries 3 slots, which is the certified most" in carried(mixed, best).remarks
    assert traffic.total([Fraction(1, 2)] * 3) == Fraction(3, 2)


def test_a_bound_on_traffic_is_not_believed_where_it_may_not_hold():
    bounded = evolve(ONLY_X, most_carried=MostCarried(3, WEIGHTS))
    fields = [Unmodelled("colour", "row 2", "unknown"), Unmodelled("regenerators", "row 2", "widens")]
    verdict = checker.check(SIZED, ONLY_X, allow_blocked=True)
    assert traffic.with_traffic(verdict, evolve(SIZED, unmodelled=fields), bounded).undecided
    paths = [Lightpath("x", AB, 0, band="C"), Lightpath("y", AB, 0, band="L")]
    in_bands = carried(SIZED, Plan(paths, most_carried=bounded.most_carried))
    assert "several bands" in in_bands.not_checked[-1]
    for nothing in (None, Instance([Link(*AB)], [])):
        assert "there is no instance" in traffic.with_traffic(verdict, nothing, bounded).not_checked[-1]
        assert traffic.with_traffic(verdict, nothing, ONLY_X) == verdict


def blocking_of(share):
    return Verdict(span=5, violations=(), carried=1, blocking=Blocking(3, 1, Fraction(share), None))


def test_the_gate_on_blocking():
    assert not gated(blocking_of("1/4"), Gates(max_blocking=25)).failed_gates
    assert not gated(Verdict(span=5, violations=(), carried=1), Gates(max_blocking=0)).failed_gates
    sentence = "blocking of 33.333333 % is above the limit of 33 %"
    assert gated(blocking_of("1/3"), Gates(max_blocking=33)).failed_gates == (sentence,)


@pytest.mark.parametrize(
    ("gates", "undecided"),
    [(Gates(require_optimal=True), True), (Gates(max_span=4), False), (Gates(max_blocking=1), False)],
)
def test_an_open_certificate_does_not_hide_a_gate_that_fails_anyway(gates, undecided):
    verdict = gated(evolve(blocking_of("1/4"), undecided=("the replay is too long",)), gates)
    assert is_undecided(verdict, gates) is undecided


def test_an_assumption_in_words():
    plain = Assumption(what="the ends", read_as="inclusive", flag="--end")
    assert plain.message == "the ends: read as inclusive; --end settles it"
    assert evolve(plain, other_readings=("exclusive",), place="row 2").message == (
        "the ends: read as inclusive, and not as exclusive; --end settles it (row 2). "
        "Whether another reading changes the verdict is not known"
    )


def test_a_bound_that_hangs_on_an_assumption_is_undecided_under_strict():
    replay = checker.check_certificate(SIZED, Clique(3, ["y"]))
    hanging = Assumption(what="the ends", read_as="inclusive", flag="--end", changes_verdict=True)
    assert doubts.on_assumptions_of_bound(replay, [hanging], strict=True).undecided
    assert doubts.on_assumptions_of_bound(replay, [hanging], strict=False).accepted


def test_a_further_violation_settles_a_verdict_that_was_in_doubt():
    in_doubt = Verdict(span=1, violations=(), carried=1, undecided=("a field",), in_doubt=True)
    verdict = doubts.with_further_violations(in_doubt, [Violation("route", "it ends elsewhere", ("x",))])
    assert (verdict.in_doubt, verdict.valid) == (False, False)
