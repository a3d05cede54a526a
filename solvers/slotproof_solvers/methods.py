"""Every method, by the name that `--method` takes. Each is a function of one `Job`, loaded on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from slotproof_solvers.job import Job


class Method(NamedTuple):
    """`finds_bounds` is false where the caller should look for a bound afterwards."""

    function: str
    summary: str
    finds_bounds: bool = False

    def load(self) -> Callable[[Job], None]:
        module, _, name = self.function.partition(":")
        function: Callable[[Job], None] = getattr(import_module(f"slotproof_solvers.{module}"), name)
        return function


_RING = "rings.entries:run"

METHODS = {
    "auto": Method("auto:run", "first fit, bounds and search, until the plan meets the bound", True),
    "first-fit": Method("first_fit:run", "first fit in the usual orders, on the 5 shortest paths"),
    "search": Method("auto:run_search", "weighted ejection search from one pass of first fit", True),
    "z3": Method("exact.minimise:run", "exact search with Z3, for small instances"),
    "cpsat": Method("exact.cpsat:run", "OR-Tools' CP-SAT, on the 5 shortest paths; needs slotproof[cpsat]"),
    "paper": Method(_RING, "the paper's algorithm for the ring's size and routing"),
    "ring3": Method(_RING, "3 nodes, shortest routes: the least span"),
    "ring4": Method(_RING, "4 nodes, shortest routes: the least span"),
    "ring5": Method(_RING, "5 nodes, shortest routes: ratio 1.5"),
    "ring5-1.4": Method(_RING, "5 nodes, shortest routes: ratio 1.4"),
    "two-part": Method(_RING, "6 or 7 nodes, shortest routes: ratio 2"),
    "ring-order": Method(_RING, "shortest routes: ratio 2 at 6 to 8 nodes, and 3 at 9 to 16"),
    "ring-cut": Method(_RING, "any ring, fixed routes: ratio 3.1"),
    "rsa3": Method(_RING, "3 nodes, free routes, one demand a pair: the least span"),
    "two-phase": Method(_RING, "any ring: least-load routing, then ratio 1.5, 2 or 3.1 by size"),
}
