"""A certifying checker and solver for routing and spectrum assignment in optical networks.

The names in `__all__` are the public API; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from slotproof.checking import check, check_certificate
from slotproof.errors import InputError, SolverError
from slotproof.formats import (
    read_certificate,
    read_instance,
    read_plan,
    write_certificate,
    write_instance,
    write_plan,
)
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Clique,
    DemandWeight,
    DemandWeights,
    LinkWeights,
    Refutation,
)
from slotproof_verify.model import Demand, Grid, Instance, Link, Modulation, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import BoundVerdict, Verdict, Violation

if TYPE_CHECKING:
    from slotproof.batch.api import check_batch, solve_batch
    from slotproof.batch.campaign import Campaign
    from slotproof.batch.cases import RingGrid
    from slotproof.converting import convert
    from slotproof.fuzzing.findings import FuzzFailure, FuzzReport
    from slotproof.fuzzing.hunt import fuzz
    from slotproof.generating import generate_partition, generate_ring
    from slotproof.proving import Audit, Finding, prove, prove_gadget, prove_order
    from slotproof.report.api import render_html, render_svg
    from slotproof.results import Progress, Result
    from slotproof.schemas import json_schema
    from slotproof.solving import bound, solve

__version__ = "0.1.0"

__all__ = [
    "ArcWeight",
    "Audit",
    "BoundVerdict",
    "Campaign",
    "Certificate",
    "Clique",
    "Demand",
    "DemandWeight",
    "DemandWeights",
    "Finding",
    "FuzzFailure",
    "FuzzReport",
    "Grid",
    "InputError",
    "Instance",
    "Lightpath",
    "Link",
    "LinkWeights",
    "ModelError",
    "Modulation",
    "Plan",
    "Progress",
    "Refutation",
    "Result",
    "RingGrid",
    "Route",
    "SolverError",
    "Verdict",
    "Violation",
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
    "Campaign": "slotproof.batch.campaign",
    "RingGrid": "slotproof.batch.cases",
    "check_batch": "slotproof.batch.api",
    "solve_batch": "slotproof.batch.api",
    "FuzzFailure": "slotproof.fuzzing.findings",
    "FuzzReport": "slotproof.fuzzing.findings",
    "fuzz": "slotproof.fuzzing.hunt",
    "convert": "slotproof.converting",
    "json_schema": "slotproof.schemas",
    "Progress": "slotproof.results",
    "Result": "slotproof.results",
    "bound": "slotproof.solving",
    "generate_ring": "slotproof.generating",
    "generate_partition": "slotproof.generating",
    "Audit": "slotproof.proving",
    "Finding": "slotproof.proving",
    "prove": "slotproof.proving",
    "prove_gadget": "slotproof.proving",
    "prove_order": "slotproof.proving",
    "render_html": "slotproof.report.api",
    "render_svg": "slotproof.report.api",
    "solve": "slotproof.solving",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'slotproof' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
