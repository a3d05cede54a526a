"""Keeping a disjoint route open for every task that is still to be placed."""

from slotproof_solvers.view.scheduling import Mode, Schedule, Workload


class Reservations:
    """The routes of the tasks that must be disjoint, during one pass of first fit.

    Attributes:
        held: For each such task, the exposure of the route that it has, or of one that is kept for it.
        placed: Those that have their routes.
    """

    def __init__(self, workload: Workload, given: Schedule) -> None:
        self.workload = workload
        self.exposure = workload.constraints.exposure
        self.held = {j: self.exposure(workload.tasks[j].modes[0].path) for j in workload.partners}
        self.placed: set[int] = set()
        for task in workload.partners:
            if placed := given[task]:
                self.held[task] = self.exposure(placed.mode.path)
                self.placed.add(task)

    def open_modes(self, task: int) -> list[Mode]:
        """List the modes that are disjoint from placed partners, and leave the others a route if any do."""
        partners = self.workload.partners.get(task)
        modes = self.workload.tasks[task].modes
        if not partners:
            return list(modes)
        barred = 0
        for other, mask in partners:
            if other in self.placed:
                barred |= self.held[other] & mask
        allowed = [mode for mode in modes if not self.exposure(mode.path) & barred]
        return [mode for mode in allowed if self._rerouted(task, mode) is not None] or allowed

    def take(self, task: int, mode: Mode) -> None:
        """Record that a task took a mode, and keep other routes for the partners that need them."""
        if task in self.held:
            self.held |= self._rerouted(task, mode) or {task: self.exposure(mode.path)}
            self.placed.add(task)

    def _rerouted(self, task: int, mode: Mode) -> dict[int, int] | None:
        """The changes to `held` that make way for this mode; None if a partner is left with no route."""
        partners = self.workload.partners
        changes = {task: self.exposure(mode.path)}
        for other, mask in partners[task]:
            if self.held[other] & changes[task] & mask:
                barred = 0
                for third, bits in partners[other]:
                    barred |= changes.get(third, self.held[third]) & bits
                exposures = (self.exposure(option.path) for option in self.workload.tasks[other].modes)
                if (free := next((bits for bits in exposures if not bits & barred), None)) is None:
                    return None
                changes[other] = free
        return changes
