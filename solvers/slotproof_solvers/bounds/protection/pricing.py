"""What weights and tolls prove, as the checker will reckon it, and the routes that keep them from more."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import inf

import numpy as np

from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.protection.program import Duals, ProtectionProgram, Routes, padded
from slotproof_solvers.bounds.protection.routes import Graph, Terms, TolledRouter
from slotproof_solvers.bounds.protection.traffic import Cut, Flow
from slotproof_solvers.job import Budget
from slotproof_solvers.view.mode_table import Reals
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Mode, Task, Workload, rounded_up


class Graphs:
    """The graphs of a workload, for duplex demands and for the others, and each demand's terms."""

    def __init__(self, workload: Workload) -> None:
        kinds = {task.demand.duplex for task in workload.tasks}
        self.by_duplex = {duplex: Graph(workload, duplex) for duplex in kinds}
        self._terms: dict[str, Terms] = {}

    def terms(self, task: Task) -> Terms:
        """What a task asks of a route."""
        demand = task.demand
        if demand.id not in self._terms:
            self._terms[demand.id] = self.by_duplex[demand.duplex].terms(demand)
        return self._terms[demand.id]


class Tariff:
    """The cost of routes under one price for each resource, while some arcs may be down."""

    def __init__(self, graphs: Graphs, resources: Resources, prices: Reals, cut: Cut | None = None) -> None:
        self._graphs = graphs
        self._resources = resources
        self._step = resources.workload.constraints.step
        self._down = cut.arcs if cut else frozenset()
        prices = padded(prices, len(resources))
        # No link is quite free, so that routes stay short and the search has a direction.
        prices[: len(resources.arcs)] += PROTECTION.tie_break * (prices.max() or 1)
        self._prices: list[float] = prices.tolist()
        self._routers = {
            duplex: TolledRouter(graph, resources, self._prices, self._down)
            for duplex, graph in graphs.by_duplex.items()
        }

    def cost(self, mode: Mode, tolls: Mapping[int, float]) -> float:
        """A route's size times its price, plus its tolls."""
        price = sum(map(self._prices.__getitem__, self._resources.rows(mode)))
        paid = sum(tolls[arc] for arc in mode.path if arc in tolls) if tolls else 0
        return rounded_up(mode.duration, self._step) * price + paid

    def floor(self, task: Task) -> float:
        """A cost that no route of the task is below."""
        return self._routers[task.demand.duplex].floor(self._graphs.terms(task))

    def cheapest(
        self, task: Task, known: Iterable[Mode], tolls: Mapping[int, float]
    ) -> tuple[float, Mode | None]:
        """The least cost of a task, and its route. One of those `known` is preferred to an equal."""
        if task.demand.routes is not None:
            known = (mode for mode in task.modes if self._down.isdisjoint(mode.path))
        least, best = min(((self.cost(mode, tolls), mode) for mode in known), default=(inf, None))
        if task.demand.routes is None:
            router = self._routers[task.demand.duplex]
            if found := router.cheapest(self._graphs.terms(task), tolls, least * PROTECTION.cheaper):
                return self.cost(found, tolls), found
        return least, best


