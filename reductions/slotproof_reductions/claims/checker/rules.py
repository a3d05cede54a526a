"""The checker's tests on intervals, against the definition that speaks of single slots."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term, with_fields
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.smt.smtlib import Script, all_of, any_of
from slotproof_verify import checker, intervals
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.verdict import Verdict

ON_ONE_LINK = 3
RANGES = 2
BEYOND = "Z3 and the tracer; and tests, for more lightpaths or links, and for slots given as lists."

Slots = tuple[Any, Any]


def _holds(slots: Slots, slot: str) -> str:
    return f"(and (<= {slots[0]} {slot}) (< {slot} {slots[1]}))"


def share_a_slot(first: Slots, second: Slots) -> str:
    """The definition of overlap: some slot lies in both ranges."""
    return f"(exists ((slot Int)) (and {_holds(first, 'slot')} {_holds(second, 'slot')}))"


def come_within(distance: Any, first: Slots, second: Slots) -> str:
    """The definition of being too close: the ranges hold slots at most `distance` apart."""
    near = f"(<= (- {distance}) (- slot other) {distance})"
    return f"(exists ((slot Int) (other Int)) (and {_holds(first, 'slot')} {_holds(second, 'other')} {near}))"


def _quantified(inquiry: Inquiry) -> Tracer:
    return Tracer(inquiry, Script("Int", logic="LIA"))


def on_one_link(tracer: Tracer, count: int, least_start: int | None) -> tuple[Instance, Plan, list[Slots]]:
    """Demands on one link, each with a lightpath of any start and width."""
    names = [f"d{index}" for index in range(count)]
    paths = [
        with_fields(
            Lightpath(name, ["X", "Y"], 0),
            start=tracer.integer(f"start_{name}", least_start),
            width=tracer.integer(f"width_{name}", 1),
        )
        for name in names
    ]
    slots: list[Slots] = [(path.start, path.start + path.width) for path in paths]  # type: ignore[operator]
    return Instance([Link("X", "Y")], [Demand(name, "X", "Y", 1) for name in names]), Plan(paths), slots


def _prove_test(
    tracer: Tracer, test: Callable[..., Any], *definitions: Callable[[Slots, Slots], str]
) -> None:
    """The test equals the first definition, and not the second."""
    _, _, (first, second) = on_one_link(tracer, 2, None)
    right, wrong = (definition(first, second) for definition in definitions)
    prove_traced(
        tracer.inquiry,
        "the test on intervals differs from the definition",
        tracer.script,
        tracer.trace(lambda: bool(test(first, second))),
        partial(differs, right),
        ("it differs from a definition that is off by one", partial(differs, wrong)),
    )


def differs(definition: str, answer: bool) -> str:
    """The formula that a definition disagrees with the checker's answer."""
    return f"(not {definition})" if answer else definition


def prove_rule(tracer: Tracer, instance: Instance, plan: Plan, rules: set[str], *broken: str) -> None:
    """Prove that `check` rejects a plan exactly if a definition does, and otherwise gives its span.

    Args:
        tracer: The tracer whose symbols are in the instance and the plan.
        instance: The instance.
        plan: The plan.
        rules: The only rules that a rejection may name.
        broken: Two formulas: the definition of a broken rule, and one that is off by one, as the control.
    """
    trace = tracer.trace(lambda: checker.check(instance, plan))
    right, wrong = (tracer.script.define(definition, "Bool") for definition in broken)
    ends = [f"(+ {path.start} {path.width})" for path in plan.lightpaths]

    def misjudged(verdict: Verdict) -> str:
        if not verdict.valid:
            names_other_rules = any(violation.rule not in rules for violation in verdict.violations)
            return "true" if names_other_rules else f"(not {right})"
        span = term(verdict.span)
        too_low = [f"(< {span} {end})" for end in ends]
        too_high = all_of(f"(> {span} {end})" for end in ends)
        return any_of([right, *too_low, too_high])

    control = "it differs from a definition that is off by one", lambda v: differs(wrong, not v.valid)
    prove_traced(
        tracer.inquiry,
        "the verdict or the span differs from the definition",
        tracer.script,
        trace,
        misjudged,
        control,
    )
    tracer.inquiry.show(f"All {trace.ways:,} paths through the function check were followed.")


