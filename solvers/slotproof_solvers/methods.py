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


METHODS = {
    "auto": Method("auto:run", "first fit, bounds and search, until the plan meets the bound", True),
    "first-fit": Method("first_fit:run", "first fit in the usual orders, on the 5 shortest paths"),
    "search": Method("auto:run_search", "weighted ejection search from one pass of first fit", True),
}
