"""The smallest list of numbers on which a reduction fails: fewest numbers, least sum, then least first.

Where a gadget has constants, only lists that the builder does not multiply are searched. Any other list gives
the instance of one of those.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.exhibits import Counterexample
from slotproof_reductions.evidence.inquiry import Inquiry, StepFailedError
from slotproof_reductions.gadgets import gaps, scaling
from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.gadgets.witnesses import even_split
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import Model, Script, all_of, total, whole_multiples

MOST_NUMBERS = 5


def without_room(inquiry: Inquiry, gadget: Gadget, halves: tuple[int, int]) -> Counterexample:
    """For a gadget that has no room for these two halves, which are the least such.

    If it scales, it has none for any, so no single number fits either and they are the smallest list. With
    constants, one number or two unequal ones may fit at another B.
    """
    for count in () if gadget.scales else (1, 2):
        script, exception = uneven_fit(gadget, count)
        model = inquiry.ask(f"a list of {count} that fits without a partition", script.plus(exception))
        if model is not None:
            numbers = _shrunk(inquiry, gadget, _numbers_in(model, gadget, count))
            if count == 1 or sum(numbers) < sum(halves):
                return _replayed(inquiry, gadget, numbers)
    instance = gadget.instance(halves)
    target = gadget.target(halves)
    named = f"numbers {halves[0]}, {halves[1]}"
    plan, span = replay.best_plan(inquiry, named, instance)
    inquiry.require(span > target, f"the {named} have no plan within the target")
    return Counterexample(
        numbers=halves, splits_evenly=True, target=target, span=span, instance=instance, plan=plan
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
    """Items of any widths in the gadget; and that they add up to B, yet do not split evenly."""
    script, _, items = gaps.with_probes(gadget, count)
    widths = [item.width for item in items]
    return script, all_of([f"(= {total(widths)} {scaling.term(gadget, 1)})", _uneven(widths)])


def smallest(inquiry: Inquiry, gadget: Gadget) -> Counterexample | None:
    """Numbers that fit without splitting evenly. None if no list of up to `MOST_NUMBERS` does."""
    for count in range(1, MOST_NUMBERS + 1):
        name = f"a list of {count} that fits without a partition"
        model = inquiry.attempt(name, *uneven_fit(gadget, count))
        if model is not None:
            return _replayed(inquiry, gadget, _shrunk(inquiry, gadget, _numbers_in(model, gadget, count)))
    return None


def _numbers_in(model: Model, gadget: Gadget, count: int) -> list[int]:
    """The whole numbers that a model of `uneven_fit` stands for."""
    widths = [model[gaps.probe_width(index)] for index in range(count)]
    return whole_multiples(widths) if gadget.scales else [int(width) for width in widths]


def _whole_fit(gadget: Gadget, count: int) -> tuple[Script, list[str], str]:
    """As `uneven_fit`, for whole numbers: the script, their names, and the name of their sum."""
    if not gadget.scales:
        script, exception = uneven_fit(gadget, count)
        names = [gaps.probe_width(index) for index in range(count)]
        script.add(exception)
        return script, names, script.define(total(names))

    # Slots are cut finer, so that any sum will do.
    script = Script("Int")
    names = [script.declare(f"number{index}") for index in range(count)]
    script.add(f"(<= 1 {names[0]})", _uneven(names))
    whole = script.define(total(names))

    def times(share: Fraction) -> str:
        return f"(* {int(share * gadget.unit)} {whole})"

    *blocks, item = packing.blocks_of(gadget.instance([1]))
    tasks = [b._replace(width=times(task.width)) for b, task in zip(blocks, gadget.tasks, strict=True)]
    items = [item._replace(name=name, width=f"(* {gadget.unit} {name})") for name in names]
    return packing.pack(script, [*tasks, *items], times(gadget.span)), names, whole


def _shrunk(inquiry: Inquiry, gadget: Gadget, numbers: list[int]) -> tuple[int, ...]:
    """Bisect on the sum, then on each number in turn."""
    script, names, whole = _whole_fit(gadget, len(numbers))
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
