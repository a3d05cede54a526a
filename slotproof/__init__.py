"""A certifying checker and solver for routing and spectrum assignment in optical networks.

The names in `__all__` are the public API; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from slotproof.base.errors import InputError, SolverError
from slotproof.base.installation import needing_solvers
from slotproof.base.version import VERSION
from slotproof.jobs.check import check, check_certificate
from slotproof.jobs.files import (
    read_certificate,
    read_instance,
    read_plan,
    write_certificate,
    write_instance,
    write_plan,
)
from slotproof_verify.assumptions import Assumption
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Clique,
    DemandWeight,
    DemandWeights,
    Junction,
    LinkWeights,
    MostCarried,
    Refutation,
)
from slotproof_verify.model import Band, Demand, Disjoint, Grid, Instance, Link, Modulation, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import Blocking, BoundVerdict, Verdict, Violation

if TYPE_CHECKING:
    from slotproof.base.changes import Change, Changes, Step
    from slotproof.base.results import Progress, Result
    from slotproof.jobs.batch.api import check_batch, solve_batch
    from slotproof.jobs.batch.campaign import Campaign
    from slotproof.jobs.batch.cases import RingGrid
    from slotproof.jobs.convert import convert
    from slotproof.jobs.fuzz.findings import FuzzFailure, FuzzReport
    from slotproof.jobs.fuzz.search import fuzz
    from slotproof.jobs.generate import generate_partition, generate_ring
    from slotproof.jobs.monitor import Monitor, ViolationError
    from slotproof.jobs.prove import Audit, Finding, prove, prove_gadget, prove_order
    from slotproof.jobs.render import render_html, render_svg
    from slotproof.jobs.solve import bound, solve
    from slotproof.schemas import json_schema

__version__ = VERSION

__all__ = [
    "ArcWeight",
    "Assumption",
    "Audit",
    "Band",
    "Blocking",
    "BoundVerdict",
    "Campaign",
    "Certificate",
    "Change",
    "Changes",
    "Clique",
    "Demand",
    "DemandWeight",
    "DemandWeights",
    "Disjoint",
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
    "Plan",
    "Progress",
    "Refutation",
    "Result",
    "RingGrid",
    "Route",
    "SolverError",
    "Step",
    "Unmodelled",
    "Verdict",
    "Violation",
    "ViolationError",
    "bound",
    "check",
    "check_batch",
    "check_certificate",
    "convert",
    "fuzz",
    "generate_partition",
    "generate_ring",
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
    "write_certificate",
    "write_instance",
    "write_plan",
]

# Loaded on first use, so that checking a plan imports no solver.
_LAZY = {
    "Campaign": "slotproof.jobs.batch.campaign",
    "RingGrid": "slotproof.jobs.batch.cases",
    "check_batch": "slotproof.jobs.batch.api",
    "solve_batch": "slotproof.jobs.batch.api",
    "FuzzFailure": "slotproof.jobs.fuzz.findings",
    "FuzzReport": "slotproof.jobs.fuzz.findings",
    "fuzz": "slotproof.jobs.fuzz.search",
    "Monitor": "slotproof.jobs.monitor",
    "ViolationError": "slotproof.jobs.monitor",
    "convert": "slotproof.jobs.convert",
    "json_schema": "slotproof.schemas",
    "Change": "slotproof.base.changes",
    "Changes": "slotproof.base.changes",
    "Step": "slotproof.base.changes",
    "Progress": "slotproof.base.results",
    "Result": "slotproof.base.results",
    "bound": "slotproof.jobs.solve",
    "generate_ring": "slotproof.jobs.generate",
    "generate_partition": "slotproof.jobs.generate",
    "Audit": "slotproof.jobs.prove",
    "Finding": "slotproof.jobs.prove",
    "prove": "slotproof.jobs.prove",
    "prove_gadget": "slotproof.jobs.prove",
    "prove_order": "slotproof.jobs.prove",
    "render_html": "slotproof.jobs.render",
    "render_svg": "slotproof.jobs.render",
    "solve": "slotproof.jobs.solve",
}
_WITH_SOLVERS = ("slotproof.jobs.fuzz.search", "slotproof.jobs.prove", "slotproof.jobs.solve")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'slotproof' has no attribute {name!r}")
        if _LAZY[name] in _WITH_SOLVERS:
            return needing_solvers(_LAZY[name], name)
        return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
