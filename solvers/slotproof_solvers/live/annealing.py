"""A layout as the arrays of `annealing_kernel`, and back. Import this only once numba is loaded."""

from collections.abc import Iterable, Sequence
from itertools import chain
from random import Random

import numpy as np

from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels.base import Longs, generator
from slotproof_solvers.kernels.ejection_state import BLOCK_TASKS, BLOCK_WORDS, EjectionState, Pool, Scratch
from slotproof_solvers.live import annealing_kernel as compiled
from slotproof_solvers.live.layout import LARGEST_INTEGER, Layout
from slotproof_solvers.live.params import ANNEALING, AnnealingParams
from slotproof_solvers.live.pools import Pools
from slotproof_solvers.live.problem import LiveProblem, Position, Spot
from slotproof_solvers.view.scheduling import Mode, Placement

ENERGY = 1 << 14
"""The energy of a mean task's waiting."""
MUST_CARRY = 1 << 36
"""The value of a task that no gain may leave out."""
NEVER_RECORDED = 1 << 62


class Annealing:
    """One round of annealing from where a layout is, on the routes that the pools have by then.

    Args:
        layout: Where it starts. It is not changed.
        pools: The routes. Once `budget` has run out, the remaining tasks get only those that they came with.
        params: The tuning numbers.
        for_traffic: Whether tasks are valued by their traffic. If not, all must fit, and hard ones go first.
        without_outages: Whether valid tasks must move in an order in which none waits in a cycle.
        seed: Of the kernel's random choices.
        budget: For finding routes.
    """

    def __init__(
        self,
        layout: Layout,
        pools: Pools,
        params: AnnealingParams,
        *,
        for_traffic: bool,
        without_outages: bool,
        seed: int,
        budget: Budget,
    ) -> None:
        self._layout = layout
        self._problem = problem = layout.problem
        self._params = params
        self._for_traffic = for_traffic
        self._tasks = len(layout.positions)
        self._modes: list[Mode] = []
        self._pool = self._priced_pool(pools, budget)

        homes = [problem.homes.get(task, ()) for task in range(self._tasks)]
        home_mode, home_start = self._arrays_of(homes)
        ghosts = sorted(problem.valid) if without_outages else []
        self._terms = compiled.Terms(
            home_mode=home_mode,
            home_start=home_start,
            cost=_longs(problem.cost),
            value=self._values(without_outages) if for_traffic else self._hardness.copy(),
            hardness=self._hardness,
            rank=self._ranks(ghosts),
        )
        mode, start = self._arrays_of(layout.positions)
        self._state = self._state_of(np.append(mode, home_mode[ghosts]), np.append(start, home_start[ghosts]))
        self._ledger = self._ledger_of(mode, start)
        entries = len(self._state.start)
        changes = 2 * (entries + len(self._pool.downtime)) + 1
        top = max(layout.tops) if not layout.left_out else layout.headroom
        buckets = top + 1 if top < params.most_buckets else 0
        self._scratch = Scratch(
            conflicts=np.zeros(entries, np.int64),
            time=np.zeros(changes, np.int64),
            change=np.zeros(changes, np.int64),
            bucket=np.zeros(buckets, np.int64),
            marks=np.zeros(buckets // 64 + 1, np.uint64),
            generator=generator(seed),
        )

    def _priced_pool(self, pools: Pools, budget: Budget) -> Pool:
        """Each task's modes, by their slots times the prices of their arcs. Busy arcs are dear."""
        layout, params, workload = self._layout, self._params, self._layout.workload
        busiest = max(layout.load) or 1
        prices = [params.idle_price + (load / busiest) ** params.load_power for load in layout.load]

        def area(mode: Mode) -> float:
            return mode.duration * sum(map(prices.__getitem__, mode.processors))

        first_mode = [0]
        areas: list[float] = []
        for task, position in enumerate(layout.positions):
            modes = workload.tasks[task].modes if budget.expired() else pools.modes(task)
            held = [spot.placed.mode for spot in (*position, *self._problem.homes.get(task, ()))]
            priced = sorted((area(mode), mode) for mode in {*modes, *held})
            areas += [amount for amount, _ in priced]
            self._modes += [mode for _, mode in priced]
            first_mode.append(len(self._modes))
        relative = np.array(areas) / np.array(areas)[first_mode[:-1]].mean()
        hardness = params.least_hardness + (1 - params.least_hardness) * relative[first_mode[:-1]]
        self._hardness = _longs(ENERGY * hardness)

        downtime = [workload.downtime(arc) for arc in range(workload.processors)]
        return Pool(
            first_mode=_longs(first_mode[:-1]),
            last_mode=_longs(first_mode[1:]),
            pin=_slots([-1 if task.pinned is None else task.pinned for task in workload.tasks]),
            duration=_slots([mode.duration for mode in self._modes]),
            penalty=_longs(ENERGY * params.area_penalty * relative),
            first_processor=_longs(np.cumsum([0, *(len(mode.processors) for mode in self._modes)])),
            processors=np.fromiter(chain.from_iterable(mode.processors for mode in self._modes), np.int32),
            first_downtime=_longs(np.cumsum([0, *map(len, downtime)])),
            downtime=_slots(slot for gaps in downtime for gap in gaps for slot in gap).reshape(-1, 2),
        )

    def _values(self, without_outages: bool) -> Longs:
        problem = self._problem
        total = sum(problem.worth) or 1
        values = _longs([max(1, ENERGY * self._tasks * worth // total) for worth in problem.worth])
        values[[task for task in problem.valid if without_outages or problem.must_carry(task)]] = MUST_CARRY
        return values

    def _ranks(self, ghosts: list[int]) -> Longs:
        """A valid task may land on the homes of smaller ones only, so the smallest can always move first."""

        def size(task: int) -> tuple[int, int, int]:
            placed = self._problem.homes[task][0].placed
            return placed.mode.duration * len(placed.mode.processors), placed.start, task

        ranks = np.full(self._tasks, self._tasks, np.int64)
        ranks[sorted(ghosts, key=size)] = np.arange(len(ghosts))
        return np.append(ranks, ranks[ghosts])

    def _arrays_of(self, positions: Sequence[Position]) -> tuple[Longs, Longs]:
        """The mode and the start of each position."""
        mode = self._pool.first_mode.copy()
        start = np.full(self._tasks, -1, np.int64)
        for task, position in enumerate(positions):
            if position:
                mode[task] = self._modes.index(position[0].placed.mode, mode[task])
                start[task] = position[0].placed.start
        return mode, start

    def _state_of(self, mode: Longs, start: Longs) -> EjectionState:
        words = -(-len(start) // BLOCK_TASKS) * BLOCK_WORDS
        occupants = np.zeros((self._layout.workload.processors, words), np.uint64)
        for entry in np.flatnonzero(start >= 0).tolist():
            occupants[list(self._modes[mode[entry]].processors), entry >> 6] |= np.uint64(1 << (entry & 63))
        end = start + self._pool.duration[mode]
        return EjectionState(mode, start, end, np.zeros_like(start), occupants, waiting=_longs([0]))

    def _ledger_of(self, mode: Longs, start: Longs) -> compiled.Ledger:
        tally = np.zeros(compiled.PENDING + 1, np.int64)
        tally[compiled.COST] = self._layout.cost
        tally[compiled.LOST] = self._terms.value[start < 0].sum()
        tally[compiled.BEST_LOST] = NEVER_RECORDED
        return compiled.Ledger(
            tally=tally,
            change_price=np.array([self._per_cost(self._params.first_change_price)]),
            best_mode=mode.copy(),
            best_start=start.copy(),
            settled_in=np.zeros(self._tasks, np.int64),
            journal=np.zeros((2 * self._tasks, 3), np.int64),
            pending=np.zeros(self._tasks, np.int64),
        )

    def _per_cost(self, per_change: float) -> float:
        return ENERGY * per_change / self._problem.unit

    def run(self, ceiling: int, most_cost: int, moves: int, heat: float = 1.0) -> int:
        """Anneal at this multiple of the temperature until `is_done`, and count the moves."""
        params = self._params
        aim = compiled.Aim(
            ceiling=ceiling,
            most_cost=most_cost,
            unit=self._problem.unit,
            temperature=ENERGY * params.temperature * heat,
            least_change_price=self._per_cost(params.least_change_price),
            most_change_price=self._per_cost(params.most_change_price),
            change_price_step=params.change_price_step,
            excess_price=self._per_cost(params.excess_price),
            urging=0 if self._for_traffic else int(ENERGY * params.urging),
            noise=params.noise,
            most_pushes=params.most_pushes,
            most_pending=params.most_pending,
            waiting_chance=params.waiting_chance,
            home_chance=params.home_chance,
            narrow_chance=params.narrow_chance,
        )
        if self.is_done:
            self._ledger.tally[compiled.BEST_LOST] = NEVER_RECORDED
        return compiled.anneal(self._pool, self._terms, self._state, self._ledger, self._scratch, aim, moves)

    @property
    def is_done(self) -> bool:
        """Whether the last run placed every task within its limit."""
        return not self._ledger.tally[compiled.BEST_LOST]

    @property
    def makespan(self) -> int:
        """Where the highest task ends, if all are placed."""
        return int(self._state.end[: self._tasks].max())

    @property
    def cost(self) -> int:
        """The cost of the changes as they are now."""
        return int(self._ledger.tally[compiled.COST])

    def current(self) -> tuple[Longs, Longs]:
        """A copy of the modes and starts as they are now."""
        return self._state.mode[: self._tasks].copy(), self._state.start[: self._tasks].copy()

    def fullest(self) -> tuple[Longs, Longs]:
        """The modes and starts that lost least within the limit."""
        return self._ledger.best_mode, self._ledger.best_start

    def positions(self, arrays: tuple[Longs, Longs]) -> list[Position]:
        """The positions of `current` or `fullest`."""
        modes, starts = (array.tolist() for array in arrays)
        pairs = zip(modes, starts, strict=True)
        return [(Spot(Placement(self._modes[mode], start)),) if start >= 0 else () for mode, start in pairs]


def _longs(values: object) -> Longs:
    return np.array(values).astype(np.int64)


def _slots(values: Iterable[int]) -> Longs:
    """Slots beyond every ceiling are all alike, so they are cut down to what an array holds."""
    return _longs([min(value, LARGEST_INTEGER) for value in values])


def warm_up() -> None:
    """Run the kernel once, so that it is compiled or loaded."""
    layout = Layout(LiveProblem(tiny_workload(), {}, frozenset(), None, [None], [1]))
    pools = Pools(layout, Random(0))
    annealing = Annealing(
        layout, pools, ANNEALING, for_traffic=False, without_outages=False, seed=0, budget=Budget()
    )
    annealing.run(1, 0, 1)
