"""Steps and words that several claims have in common."""

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.ratios.layout_ratio import layout_lines, prove_ratio
from slotproof_solvers.rings.layouts import Algorithm
from slotproof_verify.model import Instance

BY_LOAD = "Z3, and that no plan is shorter than the load of a link."
BY_COVER = "Z3, and that a chain which k links cover weighs at most k times the load."


def prove_all(inquiry: Inquiry, method: str, *algorithms: Algorithm) -> None:
    """Prove each ratio, and show the orders and a schedule for the first."""
    for algorithm in algorithms:
        prove_ratio(inquiry, algorithm)
        inquiry.show(*layout_lines(algorithm))
    size = algorithms[0].size
    classes = algorithms[0].classes
    widths = [1 + index % 3 if len(classes) <= 8 else 1 for index in range(len(classes))]
    show_run(inquiry, method, clockwise(size, zip(classes, widths, strict=True)))


def show_run(inquiry: Inquiry, method: str, instance: Instance) -> None:
    """Run a method on an instance, have its plan checked, and add a picture of it to the evidence."""
    plan, span = replay.run_method(inquiry, method, instance)
    load = replay.certified_load(inquiry, instance)
    inquiry.show(
        f"An example from method {method}, with span {span} and load {load}:", *picture(instance, plan)
    )
