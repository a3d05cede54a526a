"""The refutation: a tree of cases. A branch splits a case in two, and a leaf shows that it holds no plan.

Suppose that some valid plan is within the span. Keep the listed demands, at an instant when all are alive,
and cut each lightpath to the width that it needs. Invariant: that plan is in one of the open cases.

- At first there is one open case, which has every route and every start.
- A branch replaces a case by two, and each plan of the case is in one of them.
- A leaf removes a case only if it holds no plan.

So if the steps leave no case open, there is no such plan. `Proofs/Bounds/Refutation.lean` proves it.
"""

from collections.abc import Callable, Sequence

from slotproof_verify.bounds.case import Case, Option
from slotproof_verify.bounds.common_failures import CommonFailures
from slotproof_verify.bounds.demand_weights import heaviest_slot
from slotproof_verify.bounds.footprints import every_route, on_any_core
from slotproof_verify.bounds.naming import named_arc, named_demands
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.bounds.weighing import room
from slotproof_verify.certificates import Refutation
from slotproof_verify.intervals import overlaps
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network


def proved(certificate: Refutation, instance: Instance, network: Network, steps: Steps) -> int | None:
    """One more than the span refuted, or None where that span would hold the demands if any span did.

    Raises:
        RejectedError: A name or a step is faulty, or the steps do not close every case.
        OutOfStepsError: The replay passes the limit on work.
    """
    demands = named_demands(certificate.demands, instance)
    first_case = whole_case(demands, certificate.span, instance.guard, network, steps)
    # The steps change the case in place, so this comes before them.
    top_for_any_plan = _top_for_any_plan(first_case, instance)

    _require(len(set(certificate.arcs)) == len(certificate.arcs), "it lists an arc more than once")
    arcs = [named_arc(name, network) for name in certificate.arcs]
    rules = Rules(network, arcs, instance.guard, steps, demands, certificate.edges)

    open_cases = [first_case]
    for number, (rule, *numbers) in enumerate(certificate.steps):
        try:
            _require(bool(open_cases), "comes after the end of the proof")
            successors = rules.apply(open_cases.pop(), rule, numbers)
        except RejectedError as fault:
            raise RejectedError(f"steps[{number}] {fault}") from None
        open_cases += reversed(successors)
        steps.hold(len(open_cases) * len(demands))
    _require(not open_cases, "its steps end before every case is closed")

    # To put the demands one above another might lay one across an edge.
    if first_case.top >= top_for_any_plan and not certificate.edges:
        return None
    return certificate.span + 1


def require_edges(certificate: Refutation, instance: Instance) -> None:
    """Raise `RejectedError` unless each of its `edges` is the end of a band, which no lightpath can cross."""
    ends = {band.end for band in instance.bands}
    _require(ends.issuperset(certificate.edges), "it lists an edge at which no band ends")


def whole_case(demands: list[Demand], span: int, guard: int, network: Network, steps: Steps) -> Case:
    """The case that holds every plan for these demands within the span."""
    options = []
    for demand in demands:
        routes = every_route(demand, network, steps)
        options.append(sorted(Option(width + guard, arcs) for width, arcs in routes))
    alignments = enumerate(network.align(demand) for demand in demands)
    case = Case(
        top=span + guard,
        options=options,
        first=[0 if demand.start is None else demand.start for demand in demands],
        last=[span if demand.start is None else demand.start for demand in demands],
        above=[()] * len(demands),
        below=[()] * len(demands),
        align={number: step for number, step in alignments if step > 1},
    )
    return case.settle(list(range(len(demands))), steps)


def _top_for_any_plan(case: Case, instance: Instance) -> int:
    """A top within which the demands of a first case have a plan, if they have one at all.

    Take any plan, and leave its routes and its pinned demands as they are. Put the other demands one above
    another, past all pins and unusable ranges. Each takes at most its greatest size and its alignment.
    """
    unusable_tops = [high for link in instance.links for _, high in link.unusable]
    greatest_sizes = [options[-1].size for options in case.options if options]
    return max(case.first + unusable_tops) + sum(greatest_sizes) + sum(case.align.values())


