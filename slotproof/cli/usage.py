"""How commands are parsed and explained: help in sections, and usage errors that honour --json."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from typing import Any

from typer import BadParameter
from typer.core import TyperCommand, TyperGroup

from slotproof.cli.console import error_json, say_json
from slotproof.cli.help import GENERAL, HELP, OTHER, USERS

# Typer's own copy of Click is private, and older releases use Click itself.
UsageError: Any = BadParameter.__base__


class Command(TyperCommand):
    """Its options are listed by purpose, and its help ends with examples."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = {**HELP[_full_name(ctx)].sections, OTHER: "", **GENERAL}
        headings = {flag: heading for heading, flags in sections.items() for flag in flags.split()}
        listed: dict[str, list[tuple[str, str]]] = {heading: [] for heading in ("Arguments", *sections)}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                flag = max(parameter.opts, key=len)
                listed[headings.get(flag, OTHER) if flag.startswith("-") else "Arguments"].append(record)
        for heading, records in listed.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_examples(_full_name(ctx), formatter)


class Group(TyperGroup):
    """The whole program, or a command that has subcommands."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        if ctx.parent is not None:
            super().format_commands(ctx, formatter)
            return
        for heading, names in USERS.items():
            listed = {name: self.commands[name] for name in names.split() if name in self.commands}
            if listed:
                with formatter.section(heading):
                    formatter.write_dl(
                        [(name, each.get_short_help_str(200)) for name, each in listed.items()]
                    )

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_examples(_full_name(ctx), formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta.setdefault("json", "--json" in takewhile("--".__ne__, args))
        with _errors_as_json(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _errors_as_json(ctx):
            return super().invoke(ctx)


@contextmanager
def _errors_as_json(ctx: Any) -> Iterator[None]:
    """Errors rise through every group, so only the outermost speaks. Typer adds its words on stderr."""
    try:
        yield
    except UsageError as error:
        if ctx.parent is None and ctx.meta["json"]:
            cause = error.format_message().rstrip(".")
            name = _full_name(error.ctx) if error.ctx else ctx.invoked_subcommand
            command = " ".join(filter(None, ["slotproof", name]))
            remedy = f"See `{command} --help`."
            parts = {"file": "", "place": "", "cause": cause, "remedy": remedy}
            say_json(error_json(f"{cause}. {remedy}", parts))
        raise


def _full_name(ctx: Any) -> str:
    """Such as "batch check", and nothing for the program itself."""
    return "" if ctx.parent is None else f"{_full_name(ctx.parent)} {ctx.info_name}".strip()


def _write_examples(name: str, formatter: Any) -> None:
    with formatter.section("Examples"):
        for purpose, command in HELP[name].examples.items():
            formatter.write_text(purpose)
            # Never wrapped, so that it can be copied.
            formatter.write(f"    slotproof {command}\n")
