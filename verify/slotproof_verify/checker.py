"""The checker's entry points: judge a plan, and replay a certificate."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof_verify import certificates, doubts, remarks
from slotproof_verify.bounds import clique, demand_weights, grain, link_weights, protection, refutation
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError, Steps
from slotproof_verify.certificates import Certificate, MostCarried, Refutation
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Plan
from slotproof_verify.rules import coverage, lightpaths, words
from slotproof_verify.scope import implied, narrowed, without_bands
from slotproof_verify.unmodelled import distinct
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import BoundVerdict, Verdict, Violation

PROOFS: dict[type[Certificate], Callable[[Any, Instance, Network, Steps], int | None]] = {
    certificates.LinkWeights: link_weights.proved,
    certificates.ProtectionWeights: protection.proved,
    certificates.Clique: clique.proved,
    certificates.DemandWeights: demand_weights.proved,
    certificates.Refutation: refutation.proved,
}
"""For each kind of certificate, the replay. It gives the bound proved, or None if no plan is valid at all."""

WITHOUT_INSTANCE = (
    "that the links exist, and that each route is allowed and joins its demand's ends",
    "that every demand is carried, at its full width and within reach",
    "guard bands, capacity, unusable ranges, pinned demands, and the way back of duplex demands",
)
"""What a plan alone cannot show."""


def check(
    instance: Instance | None, plan: Plan, *, allow_blocked: bool = False, keep_routes: bool = False
) -> Verdict:
    """Judge a plan and the certificate in it.

    Args:
        instance: The instance. With None, only what the plan alone shows is judged.
        plan: The plan.
        allow_blocked: Accept demands that the plan lists as blocked, and a bound on only those carried.
        keep_routes: Count a bound that holds only for the plan's own routes.

    Returns:
        The verdict, with every violation.
    """
    if instance is None:
        return _check_alone(plan, allow_blocked)
    verdict = check_rules(instance, plan, allow_blocked=allow_blocked)
    return with_bound(verdict, instance, plan, allow_blocked=allow_blocked, keep_routes=keep_routes)


def check_rules(
    instance: Instance, plan: Plan, *, allow_blocked: bool = False, all_demands_known: bool = True
) -> Verdict:
    """Judge a plan by the rules, and leave its certificate aside.

    Args:
        instance: The instance.
        plan: The plan.
        allow_blocked: Accept demands that the plan lists as blocked.
        all_demands_known: False where the instance's demands were taken from the plan itself. An id that the
            instance lacks is then a demand whose ends the plan does not show, and no mistake.
    """
    demands = {demand.id: demand for demand in instance.demands}
    violations = list(coverage.missing(instance, plan, allow_blocked))
    if all_demands_known:
        violations += coverage.unknown(instance, plan, demands)
    else:
        named = {*plan.blocked, *(lightpath.demand for lightpath in plan.lightpaths)}
        violations += coverage.unknown(instance, plan, named)
        if not allow_blocked:
            violations += _blocked(label for label in plan.blocked if label not in demands)
    not_checked = [*instance.caveats, *plan.caveats]
    if not instance.modulations and any(lightpath.modulation for lightpath in plan.lightpaths):
        not_checked.append("the reach of the plan's modulations, since the instance lists none")
    return _check_lightpaths(instance, demands, plan, violations, not_checked)


def with_bound(
    verdict: Verdict, instance: Instance, plan: Plan, *, allow_blocked: bool, keep_routes: bool
) -> Verdict:
    """Replay the plan's certificate, if it has one, and add the outcome to the verdict on the rules.

    An accepted bound becomes the verdict's `lower_bound` only if it is a bound on plans like this one.
    """
    if plan.certificate is None:
        return verdict
    bound = check_certificate(instance, plan.certificate, plan)
    verdict = evolve(verdict, bound=bound)
    if bound.undecided and verdict.valid:
        return evolve(verdict, undecided=(f"the certificate: {bound.error}",))
    if not bound.accepted:
        return verdict
    if uses_unplaced_bands(instance, plan):
        mismatch = "the bound is for one spectrum, and the plan uses bands that the instance does not place"
    else:
        mismatch = _scope_mismatch(plan.certificate, plan, allow_blocked, keep_routes)
    if mismatch:
        return evolve(verdict, not_checked=(*verdict.not_checked, f"optimality: {mismatch}"))
    return evolve(verdict, lower_bound=bound.lower_bound)


def check_certificate(
    instance: Instance,
    certificate: Certificate,
    plan: Plan | None = None,
    *,
    give_up: Callable[[], bool] | None = None,
) -> BoundVerdict:
    """Recompute a lower bound on the span from a certificate's evidence.

    Args:
        instance: The instance that the bound is about.
        certificate: The claim and its evidence.
        plan: The plan whose routes or carried demands a certificate of narrowed scope refers to.
        give_up: Asked now and then. Once it answers True, the replay ends as undecided.

    Returns:
        Whether the claim is accepted, and what was proved. A faulty certificate raises nothing.
    """
    unmodelled = distinct([*instance.unmodelled, *(plan.unmodelled if plan else ())])
    try:
        if isinstance(certificate, Refutation):
            refutation.require_edges(certificate, instance)
        instance = _in_scope(without_bands(instance), certificate, plan)
        proved = PROOFS[type(certificate)](certificate, instance, Network(instance), Steps(give_up))
    except RejectedError as rejection:
        return BoundVerdict(certificate, str(rejection))
    except ModelError as fault:
        return BoundVerdict(certificate, f"it rests on the plan's routes, and in one of them {fault.cause}")
    except OutOfStepsError:
        return BoundVerdict(certificate, "its replay is past the checker's limits on work", undecided=True)
    if proved is None:
        return doubts.on_bound(BoundVerdict(certificate, infeasible=True), unmodelled)
    # To slide lightpaths down to the grain might lay one across an edge that the refutation relies on.
    if not (isinstance(certificate, Refutation) and certificate.edges):
        proved = grain.rounded_up(proved, instance)
    if proved < certificate.bound:
        claim = f"it claims a bound of {certificate.bound}"
        return BoundVerdict(certificate, f"{claim}, but proves only {proved}")
    above_capacity = instance.capacity is not None and proved > instance.capacity
    return doubts.on_bound(BoundVerdict(certificate, proved=proved, infeasible=above_capacity), unmodelled)


def carried_at_most(instance: Instance, certificate: MostCarried) -> Fraction:
    """Recompute the most traffic that a valid plan can carry.

    Raises:
        RejectedError: The evidence is faulty, or does not support the claim.
        OutOfStepsError: The replay is past the checker's limits on work.
    """
    for proof in certificate.refutations:
        refutation.require_edges(proof, instance)
    instance = without_bands(instance)
    most = link_weights.most_carried(certificate, instance, Network(instance), Steps())
    if most > certificate.at_most:
        claimed = words.decimal(certificate.at_most)
        raise RejectedError(f"it claims at most {claimed}, but proves only {words.decimal(most)}")
    return most


def uses_unplaced_bands(instance: Instance, plan: Plan) -> bool:
    """Whether the plan spreads over several spectra, where the instance and its bounds know only one."""
    return not instance.bands and len({lightpath.band for lightpath in plan.lightpaths}) > 1


def _in_scope(instance: Instance, certificate: Certificate, plan: Plan | None) -> Instance:
    """The part of the instance that the certificate speaks of."""
    if type(certificate) not in PROOFS:
        raise RejectedError("it is of no kind that the checker knows")
    if plan is not None:
        return narrowed(
            instance, plan, keep_routes=certificate.keep_routes, carried_only=certificate.carried_only
        )
    if certificate.scope:
        raise RejectedError(f"it holds {certificate.scope}, and no plan was given")
    return instance


def _scope_mismatch(certificate: Certificate, plan: Plan, allow_blocked: bool, keep_routes: bool) -> str:
    """Why an accepted bound says nothing about this plan, or nothing if it does."""
    bound = f"the bound of {certificate.bound}"
    flags_needed = []
    if certificate.carried_only and not allow_blocked:
        flags_needed.append("--allow-blocked")
    if certificate.keep_routes and not keep_routes:
        flags_needed.append("--keep-routes")
    if flags_needed:
        return f"{bound} holds {certificate.scope}, so it needs {' and '.join(flags_needed)}"
    if plan.blocked and not certificate.carried_only:
        return f"{bound} is for all demands, and the plan blocks some"
    return ""


def _check_alone(plan: Plan, allow_blocked: bool) -> Verdict:
    instance, plan = implied(plan)
    violations = list(coverage.missing(instance, plan, allow_blocked))
    if not allow_blocked:
        violations += _blocked(plan.blocked)
    not_checked = [*WITHOUT_INSTANCE, *plan.caveats]
    if plan.certificate is not None:
        not_checked.append("the certificate")
    return _check_lightpaths(instance, {}, plan, violations, not_checked)


def _blocked(labels: Iterable[str]) -> list[Violation]:
    """For blocked demands of which no more is known than their ids."""
    return [
        Violation("missing", f"{label} is blocked, which needs --allow-blocked", (label,)) for label in labels
    ]


def _check_lightpaths(
    instance: Instance,
    demands: Mapping[str, Demand],
    plan: Plan,
    violations: list[Violation],
    not_checked: list[str],
) -> Verdict:
    """Add the rules on lightpaths to the `violations` found so far, and withdraw what is in doubt."""
    duplicates = list(coverage.once_each(plan, demands))
    span, of_lightpaths = lightpaths.judged(Network(instance), demands, plan)
    verdict = Verdict(
        span=span,
        violations=(*violations, *duplicates, *of_lightpaths),
        carried=len(plan.lightpaths),
        blocked=plan.blocked,
        not_checked=tuple(dict.fromkeys(not_checked)),
        remarks=tuple(dict.fromkeys([*instance.remarks, *remarks.on_instance(instance), *plan.remarks])),
        first_slot=plan.first_slot,
        dates=plan.dates,
    )
    unplaced_bands = set() if instance.bands else {lightpath.band for lightpath in plan.lightpaths}
    other_doubts = []
    if None in unplaced_bands and len(unplaced_bands) > 1:
        other_doubts.append("some lightpaths name a band and others none, so it is not known which meet")
    return doubts.on_plan(verdict, distinct([*instance.unmodelled, *plan.unmodelled]), other_doubts)
