"""`slotproof convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from slotproof.base.errors import InputError
from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json, warn
from slotproof.cli.reading import ReadingFlags
from slotproof.formats import loading, registry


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
            "--as",
            metavar="instance|plan|network",
            help="What to take from the input. Default: from its content.",
        ),
    ] = None,
    *,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Write an instance, a network or a plan in another format.

    Whatever is dropped gets a warning. A plan is carried over as it is, right or wrong. Only `check`
    judges it.
    """
    from slotproof.jobs.convert import converted, role_of

    inputs, target = (files, output) if output is not None else (files[:-1], files[-1])
    if len(inputs) != 1 and (output is None or len(inputs) != 2):
        raise InputError("the files are not clear", "Write INPUT OUTPUT, or INSTANCE PLAN -o OUTPUT.")
    first = reading.instance(inputs[0]) if len(inputs) == 2 else None
    source = loading.opened(inputs[-1], reading.options)
    role = role or role_of(source, first)
    if output is None and role != "plan" and _holds_a_plan(target, reading):
        raise InputError("an instance would replace this plan", "Name the output with -o.", str(target))
    chosen = reading.format if first is None and not (role == "plan" and reading.plan_format) else None
    export = converted(source, target, to, role, first, chosen or reading.plan_format)
    export.save(*inputs, *reading.files)
    for warning in export.warnings:
        warn(f"warning: {warning}")
    if as_json:
        written = list(map(str, export.files))
        say_json({"kind": role, "format": export.format, "files": written, "warnings": export.warnings})
    elif not export.is_stream:
        say(f"wrote {path}" for path in export.files)
    return Exit.HOLDS


def _holds_a_plan(path: Path, reading: ReadingFlags) -> bool:
    try:
        source = loading.opened(path, reading.options) if path.is_file() else None
        return source is not None and registry.role_of(source, has_network=False) == "plan"
    except InputError:
        return False
