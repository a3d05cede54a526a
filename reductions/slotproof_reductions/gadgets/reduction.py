"""Auditing any PARTITION gadget, the paper's or a user's: small cases, then a proof or a counterexample."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import combinations_with_replacement

from attrs import evolve

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.exhibits import Counterexample
from slotproof_reductions.evidence.inquiry import Claim, Conclusion, Inquiry
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.gadgets import counterexamples, gaps
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.gadgets.witnesses import (
    even_split,
    halves_for,
    partition_from_plan,
    plan_from_partition,
)
from slotproof_verify.plan import Plan

MOST_NUMBERS = 4
LARGEST = 4
EXAMPLE = (1, 1, 2)
SLACK = Fraction(1, 100)
NEARLY_EVEN = (99, 101)

Cases = dict[tuple[int, ...], Plan | None]
"""Lists of numbers, each with a checked plan within the target span if there is one."""


def gadget_claim(gadget: Gadget) -> Claim:
    """The claim that a gadget is a reduction from PARTITION."""
    span = f"{gadget.span} B"
    if gadget.span_slots:
        span += f" {'-' if gadget.span_slots < 0 else '+'} {abs(gadget.span_slots)}"
    return Claim(
        id="gadget",
        statement=f"Gadget {gadget.name} fits within a span of {span} exactly if the numbers, whose "
        "sum is B, split into two equal sums.",
        expected="proved",
        scope="all lists of numbers",
        argument="Z3 is compared with subset sum on small lists. The reduction is then proved if, at every "
        "B, one schedule of the gadget has room for two halves, and none leaves a gap longer than B/2 or "
        "three gaps. Otherwise Z3 searches short lists, of numbers of any size, for the smallest that breaks "
        "it.",
        trusted="Z3; and that items of total B, in at most two gaps of at most B/2, are a partition. A plan "
        "that is shown has passed the checker.",
        settle=partial(audit_gadget, gadget=gadget),
    )


def audit_gadget(inquiry: Inquiry, gadget: Gadget) -> Conclusion:
    """Prove the gadget, refute it with the smallest counterexample, or else check it on short lists."""
    cases = small_cases(inquiry, gadget)
    wrong = [numbers for numbers, plan in cases.items() if (plan is None) != (even_split(numbers) is None)]
    _show_cases(inquiry, cases, len(wrong))
    obstacle = gaps.obstacle(inquiry, gadget, "the gadget")
    if obstacle is None:
        inquiry.require(not wrong, f"Z3 and subset sum agree on {wrong[:1]}")
        _confirm_witness_maps(inquiry, gadget, cases)
        _reject_with_slack(inquiry, gadget)
        return Conclusion("proved")
    inquiry.show(f"The gap argument does not apply: {obstacle}.")
    if (halves := gaps.halves_without_room(inquiry, gadget, "the gadget")) is not None:
        return _refuted(inquiry, gadget, counterexamples.without_room(inquiry, gadget, halves))
    found = counterexamples.smallest(inquiry, gadget)
    if found is not None:
        return _refuted(inquiry, gadget, found)
    inquiry.require(not wrong, f"the search finds the counterexample {wrong[:1]}")
    _reject_with_slack(inquiry, gadget)
    return Conclusion(
        "checked",
        f"all lists of up to {counterexamples.MOST_NUMBERS} numbers, of any size",
        reason="the gap argument does not apply, so longer lists are not settled",
    )


def small_cases(inquiry: Inquiry, gadget: Gadget) -> Cases:
    """Ask Z3 for a plan within the target span, for every short list of small numbers."""
    cases: Cases = {}
    for size in range(1, MOST_NUMBERS + 1):
        for numbers in combinations_with_replacement(range(1, LARGEST + 1), size):
            name = f"numbers {_listed(numbers)}"
            cases[numbers] = replay.plan_within(
                inquiry, name, gadget.instance(numbers), gadget.target(numbers)
            )
    return cases


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))


def _show_cases(inquiry: Inquiry, cases: Cases, wrong: int) -> None:
    odd = sum(sum(c) % 2 for c in cases)
    split = sum(even_split(c) is not None for c in cases)
    how = f"disagrees with subset sum on {wrong} of the" if wrong else "agrees with subset sum on all"
    inquiry.show(
        f"Z3 {how} {len(cases)} multisets of up to {MOST_NUMBERS} numbers from 1 to {LARGEST}: {split} have "
        f"a partition, and {odd} have an odd sum."
    )


def _confirm_witness_maps(inquiry: Inquiry, gadget: Gadget, cases: Cases) -> None:
    @cache
    def plan_for(halves: tuple[int, int]) -> Plan | None:
        name = f"numbers {_listed(halves)}"
        return cases.get(halves) or replay.plan_within(
            inquiry, name, gadget.instance(halves), gadget.target(halves)
        )

    for numbers, plan in cases.items():
        if plan is None:
            continue
        sums = [sum(numbers[i] for i in gap) for gap in partition_from_plan(gadget, numbers, plan)]
        inquiry.require(sums == [sum(numbers) // 2] * 2, f"Z3's plan for {numbers} gives a partition")
        for_halves = plan_for(halves_for(gadget, numbers))
        made = plan_from_partition(gadget, numbers, even_split(numbers) or (), for_halves)
        instance = gadget.instance(numbers)
        span = replay.checked_span(inquiry, instance, made)
        inquiry.require(span <= gadget.target(numbers), f"the partition of {numbers} gives a short plan")
        if numbers == EXAMPLE:
            inquiry.show(
                f"A plan for the numbers {_listed(numbers)}, of span {span}:", *picture(instance, made)
            )


def _reject_with_slack(inquiry: Inquiry, gadget: Gadget) -> None:
    """The negative controls. Any gadget with room for two halves is broken by a longer span."""
    loose = evolve(gadget, span=gadget.span + SLACK)
    label = f"the gadget with its span raised by {SLACK} B"
    script, exception = gaps.long_gap(loose)
    inquiry.control(f"{label}: a gap longer than B/2", script.plus(exception))
    script, exception = counterexamples.uneven_fit(loose, len(NEARLY_EVEN))
    inquiry.control(f"{label}: two unequal numbers", script.plus(exception))
    plan = replay.plan_within(inquiry, label, loose.instance(NEARLY_EVEN), loose.target(NEARLY_EVEN))
    inquiry.rejects(plan is not None, f"{label}, on the numbers {_listed(NEARLY_EVEN)}")


def _refuted(inquiry: Inquiry, gadget: Gadget, found: Counterexample) -> Conclusion:
    noun = "numbers" if len(found.numbers) > 1 else "number"
    numbers = f"the {noun} {_listed(found.numbers)}"
    if found.splits_evenly:
        reason = f"{numbers} split evenly, but Z3 finds no plan within the target span of {found.target}"
        caption = f"A shortest plan, of span {found.span}:"
    else:
        reason = f"{numbers} cannot be split evenly, but a plan fits within the target span of {found.target}"
        caption = f"The offending plan, of span {found.span}:"
    scale = gadget.scale(found.numbers)
    if scale > 1:
        inquiry.show(
            f"The items a1, a2, ... are the numbers times {scale}, to make each width whole and positive."
        )
    inquiry.show(caption, *picture(found.instance, found.plan))
    return Conclusion("refuted", numbers, reason=reason, counterexample=found)
