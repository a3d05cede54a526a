"""`slotproof prove`."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from slotproof.cli import options
from slotproof.cli.console import Exit, say, say_json

if TYPE_CHECKING:
    from slotproof.proving import Finding

ROW = "{:<22}{:<9}{:<52}{:>8}"
PAGE_WIDTH = 100


def run(
    claims: Annotated[
        list[str] | None, Argument(metavar="[CLAIM]...", help="Claims to explain. Default: a table of all.")
    ] = None,
    smtlib: Annotated[
        Path | None, Option("--smtlib", metavar="DIR", help="Write each query there, for another solver.")
    ] = None,
    time_limit: Annotated[
        float | None, Option("--time-limit", metavar="SECONDS", help="Time for all the claims. Default: 600.")
    ] = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Audit the paper: settle each claim with Z3 and the checker.

    The exit code is 0 when every verdict is the expected one, refutations included; 1 when a step
    failed; and 3 when a claim is left unknown.
    """
    from slotproof.proving import prove

    heading = [] if claims else [ROW.format("claim", "verdict", "scope", "time")]

    def report(finding: "Finding") -> None:
        say([*heading, *(_explanation if claims else _row)(finding)])
        heading.clear()

    audit = prove(
        claims or None, smtlib=smtlib, time_limit=time_limit, on_finding=None if as_json else report
    )
    verdicts = Counter(finding.verdict for finding in audit.claims)
    if as_json:
        say_json({"holds": audit.holds, "claims": [_as_json(finding) for finding in audit.claims]})
    else:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        ending = "every verdict is the expected one" if audit else "NOT every verdict is the expected one"
        say([*[""] * (not claims), f"{counts}: {ending}"])
        if smtlib is not None:
            say([f"wrote {sum(len(finding.queries) for finding in audit.claims):,} queries to {smtlib}"])
    return Exit.HOLDS if audit else Exit.FAILS if verdicts["failed"] else Exit.UNDECIDED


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
    }
