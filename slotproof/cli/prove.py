"""`slotproof prove`."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, Annotated, Any

from attrs import asdict
from typer import Argument, Option

from slotproof.base.errors import InputError
from slotproof.base.files import require_apart, write_atomically
from slotproof.base.installation import require_solvers
from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json

if TYPE_CHECKING:
    from slotproof.jobs.prove import Counterexample, Finding, Mismatch, WorstCase

ROW = "{:<22}{:<9}{:<52}{:>8}"
PAGE_WIDTH = 100
SAVED = ("instance.json", "plan.json", "plan.svg", "certificate.json")


def run(
    claims: Annotated[
        list[str] | None, Argument(metavar="[CLAIM]...", help="Claims to explain. Default: a table of all.")
    ] = None,
    gadget: Annotated[
        Path | None, Option("--gadget", metavar="FILE", help="Audit your own reduction from PARTITION.")
    ] = None,
    reduction: Annotated[
        Path | None,
        Option("--reduction", metavar="FILE.py", help="Check a reduction from any problem, in Python."),
    ] = None,
    order: Annotated[
        str | None,
        Option("--order", metavar="CLASSES", help='Find the worst ratio of a list order, such as "12 1 2".'),
    ] = None,
    ring: Annotated[int | None, Option("--ring", metavar="N", help="The ring's size, for --order.")] = None,
    ratio: Annotated[
        str | None, Option("--ratio", metavar="R", help="Refute the order if it can exceed R times the load.")
    ] = None,
    save: Annotated[
        Path | None,
        Option("--save", metavar="DIR", help="Write the counterexample or worst case there, with a figure."),
    ] = None,
    smtlib: Annotated[
        Path | None, Option("--smtlib", metavar="DIR", help="Write each query there, for another solver.")
    ] = None,
    time_limit: Annotated[
        float | None, Option("--time-limit", metavar="SECONDS", help="Time for all the work. Default: 600.")
    ] = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Audit the paper, or your own reduction or list order.

    The audit runs on Z3, and has claims on the checker too. Its exit code is 0 when every verdict is the
    expected one, refutations included; 1 when a step failed; and 3 when a claim is left unknown. For
    your own it is 0 if proved, 1 if refuted, and 3 if only checked or unknown. A --reduction is never proved.
    """
    require_solvers("prove")
    from slotproof.jobs import prove

    own = sum(job is not None for job in (gadget, reduction, order))
    _require_one_job(bool(claims), own, order, ring, ratio, save)
    if reduction is not None and smtlib is not None:
        raise InputError("--reduction puts no query to Z3", "Leave out --smtlib, or use --save.")
    if not own:
        findings, notes = _audit(claims or None, smtlib, time_limit, as_json)
    else:
        if save is not None:
            for name in SAVED:
                require_apart(prove.writable_folder(save) / name, gadget, reduction)
        if gadget is not None:
            finding = prove.prove_gadget(gadget, smtlib=smtlib, time_limit=time_limit)
        elif reduction is not None:
            finding = prove.check_reduction(reduction, time_limit=time_limit)
        else:
            finding = prove.prove_order(
                ring or 0, order or "", ratio=ratio, smtlib=smtlib, time_limit=time_limit
            )
        findings, notes = (finding,), [*_explanation(finding), *(_save(finding, save) if save else ())]
    if smtlib is not None:
        notes.append(f"wrote {sum(len(finding.queries) for finding in findings):,} queries to {smtlib}")
    if as_json:
        say_json({"holds": all(findings), "claims": [_as_json(finding) for finding in findings]})
    else:
        say(notes)
    unexpected = {finding.verdict for finding in findings if not finding}
    return Exit.FAILS if unexpected & {"failed", "refuted"} else Exit.UNDECIDED if unexpected else Exit.HOLDS


def _require_one_job(
    claims: bool,
    own: int,
    order: str | None,
    ring: int | None,
    ratio: str | None,
    save: Path | None,
) -> None:
    if claims + own > 1:
        cause = "claims, --reduction, --gadget and --order are separate jobs"
        raise InputError(cause, "Give one of them at a time.")
    if (order is None) != (ring is None) or (order is None and ratio is not None):
        cause = "--order needs --ring, and --ring and --ratio need --order"
        raise InputError(cause, 'For example: --ring 4 --order "12 34 1 2 3 4 23 41".')
    if save is not None and not own:
        raise InputError(
            "--save is for --gadget and --order, and for --reduction",
            "Leave it out, or use --smtlib for the queries.",
        )


