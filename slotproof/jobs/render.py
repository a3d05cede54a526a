"""`render_html` and `render_svg`. Each checks the plan itself, so a picture shows only what was checked."""

from collections.abc import Iterable

from slotproof.base.files import PathLike
from slotproof.jobs.check import case_for, checked, question_of
from slotproof.judge.case import Case
from slotproof.judge.verdicts import Question
from slotproof.report.figure import figure
from slotproof.report.page import page
from slotproof.report.picture import Picture, picture_of
from slotproof_verify.certificates import Certificate, Prices
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

__all__ = ["render_html", "render_svg"]


def render_html(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    strict: bool = False,
    ignore: Iterable[str] = (),
    minimise: str | Iterable[str] | None = None,
) -> str:
    """Draw the page that `slotproof check --html` writes. The arguments are those of `check`.

    Returns:
        Its text. An invalid plan is drawn too, with its violations.

    Raises:
        InputError: A file or an argument cannot be used.
    """
    case = case_for(instance, plan, certificate=certificate, strict=strict, ignore=ignore)
    return page(
        _picture(case, question_of(allow_blocked=allow_blocked, keep_routes=keep_routes, minimise=minimise))
    )


def render_svg(
    instance: Instance | Plan | PathLike | None,
    plan: Plan | PathLike | None = None,
    *,
    certificate: Certificate | Prices | PathLike | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    strict: bool = False,
    ignore: Iterable[str] = (),
    minimise: str | Iterable[str] | None = None,
) -> str:
    """Draw the figure that `slotproof check --svg` writes. The arguments are those of `check`.

    Returns:
        Its text. An invalid plan is drawn too, with its violations.

    Raises:
        InputError: A file or an argument cannot be used.
    """
    case = case_for(instance, plan, certificate=certificate, strict=strict, ignore=ignore)
    return figure(
        _picture(case, question_of(allow_blocked=allow_blocked, keep_routes=keep_routes, minimise=minimise))
    )


def _picture(case: Case, question: Question) -> Picture:
    return picture_of(case.instance, case.plan, checked(case, question))
