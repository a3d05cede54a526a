"""The best plan within the limit: most carried, then least span, fewest changes and fewest outages."""

from collections.abc import Callable

from slotproof_solvers.job import Budget
from slotproof_solvers.live.annealing_phases import AnnealingPhases
from slotproof_solvers.live.best import Best
from slotproof_solvers.live.chain_phases import ChainPhases
from slotproof_solvers.live.ejection import EjectionChains
from slotproof_solvers.live.fitting import Fitting
from slotproof_solvers.live.layout import Layout
from slotproof_solvers.live.params import PHASES
from slotproof_solvers.live.problem import LiveProblem, Position
from slotproof_verify.plan import Plan


class LiveSearch:
    """Runs the phases in turn, and shares the budget among them.

    Args:
        problem: The tasks, their homes and the limit on changes.
        seed: The seed of all random choices.
        allow_blocked: Whether a plan may leave tasks out.
        on_better: Told each lower makespan of a plan that carries everything.
        most_outages: The most valid tasks that may be taken down on the way, or None for any number.

    Attributes:
        best: The best layout so far, and its plan.
        may_fit_all: The caller knows of no proof that some task must be left out.
    """

    def __init__(
        self,
        problem: LiveProblem,
        seed: int,
        allow_blocked: bool,
        on_better: Callable[[int], None],
        most_outages: int | None = None,
    ) -> None:
        self._problem = problem
        self._layout = layout = Layout(problem)
        self._chains = chains = EjectionChains(layout, seed)
        self.best = Best(layout, allow_blocked, on_better, most_outages)
        self.may_fit_all = True
        self._fitting = Fitting(layout, chains, self.best)
        self._by_chains = ChainPhases(layout, chains, self.best)
        self._by_annealing = AnnealingPhases(layout, chains, self.best)
        self._offered: list[Position] | None = None

    def first_fit(self, budget: Budget) -> None:
        """Fit the other tasks around the valid lightpaths, in several orders while the budget lasts."""
        self._fitting.run(budget)

    def offer(self, plan: Plan, budget: Budget) -> None:
        """Take a plan that was made without regard to the old one. Its routes are of use in any case."""
        layout = self._layout
        positions = self._problem.positions_of(plan)
        layout.restore(positions)
        self.best.record()
        self.best.send_home_where_free(budget.expired)
        self.best.record()
        if not layout.left_out:
            self._offered = list(layout.positions)
        for task, position in enumerate(positions):
            if position and not budget.expired():
                self._chains.pools.add(task, position[0].placed.mode)

    def improve(self, budget: Budget) -> None:
        """Carry more, then lower the span, then `tidy`."""
        main = budget.share(PHASES.main_share)
        self._cut_down_offer(main.share(PHASES.offer_share))
        if not self.best.is_shortest and self._by_annealing.is_compiling(main):
            meanwhile = main.share(PHASES.while_compiling_share)
            self._improve_by_chains(meanwhile, to_fit_all=meanwhile)
        if not self.best.is_shortest and self._by_annealing.is_ready(main):
            # Annealing takes no outage under a limit on them, so the chains need time to use those allowed.
            share = PHASES.annealing_share_with_outages if self.best.most_outages else PHASES.annealing_share
            self._improve_by_annealing(self._chains.share(main, share))
        self._improve_by_chains(main, to_fit_all=budget)
        self.tidy(budget)

    def tidy(self, budget: Budget) -> None:
        """Look for fewer changes and outages, at no greater span and with no less carried."""
        if not self.best.has_plan:
            return
        for_changes = budget.share(PHASES.fewer_changes_share)
        score = self.best.score
        if score is not None and not score.lost and score.cost and self._by_annealing.is_ready(for_changes):
            self._by_annealing.change_less(self._chains.share(for_changes, PHASES.annealing_share))
        self._by_chains.change_less(self.best.positions, for_changes)
        self._by_chains.avoid_outages(budget)

    def _improve_by_annealing(self, budget: Budget) -> None:
        best, phases = self.best, self._by_annealing
        if not best.complete and self.may_fit_all:
            share = PHASES.fit_all_share if best.allow_blocked else 1
            phases.fit_all(self._fitting.fullest, self._chains.share(budget, share))
        if not best.complete and best.allow_blocked:
            phases.fill(best.positions or self._fitting.fullest, budget)
        if best.complete:
            # Chains get further with few changes, and annealing with many, so it starts from what they reach.
            self._by_chains.shorten(self._chains.share(budget, PHASES.chains_first_share))
            phases.shorten(budget)

    def _improve_by_chains(self, budget: Budget, to_fit_all: Budget) -> None:
        best, phases = self.best, self._by_chains
        if not best.complete and self.may_fit_all:
            stage = budget.share(PHASES.fit_all_share) if best.allow_blocked else to_fit_all
            phases.fit_all(self._fitting.fullest, stage)
        if not best.complete and best.allow_blocked:
            phases.fill(best.positions or self._fitting.fullest, budget)
        if best.complete:
            phases.shorten(budget)

    def _cut_down_offer(self, budget: Budget) -> None:
        """A shorter plan with too many changes may come within the limit."""
        if self._offered is None or self._problem.limit is None or budget.expired():
            return
        self._layout.restore(self._offered)
        makespan = max(self._layout.tops)
        is_shorter = self.best.score is None or self.best.score.lost or makespan < self.best.score.makespan
        if is_shorter and self._chains.aim(makespan, self._problem.most_cost):
            self._by_chains.change_less(self._offered, budget)