def _audit(
    claims: list[str] | None, smtlib: Path | None, time_limit: float | None, as_json: bool
) -> tuple[tuple["Finding", ...], list[str]]:
    """Print each finding as it comes. Give them all, and the closing lines."""
    from slotproof.jobs.prove import prove

    heading = [] if claims else [ROW.format("claim", "verdict", "scope", "time")]

    def report(finding: "Finding") -> None:
        say([*heading, *(_explanation if claims else _row)(finding)])
        heading.clear()

    audit = prove(claims, smtlib=smtlib, time_limit=time_limit, on_finding=None if as_json else report)
    verdicts = Counter(finding.verdict for finding in audit.claims)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    ending = "every verdict is the expected one" if audit else "NOT every verdict is the expected one"
    return audit.claims, [*[""] * (not claims), f"{counts}: {ending}"]


def _save(finding: "Finding", folder: Path) -> list[str]:
    from slotproof.jobs.files import write_certificate, write_instance, write_plan
    from slotproof.jobs.render import render_svg

    if (case := finding.counterexample or finding.worst_case or finding.mismatch) is None:
        return [f"wrote nothing to {folder}, since there is no case to save"]
    instance, plan, figure, certificate = (folder / name for name in SAVED)
    write_instance(case.instance, instance)
    written = [instance]
    if case.plan is not None:
        write_plan(case.plan, plan)
        write_atomically(figure, render_svg(case.instance, case.plan))
        written += [plan, figure]
    if finding.mismatch is not None and finding.mismatch.certificate is not None:
        write_certificate(finding.mismatch.certificate, certificate)
        written.append(certificate)
    return [f"wrote {', '.join(map(str, written[:-1]))} and {written[-1]}"]


def _row(finding: "Finding") -> Iterator[str]:
    yield ROW.format(finding.id, finding.verdict, finding.scope, f"{finding.seconds:.2f} s")
    if finding.reason:
        yield f"  {finding.reason}"


def _explanation(finding: "Finding") -> Iterator[str]:
    yield f"{finding.id}: {finding.verdict} ({finding.scope}), {finding.seconds:.2f} s"
    roles = Counter(query.role for query in finding.queries)
    paragraphs = {
        "Claim": finding.statement,
        "Reason": finding.reason,
        "Argument": finding.argument,
        "Trusted": finding.trusted,
        "Queries": ", ".join(f"{count} {role}" for role, count in roles.items()),
    }
    for title, text in paragraphs.items():
        if text:
            yield from wrap(
                text, PAGE_WIDTH, initial_indent=f"  {title + ':':<10}", subsequent_indent=" " * 12
            )
    yield ""
    for line in finding.evidence:
        is_picture = line.startswith(" ")
        yield from [line] if is_picture else wrap(line, PAGE_WIDTH, subsequent_indent="  ")
    yield ""


def _as_json(finding: "Finding") -> dict[str, Any]:
    keys = ("id", "verdict", "expected", "scope", "statement", "argument", "trusted", "evidence", "reason")
    return {
        **{key: getattr(finding, key) for key in keys},
        "queries": len(finding.queries),
        "seconds": round(finding.seconds, 3),
        "counterexample": _case_json(finding.counterexample),
        "worst_case": _case_json(finding.worst_case),
        "mismatch": _case_json(finding.mismatch),
    }


def _case_json(case: "Counterexample | Mismatch | WorstCase | None") -> dict[str, Any] | None:
    """A ratio is text, such as "5/2", so that it stays exact."""
    from slotproof.formats.native.writer import certificate_json, instance_json, plan_json

    if case is None:
        return None
    values = asdict(case, recurse=False)
    exact = {key: str(value) for key, value in values.items() if isinstance(value, Fraction)}
    writers: dict[str, Any] = {"instance": instance_json, "plan": plan_json, "certificate": certificate_json}
    documents = {key: write(values[key]) for key, write in writers.items() if values.get(key) is not None}
    return {**values, **exact, **documents}
