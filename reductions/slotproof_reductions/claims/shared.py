"""Steps and words that several claims have in common."""

from collections.abc import Iterable
from fractions import Fraction

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.ratios import entry_runs
from slotproof_reductions.ratios.layout_ratio import Cap, layout_lines, prove_ratio
from slotproof_solvers.rings.layouts import Algorithm
from slotproof_verify.model import Instance

BY_LOAD = "Z3, and that no plan is shorter than the load of a link."
BY_COVER = "Z3, and that a chain which k links cover weighs at most k times the load."

WORST_SCALE = 10_000
PAPERS_METHODS = {3: "ring3", 4: "ring4", 5: "ring5", 6: "two-part", 7: "two-part"}
"""What method `paper` must match on shortest routes, by the number of nodes."""


def prove_method(
    inquiry: Inquiry, method: str, ratio: Fraction | int, algorithm: Algorithm, caps: Iterable[Cap] = ()
) -> None:
    """Prove a ratio of an algorithm, and hold the method to it: on its worst widths, and on varied rings."""
    inquiry.require(algorithm.ratio == ratio, f"the solver's ratio for N={algorithm.size} is the claim's")
    worst = prove_ratio(inquiry, algorithm, caps)
    size = algorithm.size
    # An empty class would be skipped, which can shorten the span. So each gets a sliver.
    slivered = [(links, 1 + int(WORST_SCALE * width)) for links, width in worst.items()]
    instances = [clockwise(size, slivered), *entry_runs.varied_for(algorithm, free=method == "two-phase")]
    proved_end = entry_runs.layout_end(algorithm)
    for instance in instances:
        entry_runs.require_kept(inquiry, method, instance, [ratio], proved_end, to_load=algorithm.to_load)
    if method == PAPERS_METHODS.get(size) or method == "two-phase":
        entry_runs.require_kept(inquiry, "paper", instances[0], [ratio], proved_end)


def prove_all(inquiry: Inquiry, method: str, ratio: Fraction | int, *algorithms: Algorithm) -> None:
    """Prove the method for each algorithm, and show the orders and a schedule for the first."""
    for algorithm in algorithms:
        prove_method(inquiry, method, ratio, algorithm)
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
