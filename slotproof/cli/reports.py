"""The options that draw a plan, --html, --svg and --map, and the one that lists its equipment, --bill.

A command takes `reports: Reports` as a keyword-only parameter, and makes two calls:

    reports.prepare(instance_path, output_path, *reading.files)  # before the work: its other files
    ...
    lines = reports.write(instance, plan, verdict)  # after it
    if not as_json:
        say(lines)

Nothing that draws is imported until it is needed.
"""

import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Option

from slotproof.base.errors import InputError
from slotproof.base.files import require_apart, require_writable, write_atomically
from slotproof.base.materials import Bill
from slotproof.base.results import Result
from slotproof.base.review import Review
from slotproof.base.survival import Survival
from slotproof.formats.common.export import unpacked_name
from slotproof.judge.case import Case
from slotproof.judge.verdicts import Question, as_read
from slotproof.report.materials import CSV_HEADER, bill_csv, no_bill_csv
from slotproof.report.text import SMALL_PLAN, result_lines
from slotproof_verify.live.changes import Changes
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.scope import with_only
from slotproof_verify.verdict import Verdict

DATA_SUFFIXES = {
    *(".json", ".jsonl", ".ndjson", ".csv", ".tsv", ".xlsx", ".xls"),
    *(".net", ".trf", ".gml", ".graphml", ".n2p"),
}
AMBIGUOUS_SUFFIXES = {".xml", ".txt"}
"""Both reports and data have these, so the file's opening decides."""
REPORT_MARKS = (b"<testsuite", b"<svg", b"<!doctype html")
UNFINISHED = "slotproof has not finished, so nothing is decided."


def require_safe(report: Path, *others: object) -> None:
    """Refuse a report that cannot be written, or that would replace one of the paths among `others`."""
    require_writable(report)
    paths = [other for other in others if isinstance(other, Path)]
    require_apart(report, *paths)
    if _is_file(report) and any(report.resolve() == path.resolve() for path in paths):
        raise InputError("it is named for two purposes", "Give each report a file of its own.", str(report))
    # `check instance.json --html plan.json` lacks a word, and must not cost the plan.
    if report.is_file() and _holds_data(report):
        raise InputError("a report would replace this data file", "Name another file to write.", str(report))


def _holds_data(path: Path) -> bool:
    suffix = unpacked_name(path).suffix.lower()
    if suffix in AMBIGUOUS_SUFFIXES:
        with suppress(OSError), path.open("rb") as file:
            opening = file.read(1024).lower()
            is_report = any(mark in opening for mark in REPORT_MARKS)
            return not is_report and (b"<network" in opening or opening.count(b"\n") > 2)
    return suffix in DATA_SUFFIXES and not _is_bill(path)


def _is_bill(path: Path) -> bool:
    with suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline(1024).strip() == ",".join(CSV_HEADER)
    return False


def _is_file(path: Path) -> bool:
    """Now, or once it is written; a pipe or a device is not."""
    return path.is_file() or not path.exists()


