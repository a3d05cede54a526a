"""The public functions that read and write instances, plans and certificates."""

import os
import warnings
from typing import Any, Unpack

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike, write_atomically
from slotproof.formats import exporting, loading
from slotproof.formats.common.export import Export
from slotproof.formats.common.options import Options, validate
from slotproof.formats.common.parts import with_backups
from slotproof.formats.common.reading import reading_of
from slotproof.formats.common.shortest_routes import with_shortest_routes
from slotproof.formats.common.source import Source
from slotproof.formats.native import writer as native_writer
from slotproof.formats.native.claims import read_claims
from slotproof.judge.case import settled
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def read_instance(
    path: PathLike | Any,
    *,
    format: str | None = None,
    plan: Plan | PathLike | None = None,
    **options: Unpack[Options],
) -> Instance:
    """Read an instance from a file or a NetworkX graph.

    Args:
        path: The file, or the graph.
        format: The name of its format. By default that is told from the content.
        plan: The response that completes GNPy's services, which leave widths and merging to it.
        **options: How to read it, as docs/formats.md lists them.

    Returns:
        The instance, with what had to be assumed among its `caveats`.

    Raises:
        InputError: A file cannot be read, or an option is wrong.
    """
    validate(options)
    options = loading.with_files_loaded(options)
    source = loading.opened(path, options)
    instance = loading.instance_in(source, format, loading.network_for(source))
    if plan is None or reading_of(instance).format != "gnpy":
        return instance
    return settled(
        instance, plan if isinstance(plan, Plan) else read_plan(plan, instance=instance, **options)
    )


def read_plan(
    path: PathLike, *, format: str | None = None, instance: Instance | None = None, **options: Unpack[Options]
) -> Plan:
    """Read a plan as it is: a wrong one is for `check` to find, and is never repaired.

    Args:
        path: The file.
        format: The name of its format. By default that is told from the content.
        instance: The instance that it answers, which tells where names end in a route, and whether the end of
            a range is part of it.
        **options: How to read it, as docs/formats.md lists them.

    Returns:
        The plan, with its slots counted from 0.

    Raises:
        InputError: A file cannot be read, or an option is wrong.
    """
    validate(options)
    source = loading.opened(path, loading.with_files_loaded(options))
    return loading.plan_in(source, format, instance, loading.network_for(source))


def read_certificate(path: PathLike) -> Certificate | Prices:
    """Read a certificate from the file at `path`, which may be its own or a plan's. It is not replayed.

    Returns:
        The bound on the span, or if the file has none, its first bound on another objective.

    Raises:
        InputError: The file cannot be read, or holds no certificate.
    """
    return as_claims(path)[0]


def write_instance(instance: Instance, path: PathLike, *, format: str | None = None) -> None:
    """Write an instance atomically. Whatever the format drops gives a `UserWarning`.

    Args:
        instance: The instance.
        path: The file.
        format: The name of the format. By default the suffix implies it.

    Raises:
        InputError: The file cannot be written, or the format would change the demands' sizes.
    """
    _save(instance_export(settled(instance), path, format))


def write_plan(
    plan: Plan, path: PathLike, *, format: str | None = None, instance: Instance | None = None
) -> None:
    """Write a plan and its certificate atomically. Whatever the format drops gives a `UserWarning`.

    Args:
        plan: The plan.
        path: The file. A certificate that the format cannot hold goes in a file beside it.
        format: The name of the format. By default the suffix implies it.
        instance: The instance that it answers, which GNPy's services and MiniMalloc's buffers need.

    Raises:
        InputError: The file cannot be written, or the format would make it another plan.
    """
    _save(exporting.plan_export(plan, path, format, instance))


def write_certificate(certificate: Certificate | Prices, path: PathLike) -> None:
    """Write a `certificate` to the file at `path`, atomically and in our own JSON.

    Raises:
        InputError: The file cannot be written.
    """
    write_atomically(path, native_writer.certificate_text(certificate))


def instance_export(instance: Instance, path: PathLike, format: str | None) -> Export:
    """The files for a settled instance, with a warning for each of GNPy's rules that no other format has."""
    export = exporting.instance_export(instance, path, format)
    if reading_of(instance).format == "gnpy":
        from slotproof.judge.gnpy.demands import left_out

        for rule in left_out(instance):
            export.drop(rule)
    return export


def _save(export: Export) -> None:
    export.save()
    for words in export.warnings:
        warnings.warn(words, stacklevel=3)


def as_instance(value: object) -> Instance:
    """The instance itself, or the one in the file or the NetworkX graph that it stands for."""
    if isinstance(value, str | os.PathLike) or loading.is_graph(value):
        return read_instance(value)
    if not isinstance(value, Instance):
        raise _wrong_kind(value, "Instance")
    return value


def protected(value: object, kind: str) -> Instance:
    """The instance that `value` stands for, with the backups that `--protect` gives it."""
    validate({"protect": kind})
    instance = as_instance(value)
    reading = reading_of(instance)
    if reading.format == "gnpy":
        raise InputError("--protect does not apply to GNPy", "Ask for backups in its services.")
    origin = reading.origin and reading.origin.with_flags({"protect": kind})
    instance = evolve(
        instance, demands=with_backups(instance.demands, kind), reading=evolve(reading, origin=origin)
    )
    paths = origin.options.get("paths") if origin else None
    return with_shortest_routes(instance, paths) if paths else instance


def as_plan(value: object, instance: Instance | None = None) -> Plan:
    """The plan itself, or the one in the file that it stands for, read in the light of its instance."""
    if isinstance(value, str | os.PathLike):
        return read_plan(value, instance=instance)
    if not isinstance(value, Plan):
        raise _wrong_kind(value, "Plan")
    return value


def as_claims(value: object) -> list[Certificate | Prices]:
    """The certificate itself, or each of those in the file that it stands for."""
    if isinstance(value, str | os.PathLike):
        source = Source.open(value)
        with source.locating_errors():
            return read_claims(source)
    if not isinstance(value, Certificate | Prices):
        raise _wrong_kind(value, "Certificate")
    return [value]


def _wrong_kind(value: object, kind: str) -> InputError:
    cause = f"got {type(value).__name__} where {kind} is needed"
    return InputError(cause, f"Pass a slotproof.{kind} or the path of a file, in the right order.")
