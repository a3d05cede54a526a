"""The inequalities behind three kinds of certificate, on the checker's own functions."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.symbolic_plans import (
    SPAN,
    beats,
    meets,
    with_symbols,
    with_valid_plan,
)
from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import clockwise, ring_links
from slotproof_reductions.smt.smtlib import Script, total
from slotproof_verify import checker
from slotproof_verify.bounds import demand_weights, weighing
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Certificate, Clique, DemandWeight, DemandWeights
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network

MOST_ON_AN_ARC = 3
MOST_RANGES = 2
FIVE_CYCLE = ("12", "23", "34", "45", "51")
BEYOND = (
    "Z3 and the tracer; and tests, for other networks and for the rounding of a bound to the widths' gcd."
)


def prove_bound(
    tracer: Tracer, shape: Instance, certificate: Certificate, pinned: Collection[int] = (), ranges: int = 0
) -> None:
    """No valid plan is shorter than what the checker's replay of this certificate returns."""
    instance = with_symbols(tracer, shape, pinned=pinned, ranges=ranges)

    def replay() -> Any:
        try:
            return checker.PROOFS[type(certificate)](certificate, instance, Network(instance), Steps())
        except RejectedError:
            return 0

    trace = tracer.trace(replay)
    script = with_valid_plan(tracer.script, shape, instance)
    prove_traced(
        tracer.inquiry, "a plan below the bound", script, trace, beats, ("a plan at the bound", meets)
    )


def _shape(size: int, *classes: str) -> Instance:
    return clockwise(size, [(links, 1) for links in classes])


def _prove_room(inquiry: Inquiry, count: int, ranges: int) -> None:
    shape = _shape(3, *["1"] * count)
    tracer = Tracer(inquiry)
    instance = with_symbols(tracer, shape, ranges=ranges)
    span = tracer.integer("limit", 0)
    needed = total(f"(+ {d.width} {instance.guard})" for d in instance.demands)
    room: Callable[[Any], Any] = partial(
        weighing.room, unusable=instance.links[0].unusable, guard=instance.guard
    )
    trace = tracer.trace(lambda: room(span))
    script = with_valid_plan(tracer.script, shape, instance)
    prove_traced(
        inquiry,
        f"{count} lightpaths beside {ranges} ranges that exceed the room",
        script.plus(f"(<= {SPAN} {span})"),
        trace,
        lambda free: f"(> {needed} {term(free)})",
        ("lightpaths that fill the room", lambda free: f"(>= {needed} {term(free)})"),
    )
    if count == 1:
        prove_traced(
            inquiry,
            f"room beside {ranges} ranges that falls as the span grows",
            tracer.script,
            tracer.trace(lambda: room(span + 1) - room(span)),
            lambda gain: f"(< {term(gain)} 0)",
            ("room that grows by less than 2", lambda gain: f"(< {term(gain)} 2)"),
        )


def _prove_weighted_sum(inquiry: Inquiry) -> None:
    """One arc at a time: weighted loads that fit so far still fit with the next arc added."""
    script = Script("Real", logic="QF_NRA")
    for name in ("load_so_far", "room_so_far", "load", "room", "weight"):
        script.declare(name)
    script.add("(<= load_so_far room_so_far)", "(<= load room)")
    over = "(> (+ load_so_far (* weight load)) (+ room_so_far (* weight room)))"
    inquiry.prove("weighted load above weighted room", script.plus("(>= weight 0)"), over)
    inquiry.control("the same, with a negative weight", script.plus(over))


@claim(
    "bound-link-weights",
    "proved",
    statement="On each arc the widths, each with a guard band, fit in the room that the checker computes; so "
    "does any weighted sum over arcs.",
    scope=f"all integers; {MOST_ON_AN_ARC} lightpaths, {MOST_RANGES} ranges an arc",
    argument="The function `room` runs on a symbolic span, guard band and unusable ranges. Z3 finds no valid "
    "plan that exceeds it, and no span at which it falls, which the checker's bisection needs. Adding one "
    "more arc with a weight of 0 or more keeps the inequality.",
    trusted=f"{BEYOND} Also the search for each demand's cheapest route, and the bisection.",
)
def weighted_links(inquiry: Inquiry) -> None:
    for count in range(1, MOST_ON_AN_ARC + 1):
        for ranges in range(MOST_RANGES + 1):
            _prove_room(inquiry, count, ranges)
    _prove_weighted_sum(inquiry)
    inquiry.show(f"Proved for 1 to {MOST_ON_AN_ARC} lightpaths beside 0 to {MOST_RANGES} unusable ranges.")


@claim(
    "bound-clique",
    "proved",
    statement="No valid plan is shorter than the bound that the checker computes from a clique.",
    scope="all integers; 4 demands, up to 2 pinned",
    argument="The checker's replay runs on symbolic widths, pins and guard band, for four routes of a 5-ring "
    "that meet pairwise but have no link in common. Z3 finds no valid plan below its result.",
    trusted=BEYOND,
)
def clique(inquiry: Inquiry) -> None:
    shape = _shape(5, "123", "234", "345", "451")
    for pins in range(3):
        prove_bound(Tracer(inquiry), shape, Clique(0, [demand.id for demand in shape.demands]), range(pins))
    inquiry.show("Proved for the routes 123, 234, 345 and 451, with 0, 1 and 2 of them pinned.")


def _prove_cap(inquiry: Inquiry) -> None:
    tracer = Tracer(inquiry)
    weights = [tracer.integer(f"weight{links}", 1) for links in FIVE_CYCLE]
    bits = [sum(1 << int(link) for link in links) for links in FIVE_CYCLE]
    trace = tracer.trace(lambda: demand_weights.heaviest_slot(weights, [[arcs] for arcs in bits], Steps()))
    script = tracer.script
    here = [script.declare(f"in_slot{links}", "Bool") for links in FIVE_CYCLE]
    script.add(
        *(f"(not (and {here[a]} {here[b]}))" for a, b in combinations(range(5), 2) if bits[a] & bits[b])
    )
    shared = total(f"(ite {present} {weight} 0)" for present, weight in zip(here, weights, strict=True))
    control = "a slot at the cap", lambda cap: f"(>= {shared} {term(cap)})"
    prove_traced(
        inquiry, "a slot above the cap", script, trace, lambda cap: f"(> {shared} {term(cap)})", control
    )


@claim(
    "bound-demand-weights",
    "proved",
    statement="No valid plan is shorter than the bound that the checker computes from weights on demands.",
    scope="all integers; 5 fixed demands, or 3 free",
    argument="The checker's replay runs on symbolic widths and guard band: for the five two-link routes of a "
    "5-ring, under equal and unequal weights, and for three demands with two routes each. Z3 finds no valid "
    "plan below its result. On the 5-ring, no slot outweighs the cap that it finds, for any weights.",
    trusted=BEYOND,
)
def weighted_demands(inquiry: Inquiry) -> None:
    cycle = _shape(5, *FIVE_CYCLE)
    free = Instance(ring_links(3), [Demand(d, 1, 2, 1) for d in "xyz"])
    for shape, weights, cap in (
        (cycle, (1, 1, 1, 1, 1), 2),
        (cycle, (3, 2, 1, 1, 2), 4),
        (free, (1, 1, 1), 2),
    ):
        entries = [DemandWeight(d.id, weight) for d, weight in zip(shape.demands, weights, strict=True)]
        prove_bound(Tracer(inquiry), shape, DemandWeights(0, entries, cap))
        inquiry.show(f"Proved for the weights {', '.join(map(str, weights))} and the cap {cap}.")
    _prove_cap(inquiry)
