"""Proofs as the search builds them, and as the certificate holds them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from slotproof_solvers.refuting.items import Item
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Workload, long_enough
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


def numbers_of(step: Step) -> tuple[int, ...]:
    """What follows the name of a step's rule. In a branch, the first number is an item."""
    return step[1:]


class Places(NamedTuple):
    """Which of a step's numbers are items, and which are processors. The rest are slots, cores or weights."""

    items: slice = slice(0)
    processors: slice = slice(0)


_FIRST = slice(0, 1)
_SECOND = slice(1, 2)
_ALL = slice(None)
_EVERY_OTHER = slice(0, None, 2)
_PLACES = {
    "holds": Places(items=_FIRST, processors=_SECOND),
    "core": Places(items=_FIRST, processors=_SECOND),
    "below": Places(items=_ALL),
    "start": Places(items=_FIRST),
    "empty": Places(),
    "unusable": Places(items=_FIRST, processors=_SECOND),
    "edge": Places(items=_FIRST),
    "disjoint": Places(items=_ALL),
    "clique": Places(items=_ALL),
    "demand-weights": Places(items=_EVERY_OTHER),
    "link-weights": Places(processors=_EVERY_OTHER),
}


def refutation(closed: ClosedError, items: Sequence[Item], workload: Workload, horizon: int) -> Refutation:
    """The certificate, over just the demands and arcs that the proof uses."""
    item_position = {item: place for place, item in enumerate(set_bits(closed.needs))}
    arc_position: dict[int, int] = {}
    steps = []
    for rule, *numbers in _preorder(closed.proof):
        places = _PLACES[rule]
        numbers[places.items] = [item_position[item] for item in numbers[places.items]]
        numbers[places.processors] = [
            arc_position.setdefault(processor, len(arc_position)) for processor in numbers[places.processors]
        ]
        steps.append((rule, *numbers))

    demands = [workload.tasks[items[item].task].demand.id for item in item_position]
    arcs = [_arc_name(workload, processor) for processor in arc_position]
    # The checker does not round up a bound that lists edges, so they are listed only where they are used.
    edges = workload.constraints.band_edges if any(step[0] == "edge" for step in steps) else ()
    return Refutation(0, horizon - workload.guard, demands, arcs, steps, edges=edges)


def hopeless_horizon(workload: Workload) -> int:
    """A horizon whose refutation shows the checker that there is no schedule at all."""
    if workload.instance.bands:
        # A refutation that uses an edge proves no more than its own span.
        assert workload.horizon is not None
        return workload.horizon
    return long_enough(workload)


def _preorder(proof: Proof) -> Iterator[Step]:
    pending = [proof]
    while pending:
        step, cases = pending.pop()
        pending += reversed(cases)
        yield step


def _arc_name(workload: Workload, processor: int) -> tuple[str, ...]:
    arc = workload.network.arcs[processor]
    return (arc.tail, arc.head) if arc.link.id is None else (arc.tail, arc.head, arc.link.id)
