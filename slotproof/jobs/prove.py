"""`prove`: the machine-checked audit of the paper, and of a user's gadget, reduction or list order."""

import os
import re
import time
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path
from typing import Any

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike, made_folder, require_writable, write_atomically
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.formats.gadget import GadgetSource, read_gadget
from slotproof.jobs.arguments import require_amount
from slotproof.jobs.list_order import read_order
from slotproof_reductions.audit import Audit, Finding, settle
from slotproof_reductions.claims import CLAIMS
from slotproof_reductions.evidence.exhibits import Counterexample, Mismatch, WorstCase
from slotproof_reductions.evidence.inquiry import Claim, Query
from slotproof_reductions.gadgets.reduction import gadget_claim
from slotproof_reductions.ratios.worst_ratio import order_claim
from slotproof_solvers.job import Budget
from slotproof_verify.model import Instance

__all__ = [
    "Audit",
    "Counterexample",
    "Finding",
    "Mismatch",
    "Query",
    "WorstCase",
    "check_reduction",
    "prove",
    "prove_gadget",
    "prove_order",
]

DEFAULT_SECONDS = 600.0


def prove(
    claims: str | Iterable[str] | None = None,
    *,
    smtlib: PathLike | None = None,
    time_limit: float | None = None,
    on_finding: Callable[[Finding], None] | None = None,
) -> Audit:
    """Settle claims of the paper, or about the checker.

    Args:
        claims: The id of a claim, or several. By default, all of them.
        smtlib: A folder to write each query to.
        time_limit: Seconds for all the work, 600 by default. What it or Ctrl-C cuts short is "unknown".
        on_finding: Called with each `Finding` as it is settled.

    Returns:
        An `Audit` with a finding for each claim.

    Raises:
        InputError: A claim is not known, or the folder cannot be written.
    """
    return _audit(_chosen(claims), smtlib, time_limit, on_finding)


def prove_gadget(
    gadget: GadgetSource, *, smtlib: PathLike | None = None, time_limit: float | None = None
) -> Finding:
    """Audit a reduction from PARTITION.

    Args:
        gadget: The path of a gadget file, or its content in a dict.
        smtlib: A folder to write each query to.
        time_limit: Seconds for all the work, 600 by default. What it or Ctrl-C cuts short is "unknown".

    Returns:
        The finding, which is true only if "proved". If "refuted", it has the smallest `counterexample`.

    Raises:
        InputError: The gadget cannot be read, or the folder cannot be written.
    """
    return _audit([gadget_claim(read_gadget(gadget))], smtlib, time_limit).claims[0]


def check_reduction(
    file: PathLike | None = None,
    *,
    inputs: Callable[[], Iterable[Any]] | Iterable[Any] | None = None,
    decide: Callable[[Any], bool] | None = None,
    build: Callable[[Any], tuple[Instance | Mapping[str, Any], int]] | None = None,
    time_limit: float | None = None,
) -> Finding:
    """Check a reduction from any problem on its small inputs. Its code runs in a process of its own.

    Args:
        file: A Python file that defines the next three. Give either it or them.
        inputs: A function that lists the inputs, best the smallest first and perhaps without end; or a list.
        decide: Says whether the answer to an input is yes.
        build: Gives an input's instance, and the span that it should reach exactly if the answer is yes.
        time_limit: Seconds for all the work, 600 by default. The finding says what it or Ctrl-C cut short.

    Returns:
        The finding. Its verdict is "checked", "refuted" with the smallest `mismatch`, or "unknown" if no
        input was settled. It is never "proved", so the finding is never true: read its `verdict`.

    Raises:
        InputError: An argument is wrong, or the reduction's code fails or returns nonsense.
    """
    from slotproof.jobs.reduction.calling import forms_of
    from slotproof.jobs.reduction.comparing import compared

    require_amount("time_limit", time_limit, positive=True)
    budget = Budget(time.monotonic() + float(time_limit or DEFAULT_SECONDS))
    forms = forms_of(file, (inputs, decide, build))
    with stop_on_interrupt(budget.stop):
        return compared(forms, "" if file is None else os.fspath(file), budget)


def prove_order(
    nodes: int,
    order: str | Iterable[str | int],
    *,
    ratio: Fraction | float | str | None = None,
    smtlib: PathLike | None = None,
    time_limit: float | None = None,
) -> Finding:
    """Find the exact worst ratio of a list order on a ring.

    Args:
        nodes: The size of the ring.
        order: The classes of routes, in the order in which they are placed.
        ratio: If given, the verdict is "refuted" if the span can exceed that many times the load.
        smtlib: A folder to write each query to.
        time_limit: Seconds for all the work, 600 by default. What it or Ctrl-C cuts short is "unknown".

    Returns:
        The finding, with the ratio as its `worst_case`.

    Raises:
        InputError: An argument is wrong, or the folder cannot be written.
    """
    claim = order_claim(read_order(nodes, order), None if ratio is None else _exact_ratio(ratio))
    return _audit([claim], smtlib, time_limit).claims[0]


def _exact_ratio(ratio: object) -> Fraction:
    """From its digits, so that the float 1.4 is 7/5."""
    if not re.fullmatch(r"[0-9]{1,50}(\.[0-9]{1,50}|/[1-9][0-9]{0,50})?", str(ratio)):
        raise InputError(f"ratio is {ratio!r}", "Give a number such as 2, 1.5 or 7/5.")
    return Fraction(str(ratio))


def _audit(
    chosen: list[Claim],
    smtlib: PathLike | None,
    time_limit: float | None,
    on_finding: Callable[[Finding], None] | None = None,
) -> Audit:
    require_amount("time_limit", time_limit, positive=True)
    folder = None if smtlib is None else writable_folder(smtlib)
    budget = Budget(time.monotonic() + float(time_limit or DEFAULT_SECONDS))
    findings = []
    with stop_on_interrupt(budget.stop):
        for claim in chosen:
            findings.append(finding := settle(claim, budget))
            if folder is not None:
                _write_queries(folder, finding)
            if on_finding is not None:
                on_finding(finding)
    return Audit(tuple(findings))


def _write_queries(folder: Path, finding: Finding) -> None:
    """An earlier run's queries for this claim go, so that none passes for part of this proof."""
    for stale in folder.glob(f"{finding.id}.[0-9][0-9][0-9]*.*.smt2"):
        stale.unlink()
    for number, query in enumerate(finding.queries, 1):
        write_atomically(folder / f"{finding.id}.{number:03}.{query.role}.smt2", query.smtlib)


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


def writable_folder(path: PathLike) -> Path:
    folder = made_folder(path)
    require_writable(folder / "query.smt2")
    return folder
