"""`solve` and `bound`: check the arguments, read the files, and choose the work that they call for."""

import time
from functools import partial

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.results import Result
from slotproof.formats.common.parts import Relaxation
from slotproof.jobs.arguments import DEFAULT_SECONDS, loaded, loaded_pair, require_amount, require_whole
from slotproof.jobs.judging import modelled
from slotproof.jobs.live.request import Hint, Request
from slotproof.jobs.searching import (
    Listener,
    SearchOptions,
    find_bound,
    find_plan,
    require_demands,
    scoped_to_plan,
)
from slotproof.jobs.staged import in_stages
from slotproof_solvers.job import Budget
from slotproof_solvers.methods import METHODS
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def solve(
    instance: Instance | PathLike,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    start_from: Plan | PathLike | None = None,
    max_changes: int | None = None,
    keep_routes: bool = False,
    allow_blocked: bool = False,
    on_progress: Listener | None = None,
) -> Result:
    """Find a plan of least span, with a certified lower bound. Ctrl-C returns the best so far.

    Args:
        instance: The instance, or the path of a file that holds it.
        method: `auto`, or another method of docs/solving.md.
        time_limit: Seconds for all the work. The default is 10, or no limit if `moves` is given.
        moves: A budget of search moves. The same seed, moves and workers then give the same plan.
        seed: The seed of all random choices.
        workers: The threads that search. The default is one a core, or one if `moves` is given.
        start_from: A plan to start from, or its path. Its lightpaths that break a rule are redone.
        max_changes: The most valid lightpaths of `start_from` whose route or slots may change.
        keep_routes: Hold each lightpath of `start_from` to its route. The bound is then for those routes.
        allow_blocked: If not all demands fit the capacity, carry as much traffic as does.
        on_progress: Called with a `Progress` each time the span or the bound improves.

    Returns:
        A `Result` with the status, the plan, the checker's verdict on it and the certificate. Its plan is
        None if the instance is infeasible, or if none was found in time.

    Raises:
        InputError: An argument or a file is wrong, the instance has no demands, or the method does not
            cover it.
        SolverError: The checker refused what a method made, which is a bug.
    """
    began = time.monotonic()
    if method not in METHODS:
        raise InputError(f"{method!r} is not a method", f"Use one of: {', '.join(METHODS)}.")
    require_whole("moves", moves, 0)
    require_whole("seed", seed, 0)
    require_whole("workers", workers, 1)
    require_whole("max_changes", max_changes, 0)
    if max_changes is not None and start_from is None:
        raise InputError("--max-changes refers to a plan, and none was given", "Give one with --from.")
    budget = _budget(began, time_limit, moves)
    given, start = (instance, None) if start_from is None else loaded_pair(instance, start_from)
    problem = require_demands(loaded(given or instance, Instance))
    if isinstance(problem, Relaxation):
        stage = partial(solve, moves=moves, seed=seed, workers=workers, allow_blocked=allow_blocked)
        own = {"method": method, "start_from": start, "keep_routes": keep_routes, "on_progress": on_progress}
        return in_stages(problem, stage, budget.deadline, max_changes=max_changes, **own)
    if start is not None and not isinstance(start, Hint):
        from slotproof.jobs.live.replan import replanned

        with stop_on_interrupt(budget.stop):
            scoped_to_plan(modelled(problem), start, keep_routes=keep_routes)  # Refuses wrong routes.
            asked = max_changes, method, seed, moves, workers, keep_routes, allow_blocked, on_progress
            return replanned(problem, start, Request(*asked, budget, began, solve, bound))
    options = SearchOptions(
        budget=budget,
        began=began,
        method=method,
        seed=seed,
        workers=workers,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked,
        on_progress=on_progress,
    )
    return find_plan(problem, start, options)


def bound(
    instance: Instance | PathLike,
    plan: Plan | PathLike | None = None,
    *,
    time_limit: float | None = None,
    keep_routes: bool = False,
    allow_blocked: bool = False,
    on_progress: Listener | None = None,
) -> Certificate:
    """Certify a lower bound on the span. Ctrl-C returns the best so far.

    Args:
        instance: The instance, or the path of a file that holds it.
        plan: A plan, or its path. If it is valid, the work ends as soon as the bound meets its span.
        time_limit: Seconds for all the work. The default is 10.
        keep_routes: Bound only the plans that use the routes of `plan`.
        allow_blocked: Bound only the span of the demands that `plan` carries.
        on_progress: Called with a `Progress` each time the bound improves.

    Returns:
        The best certificate that the checker accepted. Beside an unmodelled field that widens what is
        allowed, nothing is proved: the bound is 0, and its replay is undecided.

    Raises:
        InputError: An argument or a file is wrong, the instance has no demands, or `keep_routes` or
            `allow_blocked` has no plan to refer to.
        SolverError: The checker accepted no certificate, which is a bug.
    """
    began = time.monotonic()
    options = SearchOptions(
        budget=_budget(began, time_limit, None),
        began=began,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked,
        on_progress=on_progress,
    )
    problem = require_demands(loaded(instance, Instance))
    return find_bound(problem, None if plan is None else loaded(plan, Plan), options)


def _budget(began: float, time_limit: float | None, moves: int | None) -> Budget:
    require_amount("time_limit", time_limit, positive=True)
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if moves is None else float("inf")
    return Budget(began + float(time_limit), moves)
