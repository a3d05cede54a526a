"""`bound --max-changes`: a lower bound that holds within a limit on changes, found or replayed."""

from collections.abc import Callable
from typing import NamedTuple

from attrs import evolve

from slotproof.jobs.arguments import needs_a_plan, require_whole
from slotproof.judge.case import Inputs, case_of
from slotproof.judge.live import doubts_of, judged_old_plan
from slotproof.judge.verdicts import judge_certificate
from slotproof_verify.certificates import Certificate, LinkWeights
from slotproof_verify.live import limits
from slotproof_verify.live.changes import Changes, no_changes
from slotproof_verify.model import Instance
from slotproof_verify.verdict import BoundVerdict


class LimitedBound(NamedTuple):
    """What is proved of the plans that change few lightpaths.

    Attributes:
        replay: The replay of the certificate: on the pinned instance if the limit is 0.
        changes: The bound with its scope, which the lightpaths that must stay may raise above the
            certificate's. It counts only if the certificate is accepted.
    """

    replay: BoundVerdict
    changes: Changes


def bound_within_limit(
    inputs: Inputs, limit: int, certificate_for: Callable[[Instance], Certificate]
) -> LimitedBound:
    """Bound the plans that change at most `limit` valid lightpaths of the plan among the inputs.

    `certificate_for` gives a certificate for an instance, from a file or from a search.
    """
    require_whole("max_changes", limit, 0)
    if inputs.plan is None:
        raise needs_a_plan("--max-changes")
    case = case_of(inputs)
    instance = case.instance
    assert instance is not None
    old = judged_old_plan(instance, case.plan, limited=True)
    changes = limits.with_scope(no_changes(old, limit), keep_routes=False)
    assumed = judge_certificate(inputs, LinkWeights(0, ()))
    doubts = [str(field) for field in doubts_of(instance, case.plan) if field.widens]
    if doubts or assumed.undecided:
        replay = evolve(assumed, error=assumed.error or doubts[0], undecided=True)
        return LimitedBound(replay, changes)

    certificate = certificate_for(limits.instance_within(changes, instance, old))
    changes = limits.with_staying_bound(changes, old)
    changes, replay = limits.with_certificate(changes, instance, old, certificate)
    return LimitedBound(evolve(replay, assumptions=assumed.assumptions), changes)
