"""Shortening routes at the span that was reached."""

from functools import partial

import pytest

from benchmarks.solving import backbones
from slotproof import Demand, Instance, Lightpath, Link, Plan, check, solve
from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.search.shortening import shortened
from slotproof_solvers.view.routes import to_workload, with_shortest_paths
from slotproof_solvers.view.scheduling import to_plan

FEWER_HOPS_ARE_LONGER = Instance(
    [Link("A", "B", km=900), Link("A", "C", km=10), Link("C", "B", km=10)], [Demand("x", "A", "B", 4)]
)


def test_by_default_the_shorter_route_is_taken_and_the_plan_has_no_prices():
    result = solve(FEWER_HOPS_ARE_LONGER)
    assert (result.status, result.verdict.km, result.plan.prices) == ("optimal", 20, ())
    assert solve(FEWER_HOPS_ARE_LONGER, minimise="span").verdict.km == 900


def test_a_plan_that_was_started_from_keeps_its_routes():
    old = Plan([Lightpath("x", ["A", "B"], 0, 4)])
    assert solve(FEWER_HOPS_ARE_LONGER, start_from=old).verdict.km == 900


@pytest.mark.parametrize(
    "variant",
    [*backbones.CONSTRAINED.values(), partial(backbones.scheduled, 0.3), backbones.with_unequal_cores],
)
def test_routes_get_shorter_under_every_key_and_the_span_no_higher(variant):
    instance = backbones.build(variant, 10, 60)
    workload = with_shortest_paths(to_workload(instance), 5)
    schedule = first_fit(workload, reversed(range(len(workload.tasks))))
    before, after = (
        check(instance, to_plan(workload, each), allow_blocked=True)
        for each in (schedule, shortened(workload, schedule, lambda: False))
    )
    assert after.valid
    assert after.km < before.km
    assert after.span <= before.span
