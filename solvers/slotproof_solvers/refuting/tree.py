"""Proofs as the search builds them, and as the certificate holds them."""

from collections.abc import Sequence
from typing import NamedTuple

from slotproof_solvers.refuting.items import Item
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Workload
from slotproof_verify.certificates import Refutation, Step


class Proof(NamedTuple):
    """A step, with the proofs of its two cases if it is a branch. Numbers are of items and processors."""

    step: Step
    cases: "tuple[Proof, ...]" = ()


class ClosedError(Exception):
    """No schedule is left. `needs` has a bit for each item, then for each assumption, that the proof uses."""

    def __init__(self, proof: Proof, needs: int) -> None:
        self.proof = proof
        self.needs = needs


# For each rule, the places in a step that hold items, and those that hold processors.
_NONE, _FIRST, _SECOND, _ALL, _ODD = slice(0), slice(1, 2), slice(2, 3), slice(1, None), slice(1, None, 2)
_PLACES = {
    "holds": (_FIRST, _SECOND),
    "below": (_ALL, _NONE),
    "start": (_FIRST, _NONE),
    "empty": (_NONE, _NONE),
    "unusable": (_FIRST, _SECOND),
    "disjoint": (_ALL, _NONE),
    "clique": (_ALL, _NONE),
    "demand-weights": (_ODD, _NONE),
    "link-weights": (_NONE, _ODD),
}


def refutation(closed: ClosedError, items: Sequence[Item], workload: Workload, horizon: int) -> Refutation:
    """The certificate, over just the demands that the proof uses."""
    position = {item: place for place, item in enumerate(set_bits(closed.needs))}
    processors: dict[int, int] = {}
    steps, pending = [], [closed.proof]
    while pending:
        step, cases = pending.pop()
        pending += reversed(cases)
        (of_items, of_processors) = _PLACES[step[0]]
        numbers = [0, *step[1:]]
        numbers[of_items] = [position[item] for item in numbers[of_items]]
        numbers[of_processors] = [processors.setdefault(p, len(processors)) for p in numbers[of_processors]]
        steps.append((step[0], *numbers[1:]))
    arcs = [workload.network.arcs[processor] for processor in processors]
    names = [(arc.tail, arc.head, *([] if arc.link.id is None else [arc.link.id])) for arc in arcs]
    demands = [workload.tasks[items[item].task].demand.id for item in position]
    return Refutation(0, horizon - workload.guard, demands, names, steps)
