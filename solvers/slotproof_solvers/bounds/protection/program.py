"""The least-load linear program of a protected network. Its duals are a `ProtectionWeights` certificate.

It routes the unshared demands fractionally, so that the span is least. Its rows say:

- The load of each resource is within the span. The dual is its weight.
- The routes of a disjoint group take a link once at most. The dual is the group's toll there.
- Under a failure, a shared backup is lit as far as its working route is hit, on routes that avoid it.
- The load of each resource, with those backups, is within the span. The dual is its weight under the failure.

Routes, tolls, junctions and failures are all added as they are needed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from attrs import Factory, define

from slotproof_solvers.bounds.growing import GrowingProgram
from slotproof_solvers.bounds.junctions import busiest_junctions
from slotproof_solvers.bounds.params import PROGRAM, PROTECTION
from slotproof_solvers.bounds.program import ABOVE, INFINITY
from slotproof_solvers.bounds.protection.traffic import Cut, Flow, Group
from slotproof_solvers.job import Budget
from slotproof_solvers.view.mode_table import Reals, lost_below
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, rounded_up


class Duals(NamedTuple):
    """Weights and tolls in floating point.

    Attributes:
        weights: By resource, for each failure, and under None while nothing has failed.
        tolls: By group and link. A link is known by the lower of its arcs.
    """

    weights: dict[Cut | None, Reals]
    tolls: dict[Group, dict[int, float]]

    def total(self, resources: int) -> Reals:
        """The sum of all weights on each of so many resources."""
        return sum((padded(weights, resources) for weights in self.weights.values()), np.zeros(resources))

    def towards(self, other: "Duals", share: float, resources: int) -> "Duals":
        """The point that lies this share of the way to the other."""
        weights: dict[Cut | None, Reals] = defaultdict(lambda: np.zeros(resources))
        tolls: dict[Group, dict[int, float]] = {}
        for duals, part in ((self, 1 - share), (other, share)):
            for cut, by_resource in duals.weights.items():
                weights[cut] += part * padded(by_resource, resources)
            for group, by_link in duals.tolls.items():
                mixed = tolls.setdefault(group, {})
                for link, toll in by_link.items():
                    mixed[link] = mixed.get(link, 0) + part * toll
        return Duals(dict(weights), tolls)


def padded(weights: Reals, resources: int) -> Reals:
    """Extend weights with 0 for the junctions that have been added since."""
    return np.pad(weights, (0, resources - len(weights)))


@define(eq=False)
class Routes:
    """The routes of a flow, or of one of its backups under one failure.

    Attributes:
        row: That asks for them.
        count: The flows that this one stands for, which is more than 1 only in a sample.
        columns: Of each route.
    """

    row: int
    count: float
    columns: dict[Mode, int] = Factory(dict)


@define(eq=False)
class Scenario:
    """The rows of one failure, or of none.

    Attributes:
        rows: For each resource.
        backups: For each flow that has a route which the failure hits, those of each of its backups.
    """

    rows: list[int] = Factory(list)
    backups: dict[Flow, list[Routes]] = Factory(dict)

    @property
    def lit(self) -> Iterator[Routes]:
        """The routes of all its backups."""
        return chain.from_iterable(self.backups.values())

    @property
    def strands_a_backup(self) -> bool:
        """Whether some backup has no route. The failure then counts even without weights."""
        return not all(routes.columns for routes in self.lit)


class ProtectionProgram:
    """The rows and columns of the program. `pricing` finds the routes for it.

    Args:
        flows: What is routed, each with the number of flows that it stands for.
        resources: The links, and any junctions to start with.
        prices: With these, it seeks the cheapest routing in place of the least load, and so only tolls.

    Attributes:
        stretch: The most flows that one stands for.
        routes: Of each flow.
        scenarios: Of each failure so far, and under None that of no failure.
    """

    def __init__(
        self, flows: Mapping[Flow, float], resources: Resources, prices: Reals | None = None
    ) -> None:
        self.resources = resources
        self.stretch = max(flows.values())
        self.linear = linear = GrowingProgram()
        network = resources.workload.network
        self.link_of = [min(network.both_directions(arc)) for arc in range(len(network.arcs))]
        self._step = resources.workload.constraints.step
        # Sizes are divided by this, to keep the numbers near 1.
        self._scale = self.stretch * max(self.size(task.modes[0]) for flow in flows for task in flow.tasks)
        self._prices = prices
        self._span = linear.add_column({}, cost=1)
        self._load_rows: list[int] = []
        self._load_columns: list[int] = []
        self.scenarios: dict[Cut | None, Scenario] = {None: Scenario()} if prices is None else {}
        self._toll_rows: defaultdict[Group, dict[int, int]] = defaultdict(dict)
        self._members: defaultdict[Group, list[Flow]] = defaultdict(list)
        self.routes = {flow: self._ask_for({}, len(flow.tasks), count) for flow, count in flows.items()}
        self._add_resources()
        for flow in flows:
            for group in flow.groups:
                self._members[group].append(flow)
            for task in flow.tasks:
                for mode in task.modes:
                    self.add_route(flow, mode)

    def size(self, mode: Mode) -> int:
        """The slots that a mode keeps others from."""
        return rounded_up(mode.duration, self._step)

    def count(self, group: Group) -> float:
        """The groups that one stands for."""
        return self.routes[self._members[group][0]].count

    @property
    def load(self) -> float:
        """The objective at the latest optimum, in slots."""
        return self.linear.value * self._scale

    def duals(self) -> Duals:
        """The duals of the latest optimum."""
        duals = np.maximum(0, -np.array(self.linear.duals))
        duals[duals < PROGRAM.tolerance] = 0
        weights = {
            cut: duals[scenario.rows]
            for cut, scenario in self.scenarios.items()
            if duals[scenario.rows].any() or scenario.strands_a_backup
        }
        by_row = (duals * self._scale).tolist()
        tolls = {
            group: {link: by_row[row] / self.count(group) for link, row in rows.items() if by_row[row]}
            for group, rows in self._toll_rows.items()
        }
        return Duals(weights if self._prices is None else {None: self._prices}, tolls)

    def shares(self, routes: Routes) -> Iterator[tuple[Mode, float]]:
        """The routes that the latest optimum uses, each with how much of a demand takes it."""
        values = self.linear.values
        for mode, column in routes.columns.items():
            if column < len(values) and values[column] > PROGRAM.tolerance:
                yield mode, values[column]

    def all_shares(self) -> dict[Flow, list[tuple[Mode, float]]]:
        """The `shares` of every flow."""
        return {flow: list(self.shares(routes)) for flow, routes in self.routes.items()}

    def solve(self, budget: Budget) -> bool:
        """Solve it, adding rows until its groups are disjoint. False if the budget ends first."""
        while self.linear.solve(budget):
            if not self._add_tolls():
                return True
        return False

    # Columns.

    def add_route(self, flow: Flow, mode: Mode) -> bool:
        """Let a flow take a route. True if that is new."""
        routes = self.routes[flow]
        if mode in routes.columns:
            return False
        entries = self._loads(routes, mode, self._load_rows)
        entries[routes.row] = 1
        for group in flow.groups:
            rows = self._toll_rows[group]
            for arc in mode.path:
                if (row := rows.get(self.link_of[arc])) is not None:
                    entries[row] = entries.get(row, 0) + 1
        for cut, scenario in self.scenarios.items() if flow.backups else ():
            if cut is not None and (hits := times_hit(mode, cut)):
                if flow not in scenario.backups:
                    scenario.backups[flow] = [self._ask_for({}, 0, routes.count) for _ in flow.backups]
                entries.update((backup.row, -hits) for backup in scenario.backups[flow])
        routes.columns[mode] = self.linear.add_column(entries)
        return True

    def add_backup_route(self, cut: Cut, routes: Routes, mode: Mode) -> bool:
        """Let a backup take a route under a failure. True if that is new."""
        if mode in routes.columns:
            return False
        entries = self._loads(routes, mode, self.scenarios[cut].rows)
        routes.columns[mode] = self.linear.add_column({**entries, routes.row: 1})
        return True

    def _loads(self, routes: Routes, mode: Mode, rows: Sequence[int]) -> dict[int, float]:
        size = routes.count * self.size(mode) / self._scale
        return {
            rows[resource]: times * size for resource, times in Counter(self.resources.rows(mode)).items()
        }

    # Rows.

    def _ask_for(self, entries: dict[int, float], amount: int, count: float) -> Routes:
        """Add a row that routes must fill. It may go short at a high price, so that there is a solution."""
        row = self.linear.add_row(entries, lower=amount)
        self.linear.add_column({row: 1}, cost=PROTECTION.shortfall_price)
        return Routes(row, count)

    def _add_tolls(self) -> bool:
        """Add a row wherever a group's routes take a link more than once. True if there were any."""
        added = False
        for group, members in self._members.items():
            taken: defaultdict[int, float] = defaultdict(float)
            for flow in members:
                for mode, share in self.shares(self.routes[flow]):
                    for arc in mode.path:
                        taken[self.link_of[arc]] += share
            rows = self._toll_rows[group]
            overused = [link for link, share in taken.items() if share > ABOVE and link not in rows]
            if not overused:
                continue
            takers: dict[int, Counter[int]] = {link: Counter() for link in overused}
            for flow in members:
                for mode, column in self.routes[flow].columns.items():
                    for arc in mode.path:
                        if (link := self.link_of[arc]) in takers:
                            takers[link][column] += 1
            # Links in series have the same row, and one of them will do.
            for link in {tuple(columns.items()): link for link, columns in takers.items()}.values():
                rows[link] = self.linear.add_row(takers[link], upper=1)
            added = True
        return added

    def add_failure(self, cut: Cut) -> None:
        """Add the rows of a failure. Its backups have no routes yet."""
        scenario = self.scenarios[cut] = Scenario()
        for resource in range(len(self.resources)):
            scenario.rows.append(self._add_room(resource, {}))
        for flow, routes in self.routes.items():
            columns = routes.columns.items() if flow.backups else ()
            if hit := {column: -float(hits) for mode, column in columns if (hits := times_hit(mode, cut))}:
                scenario.backups[flow] = [self._ask_for(hit, 0, routes.count) for _ in flow.backups]

    def drop_failure(self, cut: Cut) -> None:
        """Let the rows of a failure bind no more."""
        scenario = self.scenarios.pop(cut)
        self.linear.hand_over()
        for row in [*scenario.rows, *(routes.row for routes in scenario.lit)]:
            self.linear.highs.changeRowBounds(row, -INFINITY, INFINITY)

    def add_junctions(self) -> bool:
        """Add the junctions that the latest optimum overloads. True if there were any."""
        before, most = self.resources, PROTECTION.most_junctions
        if len(before.junctions) >= most:
            return False
        unshared = self._work(self.routes.values())
        fresh = {}
        for scenario in self.scenarios.values():
            lit = self._work(scenario.lit)
            level = self.load * PROTECTION.overload
            found = busiest_junctions(before, unshared + lit, level, PROGRAM.largest_junction)
            fresh.update(dict.fromkeys(found))
        if fresh:
            self.resources = before.with_junctions([*before.junctions, *fresh][:most])
            self._add_resources()
        return bool(fresh)

    def count_downtime_below(self, length: float) -> None:
        """Count as load the downtime that a schedule of this length runs into."""
        self.linear.hand_over()
        lost = lost_below(self.resources, length) / self._scale
        for row, amount in zip(self._load_rows, lost, strict=True):
            self.linear.highs.changeRowBounds(row, -INFINITY, -amount)

    def _work(self, all_routes: Iterable[Routes]) -> list[tuple[Mode, float]]:
        return [
            (mode, each.count * share * self.size(mode))
            for each in all_routes
            for mode, share in self.shares(each)
        ]

    def _add_resources(self) -> None:
        """Add the rows of the resources that have none. A column holds the unshared load of each."""
        added = range(len(self._load_rows), len(self.resources))
        unshared = self._takers(self.routes.values(), added)
        for resource in added:
            self._load_rows.append(row := self.linear.add_row(unshared[resource], upper=0))
            cost = 0 if self._prices is None else self._prices[resource]
            self._load_columns.append(self.linear.add_column({row: -1}, cost))
        for scenario in self.scenarios.values():
            lit = self._takers(scenario.lit, added)
            scenario.rows += [self._add_room(resource, lit[resource]) for resource in added]

    def _add_room(self, resource: int, backups: dict[int, float]) -> int:
        entries = {**backups, self._load_columns[resource]: 1, self._span: -self.resources.room[resource]}
        return self.linear.add_row(entries, upper=0)

    def _takers(self, all_routes: Iterable[Routes], resources: range) -> dict[int, dict[int, float]]:
        """For each of some resources, the load that each of these columns puts on it."""
        takers: dict[int, dict[int, float]] = {resource: defaultdict(float) for resource in resources}
        for routes in all_routes:
            for mode, column in routes.columns.items():
                for resource in self.resources.rows(mode):
                    if resource in resources:
                        takers[resource][column] += routes.count * self.size(mode) / self._scale
        return takers


def times_hit(mode: Mode, cut: Cut) -> int:
    """How often the checker charges a route for a failure: once for a risk, and for a link at each taking."""
    if cut.arcs.isdisjoint(mode.path):
        return 0
    return 1 if cut.risk is not None else sum(arc in cut.arcs for arc in mode.path)
