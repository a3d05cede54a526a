import pytest
from attrs import evolve
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from slotproof import check, check_certificate, solve
from slotproof_verify.bounds.link_weights import traffic
from tests import naive
from tests.slotproof.jobs.live import cases
from tests.strategies import EVERY_KEY, nearly_valid_plans

FEWER = settings(max_examples=settings().max_examples // 2)
LIMITS = st.sampled_from([0, 0, 1, 1, 2, None])
QUICKLY = {"method": "search", "moves": 60_000}

pytestmark = pytest.mark.usefixtures("without_compiled_search")


@pytest.mark.parametrize("keys", [(), EVERY_KEY], ids=["plain", "every key"])
@FEWER
@given(data=st.data(), limit=LIMITS)
def test_the_least_span_and_then_the_fewest_changes(keys, data, limit):
    instance, old = data.draw(cases.stale_plans(keys))
    result = solve(instance, start_from=old, max_changes=limit, **QUICKLY)
    valid, changes = cases.valid_in(instance, old), result.changes
    best = cases.least_span_and_changes(instance, valid, limit, result.span or instance.capacity or 16)
    assert best == (result.plan and (result.span, changes.count))
    if best is None:
        assert result.status in ("infeasible", "undecided")
        return
    assert naive.span_if_valid(instance, result.plan) == result.span >= (changes.lower_bound or 0)
    assert changes.optimal == (result.span == changes.lower_bound)
    assert check(instance, result.plan).optimal == result.optimal
    if changes.pinned is not None:
        assert check_certificate(changes.pinned, changes.certificate).lower_bound == changes.lower_bound
    cases.replay(instance, old, result)


@FEWER
@given(cases.stale_plans({*EVERY_KEY} - {"protects", "shared"}), st.integers(0, 2), st.integers(3, 5))
def test_the_most_carried_and_then_the_fewest_changes(case, limit, capacity):
    instance, old = evolve(case[0], capacity=capacity), case[1]
    result = solve(instance, start_from=old, max_changes=limit, allow_blocked=True, **QUICKLY)
    worth = dict(zip((demand.id for demand in instance.demands), traffic(instance), strict=True))
    carried, count = cases.most_carried_and_changes(instance, cases.valid_in(instance, old), limit, worth)
    assert sum(worth[path.demand] for path in (result.plan.lightpaths if result.plan else ())) == carried
    assume(carried)
    assert naive.span_if_valid(instance, result.plan, allow_blocked=True) == result.span
    assert result.changes.count == count or not result.plan.blocked
    cases.replay(instance, old, result)


@given(nearly_valid_plans(EVERY_KEY), LIMITS, st.booleans())
def test_any_old_plan_gives_a_valid_plan_within_the_limit(case, limit, allow_blocked):
    instance, old = case
    assume(instance.bands or all(path.band is None for path in old.lightpaths))
    result = solve(instance, start_from=old, max_changes=limit, allow_blocked=allow_blocked, moves=10_000)
    assert result.plan or not check(instance, old)
    if result.plan:
        assert naive.span_if_valid(instance, result.plan, allow_blocked=allow_blocked) == result.span
        assert limit is None or result.changes.count <= limit
        cases.valid_in(instance, old)
        cases.replay(instance, old, result)
