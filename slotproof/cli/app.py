"""The program as Typer sees it: its own options, and its commands."""

from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from slotproof.base.version import VERSION
from slotproof.cli import clock
from slotproof.cli.console import guarded
from slotproof.cli.groups import with_groups
from slotproof.cli.usage import Command, Group


def app_with(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        cls=Group,
        help="Check and solve routing and spectrum assignment, with certificates.\n\n"
        "Exit codes: 0 holds, 1 does not hold, 2 bad usage or unreadable input, 3 undecided.",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in commands:
        module = import_module(f"slotproof.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name, cls=Command)(guarded(with_groups(module.run)))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"slotproof {VERSION}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    clock.restart()
