"""On crowded networks with every key, `diff` finds in two plans what `solve --from` said that it did."""

import pytest

from slotproof import diff, solve
from tests.slotproof.jobs.live import cases
from tests.slotproof.jobs.live.test_every_state import random_case

pytestmark = pytest.mark.usefixtures("without_compiled_search")


@pytest.mark.parametrize("seed", range(100, 110))
def test_the_limit_on_outages_holds_and_the_steps_are_accepted(seed):
    instance, old, random = random_case(seed)
    limits = {"max_changes": random.choice([1, 5, None]), "max_outages": random.choice([0, 0, 1])}
    result = solve(instance, start_from=old, allow_blocked=True, moves=4_000, **limits)
    if result.plan is None:
        assert "needs more outages" in result.notes[-1]
        return
    assert len(result.changes.outages) <= limits["max_outages"]
    cases.replay(instance, old, result)
    review = diff(instance, old, result.plan, steps=result.changes.steps, allow_blocked=True, **limits)
    assert review.holds, (review.refused_steps, review.failed_gates)
    assert (review.changes.count, set(review.changes.outages)) == (
        result.changes.count,
        set(result.changes.outages),
    )
