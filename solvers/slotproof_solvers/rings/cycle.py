"""The routes of free demands in one direction of a ring, without walking each hop by hop."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from slotproof_solvers.view.scheduling import Mode, Workload, mode_on
from slotproof_verify.model import Demand


class Cycle:
    """The hops through `nodes` and twice round, so that every route is a slice. An absent arc is -1."""

    def __init__(self, workload: Workload, nodes: Sequence[str], duplex: bool) -> None:
        network = workload.network
        self.workload = workload
        self.place = {node: number for number, node in enumerate(nodes)}
        self.arcs = tuple(next(iter(network.between.get(pair, ())), -1) for pair in pairwise([*nodes] * 2))
        held = [network.held(arc, duplex) if arc >= 0 else () for arc in self.arcs]
        self.held = tuple(arc for arcs in held for arc in arcs)
        self.held_before = list(accumulate(map(len, held), initial=0))
        self.gaps_before = list(accumulate((not arcs for arcs in held), initial=0))
        kms = (network.km([arc], duplex) if arc >= 0 else Fraction(0) for arc in self.arcs)
        self.km_before = list(accumulate(kms, initial=Fraction(0)))
        self.widths: dict[object, int | None] = {}

    def mode(self, demand: Demand) -> Mode | None:
        """What `mode_on` gives for the demand's route in this direction."""
        network, guard = self.workload.network, self.workload.guard
        first = self.place[demand.source]
        end = first + (self.place[demand.target] - first) % len(self.place)
        if self.gaps_before[end] > self.gaps_before[first]:
            return None
        path = self.arcs[first:end]
        if demand.restricted:
            return mode_on(network, demand, path, guard)
        if network.is_adaptive(demand):
            width = network.width_at(demand, self.km_before[end] - self.km_before[first])
        elif (width := self.widths.get(size := (demand.width, demand.gbps))) is None:
            width = self.widths[size] = network.width_on(demand, path)
        held = self.held[self.held_before[first] : self.held_before[end]] if demand.duplex else path
        return None if width is None else Mode(held, width + guard, path)