class Rules:
    """The branches and the leaves. Each raises `RejectedError` if its numbers or its condition are faulty.

    A branch takes two copies of a case, narrows them and returns them. A leaf says whether it closes a case.

    Args:
        network: The instance's network.
        arcs: The arcs that the certificate lists. Steps give positions in this list.
        guard: The guard band.
        steps: The count of work.
        demands: The demands that the certificate lists. Steps give positions in this list.
        edges: The slots that no lightpath holds together with the slot below.
    """

    def __init__(
        self,
        network: Network,
        arcs: list[int],
        guard: int,
        steps: Steps,
        demands: Sequence[Demand] = (),
        edges: Sequence[int] = (),
    ) -> None:
        self._network = network
        self._arcs = arcs
        self._guard = guard
        self._edges = edges
        self._steps = steps
        self._failures = CommonFailures(network, demands, steps)
        # The steps that one operation on a set of arcs costs.
        self._set_cost = 1 + len(network.arcs) * max(network.cores, default=1) // 256

    def apply(self, case: Case, rule: str, numbers: list[int]) -> list[Case]:
        """The cases that take the place of this one: two after a branch, and none after a leaf.

        An empty case needs no argument, so any step is allowed there.
        """
        self._steps.spend(100 + 10 * len(numbers))
        if rule in BRANCHES:
            count, in_words = (3, "three") if rule == "core" else (2, "two")
            _require(len(numbers) == count, f"needs {in_words} numbers")
            if case.empty:
                return [case, case]
            demand = numbers[0]
            _require_positions([demand], len(case.options))
            return BRANCHES[rule](self, case.copy(self._steps), case, *numbers)
        _require(rule in LEAVES, "is of no rule that the checker knows")
        _require(case.empty or LEAVES[rule](self, case, numbers), "does not close its case")
        return []

    # Branches.

    def holds(self, yes: Case, no: Case, demand: int, position: int) -> list[Case]:
        """The demand holds the arc, or it does not."""
        return self._split(yes, no, demand, self._any_core(self._arc(position)))

    def core(self, yes: Case, no: Case, demand: int, position: int, core: int) -> list[Case]:
        """The demand holds this core of the arc, or it does not."""
        arc = self._arc(position)
        _require(0 <= core < self._network.cores[arc], "names a core that the arc lacks")
        self._steps.spend(self._set_cost)
        return self._split(yes, no, demand, 1 << (arc + core * len(self._network.arcs)))

    def _split(self, yes: Case, no: Case, demand: int, arc_bits: int) -> list[Case]:
        options = yes.options[demand]
        self._steps.spend(5 * self._set_cost * len(options))
        yes.options[demand] = [option for option in options if option.arcs & arc_bits]
        no.options[demand] = [option for option in options if not option.arcs & arc_bits]
        return [yes.settle([demand], self._steps), no.settle([demand], self._steps)]

    def below(self, yes: Case, no: Case, demand: int, other: int) -> list[Case]:
        """Of two demands that are sure to meet on an arc, and may not share slots, one is the lower."""
        _require_positions([demand, other], len(yes.options))
        mine = yes.options[demand]
        theirs = yes.options[other]
        self._steps.spend(self._set_cost * len(mine) * len(theirs))
        always_meet = all(first.arcs & second.arcs for first in mine for second in theirs)
        _require(always_meet, "orders demands that need not meet")
        self._require_unshared(yes, [demand, other])
        for case, lower, upper in ((yes, demand, other), (no, other, demand)):
            case.above[lower] += (upper,)
            case.below[upper] += (lower,)
        return [yes.settle([demand, other], self._steps), no.settle([demand, other], self._steps)]

    def start(self, yes: Case, no: Case, demand: int, slot: int) -> list[Case]:
        """The demand starts at the slot or lower, or it starts higher."""
        yes.last[demand] = min(yes.last[demand], slot)
        no.first[demand] = max(no.first[demand], slot + 1)
        return [yes.settle([demand], self._steps), no.settle([demand], self._steps)]

    # Leaves.

    def empty(self, case: Case, numbers: list[int]) -> bool:
        """Some demand has no route or no start left."""
        return case.empty

    def unusable(self, case: Case, numbers: list[int]) -> bool:
        """A demand is sure to hold an arc, and meets one unusable range there wherever it starts.

        The starts at which it meets a given range are adjacent, so the ends of its window are enough to test.
        """
        _require(len(numbers) == 2, "needs two numbers")
        demand, position = numbers
        _require_positions([demand], len(case.options))
        arc = self._arc(position)
        ranges = self._network.arcs[arc].link.unusable
        self._steps.spend(10 * len(ranges) + self._set_cost * len(case.options[demand]))

        arc_bits = self._any_core(arc)
        if not all(option.arcs & arc_bits for option in case.options[demand]):
            return False
        width = case.size(demand) - self._guard
        lowest = (case.first[demand], case.first[demand] + width)
        highest = (case.last[demand], case.last[demand] + width)
        return any(overlaps(lowest, barred) and overlaps(highest, barred) for barred in ranges)

    def edge(self, case: Case, numbers: list[int]) -> bool:
        """A demand starts below the edge of a band and ends above it, wherever in its window it starts."""
        _require(len(numbers) == 1, "needs one number")
        _require_positions(numbers, len(case.options))
        (demand,) = numbers
        self._steps.spend(len(self._edges))
        lowest_end = case.first[demand] + case.size(demand) - self._guard
        return any(case.last[demand] < edge < lowest_end for edge in self._edges)

    def disjoint(self, case: Case, numbers: list[int]) -> bool:
        """Two demands must be disjoint, and no routes that are left to them are."""
        _require(len(numbers) == 2, "needs two numbers")
        _require_positions(numbers, len(case.options))
        demand, other = numbers
        return self._failures.never_disjoint(case, demand, other)

    def clique(self, case: Case, numbers: list[int]) -> bool:
        """The leaf `demand-weights`, with weight 1 on each of these demands."""
        with_weights = []
        for demand in numbers:
            with_weights += [demand, 1]
        return self.demand_weights(case, with_weights)

    def demand_weights(self, case: Case, numbers: list[int]) -> bool:
        """The bound of that name is broken, within the slots to which the case confines these demands.

        The numbers are each demand followed by its weight. Count only the least size of each lightpath, from
        its start up. All of those lie between `low` and `high`, and no slot has more weight than the cap.
        """
        demands, weights = _positions_and_weights(numbers, len(case.options))
        low = min(case.first[demand] for demand in demands)
        high = max(case.last[demand] + case.size(demand) for demand in demands)
        self._steps.spend(50 * len(demands))
        self._require_unshared(case, demands)

        choices = [[option.arcs for option in case.options[demand]] for demand in demands]
        cap = heaviest_slot(weights, choices, self._steps)
        needed = sum(weight * case.size(demand) for demand, weight in zip(demands, weights, strict=True))
        return needed > cap * (high - low)

    def link_weights(self, case: Case, numbers: list[int]) -> bool:
        """The bound of that name is broken, over the routes that the case leaves.

        The numbers are each arc followed by its weight. Shared backups may coincide, so they do not count.
        """
        positions, weights = _positions_and_weights(numbers, len(self._arcs))
        span = case.top - self._guard
        weighted_room = 0
        weighted_arcs = []
        for position, weight in zip(positions, weights, strict=True):
            arc = self._arcs[position]
            ranges = self._network.arcs[arc].link.unusable
            self._steps.spend(5 * len(ranges) + self._set_cost * 32)
            weighted_room += weight * self._network.cores[arc] * room(span, ranges, self._guard)
            weighted_arcs.append((self._any_core(arc), weight))

        needed = 0
        for demand, options in enumerate(case.options):
            if self._failures.is_shared_backup(demand):
                continue
            self._steps.spend(len(options) * (10 + self._set_cost * len(weighted_arcs)))
            costs = []
            for size, held in options:
                route_weight = sum([weight for arc_bits, weight in weighted_arcs if held & arc_bits])
                costs.append(size * route_weight)
            needed += min(costs)
        return needed > weighted_room

    def _arc(self, position: int) -> int:
        _require_positions([position], len(self._arcs))
        return self._arcs[position]

    def _any_core(self, arc: int) -> int:
        self._steps.spend(self._set_cost * (self._network.cores[arc] - 1))
        return on_any_core(arc, self._network)

    def _require_unshared(self, case: Case, demands: Sequence[int]) -> None:
        _require(not self._failures.may_share(case, demands), "counts backups that may share slots")


