"""Instances and plans to other formats. What is written is read back, and each difference is a warning."""

from importlib import import_module
from pathlib import Path
from typing import Any

from slotproof.errors import InputError
from slotproof.files import PathLike
from slotproof.formats import native
from slotproof.formats.options import Options
from slotproof.formats.parts import PlanInSetting
from slotproof.formats.registry import canonical
from slotproof.formats.writing.export import Export
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

_BY_SUFFIX = {".csv": "table", ".tsv": "table", ".xlsx": "table", ".xml": "sndlib", ".services.json": "gnpy"}
_WRITERS = {
    "instance": {
        "table": "tables.instance",
        "min-rwa": "benchmarks.min_rwa_instance",
        "rsa-instances": "benchmarks.rsa_instance",
        "minimalloc": "chains.instance",
        "sndlib": "graphs.sndlib",
        "node-link": "graphs.node_link",
    },
    "plan": {
        "table": "tables.plan",
        "min-rwa": "benchmarks.min_rwa_plan",
        "minimalloc": "chains.plan",
        "gnpy": "gnpy.services",
    },
}


def format_for(path: PathLike, chosen: str | None, role: str) -> str:
    """The format that is asked for, or that the file's suffix implies, if it can hold a plan or instance."""
    implied = (name for suffix, name in _BY_SUFFIX.items() if str(path).lower().endswith(suffix))
    name = next(implied, "slotproof") if chosen is None else canonical(chosen)
    if name != "slotproof" and name not in _WRITERS[role]:
        remedy = f"Give --to one of: slotproof, {', '.join(_WRITERS[role])}."
        raise InputError(f"the {name} format cannot be written for this {role}", remedy, str(path))
    return name


def _writer(role: str, name: str) -> Any:
    module, function = _WRITERS[role][name].split(".")
    return getattr(import_module(f"{__name__}.{module}"), function)


def instance_export(instance: Instance, path: PathLike, chosen: str | None = None) -> Export:
    name = format_for(path, chosen, "instance")
    export = Export(Path(path), name, chosen)
    if name == "slotproof":
        export.files[export.path] = native.instance_text(instance)
        return export
    from slotproof.formats.writing.losses import note_instance_losses

    note_instance_losses(export, _writer("instance", name)(export, instance))
    return export


def plan_export(
    plan: Plan,
    path: PathLike,
    chosen: str | None = None,
    instance: Instance | None = None,
    first_slot: int | None = None,
) -> Export:
    """A certificate that the format cannot hold goes in a file beside the plan."""
    name = format_for(path, chosen, "plan")
    options: Options = {"first_slot": first_slot or 0}
    export = Export(Path(path), name, chosen, options=options)
    if isinstance(plan, PlanInSetting) and plan.stated_ends:
        export.warnings.append("dropped: the source and target of rows whose route does not join them")
    if name == "slotproof":
        export.files[export.path] = native.plan_text(plan)
        if first_slot:
            export.warnings.append(
                "slotproof's own plans count from 0, so read this one without --first-slot"
            )
        return export
    from slotproof.formats.writing.losses import note_plan_losses

    if (expected := _writer("plan", name)(export, plan, instance)) is not None:
        note_plan_losses(export, expected)
    if plan.certificate is not None and export.is_stream:
        export.drop("the certificate")
    elif plan.certificate is not None:
        beside = export.beside(".certificate.json")
        export.files[beside] = native.certificate_text(plan.certificate)
        export.warnings.append(
            f"{name} holds no certificate, so it is in {beside}; give it with --certificate"
        )
    return export