class Reports(NamedTuple):
    html: Annotated[
        Path | None, Option("--html", metavar="FILE", help="Write the verdict and its picture as one page.")
    ] = None
    svg: Annotated[
        Path | None, Option("--svg", metavar="FILE", help="Write the spectrum map and topology as a figure.")
    ] = None
    map: Annotated[
        bool | None,
        Option("--map/--no-map", help="Print a spectrum map. Default: for a small plan, on a terminal."),
    ] = None
    bill: Annotated[
        Path | None, Option("--bill", metavar="FILE", help="Write the bill of materials as CSV.")
    ] = None

    def prepare(self, *others: object) -> None:
        """Fail early if a report would replace one of the paths among `others`, and void earlier reports."""
        for report, sibling in ((self.html, self.svg), (self.svg, self.html)):
            if report is not None:
                require_safe(report, sibling, self.bill, *others)
        if self.bill is not None:
            require_safe(self.bill, *others)
        self.void(UNFINISHED, only_existing=True)

    def void(self, *reasons: str, title: str = "No picture", only_existing: bool = False) -> None:
        """Put the reason why there is no picture in each file, so that an old one cannot pass for new."""
        for report, kind in ((self.html, "html"), (self.svg, "svg")):
            if report is not None and (report.is_file() or not only_existing):
                from slotproof.report.markup import notice

                write_atomically(report, notice(kind, reasons, title))
        if self.bill is not None and (self.bill.is_file() or not only_existing):
            write_atomically(self.bill, no_bill_csv(reasons[0]))

    def write_bill(self, bill: Bill | None) -> list[str]:
        """Write the bill of materials, or why there is none, and give the line that names the file."""
        if self.bill is None:
            return []
        why = "it takes a valid plan, and an instance with transceivers or regenerators"
        write_atomically(self.bill, no_bill_csv(why) if bill is None else bill_csv(bill))
        return [f"  wrote {self.bill}" + (f", with no bill: {why}" if bill is None else "")]

    def write_result(self, result: Result, instance: Instance, start: Plan | None) -> list[str]:
        """As `write`. Where there is no plan, the files give the verdict and its reason."""
        if result.plan is not None and result.verdict is not None:
            return self.write(instance, result.plan, result.verdict, result.changes)
        if self.html or self.svg:
            from slotproof.report.reason import argument_for_none

            headline, *rest = (line.strip() for line in result_lines(result, instance.capacity))
            title, _, facts = headline.partition(": ")
            argument = argument_for_none(result.infeasibility, instance, start)
            self.void(facts, *argument, *rest, "There is no plan to draw.", title=title)
        return [f"  wrote {report}" for report in (self.html, self.svg) if report]

    def write_review(self, review: Review, before: Case, after: Case) -> list[str]:
        """Write the page of `diff`, and give the line that names it."""
        if self.html is None:
            return []
        from slotproof.report.page import page
        from slotproof.report.picture import picture_of

        # Demands that are new since the old plan are no fault of it.
        assert before.instance is not None
        carried = {path.demand for path in before.plan.lightpaths}
        old_instance = with_only(before.instance, [d for d in before.instance.demands if d.id in carried])
        old = Case(old_instance, Plan(before.plan.lightpaths, first_slot=before.plan.first_slot))
        drawn_before = picture_of(old.instance, old.plan, as_read(old, Question()))
        former = [path for change in review.changes.items for path in change.before]
        drawn = picture_of(after.instance, after.plan, review.verdict, former)
        write_atomically(self.html, page(drawn, review.changes, review=review, before=drawn_before))
        return [f"  wrote {self.html}"]

    def write(
        self,
        instance: Instance | None,
        plan: Plan,
        verdict: Verdict,
        changes: Changes | None = None,
        survival: Survival | None = None,
    ) -> list[str]:
        """Write the files, and give the lines to print: the files' names, and the terminal map."""
        unasked = len(plan.lightpaths) <= SMALL_PLAN and sys.stdout.isatty()
        mapped = unasked if self.map is None else self.map
        if not (self.html or self.svg or mapped):
            return []
        from slotproof.report import picture, terminal

        former = [path for change in changes.items for path in change.before] if changes else []
        restorations = [path for each in survival.failures for path in each.restoration] if survival else []
        drawn = picture.picture_of(instance, plan, verdict, former, restorations)
        if self.html is not None:
            from slotproof.report.page import page

            write_atomically(self.html, page(drawn, changes, survival))
        if self.svg is not None:
            from slotproof.report.figure import figure

            write_atomically(self.svg, figure(drawn))
        lines = [f"  wrote {report}" for report in (self.html, self.svg) if report]
        columns = shutil.get_terminal_size().columns
        if mapped and (self.map or terminal.fits(drawn, columns)):
            lines += ["", *terminal.map_lines(drawn, columns)]
        return lines
