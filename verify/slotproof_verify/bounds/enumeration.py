"""The enumeration: a few demands cannot be settled together within a span, or below a value.

Suppose that some valid plan did so. Take each demand's cover at the given instant, or the one with which it
arrives if it is not alive then, and change it to a way that `ways` lists. A *case* has a list of ways for
each demand. Invariant: one of the open cases has that plan's way on each of its lists.

At first there is one case, with every way. A case is split by cutting one list in two, which keeps the
invariant. A way is struck off, or a case is closed, only by these facts about the plan's ways.

1. Their values add up to no more than the limit. On each arc, the sizes of demands that are alive and may not
   share add up to no more than the room, in any unit, as `weighing` shows. So no way needs more than is left
   when all the others take their least.
2. Demands that must be disjoint are so, if both are alive, or their lifetimes are the same, or do not meet.
   So a way needs a disjoint one on the other's list.
3. The lightpaths of the demands that are alive can all be placed. So can those of the demands that have one
   way left, if shared backups may share until their working demands are known to rule that out.

So if no case is left, there is no such plan. `Proofs/Bounds/Enumeration.lean` proves it.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from math import inf
from operator import add, le, sub
from typing import NamedTuple

from slotproof_verify.bounds.grain import common_alignment
from slotproof_verify.bounds.naming import listed_demands
from slotproof_verify.bounds.packing import Packer, Piece
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError, Steps
from slotproof_verify.bounds.weighing import room
from slotproof_verify.certificates import Enumeration
from slotproof_verify.failures import PROTECTION, separations_by_demand
from slotproof_verify.intervals import next_multiple
from slotproof_verify.model import Demand, Instance
from slotproof_verify.modes import FREE, Tariff
from slotproof_verify.network import Network
from slotproof_verify.periods import common_to_both
from slotproof_verify.ways import Way, Ways, telling_units

MOST_DEMANDS = 64


class Limit(NamedTuple):
    """A limit on the value of some demands, in whole numbers.

    Attributes:
        tariff: What the objective charges for a lightpath.
        most: What their values may add up to.
        floors: For each demand's id, a value that none of its ways is below.
        losses: For the id of each demand that may be blocked, its value if it is.
    """

    tariff: Tariff = FREE
    most: int = 0
    floors: Mapping[str, int] = {}
    losses: Mapping[str, int] = {}


class Option(NamedTuple):
    """A way on a demand's list.

    Attributes:
        way: The way.
        loads: For each unit and then each arc, the sizes that the way lays there, in that unit.
    """

    way: Way
    loads: tuple[int, ...]


Case = list[list[Option]]


def proved(
    certificate: Enumeration, instance: Instance, network: Network, steps: Steps, edges: Sequence[int] = ()
) -> int | None:
    """One more than the span refuted, or None if the certificate refutes every span.

    Args:
        certificate: The claim.
        instance: The instance, without its bands.
        network: Its network.
        steps: The count of work.
        edges: The slots at which its bands ended.

    Raises:
        RejectedError: The demands are faulty, or they do fit.
        OutOfStepsError: The replay passes the limit on work.
    """
    tops = [top for top in (certificate.span, instance.capacity) if top is not None]
    demands = listed_demands(certificate.demands, instance)
    top = max(min(tops), 0) if tops else None
    if Enumerator(network, demands, certificate.at, top, edges, steps).finds_a_way(Limit()):
        raise RejectedError("its demands do fit")
    return None if certificate.span is None else certificate.span + 1


class Enumerator:
    """Tries every way to settle some demands together.

    Args:
        network: The network of an instance that has no bands.
        demands: The demands. A case has their lists in this order.
        instant: The time at which they compete for slots. With None, it is before any arrival.
        top: No slot is used from this one up. With None there is no top.
        edges: The slots that no lightpath holds together with the slot below.
        steps: The count of work.
    """

    def __init__(
        self,
        network: Network,
        demands: Sequence[Demand],
        instant: Fraction | None,
        top: int | None,
        edges: Sequence[int],
        steps: Steps,
    ) -> None:
        if len(demands) > MOST_DEMANDS:
            raise OutOfStepsError
        time = -inf if instant is None else instant
        self._network = network
        self._demands = demands
        self._alive = [demand.lifetime[0] <= time < demand.lifetime[1] for demand in demands]
        self._top = top
        self._steps = steps
        self._step = common_alignment(network.instance)
        self._packer = Packer(network, top, edges, steps)
        position: dict[str | None, int] = {demand.id: number for number, demand in enumerate(demands)}
        self._working = [position.get(demand.protects) for demand in demands]
        self._fail_together = 0
        self._units = [] if top is None else telling_units(demands, network, top, self._step)

    def finds_a_way(self, limit: Limit) -> bool:
        """Whether some choice of ways passes all three tests. False is a proof that no valid plan does."""
        ways = Ways(self._network, limit.tariff, self._steps.spend)
        rooms = self._rooms()
        apart = self._kept_apart(ways)
        self._fail_together = ways.not_in_common(self._demands[0], self._demands[0], PROTECTION)

        # Each open case comes with the number of its demands that are already known to fit together.
        open_cases = [(self._first_case(ways, limit), 0)]
        while open_cases:
            wider, known_to_fit = open_cases.pop()
            case = self._narrowed(wider, limit.most, rooms, apart)
            if case is None:
                continue
            decided = _decided(case)
            if len(decided) > known_to_fit and not self._can_be_placed(decided):
                continue
            if len(decided) == len(case):
                return True
            open_cases += [(half, len(decided)) for half in _halves(case, self._demands)]
        return False

    def _first_case(self, ways: Ways, limit: Limit) -> Case:
        slack = limit.most - sum(limit.floors.get(demand.id, 0) for demand in self._demands)
        case: Case = []
        held = 0
        for number, demand in enumerate(self._demands):
            options = []
            for way in ways.covers(demand, limit.floors.get(demand.id, 0) + slack):
                options.append(self._option(number, way))
                held += 1 + len(options[-1].loads) // 32
                self._steps.hold(held)
            if demand.id in limit.losses:
                options.append(self._option(number, Way(limit.losses[demand.id])))
            case.append(sorted(options, key=lambda option: (option.way.value, sum(option.loads))))
        return case

    def _narrowed(
        self, case: Case, most: int, rooms: list[int], apart: list[tuple[int, int, int]]
    ) -> Case | None:
        """The case without the ways that facts 1 and 2 strike off, or None if a list is left empty."""
        while all(case):
            count = sum(map(len, case))
            self._steps.spend((count + 5 * len(case)) * (10 + len(rooms) // 2))
            case = _within_value(case, most)
            for number, other, forbidden in apart:
                case[number] = self._with_a_partner(case[number], case[other], forbidden)
            if all(case):
                case = self._within_rooms(case, rooms)
            if sum(map(len, case)) == count:
                return case
        return None

    # Fact 1.

    def _rooms(self) -> list[int]:
        network = self._network
        return [
            cores * room(self._top or 0, arc.link.unusable, network.instance.guard, self._step, unit)
            for unit in self._units
            for arc, cores in zip(network.arcs, network.cores, strict=True)
        ]

    def _option(self, number: int, way: Way) -> Option:
        network = self._network
        self._steps.spend(100 + len(network.arcs) * len(self._units))
        loads: list[int] = []
        for unit in self._units:
            on_each_arc = [0] * len(network.arcs)
            for arcs, mode in way.stretches:
                units = next_multiple(mode.width + network.instance.guard, self._step) // unit
                for arc in arcs:
                    for direction in network.held(arc, self._demands[number].duplex):
                        on_each_arc[direction] += units
            loads += on_each_arc
        return Option(way, tuple(loads))

    def _crowds(self, decided: Mapping[int, Way]) -> set[frozenset[int]]:
        """The unshared demands that are alive, with some shared backups of which no two may share."""
        alive = [number for number, is_alive in enumerate(self._alive) if is_alive]
        backups = [number for number in alive if self._demands[number].shared]
        unshared = frozenset(alive).difference(backups)
        self._steps.spend(20 * len(backups) ** 3)
        crowds = set()
        for first in backups:
            rivals = [first]
            for backup in backups:
                if not any(backup == rival or self._may_share((backup, rival), decided) for rival in rivals):
                    rivals.append(backup)
            crowds.add(unshared.union(rivals))
        return crowds or {unshared}

    def _within_rooms(self, case: Case, rooms: Sequence[int]) -> Case:
        case = case.copy()
        floors = [list(map(min, zip(*(option.loads for option in own), strict=True))) for own in case]
        for crowd in self._crowds(_decided(case)):
            slack = rooms
            for number in crowd:
                slack = list(map(sub, slack, floors[number]))
            for number in crowd:
                self._steps.spend((2 + len(case[number])) * (5 + len(rooms) // 2))
                ceiling = list(map(add, floors[number], slack))
                case[number] = [option for option in case[number] if all(map(le, option.loads, ceiling))]
        return case

    # Fact 2.

    def _kept_apart(self, ways: Ways) -> list[tuple[int, int, int]]:
        """Pairs of positions, in both orders, and the parts that their ways may not have in common."""
        separations = separations_by_demand(self._network.instance)
        pairs = []
        for (number, mine), (other, theirs) in permutations(enumerate(self._demands), 2):
            groups = separations.get(mine.id, ())
            self._steps.spend(10 + sum(len(members) for members, _ in groups))
            by = {kind for members, kinds in groups if theirs.id in members for kind in kinds}
            both_alive = self._alive[number] and self._alive[other]
            never_meet = common_to_both(mine.lifetime, theirs.lifetime) is None
            if by and (both_alive or never_meet or mine.lifetime == theirs.lifetime):
                pairs.append((number, other, ways.not_in_common(mine, theirs, by)))
        return pairs

    def _with_a_partner(self, own: list[Option], others: list[Option], forbidden: int) -> list[Option]:
        mine = {option.way.parts for option in own}
        theirs = {option.way.parts & forbidden for option in others}
        self._steps.spend(3 * (len(own) + len(others)) + len(mine) * len(theirs))
        possible = {parts for parts in mine if not all(map(parts.__and__, theirs))}
        return [option for option in own if option.way.parts in possible]

    # Fact 3.

    def _can_be_placed(self, decided: Mapping[int, Way]) -> bool:
        pieces: list[Piece | None] = []
        for number, way in decided.items():
            if self._alive[number]:
                pieces += [self._packer.piece(number, self._demands[number], each) for each in way.stretches]
        backups = [number for number in decided if self._demands[number].shared]
        self._steps.spend(100 + 20 * (len(pieces) + len(backups) ** 2))
        sharing = {pair for pair in permutations(backups, 2) if self._may_share(pair, decided)}
        return self._packer.fit([piece for piece in pieces if piece], lambda *pair: pair in sharing)

    def _may_share(self, backups: tuple[int, ...], decided: Mapping[int, Way]) -> bool:
        """Two shared backups may not if a working demand is blocked, or both are alive and fail as one."""
        working = [self._working[backup] for backup in backups]
        known = [number for number in working if number is not None and number in decided]
        if any(not decided[number].carriers for number in known):
            return False
        if len(known) < 2 or not all(self._alive[number] for number in known):
            return True
        first, second = known
        return not decided[first].parts & decided[second].parts & self._fail_together


def _within_value(case: Case, most: int) -> Case:
    floors = [min(option.way.value for option in own) for own in case]
    slack = most - sum(floors)
    return [
        [option for option in own if option.way.value <= floor + slack]
        for own, floor in zip(case, floors, strict=True)
    ]


def _decided(case: Case) -> dict[int, Way]:
    """The way of each demand that has just one left."""
    return {number: options[0].way for number, options in enumerate(case) if len(options) == 1}


def _halves(case: Case, demands: Sequence[Demand]) -> list[Case]:
    """Cut one list in two. Any cut would be sound. The half that is to be tried first comes last."""
    undecided = [number for number, options in enumerate(case) if len(options) > 1]
    may_be_blocked = [number for number in undecided if not all(each.way.carriers for each in case[number])]
    if may_be_blocked:
        number = may_be_blocked[0]
        halves = [
            [each for each in case[number] if bool(each.way.carriers) == kept] for kept in (False, True)
        ]
    else:
        # Shared backups wait, since who may share is known only from the working demands.
        number = min(undecided, key=lambda number: (demands[number].shared, len(case[number])))
        middle = len(case[number]) // 2
        halves = [case[number][middle:], case[number][:middle]]
    return [[*case[:number], half, *case[number + 1 :]] for half in halves]
