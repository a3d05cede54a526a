"""`slotproof convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json, warn
from slotproof.cli.reading import Reading
from slotproof.errors import InputError

ROLES = ("instance", "plan", "network")
_BEYOND_THE_MODEL = {
    "gnpy": "what GNPy's files say of amplifiers, transceivers, power and signal quality",
    "sndlib": "any coordinates, modules and costs of the SNDlib file",
    "node-link": "any other attributes of the graph, its nodes and its edges",
}


def run(
    files: Annotated[
        list[Path],
        Argument(metavar="INPUT OUTPUT", help="Or, with -o: INPUT alone, or an INSTANCE and its PLAN."),
    ],
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="Where to write.")] = None,
    to: Annotated[
        str | None, Option(metavar="FORMAT", help="The format to write. Default: by the output's suffix.")
    ] = None,
    role: Annotated[
        str | None,
        Option(
            "--as", metavar="|".join(ROLES), help="What to take from the input. Default: from its content."
        ),
    ] = None,
    *,
    reading: Reading,
    as_json: options.AsJson = False,
) -> Exit:
    """Write an instance, a network or a plan in another format, with a warning for whatever is dropped.

    A plan is carried over as it is, right or wrong. Only `check` judges it.
    """
    from slotproof.checking import posed
    from slotproof.formats import assembly, loading, writing

    inputs, target = (files, output) if output is not None else (files[:-1], files[-1])
    if len(inputs) != 1 and (output is None or len(inputs) != 2):
        raise InputError("the files are not clear", "Write INPUT OUTPUT, or INSTANCE PLAN -o OUTPUT.")
    if role is not None and role not in ROLES:
        raise InputError(f"--as is {role!r}", f"Use one of: {', '.join(ROLES)}.")
    role = role or ("plan" if len(inputs) == 2 else _role_of(inputs[0], reading))
    if output is None and role != "plan" and _holds_a_plan(target, reading):
        raise InputError("an instance would replace this plan", "Name the output with -o.", str(target))
    first = reading.instance(inputs[0]) if len(inputs) == 2 else None
    if role == "plan":
        plan = reading.plan(inputs[-1], first)
        export, caveats = writing.plan_export(plan, target, to, first), plan.caveats
    else:
        if role == "network":
            source = loading.opened(inputs[0], reading.options)
            instance = assembly.build(loading.network_in(source, reading.format), reading.options)
        elif first is None:
            instance = loading.settled(reading.instance(inputs[0]))
        else:
            instance = posed(first, reading.plan(inputs[1], first)) or first
        export, caveats = writing.instance_export(instance, target, to), instance.caveats
    export.warnings += _left_unread(inputs[-1 if role == "plan" else 0], export.format, reading)
    export.warnings += [f"not checked: {caveat}" for caveat in caveats]
    export.save(*inputs, *reading.files)
    for warning in export.warnings:
        warn(f"warning: {warning}")
    if as_json:
        written = list(map(str, export.files))
        say_json({"kind": role, "format": export.format, "files": written, "warnings": export.warnings})
    elif not export.is_stream:
        say(f"wrote {path}" for path in export.files)
    return Exit.HOLDS


def _left_unread(path: Path, to: str, reading: Reading) -> list[str]:
    from slotproof.formats import loading, registry

    name = reading.format
    if name is None and path.is_file():
        name = registry.recognised(loading.opened(path, reading.options))
    return [f"dropped: {_BEYOND_THE_MODEL[name]}"] if name in _BEYOND_THE_MODEL and name != to else []


def _role_of(path: Path, reading: Reading) -> str:
    from slotproof.formats import loading, registry

    return registry.role_of(loading.opened(path, reading.options), has_network=reading.network is not None)


def _holds_a_plan(path: Path, reading: Reading) -> bool:
    try:
        return path.is_file() and _role_of(path, reading) == "plan"
    except InputError:
        return False
