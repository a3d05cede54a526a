"""The checker's entry points: judge a plan, and replay a certificate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof_verify import certificates, doubts, objectives, remarks
from slotproof_verify.bounds import (
    clique,
    demand_weights,
    enumeration,
    grain,
    link_weights,
    prices,
    protection,
    refutation,
)
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError, Steps
from slotproof_verify.certificates import Certificate, Claim, Enumeration, MostCarried, Prices, Refutation
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Plan
from slotproof_verify.rules import coverage, lightpaths, serving, words
from slotproof_verify.scope import implied, narrowed, without_bands
from slotproof_verify.unmodelled import distinct
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import BoundVerdict, PricesVerdict, Verdict, Violation

PROOFS: dict[type[Certificate], Callable[[Any, Instance, Network, Steps], int | None]] = {
    certificates.LinkWeights: link_weights.proved,
    certificates.ProtectionWeights: protection.proved,
    certificates.Clique: clique.proved,
    certificates.DemandWeights: demand_weights.proved,
    certificates.Refutation: refutation.proved,
}
"""For each kind but `Enumeration`, the replay. It gives the bound proved, or None if no plan is valid."""

WITHOUT_INSTANCE = (
    "that the links exist, and that each route is allowed and joins its demand's ends",
    "that every demand is carried, at its full width and within reach",
    "guard bands, capacity, unusable ranges, pinned demands, and the way back of duplex demands",
)
"""What a plan alone cannot show."""


def check(
    instance: Instance | None,
    plan: Plan,
    *,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    minimise: Sequence[str] = (),
) -> Verdict:
    """Judge a plan and the certificates in it.

    Args:
        instance: The instance. With None, only what the plan alone shows is judged.
        plan: The plan.
        allow_blocked: Accept demands that the plan lists as blocked, and a bound on only those carried.
        keep_routes: Count a bound that holds only for the plan's own routes.
        minimise: The objectives, in order of priority. Without any, they are the instance's default.

    Returns:
        The verdict, with every violation.
    """
    if instance is None:
        return with_objectives(_check_alone(plan, allow_blocked), minimise)
    verdict = with_objectives(check_rules(instance, plan, allow_blocked=allow_blocked), minimise)
    return with_bounds(verdict, instance, plan, allow_blocked=allow_blocked, keep_routes=keep_routes)


def with_objectives(verdict: Verdict, minimise: Sequence[str]) -> Verdict:
    """The verdict with these objectives in place of the default ones, if any are named."""
    return evolve(verdict, minimise=tuple(minimise)) if minimise else verdict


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
    if not instance.transceivers and any(lightpath.transceiver for lightpath in plan.lightpaths):
        not_checked.append("the rate and the reach of the plan's transceivers, since the instance lists none")
    return _check_lightpaths(instance, demands, plan, violations, not_checked)


def with_bounds(
    verdict: Verdict, instance: Instance, plan: Plan, *, allow_blocked: bool, keep_routes: bool
) -> Verdict:
    """Replay each certificate of the plan, and add the outcomes to the verdict on the rules.

    An accepted bound counts for the plan only if it is a bound on plans like this one.
    """
    if plan.certificate is not None:
        verdict = evolve(verdict, bound=check_certificate(instance, plan.certificate, plan))
    verdict = evolve(verdict, prices=tuple(check_prices(instance, claim, plan) for claim in plan.prices))

    for replay in verdict.replays:
        claim = replay.certificate
        if replay.undecided and verdict.valid:
            which = f"the bound on {claim.objective}" if isinstance(claim, Prices) else "the certificate"
            verdict = evolve(verdict, undecided=(*verdict.undecided, f"{which}: {replay.error}"))
        elif not replay.accepted:
            continue
        elif mismatch := _scope_mismatch(claim, instance, plan, allow_blocked, keep_routes):
            verdict = evolve(verdict, not_checked=(*verdict.not_checked, f"optimality: {mismatch}"))
        elif isinstance(claim, Prices):
            verdict = evolve(verdict, price_bounds=(*verdict.price_bounds, (claim.objective, claim.bound)))
        else:
            verdict = evolve(verdict, lower_bound=claim.bound)
    return verdict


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
    edges = _edges(instance)
    try:
        if isinstance(certificate, Refutation):
            refutation.require_edges(certificate, instance)
        if type(certificate) not in (*PROOFS, Enumeration):
            raise RejectedError("it is of no kind that the checker knows")
        instance = _in_scope(without_bands(instance), certificate, plan)
        if isinstance(certificate, Enumeration):
            proved = enumeration.proved(certificate, instance, Network(instance), Steps(give_up), edges)
        else:
            proved = PROOFS[type(certificate)](certificate, instance, Network(instance), Steps(give_up))
    except (RejectedError, ModelError, OutOfStepsError) as stop:
        return BoundVerdict(certificate, _why_not_replayed(stop), undecided=isinstance(stop, OutOfStepsError))
    if proved is None:
        return doubts.on_bound(BoundVerdict(certificate, infeasible=True), unmodelled)
    # To slide lightpaths down to the grain might lay one across an edge that the proof relies on.
    lists_edges = isinstance(certificate, Refutation) and certificate.edges
    if not (lists_edges or isinstance(certificate, Enumeration)):
        proved = grain.rounded_up(proved, instance)
    if proved < certificate.bound:
        claim = f"it claims a bound of {certificate.bound}"
        return BoundVerdict(certificate, f"{claim}, but proves only {proved}")
    above_capacity = instance.capacity is not None and proved > instance.capacity
    return doubts.on_bound(BoundVerdict(certificate, proved=proved, infeasible=above_capacity), unmodelled)


def check_prices(
    instance: Instance,
    certificate: Prices,
    plan: Plan | None = None,
    *,
    give_up: Callable[[], bool] | None = None,
) -> PricesVerdict:
    """Recompute a lower bound on an objective other than the span. All else is as for `check_certificate`."""
    unmodelled = distinct([*instance.unmodelled, *(plan.unmodelled if plan else ())])
    edges = _edges(instance)
    try:
        _require_objective(certificate, instance)
        instance = _in_scope(without_bands(instance), certificate, plan)
        proved = prices.proved(certificate, instance, Network(instance), Steps(give_up), edges)
    except (RejectedError, ModelError, OutOfStepsError) as stop:
        undecided = isinstance(stop, OutOfStepsError)
        return PricesVerdict(certificate, _why_not_replayed(stop), undecided=undecided)
    if proved is not None and proved < certificate.bound:
        claim = f"it claims a bound of {words.decimal(certificate.bound)} on {certificate.objective}"
        return PricesVerdict(certificate, f"{claim}, but proves only {words.decimal(proved)}")
    return doubts.on_bound(PricesVerdict(certificate, proved=proved, infeasible=proved is None), unmodelled)


def _require_objective(certificate: Prices, instance: Instance) -> None:
    objective = certificate.objective
    if objective == "span" or objective not in objectives.NAMES:
        raise RejectedError(f"{objective[:40]!r} is no objective that prices can bound")
    if objective == "blocked" and certificate.carried_only:
        raise RejectedError("a bound on the demands blocked cannot be for only those that are carried")
    try:
        objectives.require_defined([objective], instance)
    except ModelError as fault:
        raise RejectedError(fault.cause) from None


def _why_not_replayed(stop: Exception) -> str:
    if isinstance(stop, OutOfStepsError):
        return "its replay is past the checker's limits on work"
    if isinstance(stop, ModelError):
        return f"it rests on the plan's routes, and in one of them {stop.cause}"
    return str(stop)


def carried_at_most(instance: Instance, certificate: MostCarried) -> Fraction:
    """Recompute the most traffic that a valid plan can carry.

    Raises:
        RejectedError: The evidence is faulty, or does not support the claim.
        OutOfStepsError: The replay is past the checker's limits on work.
    """
    for proof in certificate.refutations:
        refutation.require_edges(proof, instance)
    edges = _edges(instance)
    instance = without_bands(instance)
    most = prices.most_carried(certificate, instance, Network(instance), Steps(), edges)
    if most > certificate.at_most:
        claimed = words.decimal(certificate.at_most)
        raise RejectedError(f"it claims at most {claimed}, but proves only {words.decimal(most)}")
    return most


def uses_unplaced_bands(instance: Instance, plan: Plan) -> bool:
    """Whether the plan spreads over several spectra, where the instance and its bounds know only one."""
    return not instance.bands and len({lightpath.band for lightpath in plan.lightpaths}) > 1


def _edges(instance: Instance) -> list[int]:
    """The slots at which a band ends. No lightpath lies across one, which `without_bands` forgets."""
    return [band.end for band in instance.bands]


def _in_scope(instance: Instance, certificate: Claim, plan: Plan | None) -> Instance:
    """The part of the instance that the certificate speaks of."""
    if plan is not None:
        return narrowed(
            instance, plan, keep_routes=certificate.keep_routes, carried_only=certificate.carried_only
        )
    if certificate.scope:
        raise RejectedError(f"it holds {certificate.scope}, and no plan was given")
    return instance


def _scope_mismatch(
    certificate: Certificate | Prices, instance: Instance, plan: Plan, allow_blocked: bool, keep_routes: bool
) -> str:
    """Why an accepted bound says nothing about this plan, or nothing if it does."""
    if uses_unplaced_bands(instance, plan):
        return "the bound is for one spectrum, and the plan uses bands that the instance does not place"
    bound = f"the bound of {words.decimal(Fraction(certificate.bound))}"
    if isinstance(certificate, Prices):
        bound += f" on {certificate.objective}"
    flags_needed = []
    if certificate.carried_only and not allow_blocked:
        flags_needed.append("--allow-blocked")
    if certificate.keep_routes and not keep_routes:
        flags_needed.append("--keep-routes")
    if flags_needed:
        return f"{bound} holds {certificate.scope}, so it needs {' and '.join(flags_needed)}"
    counts_the_blocked = isinstance(certificate, Prices) and certificate.objective == "blocked"
    if plan.blocked and not certificate.carried_only and not counts_the_blocked:
        return f"{bound} is for all demands, and the plan blocks some"
    return ""


def _check_alone(plan: Plan, allow_blocked: bool) -> Verdict:
    instance, plan = implied(plan)
    violations = list(coverage.missing(instance, plan, allow_blocked))
    if not allow_blocked:
        violations += _blocked(plan.blocked)
    not_checked = [*WITHOUT_INSTANCE, *plan.caveats]
    if serving.divided(instance, {}, plan):
        not_checked.append("the rates of the carriers, and that there are regenerators where they are joined")
    if plan.certificate is not None or plan.prices:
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
    divided = serving.divided(instance, demands, plan)
    duplicates = list(coverage.once_each(plan, demands, divided))
    span, figures, of_lightpaths = lightpaths.judged(Network(instance), demands, plan, divided)
    verdict = Verdict(
        span=span,
        violations=(*violations, *duplicates, *of_lightpaths),
        carried=len(plan.lightpaths),
        blocked=plan.blocked,
        not_checked=tuple(dict.fromkeys(not_checked)),
        remarks=tuple(dict.fromkeys([*instance.remarks, *remarks.on_instance(instance), *plan.remarks])),
        first_slot=plan.first_slot,
        dates=plan.dates,
        cost=figures.cost,
        km=figures.km,
        slot_hops=figures.slot_hops,
        regenerations=figures.regenerations,
        minimise=objectives.default_order(instance),
    )
    unplaced_bands = set() if instance.bands else {lightpath.band for lightpath in plan.lightpaths}
    other_doubts = []
    if None in unplaced_bands and len(unplaced_bands) > 1:
        other_doubts.append("some lightpaths name a band and others none, so it is not known which meet")
    return doubts.on_plan(verdict, distinct([*instance.unmodelled, *plan.unmodelled]), other_doubts)