class Pricing:
    """One set of duals, tried on the flows of a program. The cheapest routes join the program.

    Attributes:
        added: The routes that were new.
    """

    def __init__(self, program: ProtectionProgram, graphs: Graphs, duals: Duals) -> None:
        self.program = program
        self.duals = duals
        self.added = 0
        resources = program.resources
        self._network = resources.workload.network
        self._unshared = Tariff(graphs, resources, duals.total(len(resources)))
        self._failed = {
            cut: Tariff(graphs, resources, weights, cut) for cut, weights in duals.weights.items() if cut
        }

    def needed(self, flows: Iterable[Flow], budget: Budget) -> float | None:
        """The weighted room that these flows need, less their tolls.

        It is infinite if a failure leaves some demand no way, and None if the budget ends first.
        """
        total = 0.0
        groups = {}
        for flow in flows:
            if budget.expired():
                return None
            total += self.program.routes[flow].count * len(flow.tasks) * self._payment(flow)
            groups.update(dict.fromkeys(flow.groups))
        tolls = self.duals.tolls
        return total - sum(self.program.count(group) * sum(tolls.get(group, {}).values()) for group in groups)

    def _payment(self, flow: Flow) -> float:
        """The least that one demand of a flow pays. As in the checker, a risk is paid for once."""
        tolls: defaultdict[int, float] = defaultdict(float)
        for group in flow.groups:
            for link, toll in self.duals.tolls.get(group, {}).items():
                for arc in self._network.both_directions(link):
                    tolls[arc] += toll
        charges = {cut: self._backups_cost(flow, cut) for cut in self._failed} if flow.backups else {}
        risks = {cut: charge for cut, charge in charges.items() if cut.risk is not None and charge}
        _charge(tolls, {cut: charge for cut, charge in charges.items() if cut not in risks})
        if not risks:
            return self._route(flow, tolls)
        hit = self._route(flow, tolls) + min(risks.values())
        _charge(tolls, risks)
        return min(hit, self._route(flow, tolls))

    def _route(self, flow: Flow, tolls: Mapping[int, float]) -> float:
        """The least cost under these tolls. A new route of a disjoint pair brings a partner with it."""
        task, known = flow.tasks[0], self.program.routes[flow].columns
        cost, mode = self._unshared.cheapest(task, known, tolls)
        if mode is not None and self.program.add_route(flow, mode):
            self.added += 1
            if flow.groups and len(flow.tasks) > 1:
                taken = (arc for hop in mode.path for arc in self._network.both_directions(hop))
                _, partner = self._unshared.cheapest(task, known, {**tolls, **dict.fromkeys(taken, inf)})
                if partner is not None:
                    self.program.add_route(flow, partner)
        return cost

    def _backups_cost(self, flow: Flow, cut: Cut) -> float:
        """What a flow's backups cost under a failure. A floor will do until one of its routes is hit."""
        tariff = self._failed[cut]
        scenario = self.program.scenarios.get(cut)
        lit = scenario.backups.get(flow) if scenario else None
        if lit is None:
            costs = list(map(tariff.floor, flow.backups))
        else:
            pairs = zip(flow.backups, lit, strict=True)
            costs = [self._backup_cost(backup, routes, cut, tariff) for backup, routes in pairs]
        return sum(costs)

    def _backup_cost(self, backup: Task, routes: Routes, cut: Cut, tariff: Tariff) -> float:
        cost, mode = tariff.cheapest(backup, routes.columns, {})
        if mode is not None:
            self.added += self.program.add_backup_route(cut, routes, mode)
        return cost


def _charge(tolls: defaultdict[int, float], charges: Mapping[Cut, float]) -> None:
    for cut, charge in charges.items():
        for arc in cut.arcs:
            tolls[arc] += charge


def give_backups_routes(program: ProtectionProgram, graphs: Graphs, duals: Duals, budget: Budget) -> None:
    """Find a first route for each backup that a failure lights and that has none."""
    resources = program.resources
    prices = duals.total(len(resources))
    prices += PROTECTION.even_share * np.mean(prices) * (np.arange(len(prices)) < len(resources.arcs))
    for cut, scenario in program.scenarios.items():
        lit = (
            pair for flow, each in scenario.backups.items() for pair in zip(flow.backups, each, strict=True)
        )
        lacking = [(backup, routes) for backup, routes in lit if not routes.columns]
        if cut is None or not lacking or budget.expired():
            continue
        tariff = Tariff(graphs, resources, prices, cut)
        for backup, routes in lacking:
            if (mode := tariff.cheapest(backup, (), {})[1]) is not None:
                program.add_backup_route(cut, routes, mode)
