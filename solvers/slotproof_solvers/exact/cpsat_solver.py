"""Running CP-SAT on a model. It has a thread of its own, so that this one can see Ctrl-C."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from ortools.sat.python import cp_model

from slotproof_solvers.exact.cpsat_model import Model
from slotproof_solvers.exact.params import EXACT
from slotproof_solvers.job import Job


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.found: SimpleQueue[list[int]] = SimpleQueue()

    def on_solution_callback(self) -> None:
        self.found.put(list(self.response_proto.solution))


def solve(model: Model, job: Job) -> bool:
    """Offer each schedule as it is found. True if CP-SAT says that the model has no better one."""
    solver = cp_model.CpSolver()
    collector = _Collector()
    solver.parameters.max_time_in_seconds = job.budget.seconds_left
    solver.parameters.num_workers = job.workers
    solver.parameters.random_seed = job.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(solver.solve, model.cp, collector)
        try:
            while not outcome.done() or not collector.found.empty():
                with suppress(Empty):
                    job.offer(model.schedule(collector.found.get(timeout=EXACT.poll_seconds)))
                if job.finished():
                    solver.stop_search()
        finally:
            solver.stop_search()
    if (status := outcome.result()) == cp_model.MODEL_INVALID:
        job.notes.append(f"CP-SAT refused the model: {model.cp.validate().partition(':')[0]}")
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
