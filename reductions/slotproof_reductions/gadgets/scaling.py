"""A gadget's widths as terms, such that one query covers every B.

Without constants a gadget scales with B. So B/2 is taken as 1, and starts are real numbers. A constant does
not scale. With one, B is a symbol for any sum that the builder can give, and starts are whole slots.
"""

from fractions import Fraction

from slotproof_reductions.gadgets.definition import Gadget
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.packing import Block
from slotproof_reductions.smt.smtlib import Script, number

UNITS = "units_in_B"
"""With constants, B is this many times the gadget's unit."""
HALF = Fraction(1, 2)


def any_sum(gadget: Gadget) -> Script:
    """A script in which `term` speaks of every B."""
    if gadget.scales:
        return Script("Real")
    script = Script("Int")
    script.add(f"(<= {gadget.least_sum // gadget.unit} {script.declare(UNITS)})")
    return script


def term(gadget: Gadget, share: Fraction | int, slots: int = 0) -> str:
    """The term for a share of B, plus some slots."""
    if gadget.scales:
        return number(2 * share)
    return f"({'-' if slots < 0 else '+'} (* {int(share * gadget.unit)} {UNITS}) {abs(slots)})"


def span(gadget: Gadget) -> str:
    """The term for the target span."""
    return term(gadget, gadget.span, gadget.span_slots)


def blocks(gadget: Gadget) -> tuple[list[Block], Block]:
    """The blocks of the tasks, and one for an item, whose name and width are still to be given."""
    *fixed, item = packing.blocks_of(gadget.instance([1]))
    widths = [term(gadget, task.width, task.slots) for task in gadget.tasks]
    return [block._replace(width=width) for block, width in zip(fixed, widths, strict=True)], item
