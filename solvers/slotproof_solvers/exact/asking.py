"""Putting a question to Z3 within a budget."""

from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil
from typing import Any

import z3

from slotproof_solvers.job import Budget

LONGEST_TIMEOUT_MS = 2**32 - 1
POLL_SECONDS = 0.05


def new_solver(seed: int = 0) -> Any:
    """A solver with its own context, so that calls from several threads do not meet."""
    solver = z3.Solver(ctx=z3.Context())
    solver.set(random_seed=seed % 2**32)
    return solver


def satisfiable(solver: Any, budget: Budget) -> bool | None:
    """None where Z3 gave up, or the budget ran out."""
    if budget.expired():
        return None
    solver.set(timeout=ceil(min(1000 * budget.seconds_left + 5, LONGEST_TIMEOUT_MS)))
    answer = _checked(solver, budget)
    return None if answer == z3.unknown else bool(answer == z3.sat)


def _checked(solver: Any, budget: Budget) -> Any:
    """Z3 runs in a thread of its own, since Python handles a signal only while its main thread is free.

    Left to itself Z3 takes Ctrl-C, and forgets it if the query ends at that moment anyway.
    """
    solver.set(ctrl_c=False)
    with ThreadPoolExecutor(1) as thread:
        query = thread.submit(solver.check)
        try:
            while not query.done() and not budget.expired():
                wait([query], POLL_SECONDS)
        finally:
            while not query.done():
                solver.interrupt()
                wait([query], POLL_SECONDS)
        return query.result()


def satisfiable_within(solver: Any, name: str, limit: int, budget: Budget) -> tuple[bool | None, Any]:
    """The answer and the model with the integer `name` held to `limit`, for this question only."""
    solver.push()
    solver.add(z3.Int(name, solver.ctx) <= limit)
    answer = satisfiable(solver, budget)
    model = solver.model() if answer else None
    solver.pop()
    return answer, model


def integer(model: Any, name: str) -> int:
    return int(model.eval(z3.Int(name, model.ctx), model_completion=True).as_long())