def _some_pair(tracer: Tracer, slots: Sequence[Slots], test: Callable[[Slots, Slots], Any]) -> str:
    """By a test already proved equal to its definition, which spares Z3 the quantifiers."""
    pairs = list(combinations(slots, 2))
    trace = tracer.trace(lambda: any(test(*pair) for pair in pairs))
    return trace.can_give(lambda answer: str(answer).lower())


@claim(
    "checker-overlap",
    "proved",
    statement="The checker finds an overlap exactly if two lightpaths on a link hold the same slot.",
    scope=f"all integers; {ON_ONE_LINK} lightpaths on a link",
    argument="The function `overlaps` runs on symbols, and Z3 finds no case where it differs from the "
    "definition. Then all of `check` runs on symbolic starts and widths, so its sort and sweep are covered, "
    "and so is the span that it reports.",
    trusted=BEYOND,
)
def overlap(inquiry: Inquiry) -> None:
    _prove_test(_quantified(inquiry), intervals.overlaps, share_a_slot, partial(come_within, 1))
    tracer = Tracer(inquiry)
    instance, plan, slots = on_one_link(tracer, ON_ONE_LINK, 0)
    tests = intervals.overlaps, partial(intervals.too_close, guard=1)
    prove_rule(tracer, instance, plan, {"overlap"}, *(_some_pair(tracer, slots, test) for test in tests))


@claim(
    "checker-guard",
    "proved",
    statement="With a guard band g, the checker rejects two lightpaths on a link exactly if they hold "
    "slots at most g apart.",
    scope=f"all integers; {ON_ONE_LINK} lightpaths on a link",
    argument="As for overlap, with `too_close` and then `check`, and with the guard band a symbol too.",
    trusted=BEYOND,
)
def guard(inquiry: Inquiry) -> None:
    tracer = _quantified(inquiry)
    band = tracer.integer("guard", 0)
    test = partial(intervals.too_close, guard=band)
    _prove_test(tracer, test, partial(come_within, band), partial(come_within, band + 1))
    tracer = Tracer(inquiry)
    band = tracer.integer("guard", 1)
    instance, plan, slots = on_one_link(tracer, ON_ONE_LINK, 0)
    broken = (_some_pair(tracer, slots, partial(intervals.too_close, guard=g)) for g in (band, band + 1))
    prove_rule(tracer, with_fields(instance, guard=band), plan, {"overlap", "guard"}, *broken)


@claim(
    "checker-range",
    "proved",
    statement="The checker finds a lightpath out of range exactly if one of its slots is negative, past the "
    "capacity, or unusable.",
    scope=f"all integers; up to {RANGES} unusable ranges",
    argument="All of `check` runs on a symbolic start, width, capacity and ranges, with its binary search.",
    trusted="Z3 and the tracer; that the model sorts and merges ranges; and tests, for more of them.",
)
def in_range(inquiry: Inquiry) -> None:
    for count in range(RANGES + 1):
        tracer = _quantified(inquiry)
        instance, plan, (slots,) = on_one_link(tracer, 1, None)
        capacity = tracer.integer("capacity", 1)
        ranges = tracer.ranges(count)
        barred = ["(< slot 0)", *(_holds(unusable, "slot") for unusable in ranges)]
        broken = (
            f"(exists ((slot Int)) (and {_holds(slots, 'slot')} {any_of([*barred, past])}))"
            for past in (f"(>= slot {capacity})", f"(> slot {capacity})")
        )
        links = (with_fields(instance.links[0], unusable=ranges),)
        prove_rule(tracer, with_fields(instance, capacity=capacity, links=links), plan, {"range"}, *broken)
