"""The smallest list of numbers on which a reduction fails: fewest numbers, least sum, then least first."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.exhibits import Counterexample
from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.gadgets import gaps
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.gadgets.witnesses import HALVES, even_split
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import Model, Script, all_of, total, whole_multiples

MOST_NUMBERS = 5


def without_room(inquiry: Inquiry, gadget: Gadget) -> Counterexample:
    """For a gadget with no room for two halves. No single number fits either, so 1, 1 is the smallest."""
    instance = gadget.instance(HALVES)
    target = gadget.target(HALVES)
    plan, span = replay.best_plan(inquiry, "numbers 1, 1", instance)
    inquiry.require(span > target, "the numbers 1, 1 have no plan within the target")
    return Counterexample(
        numbers=HALVES, splits_evenly=True, target=target, span=span, instance=instance, plan=plan
    )


def _uneven(widths: Sequence[str]) -> str:
    """The widths are in order, and no subset of them is half of their sum."""
    facts = [f"(<= {low} {high})" for low, high in pairwise(widths)]
    for size in range(1, len(widths) // 2 + 1):
        for side in combinations(widths, size):
            other_side = [width for width in widths if width not in side]
            facts.append(f"(distinct {total(side)} {total(other_side)})")
    return all_of(facts)


def uneven_fit(gadget: Gadget, count: int) -> tuple[Script, str]:
    """Items of any real widths in the gadget; and that they add up to B, yet do not split evenly."""
    script, _, items = gaps.with_probes(gadget, count)
    widths = [item.width for item in items]
    return script, all_of([f"(= {total(widths)} 2)", _uneven(widths)])


def smallest(inquiry: Inquiry, gadget: Gadget) -> Counterexample | None:
    """Numbers that fit without splitting evenly. None if no list of up to `MOST_NUMBERS` does."""
    for count in range(1, MOST_NUMBERS + 1):
        name = f"a list of {count} that fits without a partition"
        model = inquiry.attempt(name, *uneven_fit(gadget, count))
        if model is not None:
            widths = [model[gaps.probe_width(index)] for index in range(count)]
            return _replayed(inquiry, gadget, _shrunk(inquiry, gadget, whole_multiples(widths)))
    return None


def _shrunk(inquiry: Inquiry, gadget: Gadget, numbers: list[int]) -> tuple[int, ...]:
    """Bisect on the sum, then on each number in turn. Slots are cut finer, so that any sum will do."""
    script = Script("Int")
    names = [script.declare(f"number{index}") for index in range(len(numbers))]
    script.add(f"(<= 1 {names[0]})", _uneven(names))
    whole = script.define(total(names))

    def times(share: Fraction) -> str:
        return f"(* {int(share * gadget.unit)} {whole})"

    *blocks, item = packing.blocks_of(gadget.instance([1]))
    tasks = [b._replace(width=times(task.width)) for b, task in zip(blocks, gadget.tasks, strict=True)]
    items = [item._replace(name=name, width=f"(* {gadget.unit} {name})") for name in names]
    packing.pack(script, [*tasks, *items], times(gadget.span))

    best: Model = dict(zip(names, map(Fraction, numbers), strict=True))
    best[whole] = Fraction(sum(numbers))
    for name in (whole, *names[:-1]):
        low = 1
        while low < best[name]:
            limit = min(2 * low, (low + int(best[name]) - 1) // 2)
            model = inquiry.ask("a smaller counterexample", script.plus(f"(<= {name} {limit})"))
            if model is None:
                low = limit + 1
            else:
                best = model
        script.add(f"(= {name} {low})")
    return tuple(int(best[name]) for name in names)


def _replayed(inquiry: Inquiry, gadget: Gadget, numbers: tuple[int, ...]) -> Counterexample:
    """Subset sum and the checker confirm it, so that a refutation does not rest on Z3."""
    instance = gadget.instance(numbers)
    target = gadget.target(numbers)
    inquiry.require(even_split(numbers) is None, f"{numbers} has no partition")
    plan = replay.plan_within(inquiry, "the counterexample", instance, target)
    if plan is None:
        raise StepFailedError(f"Z3 finds no plan for its own counterexample {numbers}")
    span = replay.checked_span(inquiry, instance, plan)
    return Counterexample(
        numbers=numbers, splits_evenly=False, target=target, span=span, instance=instance, plan=plan
    )
