"""Faults in the code that joins the proved steps, or that shows only on large rings, must fail the audit."""

import inspect
from textwrap import dedent

import pytest

from slotproof_solvers.rings import assign, cut, entries, least_load
from slotproof_solvers.rings.cycle import Cycle
from tests.reductions.claims.test_controls import failure


@pytest.fixture
def plant(monkeypatch):
    """Replace some text in a function's source, for all who have imported the function."""

    def planted(function, old, new):
        source = dedent(inspect.getsource(function))
        assert source.count(old) == 1
        defined = {}
        exec(source.replace(old, new), function.__globals__, defined)
        monkeypatch.setattr(function, "__code__", defined[function.__name__].__code__)

    return planted


def test_taking_the_worst_layout_fails(plant):
    plant(assign.layout_starts, "min(timings", "max(timings")
    assert "N=4: an overlap, or a span above 1.5" in failure("two-phase")


@pytest.mark.parametrize("size", [10, 10**6])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("> cut.links:", "> cut.links or (size >= {size} and way.hops == 1):"),
        ("way.first - link - 1", "way.first - link - (1 if size < {size} else 0)"),
    ],
)
def test_a_cut_that_breaks_from_some_size_on_fails(plant, size, old, new):
    plant(cut.cut_at, old, new.format(size=size))
    assert "Z3 finds a model of: any N: the cut" in failure("ring-3+eps")


@pytest.mark.parametrize(
    ("claim", "function", "old", "new", "words"),
    [
        (
            "ring8-2",
            assign.by_layout,
            "durations, algorithm)",
            "durations, algorithm, sum)",
            "method ring-order",
        ),
        (
            "lemma-III.4",
            entries._on_shortest,
            "SHORTEST[job.method]",
            "SHORTEST['ring5-1.4']",
            "proved ratio",
        ),
        ("lemma-III.4", assign.guarantee, "(ratio - 1) * guard", "ratio - 1", "the guard band"),
        ("ring-3+eps", cut.cut_open, "max(own)", "min(own)", "its busiest link"),
        ("ring-3+eps", cut.Cut.offer, "height < self.height", "height > self.height", "the higher of two"),
        ("ring-3+eps", cut.Cut.task_starts, "top + width", "top + width[0]", "raised TypeError"),
        ("least-load", least_load.by_table, "best.offer(picks)", "pass", "no more than the least"),
        ("least-load", entries._route_and_assign, "ratio * routes.loss", "ratio", "includes the loss"),
        ("two-phase-ring6-2", Cycle.mode, "if demand.restricted", "if False", "it is not so that"),
        ("ring-methods", entries._rsa3, "_why_not_direct(ring)", "None", "method rsa3 refuses"),
    ],
)
def test_a_fault_between_the_proved_steps_fails(plant, claim, function, old, new, words):
    plant(function, old, new)
    assert words in failure(claim)
