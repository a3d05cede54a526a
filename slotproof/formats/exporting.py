"""Instances and plans to files. What is written is read back, and each difference is a warning."""

from pathlib import Path

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats import losses, native, registry
from slotproof.formats.common.export import Export, unpacked_name
from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.reading import reading_of
from slotproof.formats.native.claims import claims_text
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

_ONLY_READ = (".xls", ".gml", ".graphml", ".n2p")


def format_for(path: PathLike, chosen: str | None, role: Role) -> Format:
    """The format that is asked for, or that the file's suffix implies, if it can hold a plan or instance."""
    name = str(unpacked_name(Path(path))).lower()
    implied = (known for known in registry.FORMATS if name.endswith(known.suffixes))
    found = next(implied, native.FORMAT) if chosen is None else registry.named(chosen)
    if role not in found.writes:
        remedy = f"Give --to one of: {', '.join(f.name for f in registry.FORMATS if role in f.writes)}."
        raise InputError(f"the {found.name} format cannot be written for this {role}", remedy, str(path))
    return found


def _new_export(path: PathLike, target: Format, chosen: str | None) -> Export:
    export = Export(Path(path), target.name, chosen)
    suffix = export.plain_path.suffix.lower()
    if chosen is None and target is native.FORMAT and suffix not in ("", ".json") and not export.is_stream:
        why = "are only read" if suffix in _ONLY_READ else "are no format that slotproof writes"
        export.warnings.append(
            f"{suffix} files {why}, so {path} holds slotproof's own JSON; --to names another"
        )
    return export


def instance_export(instance: Instance, path: PathLike, chosen: str | None = None) -> Export:
    target = format_for(path, chosen, "instance")
    export = _new_export(path, target, chosen)
    if (expected := target.writer("instance")(export, instance)) is not None:
        losses.note_instance_losses(export, expected)
    return export


def plan_export(
    plan: Plan,
    path: PathLike,
    chosen: str | None = None,
    instance: Instance | None = None,
    first_slot: int | None = None,
) -> Export:
    """A certificate that the format cannot hold goes in a file beside the plan."""
    target = format_for(path, chosen, "plan")
    export = _new_export(path, target, chosen)
    export.options["first_slot"] = first_slot or 0
    reading = reading_of(plan)
    if reading.stated.ends:
        export.warnings.append("dropped: the source and target of rows whose route does not join them")
    if reading.faults:
        raise export.refusal(f"it would hide a fault ({reading.faults[0].message})", "Mend the plan first.")
    expected = target.writer("plan")(export, plan, instance)
    found = None if expected is None else losses.note_plan_losses(export, expected)
    losses.note_stated_losses(export, plan, found)
    if target is not native.FORMAT:
        # A table's writer spells out the lifetimes that the plan leaves to its demands.
        losses.require_same_spectra(export, expected if target.name == "table" and expected else plan, found)
    if chosen is None and target.name == "table" and reading_of(instance).format == "minimalloc":
        export.warnings.append(f"{path} holds lightpaths; for the buffers' offsets give --to minimalloc")
    if plan.most_carried is not None and target is not native.FORMAT:
        export.drop("the certificate of the most traffic carried")
    if not plan.claims or target is native.FORMAT:
        return export
    if export.is_stream:
        export.drop("the certificate")
    else:
        beside = export.beside(".certificate.json")
        export.files[beside] = claims_text(plan.claims)
        export.warnings.append(
            f"{target.name} holds no certificate, so it is in {beside}; give it with --certificate"
        )
    return export
