"""`prove`: the machine-checked audit of the paper."""

import time
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from pathlib import Path

from slotproof.arguments import require_amount
from slotproof.errors import InputError
from slotproof.files import PathLike, require_writable, write_atomically
from slotproof.interrupt import stop_on_interrupt
from slotproof_reductions.audit import Audit, Finding, settle
from slotproof_reductions.claims import CLAIMS
from slotproof_reductions.inquiry import Claim, Query
from slotproof_solvers.job import Budget

__all__ = ["Audit", "Finding", "Query", "prove"]

DEFAULT_SECONDS = 600.0


def prove(
    claims: str | Iterable[str] | None = None,
    *,
    smtlib: PathLike | None = None,
    time_limit: float | None = None,
    on_finding: Callable[[Finding], None] | None = None,
) -> Audit:
    """Settle the claims with these ids, or all of them. `smtlib` is a folder to write each query to.

    Claims that the time limit (600 s by default) or Ctrl-C cuts short are "unknown".
    """
    require_amount("time_limit", time_limit, positive=True)
    chosen = _chosen(claims)
    folder = None if smtlib is None else _folder(smtlib)
    budget = Budget(time.monotonic() + float(time_limit or DEFAULT_SECONDS))
    findings = []
    with stop_on_interrupt(budget.stop):
        for claim in chosen:
            findings.append(finding := settle(claim, budget))
            for number, query in enumerate(finding.queries, 1):
                if folder is not None:
                    write_atomically(folder / f"{claim.id}.{number:03}.{query.role}.smt2", query.smtlib)
            if on_finding is not None:
                on_finding(finding)
    return Audit(tuple(findings))


def _chosen(claims: str | Iterable[str] | None) -> list[Claim]:
    if claims is None:
        return list(CLAIMS.values())
    many = isinstance(claims, Iterable) and not isinstance(claims, str)
    names = list(dict.fromkeys(map(str, claims if many else [claims])))
    if not names:
        raise InputError("no claim is named", "Name one or more, or pass None for all.")
    by_id = {name.lower(): claim for name, claim in CLAIMS.items()}
    for name in names:
        if name.lower() not in by_id:
            close = get_close_matches(name, CLAIMS, 1)
            hint = f"Did you mean {close[0]}? " if close else ""
            raise InputError(f"{name!r} is not a claim", f"{hint}The claims are: {', '.join(CLAIMS)}.")
    return [by_id[name.lower()] for name in names]


def _folder(path: PathLike) -> Path:
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"it cannot be used as a folder ({error.strerror})"
        raise InputError(cause, "Name a folder for the queries.", str(path)) from None
    require_writable(folder / "query.smt2")
    return folder
