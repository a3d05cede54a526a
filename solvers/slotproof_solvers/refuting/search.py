"""Depth-first search for a schedule, which leaves a proof where there is none.

Each dead end names the assumptions that it rests on. The search jumps back over the others, and so they
appear in no proof. A forced move is a branch whose first case closes at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from slotproof_solvers.first_fit import first_fit
from slotproof_solvers.refuting.demand_weights import best_weights
from slotproof_solvers.refuting.items import Item
from slotproof_solvers.refuting.ordering import Ordering
from slotproof_solvers.refuting.protection import Protection
from slotproof_solvers.refuting.routing import Routing
from slotproof_solvers.refuting.state import SearchNode, Split
from slotproof_solvers.refuting.tree import ClosedError, Proof
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.scheduling import Placement, Workload


class Level(NamedTuple):
    """One assumption on the way to the present node.

    Attributes:
        step, first_case: The branch, and which of its two cases is assumed.
        before: The node before it, while its other case is still open.
        other: The proof of its other case, once that is closed.
        needs: The assumptions that the branch and that proof rest on.
    """

    step: Split
    first_case: bool
    before: SearchNode | None
    other: Proof | None
    needs: int


class Search:
    """One search at one horizon. With `routes_only`, a routing that fits by load counts as a solution."""

    def __init__(
        self, items: Sequence[Item], workload: Workload, horizon: int, work: Work, routes_only: bool = False
    ) -> None:
        self.items = items
        self.workload = workload
        self.horizon = horizon
        self.work = work
        self.routes_only = routes_only
        self.levels = list[Level]()
        flexible = any(len(item.options) > 1 for item in items)
        self.routing = Routing(items, workload, horizon, work, routes_only) if flexible else None
        self.protection = Protection(items, workload, work)
        self.nogoods: list[tuple[Proof, dict[int, int]]] = []
        """Leaves that closed a routing, with the processors that each of their items had."""

    def run(self) -> list[Placement]:
        """Find a placement for each item. Raises `ClosedError` if there is none, or `OutOfWorkError`."""
        count, levels = len(self.items), self.levels
        state = SearchNode(self.items, self.horizon)
        state.settle([*range(count)])
        while True:
            self.work.spend(25 + count / 4)
            try:
                if levels:
                    state.assume(levels[-1].step, levels[-1].first_case, 1 << (count + len(levels) - 1))
                if (placements := self._branch(state)) is not None:
                    return placements
            except ClosedError as closed:
                state = self._back(closed.proof, closed.needs)

    def _back(self, proof: Proof, needs: int) -> SearchNode:
        """Join proofs up to the latest open branch that matters, and turn to its other case."""
        count = len(self.items)
        while self.levels:
            step, first_case, before, other, also = self.levels.pop()
            if needs & (bit := 1 << (count + len(self.levels))):
                needs = needs ^ bit | also
                if before is not None:
                    self.levels.append(Level(step, not first_case, None, proof, needs))
                    return before
                assert other is not None
                proof = Proof(step, (proof, other) if first_case else (other, proof))
        raise ClosedError(proof, needs)

    def _branch(self, state: SearchNode) -> list[Placement] | None:
        """Close the case, solve it, or add a level to it."""
        branch = self.protection.branch(state) if state.ordering is None else None
        if branch is None and state.ordering is None and self.routing is not None:
            self._recall(state)
            branch = self.routing.branch(state)
        if branch is None and self.routes_only:
            return []
        if branch is None:
            if state.ordering is None and (placements := self._begin_ordering(state)):
                return placements
            assert state.ordering is not None
            state.ordering.check(state)
            if (branch := state.ordering.branch(state)) is None:
                return [
                    Placement(o[0].mode, start) for o, start in zip(state.options, state.first, strict=True)
                ]
        step, first_case = branch
        needs = state.why[step[1]] | state.why[step[2]] if step[0] == "below" else 1 << step[1]
        self.levels.append(Level(step, first_case, state.copy(), None, needs))
        return None

    def _recall(self, state: SearchNode) -> None:
        """Close the case if a nogood of an earlier routing applies to it."""
        self.work.spend(len(self.nogoods) / 2)
        options = state.options
        for proof, held in self.nogoods:
            if all(len(options[j]) == 1 and options[j][0].bits == bits for j, bits in held.items()):
                raise self._closed_by(proof, list(held), state)

    def _closed_by(self, proof: Proof, group: list[int], state: SearchNode) -> ClosedError:
        needs = 0
        for j in group:
            needs |= state.why[j]
        return ClosedError(proof, needs)

    def _begin_ordering(self, state: SearchNode) -> list[Placement] | None:
        """Before any order is tried: cliques, first fit and demand weights, from the cheapest up."""
        self.protection.tie_backups(state)
        state.ordering = Ordering(state, self.workload, self.protection, self.work)
        state.ordering.check(state)
        tasks = tuple(
            self.workload.tasks[item.task]._replace(modes=(options[0].mode,))
            for item, options in zip(self.items, state.options, strict=True)
        )
        self.work.spend(15 * len(tasks) + self.workload.processors)
        order = sorted(range(len(tasks)), key=lambda j: -state.size[j])
        schedule = first_fit(evolve(self.workload, tasks=tasks), order, horizon=self.horizon)
        if all(schedule):
            return [placed for placed in schedule if placed]
        choices = [[options[0].bits] for options in state.options]
        sizes = [0 if item.shared else size for item, size in zip(self.items, state.size, strict=True)]
        if found := best_weights(sizes, choices, self.horizon, self.work):
            proof = Proof(("demand-weights", *(number for pair in found[0].items() for number in pair)))
            self.nogoods.append((proof, {j: choices[j][0] for j in found[0]}))
            raise self._closed_by(proof, list(found[0]), state)
        return None