BRANCHES: dict[str, Callable[..., list[Case]]] = {
    "holds": Rules.holds,
    "core": Rules.core,
    "below": Rules.below,
    "start": Rules.start,
}
LEAVES: dict[str, Callable[[Rules, Case, list[int]], bool]] = {
    "empty": Rules.empty,
    "unusable": Rules.unusable,
    "edge": Rules.edge,
    "disjoint": Rules.disjoint,
    "clique": Rules.clique,
    "demand-weights": Rules.demand_weights,
    "link-weights": Rules.link_weights,
}


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise RejectedError(fault)


def _require_positions(numbers: Sequence[int], count: int) -> None:
    """The numbers are different positions in a list of `count` entries."""
    _require(all(0 <= number < count for number in numbers), "refers to a demand or arc that is not listed")
    _require(len(set(numbers)) == len(numbers), "refers to a demand or arc twice")


def _positions_and_weights(numbers: list[int], count: int) -> tuple[list[int], list[int]]:
    """Split numbers that alternate between a position in a list of `count` entries, and its weight."""
    positions = numbers[::2]
    weights = numbers[1::2]
    are_paired = len(positions) == len(weights) > 0
    _require(are_paired and min(weights) > 0, "needs a positive weight for each entry")
    _require_positions(positions, count)
    return positions, weights
