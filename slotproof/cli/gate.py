"""The options by which `check` reports to a CI: --junit and --annotations."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Option

from slotproof.base.errors import InputError
from slotproof.base.files import write_atomically
from slotproof.cli.reports import UNFINISHED, Reports, require_safe
from slotproof_verify.values import ModelError


def annotate(commands: Iterable[str]) -> None:
    """On standard error, which the runner reads too, so that standard output stays the result alone."""
    sys.stderr.write("".join(f"{command}\n" for command in commands))


class Gate(NamedTuple):
    junit: Annotated[
        Path | None, Option("--junit", metavar="FILE", help="Write JUnit XML, with a test for each rule.")
    ] = None
    annotations: Annotated[
        bool | None,
        Option(
            "--annotations/--no-annotations",
            help="Print GitHub Actions annotations. Default: when running there.",
        ),
    ] = None

    @property
    def annotates(self) -> bool:
        return os.environ.get("GITHUB_ACTIONS") == "true" if self.annotations is None else self.annotations

    @contextmanager
    def watching(self, plan: Path, inputs: tuple[object, ...], reports: Reports) -> Iterator[None]:
        """Until the work inside has finished, every report says that there is no verdict, and why.

        The files are voided first, so that even a killed run leaves no pass from an earlier one.
        """
        if self.junit is not None:
            require_safe(self.junit, reports.html, reports.svg, reports.bill, *inputs)
            if self.junit.is_file() or not self.junit.exists():
                self._void(plan, UNFINISHED)
        prepared = False
        try:
            reports.prepare(*inputs)
            prepared = True
            yield
        except (Exception, KeyboardInterrupt) as error:
            expected = isinstance(error, InputError | ModelError)
            message = str(error) if expected else f"{UNFINISHED} It stopped with {type(error).__name__}."
            # A report that cannot be written must not hide the error that it was to tell of.
            with suppress(InputError):
                self._void(plan, message)
            with suppress(InputError):
                if prepared:
                    reports.void(message)
            if self.annotates:
                from slotproof.report.annotations import error_annotation

                annotate([error_annotation(error, message)])
            raise

    def _void(self, plan: Path, message: str) -> None:
        if self.junit is not None:
            from slotproof.report.junit import error_junit

            write_atomically(self.junit, error_junit(plan, message))
