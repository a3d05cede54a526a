"""Every method, on tiny instances with every feature, against exhaustive search."""

from itertools import combinations

import pytest
from attrs import evolve
from hypothesis import assume, given, settings

from slotproof import solve
from slotproof_verify.remarks import require_pairable
from slotproof_verify.values import ModelError
from tests import brute, naive
from tests.strategies import instances


def is_accepted(instance):
    """`solve` refuses a duplex demand over one-way links that do not pair up, and asks how they do."""
    try:
        require_pairable(instance)
    except ModelError:
        return False
    return True


@pytest.mark.parametrize("method", ["auto", "search"])
@settings(max_examples=settings().max_examples * 2)
@given(instance=instances(most_demands=5).filter(is_accepted))
def test_search_finds_the_optimum(method, instance):
    optimum = brute.optimum(instance)
    result = solve(instance, method=method, moves=5_000)
    assert result.span == optimum
    if optimum is None:
        assert result.status in ("infeasible", "undecided")
    else:
        assert naive.span_if_valid(instance, result.plan) == optimum >= result.lower_bound
        assert result.status == ("optimal" if result.lower_bound == optimum else "feasible")


@given(instances(most_demands=6).filter(is_accepted))
def test_first_fit_is_valid(instance):
    result = solve(instance, method="first-fit", allow_blocked=True)
    assert result.span == (result.plan and naive.span_if_valid(instance, result.plan, allow_blocked=True))


@given(instances().filter(is_accepted))
def test_blocking_carries_the_most_that_fits(instance):
    instance = evolve(instance, capacity=4)
    worth = {
        d.id: min((width for *_, width in naive.routes_of(instance, d)), default=0) for d in instance.demands
    }
    subsets = [part for size in range(1, 5) for part in combinations(instance.demands, size)]
    fitting = [
        sum(worth[d.id] for d in part) for part in subsets if brute.optimum(evolve(instance, demands=part))
    ]
    assume(fitting)
    result = solve(instance, allow_blocked=True, moves=5_000)
    assert naive.span_if_valid(instance, result.plan, allow_blocked=True) == result.span
    assert sum(worth[path.demand] for path in result.plan.lightpaths) == max(fitting)
