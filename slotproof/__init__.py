"""A certifying checker and solver for routing and spectrum assignment in optical networks.

The names in `__all__` are the public API; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from slotproof.base.version import VERSION

if TYPE_CHECKING:
    from slotproof.base.errors import InputError, SolverError
    from slotproof.base.materials import Bill, BillItem
    from slotproof.base.results import Progress, Result
    from slotproof.base.review import Review
    from slotproof.base.survival import Survival
    from slotproof.formats.common.shortest_routes import with_shortest_routes
    from slotproof.jobs.batch.api import check_batch, solve_batch
    from slotproof.jobs.batch.campaign import Campaign
    from slotproof.jobs.batch.cases import RingGrid
    from slotproof.jobs.check import check, check_certificate
    from slotproof.jobs.conjecture.api import conjecture
    from slotproof.jobs.conjecture.findings import ConjectureReport, Counterexample, Coverage
    from slotproof.jobs.convert import convert
    from slotproof.jobs.failures.survey import failures
    from slotproof.jobs.files import (
        read_certificate,
        read_instance,
        read_plan,
        write_certificate,
        write_instance,
        write_plan,
    )
    from slotproof.jobs.fuzz.findings import FuzzFailure, FuzzReport
    from slotproof.jobs.fuzz.search import fuzz
    from slotproof.jobs.generate import generate_partition, generate_ring
    from slotproof.jobs.live.diff import diff
    from slotproof.jobs.materials import bill_of_materials
    from slotproof.jobs.monitor import Monitor, ViolationError
    from slotproof.jobs.prove import Audit, Finding, check_reduction, prove, prove_gadget, prove_order
    from slotproof.jobs.render import render_html, render_svg
    from slotproof.jobs.solve import bound, solve
    from slotproof.jobs.traffic import generate_traffic
    from slotproof.schemas import json_schema
    from slotproof_verify.assumptions import Assumption
    from slotproof_verify.certificates import (
        ArcWeight,
        Certificate,
        Clique,
        DemandWeight,
        DemandWeights,
        Enumeration,
        Failure,
        Junction,
        LinkWeights,
        MostCarried,
        Prices,
        ProtectionWeights,
        Refutation,
        Subtotal,
        Tolls,
    )
    from slotproof_verify.live.changes import Change, Changes
    from slotproof_verify.live.migration import Step
    from slotproof_verify.model import (
        Band,
        Demand,
        Disjoint,
        Grid,
        Instance,
        Link,
        Modulation,
        Route,
        Transceiver,
    )
    from slotproof_verify.plan import Lightpath, Plan
    from slotproof_verify.survival import FailureOutcome
    from slotproof_verify.unmodelled import Unmodelled
    from slotproof_verify.values import ModelError
    from slotproof_verify.verdict import Blocking, BoundVerdict, Objective, PricesVerdict, Verdict, Violation

__version__ = VERSION

__all__ = [
    "ArcWeight",
    "Assumption",
    "Audit",
    "Band",
    "Bill",
    "BillItem",
    "Blocking",
    "BoundVerdict",
    "Campaign",
    "Certificate",
    "Change",
    "Changes",
    "Clique",
    "ConjectureReport",
    "Counterexample",
    "Coverage",
    "Demand",
    "DemandWeight",
    "DemandWeights",
    "Disjoint",
    "Enumeration",
    "Failure",
    "FailureOutcome",
    "Finding",
    "FuzzFailure",
    "FuzzReport",
    "Grid",
    "InputError",
    "Instance",
    "Junction",
    "Lightpath",
    "Link",
    "LinkWeights",
    "ModelError",
    "Modulation",
    "Monitor",
    "MostCarried",
    "Objective",
    "Plan",
    "Prices",
    "PricesVerdict",
    "Progress",
    "ProtectionWeights",
    "Refutation",
    "Result",
    "Review",
    "RingGrid",
    "Route",
    "SolverError",
    "Step",
    "Subtotal",
    "Survival",
    "Tolls",
    "Transceiver",
    "Unmodelled",
    "Verdict",
    "Violation",
    "ViolationError",
    "bill_of_materials",
    "bound",
    "check",
    "check_batch",
    "check_certificate",
    "check_reduction",
    "conjecture",
    "convert",
    "diff",
    "failures",
    "fuzz",
    "generate_partition",
    "generate_ring",
    "generate_traffic",
    "json_schema",
    "prove",
    "prove_gadget",
    "prove_order",
    "read_certificate",
    "read_instance",
    "read_plan",
    "render_html",
    "render_svg",
    "solve",
    "solve_batch",
    "with_shortest_routes",
    "write_certificate",
    "write_instance",
    "write_plan",
]

# Each name is loaded on first use, so that checking a plan imports no solver, and the command line can
# answer Ctrl-C from its first moment.
_NAMES_IN = {
    "slotproof.base.materials": ("Bill", "BillItem"),
    "slotproof.jobs.materials": ("bill_of_materials",),
    "slotproof.base.review": ("Review",),
    "slotproof.jobs.live.diff": ("diff",),
    "slotproof.base.survival": ("Survival",),
    "slotproof.jobs.failures.survey": ("failures",),
    "slotproof_verify.survival": ("FailureOutcome",),
    "slotproof_verify.live.changes": ("Change", "Changes"),
    "slotproof_verify.live.migration": ("Step",),
    "slotproof.base.errors": ("InputError", "SolverError"),
    "slotproof.base.results": ("Progress", "Result"),
    "slotproof.jobs.batch.api": ("check_batch", "solve_batch"),
    "slotproof.jobs.batch.campaign": ("Campaign",),
    "slotproof.jobs.batch.cases": ("RingGrid",),
    "slotproof.jobs.check": ("check", "check_certificate"),
    "slotproof.jobs.conjecture.api": ("conjecture",),
    "slotproof.jobs.conjecture.findings": ("ConjectureReport", "Counterexample", "Coverage"),
    "slotproof.jobs.convert": ("convert",),
    "slotproof.jobs.files": (
        "read_certificate",
        "read_instance",
        "read_plan",
        "write_certificate",
        "write_instance",
        "write_plan",
    ),
    "slotproof.jobs.fuzz.findings": ("FuzzFailure", "FuzzReport"),
    "slotproof.jobs.fuzz.search": ("fuzz",),
    "slotproof.jobs.generate": ("generate_partition", "generate_ring"),
    "slotproof.jobs.monitor": ("Monitor", "ViolationError"),
    "slotproof.jobs.prove": ("Audit", "Finding", "check_reduction", "prove", "prove_gadget", "prove_order"),
    "slotproof.jobs.render": ("render_html", "render_svg"),
    "slotproof.jobs.solve": ("bound", "solve"),
    "slotproof.jobs.traffic": ("generate_traffic",),
    "slotproof.formats.common.shortest_routes": ("with_shortest_routes",),
    "slotproof.schemas": ("json_schema",),
    "slotproof_verify.assumptions": ("Assumption",),
    "slotproof_verify.certificates": (
        "ArcWeight",
        "Certificate",
        "Clique",
        "DemandWeight",
        "DemandWeights",
        "Enumeration",
        "Subtotal",
        "Failure",
        "ProtectionWeights",
        "Tolls",
        "Junction",
        "LinkWeights",
        "MostCarried",
        "Prices",
        "Refutation",
    ),
    "slotproof_verify.model": (
        "Band",
        "Demand",
        "Disjoint",
        "Grid",
        "Instance",
        "Link",
        "Modulation",
        "Route",
        "Transceiver",
    ),
    "slotproof_verify.plan": ("Lightpath", "Plan"),
    "slotproof_verify.unmodelled": ("Unmodelled",),
    "slotproof_verify.values": ("ModelError",),
    "slotproof_verify.verdict": (
        "Blocking",
        "BoundVerdict",
        "Objective",
        "PricesVerdict",
        "Verdict",
        "Violation",
    ),
}
_MODULE_OF = {name: module for module, names in _NAMES_IN.items() for name in names}
_WITH_SOLVERS = (
    "slotproof.jobs.conjecture.api",
    "slotproof.jobs.fuzz.search",
    "slotproof.jobs.prove",
    "slotproof.jobs.solve",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'slotproof' has no attribute {name!r}")
        if _MODULE_OF[name] in _WITH_SOLVERS:
            from slotproof.base.installation import needing_solvers

            return needing_solvers(_MODULE_OF[name], name)
        globals()[name] = getattr(import_module(_MODULE_OF[name]), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
