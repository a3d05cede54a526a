"""A hostile certificate ends the replay as undecided. It cannot make it run without bound, or recurse."""

import pytest

from slotproof import (
    Demand,
    DemandWeight,
    DemandWeights,
    Instance,
    Link,
    Refutation,
    check_certificate,
)
from slotproof_verify.bounds.replay import OutOfStepsError, Steps

LINE = Instance([Link("A", "B")], [Demand(n, "A", "B", 1) for n in range(3)])
MESH = Instance([Link(a, b) for a in range(30) for b in range(a)], [Demand(0, 0, 1, 1)])
LADDER = Instance(
    [Link(node, node + 1, id=f"{node}{side}") for node in range(60) for side in "pq"],
    [Demand(0, 0, 60, 1, routes=[range(61)])],
)
STAR = Instance([Link("hub", leaf) for leaf in range(40)], [Demand(n, "hub", n % 40, 1) for n in range(80)])
CYCLE = [("below", 0, 1), ("below", 1, 0)]


@pytest.mark.parametrize(
    ("instance", "certificate"),
    [
        pytest.param(LINE, Refutation(0, 10**100, [0, 1], [], CYCLE), id="a cycle of orders"),
        pytest.param(MESH, Refutation(0, 0, [0], [], [["empty"]]), id="too many paths"),
        pytest.param(LADDER, Refutation(0, 0, [0], [], [["empty"]]), id="too many parallel links"),
        pytest.param(STAR, DemandWeights(0, [DemandWeight(n, 1) for n in range(80)], 40), id="too many sets"),
    ],
)
def test_endless_work_is_cut_off(instance, certificate, monkeypatch):
    monkeypatch.setattr(Steps, "LIMIT", 200_000)
    verdict = check_certificate(instance, certificate)
    assert (verdict.accepted, verdict.undecided) == (False, True)


def nested(depth):
    splits = [("start", 0, depth - level) for level in range(depth)]
    return Refutation(0, 0, [0, 1], [], [*splits, *[("empty",)] * (depth + 1)])


def test_a_deep_tree_needs_no_recursion():
    assert check_certificate(LINE, nested(3_000))


@pytest.mark.parametrize(
    ("instance", "certificate", "held"),
    [
        (LINE, nested(9), 20),
        (STAR, DemandWeights(0, [DemandWeight(n, 1) for n in (0, 1, 2, 40, 41, 42)], 3), 8),
        # In this order, no arc is remembered past the next demand.
        (STAR, DemandWeights(0, [DemandWeight(n, 1) for n in (0, 40, 1, 41, 2, 42)], 3), 2),
    ],
)
def test_memory_is_limited_too(instance, certificate, held, monkeypatch):
    monkeypatch.setattr(Steps, "MOST_HELD", held)
    assert check_certificate(instance, certificate)
    monkeypatch.setattr(Steps, "MOST_HELD", held - 1)
    assert check_certificate(instance, certificate).undecided


def test_the_documented_limits():
    steps = Steps()
    steps.spend(200_000_000)
    steps.hold(500_000)
    with pytest.raises(OutOfStepsError):
        steps.spend(1)
    with pytest.raises(OutOfStepsError):
        steps.hold(500_001)


def test_a_caller_is_asked_now_and_then_whether_to_give_up():
    answers = [False, True]
    steps = Steps(give_up=lambda: answers.pop(0))
    for _ in range(3):
        steps.spend(Steps.BETWEEN_QUESTIONS // 2)
    assert answers == [True]
    with pytest.raises(OutOfStepsError):
        steps.spend(Steps.BETWEEN_QUESTIONS // 2)
