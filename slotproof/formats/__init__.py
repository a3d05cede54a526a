"""Files to instances, plans and certificates, and back. Formats are recognised from their content."""

from collections.abc import Callable
from typing import NamedTuple

from slotproof.errors import InputError
from slotproof.files import PathLike, write_atomically
from slotproof.formats import min_rwa, native
from slotproof.formats.options import ReadOptions
from slotproof.formats.source import Source
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


class Format(NamedTuple):
    recognise: Callable[[Source], bool]
    read_instance: Callable[[Source, ReadOptions], Instance]
    read_plan: Callable[[Source, ReadOptions], Plan]


FORMATS = {
    "slotproof": Format(native.recognise, native.read_instance, native.read_plan),
    "min-rwa": Format(min_rwa.recognise, min_rwa.read_instance, min_rwa.read_plan),
}


def _format_of(source: Source, chosen: str | None) -> Format:
    known = ", ".join(FORMATS)
    if chosen is not None:
        if chosen not in FORMATS:
            raise InputError(f"{chosen!r} is not a format", f"Use one of: {known}.")
        return FORMATS[chosen]
    if not source.data.strip():
        raise source.error("the file is empty", "Did the program that writes it finish?")
    for candidate in FORMATS.values():
        if candidate.recognise(source):
            return candidate
    raise source.error(
        "its format is not recognised", f"Name it with --format ({known}) to see what is wrong."
    )


def read_instance(path: PathLike, *, format: str | None = None, network: PathLike | None = None) -> Instance:
    """Read an instance. `network` is the topology, where it is a file apart."""
    source = Source.open(path)
    with source.blamed():
        instance = _format_of(source, format).read_instance(source, ReadOptions(network=network))
    if not instance.demands:
        raise source.error("the instance has no demands", "List at least one.")
    return instance


def read_plan(path: PathLike, *, format: str | None = None) -> Plan:
    """Read a plan as it is: a wrong one is for `check` to find, and is never repaired."""
    source = Source.open(path)
    with source.blamed():
        return _format_of(source, format).read_plan(source, ReadOptions())


def read_certificate(path: PathLike) -> Certificate:
    """Read a certificate, from its own file or from a plan."""
    source = Source.open(path)
    with source.blamed():
        return native.read_certificate(source)


def write_instance(instance: Instance, path: PathLike) -> None:
    """Write an instance, atomically."""
    write_atomically(path, native.instance_text(instance))


def write_plan(plan: Plan, path: PathLike) -> None:
    """Write a plan and the certificate in it, atomically."""
    write_atomically(path, native.plan_text(plan))


def write_certificate(certificate: Certificate, path: PathLike) -> None:
    """Write a certificate, atomically."""
    write_atomically(path, native.certificate_text(certificate))
