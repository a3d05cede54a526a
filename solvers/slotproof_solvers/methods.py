"""Every method, by the name that `--method` takes. Each is a function of one `Job`, loaded on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from slotproof_solvers import coverage, priorities, timeline
from slotproof_solvers.job import Job


class Method(NamedTuple):
    """A way to solve.

    Attributes:
        function: Its module within this package and its name, as "module:name".
        finds_bounds: If false, the caller should look for a bound afterwards.
        knows_lifetimes: If false, demands with lifetimes on one link are given to it as a chain.
        knows_ways: Whether it takes transceivers, regenerators and objectives other than the span.
        searches: Whether it goes on from its first plans until the time ends.
    """

    function: str
    finds_bounds: bool = False
    knows_lifetimes: bool = False
    knows_ways: bool = False
    searches: bool = False

    def load(self) -> Callable[[Job], None]:
        """Import the method's function."""
        module, _, name = self.function.partition(":")
        function: Callable[[Job], None] = getattr(import_module(f"slotproof_solvers.{module}"), name)
        return function

    def run(self, job: Job) -> None:
        """Run the method on a job.

        Raises:
            NotCoveredError: It does not apply to the job's workload, or to its objectives.
        """
        if not self.knows_ways:
            coverage.require_span_alone(job)
        priorities.run(job, self._run_on_span, searches=self.searches)

    def _run_on_span(self, job: Job) -> None:
        if not self.knows_lifetimes and timeline.applies(job.workload):
            timeline.run(self.load(), job)
        else:
            self.load()(job)


_RING = "rings.entries:run"

METHODS = {
    "auto": Method("auto:run", finds_bounds=True, knows_lifetimes=True, knows_ways=True, searches=True),
    "first-fit": Method("first_fit:run", knows_lifetimes=True, knows_ways=True),
    "search": Method(
        "auto:run_search", finds_bounds=True, knows_lifetimes=True, knows_ways=True, searches=True
    ),
    "z3": Method("exact.minimise:run"),
    "cpsat": Method("exact.cpsat:run"),
    "paper": Method(_RING),
    "ring3": Method(_RING),
    "ring4": Method(_RING),
    "ring5": Method(_RING),
    "ring5-1.4": Method(_RING),
    "two-part": Method(_RING),
    "ring-order": Method(_RING),
    "ring-cut": Method(_RING),
    "rsa3": Method(_RING),
    "two-phase": Method(_RING),
    # These certify the load and search for no better bound, so that `solve` is as quick as they are.
    "halving": Method(_RING, finds_bounds=True),
    "three-layers": Method(_RING, finds_bounds=True),
    "boxing": Method(_RING, finds_bounds=True),
}
