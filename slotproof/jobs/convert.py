"""`convert`: a file in one format to files in another, with a warning for whatever is dropped."""

import warnings
from pathlib import Path
from typing import Any, Unpack

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats import exporting, loading, registry
from slotproof.formats.common.export import Export
from slotproof.formats.common.options import Options, named_files, validate
from slotproof.formats.common.source import Source
from slotproof.jobs.files import instance_export, read_instance
from slotproof.judge.case import settled
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

ROLES = ("instance", "plan", "network")


def convert(
    source: PathLike | Any,
    target: PathLike,
    *,
    to: str | None = None,
    role: str | None = None,
    instance: PathLike | None = None,
    format: str | None = None,
    **options: Unpack[Options],
) -> list[Path]:
    """Write a file or a NetworkX graph in another format. Whatever is dropped gives a `UserWarning`.

    Args:
        source: The file or the graph to read.
        target: The file to write.
        to: The name of the format to write. By default the suffix of `target` implies it.
        role: What to take from `source`: "instance", "plan" or "network". By default its content shows.
        instance: The instance that a plan in `source` answers.
        format: The name of the format of `source`. By default its content shows.
        **options: How to read the files, as docs/formats.md lists them.

    Returns:
        The files written. A format may take several.

    Raises:
        InputError: A file cannot be read or written, or the format would change sizes or slots.
    """
    validate(options)
    opened = loading.opened(source, options)
    given = None if instance is None else read_instance(instance, **options)
    export = converted(opened, target, to, role or role_of(opened, given), given, format)
    named = (source, instance, *named_files(options))
    export.save(*(path for path in named if isinstance(path, str | Path)))
    for words in export.warnings:
        warnings.warn(words, stacklevel=2)
    return list(export.files)


def role_of(source: Source, instance: Instance | None) -> str:
    has_network = source.options.get("network") is not None
    return "plan" if instance is not None else registry.role_of(source, has_network=has_network)


def converted(
    source: Source, target: PathLike, to: str | None, role: str, instance: Instance | None, format: str | None
) -> Export:
    """With an `instance`, the source is its plan, and the role says which of the two is written."""
    if role not in ROLES:
        raise InputError(f"--as is {role!r}", f"Use one of: {', '.join(ROLES)}.")
    if role == "network" and instance is not None:
        raise InputError("a network is taken from one file", "Leave out the plan.")
    network = None if role == "network" else loading.network_for(source)
    plan = None
    if role == "plan" or instance is not None:
        plan = loading.plan_in(source, format, instance, network)
    if role == "plan" and plan is not None:
        export, notes = exporting.plan_export(plan, target, to, instance), _notes(plan)
    else:
        if role == "network":
            problem = loading.built(loading.network_in(source, format), source.options)
        elif instance is None or plan is None:
            problem = settled(loading.instance_in(source, format, network))
        else:
            problem = settled(instance, plan)
        export, notes = instance_export(problem, target, to), _notes(problem)
    origin = registry.format_of(source, format)
    if origin.beyond_model and export.format != "gnpy":
        export.warnings.append(f"dropped: {origin.beyond_model}")
    export.warnings += notes
    return export


def _notes(value: Instance | Plan) -> list[str]:
    """What its reader had to assume or to pass over, which the new file may no longer show."""
    unknown = [str(field) for field in value.unmodelled if field.effect == "unknown"]
    return [*(f"not checked: {caveat}" for caveat in (*value.caveats, *unknown)), *value.remarks]
