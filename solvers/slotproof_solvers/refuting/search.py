"""Depth-first search for a schedule, which leaves a proof where there is none.

It chooses routes first, and then cores and orders. Each dead end names the assumptions that it rests on. The
search jumps back over the others, and so they appear in no proof. A forced move is a branch whose first case
closes at once.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from attrs import evolve

from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.refuting.cores import Cores, core_choices
from slotproof_solvers.refuting.demand_weights import best_weights
from slotproof_solvers.refuting.items import Item, lifetime_of, on_each_core
from slotproof_solvers.refuting.ordering import Ordering, obstacles_of
from slotproof_solvers.refuting.params import CORES
from slotproof_solvers.refuting.protection import Protection
from slotproof_solvers.refuting.routing import Routing
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.tree import ClosedError, Proof, numbers_of
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.scheduling import Placement, Workload
from slotproof_verify.certificates import Step


class Level(NamedTuple):
    """One assumption on the way to the present node.

    Attributes:
        step, first_case: The branch, and which of its two cases is assumed.
        before: The node before it, while its other case is still open.
        other: The proof of its other case, once that is closed.
        needs: The assumptions that the branch and that proof rest on.
    """

    step: Step
    first_case: bool
    before: SearchNode | None
    other: Proof | None
    needs: int


class Nogood(NamedTuple):
    """A leaf that closed one routing, and closes any other in which its items have the same routes.

    Attributes:
        leaf: The proof.
        routes: For each of its items, the processors that it had, as bits.
    """

    leaf: Proof
    routes: dict[int, int]


class Search:
    """One search at one horizon. With `routes_only`, a routing that fits by load counts as a solution.

    The checker takes its proof only if the items are all alive at one instant.
    """

    def __init__(
        self, items: Sequence[Item], workload: Workload, horizon: int, work: Work, routes_only: bool = False
    ) -> None:
        self.items = items
        self.workload = workload
        self.horizon = horizon
        self.work = work
        self.routes_only = routes_only
        self.multicore = max(workload.network.cores) > 1
        self.levels: list[Level] = []
        self.nogoods: list[Nogood] = []
        flexible = any(len(item.options) > 1 for item in items)
        self.routing = Routing(items, workload, horizon, work, routes_only) if flexible else None
        self.protection = Protection(items, workload, work)

    def run(self) -> list[Placement]:
        """Find a placement for each item. Raises `ClosedError` if there is none, or `OutOfWorkError`."""
        state = SearchNode(self.items, self.horizon)
        state.settle(list(range(len(self.items))))
        while True:
            self.work.spend(25 + len(self.items) / 4)
            try:
                if self.levels:
                    latest = self.levels[-1]
                    state.assume(latest.step, latest.first_case, self._bit(len(self.levels) - 1))
                if (placements := self._advance(state)) is not None:
                    return placements
            except ClosedError as closed:
                state = self._jump_back(closed.proof, closed.needs)

    def _bit(self, depth: int) -> int:
        """The bit that stands for the assumption at this depth. The lowest bits stand for the items."""
        return 1 << (len(self.items) + depth)

    def _jump_back(self, proof: Proof, needs: int) -> SearchNode:
        """Join proofs up to the latest open branch that matters, and turn to its other case."""
        while self.levels:
            level = self.levels.pop()
            bit = self._bit(len(self.levels))
            if not needs & bit:
                continue
            needs = (needs & ~bit) | level.needs
            if level.before is not None:
                self.levels.append(Level(level.step, not level.first_case, None, proof, needs))
                return level.before
            assert level.other is not None
            cases = (proof, level.other) if level.first_case else (level.other, proof)
            proof = Proof(level.step, cases)
        raise ClosedError(proof, needs)

    def _advance(self, state: SearchNode) -> list[Placement] | None:
        """Close the case by raising `ClosedError`, solve it, or add a level to it and return None."""
        if state.ordering is None:
            if branch := self._branch_on_routes(state):
                self._add_level(state, branch)
                return None
            if self.routes_only:
                return []
            state.ordering = self._new_ordering(state)
            state.ordering.check(state)
            if placements := self._first_fit(state):
                return placements
            self._weigh_demands(state)
        elif self.levels[-1].step[0] == "core":
            state.ordering = state.ordering.updated(state)

        state.ordering.check(state)
        if branch := state.ordering.branch(state):
            self._add_level(state, branch)
            return None
        return state.ordering.placements(state)

    def _add_level(self, state: SearchNode, branch: Branch) -> None:
        step, first_case = branch
        numbers = numbers_of(step)
        needs = 1 << numbers[0]
        if step[0] == "below":
            # The checker allows this branch only for two items that are sure to meet.
            assert state.ordering is not None
            needs = state.why_routes(numbers) | state.ordering.why_meet(numbers)
        self.levels.append(Level(step, first_case, state.copy(), None, needs))

    def _branch_on_routes(self, state: SearchNode) -> Branch | None:
        branch = self.protection.branch(state)
        if branch is None and self.routing is not None:
            self._recall(state)
            branch = self.routing.branch(state)
        return branch

    def _recall(self, state: SearchNode) -> None:
        """Close the case if a nogood of an earlier routing applies to it."""
        self.work.spend(len(self.nogoods) / 2)
        options = state.options
        for leaf, routes in self.nogoods:
            if all(len(options[j]) == 1 and options[j][0].bits == bits for j, bits in routes.items()):
                raise ClosedError(leaf, state.why_routes(routes))

    def _new_ordering(self, state: SearchNode) -> Ordering:
        """Set up the rest of the search, once every route is chosen."""
        self.protection.tie_backups(state)
        routes = [options[0].bits for options in state.options]
        self.work.spend(len(routes) ** 2 / 2)
        pairs = [(i, j) for j in range(len(routes)) for i in range(j) if routes[i] & routes[j]]
        if self.workload.constraints.lifetimes:
            lives = [lifetime_of(item, self.workload) for item in self.items]
            pairs = [
                (i, j) for i, j in pairs if max(lives[i][0], lives[j][0]) < min(lives[i][1], lives[j][1])
            ]
        if self.protection.working:
            pairs = [pair for pair in pairs if not self.protection.may_share(state, *pair)]
        cores = Cores(state, self.workload, pairs, self.work) if self.multicore else None
        meetings = cores.meetings(state) if cores else dict.fromkeys(pairs, 0)
        return Ordering(state, meetings, obstacles_of(state, self.workload), cores, self.work)

    def _first_fit(self, state: SearchNode) -> list[Placement] | None:
        """Try the chosen routes with the longest items first, which often saves all ordering."""
        tasks = tuple(
            self.workload.tasks[item.task]._replace(modes=(options[0].mode,))
            for item, options in zip(self.items, state.options, strict=True)
        )
        self.work.spend(15 * len(tasks) + self.workload.processors)
        order = sorted(range(len(tasks)), key=lambda j: -state.size[j])
        schedule = first_fit(evolve(self.workload, tasks=tasks), order, horizon=self.horizon)
        return [placed for placed in schedule if placed] if all(schedule) else None

    def _weigh_demands(self, state: SearchNode) -> None:
        """Close the case if demand weights show that the chosen routes cannot fit in any order."""
        chosen = [options[0] for options in state.options]
        if self.multicore:
            ways = sum(core_choices(option.mode, self.workload) for option in chosen)
            if self.workload.instance.core_switching or ways > CORES.most_choices_to_weigh:
                return
        choices = [on_each_core(option, self.workload) for option in chosen]
        sizes = [size if item.counted else 0 for item, size in zip(self.items, state.size, strict=True)]
        if found := best_weights(sizes, choices, self.horizon, self.work):
            weights, _ = found
            leaf = Proof(("demand-weights", *chain.from_iterable(weights.items())))
            self.nogoods.append(Nogood(leaf, {j: chosen[j].bits for j in weights}))
            raise ClosedError(leaf, state.why_routes(weights))
