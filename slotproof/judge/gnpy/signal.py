"""A verdict on signal quality: GNPy sends each request's signal along the route that a plan gives it."""

from collections.abc import Mapping
from threading import Event

from attrs import evolve

from slotproof.formats.common.reading import reading_of
from slotproof.formats.gnpy import common
from slotproof.formats.gnpy.carried import Carried
from slotproof.formats.gnpy.orders import Order
from slotproof.formats.gnpy.services import Services
from slotproof.judge.gnpy.engine import Outcome
from slotproof.judge.gnpy.simulator import Simulator, UnansweredError, services_for_gnpy, simulating
from slotproof_verify import doubts
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count
from slotproof_verify.verdict import Verdict, Violation

Signals = Mapping[str, tuple[str | None, Outcome]]
"""For each group of requests by its id, the mode in which GNPy tried it, and the outcome."""

_SETTLED = (common.QUALITY, "the rate and the reach of the plan's transceivers")
"""How those notes on what was not checked begin that GNPy's word settles."""


def with_signal_quality(verdict: Verdict, instance: Instance | None, plan: Plan) -> tuple[Verdict, Plan]:
    """The verdict once GNPy has judged each route, and the plan with GNPy's modes and margins.

    Raises:
        InputError: The instance is not GNPy's, GNPy is missing, or it cannot use a file.
    """
    services = services_for_gnpy(instance)
    assert instance is not None
    carried = services.carried(instance, plan, services.settlement.modes if services.settlement else None)
    with simulating(services, Event()) as gnpy:
        try:
            signals = {
                order.group.id: _signal(order, carried, services, gnpy)
                for order in carried.orders
                if order.group.id in carried.routes
            }
        except UnansweredError as why:
            return unconfirmed(verdict, str(why)), plan
    refusals = [
        Violation("signal", f"GNPy refuses {label}{refusal_words(mode, outcome)}", (label,))
        for label, (mode, outcome) in signals.items()
        if outcome.refusal
    ]
    verdict = doubts.with_further_violations(verdict, refusals)
    return confirmed(verdict, carried, signals, gnpy.version), with_signals(plan, carried, signals)


def _signal(
    order: Order, carried: Carried, services: Services, gnpy: Simulator
) -> tuple[str | None, Outcome]:
    """Where neither the request nor the plan names a mode, any will do whose channels the plan holds."""
    group, lines = order.group, carried.routes[order.group.id]
    if order.mode is not None:
        modes = [order.mode]
    else:
        held = sum(share.width for share in order.shares.values())
        modes = services.modes_for(group.requests, within_slots=held)
    found: tuple[str | None, Outcome] = (None, Outcome("no mode fits its spacing and its slots"))
    for mode in modes:
        found = mode, gnpy.outcome(group.requests, mode, lines)
        if not found[1].refusal:
            break
    return found


def refusal_words(mode: str | None, outcome: Outcome) -> str:
    """What follows "GNPy refuses ID"."""
    if outcome.margin_db is None or outcome.margin_db >= 0:
        why = outcome.refusal
    elif outcome.margin_db == -float("inf"):
        why = "its dispersion, PMD, PDL or power is outside what the receiver bears"
    else:
        why = f"its signal is {max(-outcome.margin_db, 0.01):.2f} dB short"
    return f" in {mode!r}: {why}" if mode else f": {why}"


def confirmed(verdict: Verdict, carried: Carried, signals: Signals, version: str) -> Verdict:
    """The verdict with what GNPy has confirmed, in place of the note that signal quality was not checked."""
    sizes = {order.group.id: len(order.group.requests) for order in carried.orders}
    passed = {label: outcome for label, (_, outcome) in signals.items() if not outcome.refusal}
    margins = [(each.margin_db, label) for label, each in passed.items() if each.margin_db is not None]
    remark = (
        f"GNPy {version} confirms the signal of {count(sum(sizes[label] for label in passed), 'request')}"
    )
    if margins:
        least, label = min(margins)
        remark += f"; the least margin is {least:.2f} dB, of request {label}"
    # A lightpath on no route of the network has no signal to judge.
    is_whole = all(order.group.id in signals for order in carried.orders if order.group.lightpaths)
    not_checked = tuple(note for note in verdict.not_checked if not (is_whole and note.startswith(_SETTLED)))
    return evolve(verdict, remarks=(*verdict.remarks, remark), not_checked=not_checked)


def unconfirmed(verdict: Verdict, why: str) -> Verdict:
    """The verdict with "valid" withdrawn, since GNPy was asked for and has not confirmed the plan."""
    doubt = f"GNPy has not confirmed this plan, since {why}"
    if verdict.violations:
        return evolve(verdict, not_checked=(*verdict.not_checked, doubt))
    return evolve(verdict, undecided=(*verdict.undecided, doubt), in_doubt=True)


def with_signals(plan: Plan, carried: Carried, signals: Signals) -> Plan:
    """The plan with each lightpath's mode named, and with the margins that GNPy found, for reports."""
    of_label = {
        path.demand: signals[order.group.id]
        for order in carried.orders
        if order.group.id in signals
        for path in order.group.lightpaths.values()
    }
    lightpaths = [
        evolve(path, transceiver=of_label[path.demand][0]) if path.demand in of_label else path
        for path in plan.lightpaths
    ]
    margins = {
        label: outcome.margin_db
        for label, (_, outcome) in of_label.items()
        if outcome.margin_db is not None and abs(outcome.margin_db) < float("inf")
    }
    return evolve(plan, lightpaths=lightpaths, reading=evolve(reading_of(plan), margins_db=margins))
