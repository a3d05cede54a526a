"""Branch and bound over every way to carry a few demands together: routes, modes, regenerations and slots."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from operator import le
from typing import NamedTuple

from slotproof_solvers.refuting.gauge import Gauge
from slotproof_solvers.refuting.params import SETTLING
from slotproof_solvers.refuting.placing import Light, Place, Placer
from slotproof_solvers.refuting.work import Work
from slotproof_verify.failures import PROTECTION, separations
from slotproof_verify.model import Demand
from slotproof_verify.modes import Tariff
from slotproof_verify.network import Network
from slotproof_verify.periods import Time, common_to_both
from slotproof_verify.ways import Way, Ways


class Goal(NamedTuple):
    """What is to be least, in whole numbers.

    Attributes:
        tariff: What a lightpath adds.
        losses: For the id of each demand that may be blocked, what it then adds.
    """

    tariff: Tariff
    losses: Mapping[str, int]


class Solution(NamedTuple):
    """The demands, settled.

    Attributes:
        ways: The way of each demand.
        places: The place of each of their stretches, in order. Demands that hold no slots are left out.
    """

    ways: list[Way]
    places: list[Place]

    @property
    def value(self) -> int:
        """What the goal counts."""
        return sum(way.value for way in self.ways)


class Candidate(NamedTuple):
    """A way, with what it takes of each room."""

    way: Way
    loads: tuple[int, ...]


Lists = list[list[Candidate]]
"""The ways that are left to each demand, cheapest first."""


class JointSearch:
    """Settles some demands for their whole lives, or as the checker's enumeration sees them at an instant.

    Args:
        network: The instance's network.
        demands: The demands.
        goal: What is to be least.
        work: The allowance.
        instant: With one, only the demands that are alive then hold slots.
    """

    def __init__(
        self, network: Network, demands: Sequence[Demand], goal: Goal, work: Work, instant: Time | None = None
    ) -> None:
        self._network = network
        self._demands = demands
        self._goal = goal
        self._work = work
        self._ways = Ways(network, goal.tariff, lambda steps: work.spend(steps / SETTLING.steps_per_work))
        self._placer = Placer(network, demands, work)
        self._position: dict[str | None, int] = {demand.id: number for number, demand in enumerate(demands)}
        self._fail_together = self._ways.not_in_common(demands[0], demands[0], PROTECTION)

        instants = [demand.lifetime[0] for demand in demands] if instant is None else [instant]
        self._crowds = [crowd for crowd, _ in crowds(demands, instants)]
        self._holders = set(range(len(demands))) if instant is None else self._crowds[0]
        self._forbidden = self._forbidden_parts()

        self._top: int | None = None
        self._gauge: Gauge | None = None
        self._rooms: list[int] = []
        self._most_value: int | None = None

    def floors(self) -> list[int | None]:
        """The least value of each demand by itself, or None where it has no way."""
        return [self._floor(demand) for demand in self._demands]

    def better(self, top: int | None, most_value: int | None) -> Iterator[Solution]:
        """Solutions within a top and a value, each of less value than the last, until none is left."""
        self._top, self._most_value = top, most_value
        self._gauge = None if top is None else Gauge(self._network, self._demands, top)
        self._rooms = [] if self._gauge is None else self._gauge.rooms
        floors = [floor for floor in self.floors() if floor is not None]
        if len(floors) < len(self._demands):
            return
        spare = None if most_value is None else most_value - sum(floors)
        lists = [
            self._candidates(demand, None if spare is None else floor + spare)
            for demand, floor in zip(self._demands, floors, strict=True)
        ]
        for solution in self._search(lists, 0):
            self._most_value = solution.value - 1
            yield solution

    def _floor(self, demand: Demand) -> int | None:
        values = [self._ways.least_value(demand), self._goal.losses.get(demand.id)]
        return min((value for value in values if value is not None), default=None)

    def _candidates(self, demand: Demand, most_value: int | None) -> list[Candidate]:
        ways = list(self._ways.covers(demand, most_value))
        if demand.id in self._goal.losses:
            ways.append(Way(self._goal.losses[demand.id]))
        candidates = []
        for way in ways:
            self._work.spend(10 + len(self._rooms) / 10)
            candidates.append(Candidate(way, () if self._gauge is None else self._gauge.loads(demand, way)))
        return sorted(candidates, key=lambda each: (each.way.value, sum(each.loads)))

    def _forbidden_parts(self) -> dict[tuple[int, int], int]:
        """For each two demands that must be disjoint, in both orders, what they may not have in common."""
        forbidden: Counter[tuple[int, int]] = Counter()
        for members, by in separations(self._network.instance):
            listed = [self._position[member] for member in members if member in self._position]
            for one, other in permutations(listed, 2):
                first, second = self._demands[one], self._demands[other]
                never_meet = common_to_both(first.lifetime, second.lifetime) is None
                if {one, other} <= self._holders or never_meet or first.lifetime == second.lifetime:
                    forbidden[one, other] |= self._ways.not_in_common(first, second, by)
        return forbidden

    # The search.

    def _search(self, wider: Lists, placed: int) -> Iterator[Solution]:
        """`placed` is the number of decided demands whose lightpaths are known to fit together."""
        lists = self._tightened(wider)
        if lists is None:
            return
        chosen = _chosen(lists)
        if len(chosen) > placed or len(chosen) == len(lists):
            places = self._places(chosen)
            if places is None:
                return
            if len(chosen) == len(lists):
                yield Solution(list(chosen.values()), places)
                return

        open_ones = [number for number in range(len(lists)) if number not in chosen]
        optional = [number for number in open_ones if any(not each.way.carriers for each in lists[number])]
        number = (
            optional[0]
            if optional
            else min(open_ones, key=lambda each: (self._demands[each].shared, len(lists[each])))
        )
        own = lists[number]
        # Blocking is the dearest way, and so the last.
        middle = len(own) - 1 if optional else len(own) // 2
        for part in (own[:middle], own[middle:]):
            yield from self._search([*lists[:number], part, *lists[number + 1 :]], len(chosen))

    def _tightened(self, lists: Lists) -> Lists | None:
        """Strike off ways until each passes every test against the least that the others need."""
        lists = lists.copy()
        count = None
        while count != (count := sum(map(len, lists))):
            self._work.spend((count + 5 * len(lists)) * (1 + len(self._rooms) / 20))
            for strike_off in (self._by_value, self._by_disjointness, self._by_load):
                if not all(lists):
                    return None
                strike_off(lists)
        return lists

    def _by_value(self, lists: Lists) -> None:
        if self._most_value is not None:
            spare = self._most_value - sum(own[0].way.value for own in lists)
            for number, own in enumerate(lists):
                lists[number] = [each for each in own if each.way.value <= own[0].way.value + spare]

    def _by_disjointness(self, lists: Lists) -> None:
        for (one, other), forbidden in self._forbidden.items():
            taken = {each.way.parts & forbidden for each in lists[other]}
            wanted = {each.way.parts for each in lists[one]}
            self._work.spend(len(taken) * len(wanted) / 20)
            free = {parts for parts in wanted if any(not parts & theirs for theirs in taken)}
            lists[one] = [each for each in lists[one] if each.way.parts in free]

    def _by_load(self, lists: Lists) -> None:
        if not self._rooms:
            return
        least = [[min(column) for column in zip(*(each.loads for each in own), strict=True)] for own in lists]
        for crowd in self._stacked_crowds(lists):
            rows = [least[number] for number in crowd]
            spare = [room - sum(loads) for room, *loads in zip(self._rooms, *rows, strict=True)]
            for number in crowd:
                self._work.spend(len(lists[number]) * (1 + len(self._rooms) / 50))
                allowed = [free + own for free, own in zip(spare, least[number], strict=True)]
                lists[number] = [each for each in lists[number] if all(map(le, each.loads, allowed))]

    def _stacked_crowds(self, lists: Lists) -> set[frozenset[int]]:
        """Demands that are alive together, of which no two may share. Each shared backup is in some."""
        chosen = _chosen(lists)
        found = set()
        for crowd in self._crowds:
            backups = [number for number in crowd if self._demands[number].shared]
            found.add(frozenset(crowd.difference(backups[1:])))
            for first in backups:
                rivals = [first]
                for backup in backups:
                    if not any(backup == other or self._may_share(backup, other, chosen) for other in rivals):
                        rivals.append(backup)
                found.add(frozenset(crowd.difference(backups).union(rivals)))
        return {crowd for crowd in found if not any(crowd < other for other in found)}

    # Slots.

    def _places(self, chosen: Mapping[int, Way]) -> list[Place] | None:
        lights: list[Light] = [
            (number, stretch)
            for number, way in chosen.items()
            if number in self._holders
            for stretch in way.stretches
        ]

        def compete(one: int, other: int) -> bool:
            alive_together = any(one in crowd and other in crowd for crowd in self._crowds)
            return alive_together and (one == other or not self._may_share(one, other, chosen))

        return self._placer.places(lights, self._top, compete)

    def _may_share(self, one: int, other: int, chosen: Mapping[int, Way]) -> bool:
        """Two shared backups may, until the ways of their working demands show that they may not."""
        backups = (self._demands[one], self._demands[other])
        if not all(backup.shared for backup in backups):
            return False
        working = [self._position.get(backup.protects, -1) for backup in backups]
        if any(number in chosen and not chosen[number].carriers for number in working):
            return False
        if not all(number in chosen and number in self._holders for number in working):
            return True
        return not chosen[working[0]].parts & chosen[working[1]].parts & self._fail_together


def _chosen(lists: Lists) -> dict[int, Way]:
    """The way of each demand that has just one left."""
    return {number: own[0].way for number, own in enumerate(lists) if len(own) == 1}


def crowds(demands: Sequence[Demand], instants: Sequence[Time]) -> list[tuple[set[int], Time]]:
    """The positions of the demands that are alive at each instant, but for sets that lie within another."""
    at_each = {
        frozenset(
            n for n, demand in enumerate(demands) if demand.lifetime[0] <= time < demand.lifetime[1]
        ): time
        for time in instants
    }
    return [
        (set(crowd), time) for crowd, time in at_each.items() if not any(crowd < other for other in at_each)
    ]
