"""The linear program that spreads each commodity over whole ways, with ways and rows added as needed.

Its duals are prices on links and junctions, and tolls for groups that must be disjoint. They bound the goal,
and they guide the searches. Each row may be exceeded at a cost, which caps its price. The cap starts low and
rises only while it binds, so the first prices are not wild.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

import highspy
import numpy as np

from slotproof_solvers.bounds.junctions import busiest_junctions
from slotproof_solvers.bounds.params import PROGRAM, WAY_PROGRAM
from slotproof_solvers.bounds.program import ABOVE, INFINITY, run_within
from slotproof_solvers.bounds.way_rows import (
    Commodity,
    Group,
    TollKey,
    commodities_of,
    sample_of,
    tolled_groups,
)
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.goals import Advice, Goal, valuation_at
from slotproof_solvers.view.mode_table import Reals, lost_below, room_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import OutOfTimeError, rounded_up
from slotproof_solvers.view.way_pricing import Pricer
from slotproof_solvers.view.ways import Leg, Way, legs_of, path_of, rate_of, way_of


class Duals(NamedTuple):
    """Prices and tolls.

    Attributes:
        prices: For a slot of each resource. Junctions that were added later have none.
        tolls: For each group and link.
    """

    prices: Reals
    tolls: dict[TollKey, float]

    def padded(self, resources: int) -> Reals:
        """The prices, with 0 for the junctions that have been added since."""
        return np.pad(self.prices, (0, resources - len(self.prices)))

    def halfway_to(self, older: "Duals") -> "Duals":
        """The mean of these and some that have no more rows."""
        prices = older.padded(len(self.prices))
        tolls = {
            key: (self.tolls.get(key, 0) + older.tolls.get(key, 0)) / 2 for key in self.tolls | older.tolls
        }
        return Duals((self.prices + prices) / 2, tolls)


class _Solution(NamedTuple):
    """An optimum of the program as it stands.

    Attributes:
        value: Of the objective.
        duals: Of the resources and tolls.
        worths: The most that each commodity would pay for a further way.
        flows: Each way that is in use, after its commodity and before the tasks that take it.
        excess: By how much all rows together are exceeded.
    """

    value: float
    duals: Duals
    worths: Reals
    flows: list[tuple[int, Way, float]]
    excess: float


class WayProgram:
    """The program for one goal. For the span, column 0 is the load that no core passes.

    Args:
        job: Its fixed tasks keep their legs, and its layout gives first ways.
        goal: What is minimised.
        unpriced: Finds ways under the goal's tariff alone.
        first_ways: One for each task, or None for a task that has none and is left out.

    Attributes:
        is_sampled: Whether the commodities are a sample. Prices that suit one nearly suit the whole.
        best: The duals that prove most so far.
        lower: What they prove, if every way that was found is the cheapest.
    """

    def __init__(self, job: Job, goal: Goal, unpriced: Pricer, first_ways: Sequence[Way | None]) -> None:
        self.ways = ways = unpriced.ways
        self.goal = goal
        self.unpriced = unpriced
        self.first_ways = first_ways
        self.resources = Resources(ways.workload)
        self.groups: list[Group] = [] if goal.name == "traffic" else tolled_groups(ways, job.fixed)
        self.commodities: list[Commodity] = commodities_of(ways, first_ways, self.groups, job.fixed)
        self.is_sampled = sum(not each.is_fixed for each in self.commodities) > WAY_PROGRAM.most_commodities
        if self.is_sampled:
            self.commodities = sample_of(self.commodities, first_ways, WAY_PROGRAM.sample)
        self.best = Duals(np.zeros(len(self.resources)), {})
        self.lower = -inf
        self._length = float(job.lower) if goal.name == "span" else goal.ceiling
        self._solution: _Solution | None = None
        self._columns: dict[tuple[int, Way], int] = {}
        self._known: list[list[Way]] = [[] for _ in self.commodities]
        self._resource_rows: list[int] = []
        self._toll_rows: dict[TollKey, int] = {}
        self._slacks: dict[int, float] = {}
        self._raises = 0

        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        counts = np.array([commodity.weight for commodity in self.commodities], float)
        self._highs.addRows(len(counts), counts, counts, 0, np.zeros(len(counts), np.int32), [], [])
        self._highs.addCol(float(goal.name == "span"), 0.0, INFINITY, 0, [], [])
        for number, commodity in enumerate(self.commodities):
            if goal.losses is not None and not commodity.is_fixed:
                self._highs.addCol(goal.losses[commodity.tasks[0]], 0.0, INFINITY, 1, [number], [1.0])
        firsts = [(n, way) for n, each in enumerate(self.commodities) if (way := first_ways[each.tasks[0]])]
        self._typical_way, self._typical_price = self._typical_values([way for _, way in firsts])
        self._add_resource_rows()
        placed = [(n, job.layout[each.tasks[0]]) for n, each in enumerate(self.commodities) if job.layout]
        self._add_columns([*firsts, *((number, way_of(legs)) for number, legs in placed if legs)])

    def improve(self, budget: Budget) -> None:
        """Generate ways and rows until the duals are the best, or the budget ends."""
        smooth = False
        try:
            for _ in range(WAY_PROGRAM.most_rounds):
                if (solution := self._solve(budget)) is None:
                    return
                gap = solution.value - self.lower
                if gap > WAY_PROGRAM.closed_gap * abs(solution.value):
                    # Simplex duals jump between corners; prices halfway to the best so far find better ways.
                    duals = solution.duals.halfway_to(self.best) if smooth else solution.duals
                    added = self._add_cheap_ways(solution, duals, budget)
                    changed = self._add_tolls(solution)
                    if gap < WAY_PROGRAM.junction_gap * abs(solution.value):
                        self._add_junctions(solution)
                        changed |= self._raises < WAY_PROGRAM.early_raises and self._raise_caps(solution)
                    was_smooth, smooth = smooth, added
                    if added or changed or was_smooth:
                        continue
                if not (
                    self._add_tolls(solution) | self._add_junctions(solution)
                    or self._raise_caps(solution)
                    or self._count_more_downtime()
                ):
                    return
        except OutOfTimeError:
            return

    def leave_spare(self, share: float) -> None:
        """Narrow the band by a share, so that the ways are easier to pack. The duals then bound nothing."""
        self._length = self.goal.ceiling * (1 - share)
        for row, room in zip(self._resource_rows, self._room(self._length), strict=True):
            self._highs.changeRowBounds(row, -INFINITY, room)
        self.lower = -inf

    def advice(self) -> Advice:
        """Round the last solution to a way for each task."""
        prices = self.best.padded(len(self.resources)).tolist()
        ways = list(self.first_ways)
        loads = np.zeros(len(self.resources))
        if (solution := self._solution) is None:
            return Advice(ways, self.resources, prices, loads.tolist())
        flows: defaultdict[int, dict[Way | None, float]] = defaultdict(dict)
        for number, way, flow in solution.flows:
            flows[number][way] = flow
            for resource, size in self._loads(number, way).items():
                loads[resource] += flow * size
        for number, commodity in enumerate(() if self.is_sampled else self.commodities):
            shares = flows[number] | {None: len(commodity.tasks) - sum(flows[number].values())}
            for task in commodity.tasks:
                ways[task] = chosen = max(shares, key=shares.__getitem__)
                shares[chosen] -= 1
        length = solution.value if self.goal.name == "span" else self._length
        fullness = loads / np.maximum(1, self._room(length))
        overfull = (
            solution.excess > WAY_PROGRAM.least_excess and self._raises >= WAY_PROGRAM.raises_if_overfull
        )
        return Advice(ways, self.resources, prices, fullness.tolist(), overfull, self.is_sampled)

    # Solving and pricing.

    def _solve(self, budget: Budget) -> _Solution | None:
        if budget.expired():
            return None
        highs = self._highs
        run_within(highs, budget)
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        values, duals = solution.col_value, np.array(solution.row_dual)
        prices = np.maximum(0, -duals[self._resource_rows]) * (self._length < inf)
        tolls = {key: -float(duals[row]) for key, row in self._toll_rows.items() if duals[row] < 0}
        flows = [(*key, values[c]) for key, c in self._columns.items() if values[c] > PROGRAM.tolerance]
        excess = sum(values[column] for column in self._slacks)
        self._solution = _Solution(highs.getObjectiveValue(), Duals(prices, tolls), duals, flows, excess)
        return self._solution

    def _add_cheap_ways(self, solution: _Solution, duals: Duals, budget: Budget) -> bool:
        """Find each commodity's cheapest way under the duals, and add those that improve the solution."""
        priced = self.unpriced
        if duals.prices.any():
            valuation = valuation_at(self.ways, self.goal.tariff, self.resources, duals.prices.tolist())
            priced = Pricer(valuation, budget.expired)
        tolls = self._tolls_by_group(duals)
        duals = duals._replace(prices=duals.padded(len(self.resources)))
        paid, fresh = 0.0, []
        for number, commodity in enumerate(self.commodities):
            if budget.expired():
                raise OutOfTimeError
            task, pricer = commodity.tasks[0], priced if commodity.is_counted else self.unpriced
            owed = sum((tolls[group] for group in commodity.groups), Counter[int]())
            value, way = (None if commodity.is_fixed else pricer.way(task, owed)) or (inf, None)
            if way is None:
                value = pricer.valuation.of_legs(legs_of(self.first_ways[task] or ()))
            elif self._value(solution.duals, number, way) < solution.worths[number] - PROGRAM.tolerance:
                fresh.append((number, way))
            if owed or self.ways.family[task].demand.restricted:
                # The search for such a way may miss one that an earlier round found.
                value = min([value, *(self._value(duals, number, known) for known in self._known[number])])
            if self.goal.losses is not None and not commodity.is_fixed:
                value = min(value, self.goal.losses[task])
            paid += commodity.weight * value
        if (proved := self._proved(duals, paid)) > self.lower:
            self.best, self.lower = duals, proved
        return self._add_columns(fresh)

    def _proved(self, duals: Duals, paid: float) -> float:
        """The bound that follows from what all tasks pay together."""
        paid -= sum(duals.tolls.values())
        prices = duals.prices
        if self.goal.name != "span":
            return paid - float(prices @ self._room(self._length)[: len(prices)]) if prices.any() else paid
        per_slot = float(prices @ self.resources.room[: len(prices)])
        lost = float(prices @ lost_below(self.resources, self._length)[: len(prices)])
        return (paid + lost) / per_slot if per_slot > 0 else 0.0

    def _value(self, duals: Duals, number: int, way: Way) -> float:
        """What a commodity's way is worth under some duals."""
        value = self.unpriced.valuation.of_legs(legs_of(way))
        value += sum(size * duals.prices[row] for row, size in self._loads(number, way).items())
        return float(value + sum(s * duals.tolls.get(key, 0) for key, s in self._shares(number, way).items()))

    def _tolls_by_group(self, duals: Duals) -> defaultdict[int, Counter[int]]:
        tolls: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for (group, link), toll in duals.tolls.items():
            tolls[group].update(dict.fromkeys(self.ways.network.both_directions(link), toll))
        return tolls

    # Columns.

    def _size(self, leg: Leg) -> int:
        return rounded_up(leg.mode.duration, self.ways.workload.constraints.step)

    def _loads(self, number: int, way: Way) -> Counter[int]:
        """The slots that a way takes of each resource."""
        loads = Counter[int]()
        for leg in legs_of(way) if self.commodities[number].is_counted else ():
            size = self._size(leg)
            for resource in self.resources.rows(leg.mode):
                loads[resource] += size
        return loads

    def _shares(self, number: int, way: Way) -> defaultdict[TollKey, float]:
        """For each of its commodity's groups, the share of a way's need that takes each link."""
        commodity = self.commodities[number]
        shares: defaultdict[TollKey, float] = defaultdict(float)
        left = need = self.ways.need[commodity.tasks[0]]
        for carrier in way if commodity.groups else ():
            carried = min(left, rate_of(carrier))
            left -= carried
            for arc in path_of(carrier):
                for group in commodity.groups:
                    shares[group, min(self.ways.network.both_directions(arc))] += carried / need
        return shares

    def _add_columns(self, ways: Iterable[tuple[int, Way]]) -> bool:
        """Add those ways that are new, each after its commodity. True if there were any."""
        first_column = self._highs.getNumCol()
        costs, starts, rows, values = list[float](), list[int](), list[int](), list[float]()
        for number, way in ways:
            if (number, way) in self._columns:
                continue
            self._known[number].append(way)
            self._columns[number, way] = first_column + len(starts)
            entries: dict[int, float] = {number: 1.0}
            entries |= {self._resource_rows[row]: size for row, size in self._loads(number, way).items()}
            shares = self._shares(number, way).items()
            entries |= {self._toll_rows[key]: share for key, share in shares if key in self._toll_rows}
            costs.append(self.unpriced.valuation.of_legs(legs_of(way)))
            starts.append(len(rows))
            rows += entries
            values += entries.values()
        zeros = np.zeros(len(starts))
        self._highs.addCols(len(starts), costs, zeros, zeros + INFINITY, len(rows), starts, rows, values)
        return bool(starts)

    def _typical_values(self, ways: list[Way]) -> tuple[float, float]:
        """What a way is worth, and what one of its slots on one hop is."""
        legs = [leg for way in ways for leg in legs_of(way)]
        value = self.unpriced.valuation.of_legs(legs)
        if self.goal.name == "span" or self.goal.losses is not None:
            value = len(ways)
        slot_hops = sum(self._size(leg) * len(leg.mode.path) for leg in legs)
        return value / max(1, len(ways)), value / max(1, slot_hops)

    # Rows.

    def _room(self, length: float) -> Reals:
        """The slots of each resource below a time."""
        if length == inf:
            return np.full(len(self.resources), INFINITY)
        return room_below(self.resources, length)

    def _add_row(self, most: float, entries: dict[int, float], cap: float | None) -> int:
        """Add a row, which may be exceeded at the cost `cap` if there is one. Gives its number."""
        highs = self._highs
        row: int = highs.getNumRow()
        highs.addRow(-INFINITY, most, len(entries), list(entries), list(entries.values()))
        if cap is not None:
            self._slacks[highs.getNumCol()] = cap
            highs.addCol(cap * WAY_PROGRAM.cap_growth**self._raises, 0.0, INFINITY, 1, [row], [-1.0])
        return row

    def _add_resource_rows(self) -> None:
        """Give each resource that has no row one."""
        entries: dict[int, dict[int, float]] = {
            r: {} for r in range(len(self._resource_rows), len(self.resources))
        }
        for (number, way), column in self._columns.items():
            loads = self._loads(number, way)
            for resource in entries.keys() & loads.keys():
                entries[resource][column] = loads[resource]
        if self.goal.name == "span":
            lost = lost_below(self.resources, self._length)
            for resource, row in entries.items():
                row[0] = -self.resources.room[resource]
                self._resource_rows.append(self._add_row(-lost[resource], row, None))
        else:
            room, cap = self._room(self._length), WAY_PROGRAM.first_cap * self._typical_price
            self._resource_rows += [self._add_row(room[r], row, cap) for r, row in entries.items()]

    def _add_junctions(self, solution: _Solution) -> bool:
        """Add the junctions that the solution overloads. True if there were any."""
        level = solution.value if self.goal.name == "span" else self._length
        room = WAY_PROGRAM.most_junctions - len(self.resources.junctions)
        if level == inf or room <= 0:
            return False
        counted = (flow for flow in solution.flows if self.commodities[flow[0]].is_counted)
        work = ((leg.mode, flow * self._size(leg)) for _, way, flow in counted for leg in legs_of(way))
        fresh = busiest_junctions(self.resources, work, level * ABOVE, PROGRAM.largest_junction)[:room]
        if fresh:
            self.resources = self.resources.with_junctions([*self.resources.junctions, *fresh])
            self._add_resource_rows()
        return bool(fresh)

    def _add_tolls(self, solution: _Solution) -> bool:
        """Add a row wherever a group takes a link more than once. True if there were any."""
        taken: defaultdict[TollKey, float] = defaultdict(float)
        for number, way, flow in solution.flows if self.groups else ():
            for key, share in self._shares(number, way).items():
                taken[key] += flow * share
        entries: dict[TollKey, dict[int, float]]
        entries = {key: {} for key, times in taken.items() if times > ABOVE and key not in self._toll_rows}
        for (number, way), column in self._columns.items() if entries else ():
            for key, share in self._shares(number, way).items():
                if key in entries:
                    entries[key][column] = share
        for key, row in entries.items():
            self._toll_rows[key] = self._add_row(1.0, row, WAY_PROGRAM.first_cap * self._typical_way)
        return bool(entries)

    def _raise_caps(self, solution: _Solution) -> bool:
        """Raise the caps if they bind, and say whether that was done."""
        if solution.excess <= WAY_PROGRAM.least_excess or self._raises == WAY_PROGRAM.most_raises:
            return False
        self._raises += 1
        caps = np.array(list(self._slacks.values())) * WAY_PROGRAM.cap_growth**self._raises
        self._highs.changeColsCost(len(caps), np.array(list(self._slacks), np.int32), caps)
        return True

    def _count_more_downtime(self) -> bool:
        """For the span, count the downtime below the bound as it now is. True if the bound has risen."""
        if self.goal.name != "span" or not self.ways.workload.has_downtime or self.lower < self._length + 1:
            return False
        self._length = float(int(self.lower))
        for row, lost in zip(self._resource_rows, lost_below(self.resources, self._length), strict=True):
            self._highs.changeRowBounds(row, -INFINITY, -lost)
        return True
