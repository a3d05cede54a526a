"""Lower bounds that hold only for plans within a limit on changes. None of them is ever stored in a plan."""

from attrs import evolve

from slotproof_verify.certificates import Certificate
from slotproof_verify.checker import check_certificate
from slotproof_verify.live.changes import Changes
from slotproof_verify.live.old_plan import OldPlan
from slotproof_verify.model import Instance, Route
from slotproof_verify.rules import words
from slotproof_verify.verdict import BoundVerdict, Verdict

STAYING = "staying"
"""The `bound_kind` of `with_staying_bound`."""


def with_scope(changes: Changes, keep_routes: bool) -> Changes:
    """The record of a change that has a limit, with the words for the plans that its bounds speak of."""
    assert changes.limit is not None
    if changes.limit == 0:
        scope = "among plans that change no valid lightpath"
    else:
        scope = f"among plans that change at most {words.count(changes.limit, 'valid lightpath')}"
    if keep_routes:
        scope += " and keep the old routes"
    return evolve(changes, scope=scope)


def with_staying_bound(changes: Changes, old: OldPlan) -> Changes:
    """The record with this bound, if it is higher: of the K + 1 valid lightpaths that end highest, one stays.

    K is the limit. So the span is at least the end of the lowest of those.
    """
    extents = [booking.extent for demand in old.valid for booking in old.bookings[demand]]
    ends = sorted((extent[1] for extent in extents if extent is not None), reverse=True)
    if changes.limit is None or changes.limit >= len(ends):
        return changes
    return _raised(changes, ends[changes.limit], STAYING)


def pinned_instance(instance: Instance, old: OldPlan) -> Instance:
    """The instance with each demand that has one valid lightpath held to its route and its first slot.

    Every plan that changes no valid lightpath is a plan of this instance, so its bounds hold for those plans.
    A divided demand is left free, since it may gain carriers elsewhere.
    """
    demands = []
    for demand in instance.demands:
        if len(old.valid.get(demand.id, ())) == 1 and not instance.divides(demand):
            (booking,) = old.bookings[demand.id]
            assert booking.extent is not None
            route = Route(booking.lightpath.route, booking.lightpath.links)
            demands.append(evolve(demand, routes=[route], start=booking.extent[0]))
        else:
            demands.append(demand)
    return evolve(instance, demands=demands)


def instance_within(changes: Changes, instance: Instance, old: OldPlan) -> Instance:
    """The narrowest instance that has every plan within the limit: the pinned one, if nothing may change."""
    return pinned_instance(instance, old) if changes.limit == 0 and _in_one_spectrum(old) else instance


def with_certificate(
    changes: Changes, instance: Instance, old: OldPlan, certificate: Certificate
) -> tuple[Changes, BoundVerdict]:
    """Replay a certificate on the `instance_within` the limit.

    Returns:
        The record, with what the certificate proves if that is more than it had, and the replay.
    """
    within = instance_within(changes, instance, old)
    replay = check_certificate(within, certificate)
    if not replay.accepted:
        return changes, replay
    proves_more = replay.infeasible or certificate.bound > (changes.lower_bound or 0)
    if proves_more and _in_one_spectrum(old):
        changes = evolve(
            changes,
            lower_bound=certificate.bound,
            bound_kind=certificate.kind,
            infeasible=replay.infeasible,
            certificate=certificate,
            pinned=None if within is instance else within,
        )
    return changes, replay


def _in_one_spectrum(old: OldPlan) -> bool:
    """Bands that the instance does not place are spectra of their own, of which certificates know nothing."""
    return len({booking.band for demand in old.valid for booking in old.bookings[demand]}) <= 1


def with_verdict(changes: Changes, verdict: Verdict) -> Changes:
    """The record with whether the new plan, which has this verdict, is optimal within the limit.

    Spans are compared only among plans that carry every demand. So beside a plan that blocks some, a bound is
    kept only as the reason why none carries all.
    """
    if verdict.blocked:
        if changes.infeasible:
            return changes
        return evolve(changes, lower_bound=None, bound_kind=None, certificate=None, pinned=None)
    if changes.limit is None:
        return changes
    if verdict.bound is not None and verdict.lower_bound is not None:
        # A bound for all plans holds for those within the limit too.
        changes = _raised(changes, verdict.lower_bound, verdict.bound.certificate.kind)
    optimal = verdict.valid and changes.within_limit and verdict.span == changes.lower_bound
    return evolve(changes, optimal=optimal)


def _raised(changes: Changes, bound: int, kind: str) -> Changes:
    if bound <= (changes.lower_bound or 0):
        return changes
    return evolve(changes, lower_bound=bound, bound_kind=kind, certificate=None, pinned=None)
