"""`solve` and `bound`: check the arguments, read the files, and hand over the work."""

import time
from collections.abc import Iterable
from typing import Literal, overload

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.results import Result
from slotproof.jobs.arguments import DEFAULT_SECONDS, objectives_in, require_amount, require_whole
from slotproof.jobs.check import inputs_for
from slotproof.jobs.files import protected
from slotproof.jobs.searching import Listener, SearchOptions, find_claim, require_demands
from slotproof.jobs.solution import solution
from slotproof.judge.case import settled
from slotproof_solvers.job import Budget
from slotproof_solvers.methods import METHODS
from slotproof_verify.certificates import Certificate, Prices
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
    verified: bool = False,
    protect: str | None = None,
    max_outages: int | None = None,
    minimise: str | Iterable[str] | None = None,
    signal_quality: bool = False,
    margin_db: float | None = None,
) -> Result:
    """Find the best plan by some objectives, with certified bounds. Ctrl-C returns the best so far.

    Args:
        instance: The instance, or the path of a file that holds it.
        minimise: The objectives in order of priority, as "cost,km" or a list: span, cost, km, slot-hops and
            blocked. The default is "span,km", or "cost,km" with transceivers. "blocked" allows blocking.
        method: `auto`, or another method of docs/solving.md.
        time_limit: Seconds for all the work. The default is 10, or no limit if `moves` is given.
        moves: A budget of search moves. The same seed, moves and workers then give the same plan.
        seed: The seed of all random choices.
        workers: The threads that search. The default is one a core, or one if `moves` is given.
        start_from: A plan to start from, or its path. Its lightpaths that break a rule are redone. With
            GNPy's services, the requests that it does not carry stay blocked.
        max_changes: The most valid lightpaths of `start_from` whose route or slots may change.
        max_outages: The most valid lightpaths of `start_from` that the steps may take down.
        keep_routes: Hold each lightpath of `start_from` to its route. The bound is then for those routes.
        allow_blocked: If not all demands fit the capacity, carry as much traffic as does.
        on_progress: Called with a `Progress` each time the plan or a bound improves.
        protect: "dedicated" or "shared", to give each demand that has none a backup called `ID:backup`.
        verified: Run the verified checker on the result too. If the two differ, the result is undecided.
        signal_quality: With GNPy's services, keep to routes that GNPy confirms. Its time is not counted.
        margin_db: With that, the dB that a route must be estimated to spare before GNPy is asked.

    Returns:
        A `Result` with the status, the plan, the checker's verdict on it and the certificate. Its plan is
        None if the instance is infeasible, or if none was found in time.

    Raises:
        InputError: An argument or a file is wrong, the instance has no demands, or the method does not
            cover it.
        SolverError: The checker refused what a method made, which is a bug.
    """
    options = search_options(
        method=method,
        time_limit=time_limit,
        moves=moves,
        seed=seed,
        workers=workers,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked,
        max_outages=max_outages,
        minimise=minimise,
        on_progress=on_progress,
    )
    instance = instance if protect is None else protected(instance, protect)
    inputs = inputs_for(instance, start_from)
    if signal_quality or margin_db is not None:
        from slotproof.jobs.signal_quality.confirming import confirmed_solution, margin_in

        margin = margin_in(margin_db, signal_quality=signal_quality)
        return confirmed_solution(inputs, options, max_changes, verified=verified, margin_db=margin).result
    return solution(inputs, options, max_changes, verified=verified).result


@overload
def bound(
    instance: Instance | PathLike,
    plan: Plan | PathLike | None = None,
    *,
    time_limit: float | None = None,
    keep_routes: bool = False,
    allow_blocked: bool = False,
    on_progress: Listener | None = None,
    minimise: Literal["span"],
) -> Certificate: ...


@overload
def bound(
    instance: Instance | PathLike,
    plan: Plan | PathLike | None = None,
    *,
    time_limit: float | None = None,
    keep_routes: bool = False,
    allow_blocked: bool = False,
    on_progress: Listener | None = None,
    minimise: str | Iterable[str] | None = None,
) -> Certificate | Prices: ...


def bound(
    instance: Instance | PathLike,
    plan: Plan | PathLike | None = None,
    *,
    time_limit: float | None = None,
    keep_routes: bool = False,
    allow_blocked: bool = False,
    on_progress: Listener | None = None,
    minimise: str | Iterable[str] | None = None,
) -> Certificate | Prices:
    """Certify a lower bound on the span, or on another objective. Ctrl-C returns the best so far.

    Args:
        instance: The instance, or the path of a file that holds it.
        plan: A plan, or its path. If it is valid, the work ends as soon as the bound meets it.
        minimise: As for `solve`. The first objective is bounded: by default the span, or with transceivers
            the cost.
        time_limit: Seconds for all the work. The default is 10.
        keep_routes: Bound only the plans that use the routes of `plan`.
        allow_blocked: Bound only the plans for the demands that `plan` carries.
        on_progress: Called with a `Progress` each time the bound improves.

    Returns:
        The best certificate that the checker accepted: a `Certificate` for the span, and else `Prices`.
        Beside an unmodelled field that widens what is allowed, nothing is proved: the bound is 0, and its
        replay is undecided.

    Raises:
        InputError: An argument or a file is wrong, the instance has no demands, or `keep_routes` or
            `allow_blocked` has no plan to refer to.
        SolverError: The checker accepted no certificate, which is a bug.
    """
    options = search_options(
        time_limit=time_limit,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked,
        minimise=minimise,
        on_progress=on_progress,
    )
    inputs = inputs_for(instance, plan)
    assert inputs.instance is not None
    return find_claim(require_demands(settled(inputs.instance, inputs.plan)), inputs.plan, options)


def search_options(
    *,
    method: str = "auto",
    time_limit: float | None,
    moves: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    keep_routes: bool,
    allow_blocked: bool,
    max_outages: int | None = None,
    minimise: str | Iterable[str] | None = None,
    on_progress: Listener | None,
) -> SearchOptions:
    """The options for these arguments of `solve`, with the clock started. A wrong one is refused."""
    began = time.monotonic()
    if method not in METHODS:
        raise InputError(f"{method!r} is not a method", f"Use one of: {', '.join(METHODS)}.")
    require_whole("moves", moves, 0)
    require_whole("seed", seed, 0)
    require_whole("workers", workers, 1)
    require_whole("max_outages", max_outages, 0)
    require_amount("time_limit", time_limit, positive=True)
    objectives = objectives_in(minimise)
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if moves is None else float("inf")
    return SearchOptions(
        budget=Budget(began + float(time_limit), moves),
        began=began,
        method=method,
        seed=seed,
        workers=workers,
        keep_routes=keep_routes,
        allow_blocked=allow_blocked or "blocked" in objectives,
        max_outages=max_outages,
        minimise=objectives,
        on_progress=on_progress,
    )
