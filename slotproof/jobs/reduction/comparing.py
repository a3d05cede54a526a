"""Comparing a reduction's answers with what the checker certifies of its instances."""

import time
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from attrs import define, field, frozen

from slotproof.base.errors import InputError
from slotproof.jobs.reduction.calling import Reduction, shortened
from slotproof.jobs.solve import solve
from slotproof_reductions.audit import Finding, finding_of
from slotproof_reductions.evidence.exhibits import Mismatch
from slotproof_reductions.evidence.inquiry import Claim, Conclusion, Inquiry, UndecidedError
from slotproof_solvers.job import Budget
from slotproof_verify.certificates import Certificate
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

FIRST_SECONDS = 3.0
"""For each instance at first, so that a hard one does not hold up the rest. It gets more at the end."""
LOOK_AHEAD, LOOK_AHEAD_SECONDS = 2_000, 20.0
"""After a mismatch, so many more inputs are built in search of a smaller one. The list may have no end."""
MOST_NAMED = 5

CLAIM = Claim(
    id="reduction",
    statement="Each input's instance has a plan within its target span exactly if its answer is yes.",
    expected="proved",
    scope="the inputs listed",
    argument="Each instance is solved. It fits if the checker accepts a plan within the target, and does not "
    "if the checker accepts a certificate of a bound above it. With neither, the input is left open. No list "
    "of inputs proves a reduction, so the best verdict is checked.",
    trusted="The checker, and the reduction's own function decide.",
    settle=lambda inquiry: None,
)


@frozen
class _Case:
    """One input, with what the reduction says of it."""

    position: int
    text: str
    instance: Instance
    target: int
    answer: bool

    @property
    def size(self) -> tuple[int, ...]:
        return _size(self.instance, self.target, self.position)


def _size(instance: Instance, target: int, position: int) -> tuple[int, ...]:
    return len(instance.demands), len(instance.links), target, position


@define
class _Tally:
    """What has come of the inputs so far.

    Attributes:
        agreed: For each input on which the reduction is right, its answer.
        open: The inputs that neither a plan nor a certificate settled.
        mismatch: The smallest input on which it is wrong.
        cut_short: Why not every input was listed, or None.
    """

    agreed: list[bool] = field(factory=list)
    open: list[_Case] = field(factory=list)
    mismatch: Mismatch | None = None
    cut_short: str | None = None

    def would_be_smallest(self, size: tuple[int, ...]) -> bool:
        found = self.mismatch
        return found is None or size < _size(found.instance, found.target, found.position)

    def compare(self, case: _Case, seconds: float) -> None:
        """Solve the case's instance, and count it as agreed, as open, or as the mismatch."""
        plan, span, certificate, is_infeasible = _solved(case.instance, seconds)
        fits = span is not None and span <= case.target
        if not (fits or is_infeasible or (certificate is not None and certificate.bound > case.target)):
            self.open.append(case)
        elif fits == case.answer:
            self.agreed.append(fits)
        else:
            self.mismatch = Mismatch(
                input=case.text,
                position=case.position,
                answer=case.answer,
                target=case.target,
                span=span,
                lower_bound=None if certificate is None else certificate.bound,
                instance=case.instance,
                plan=plan,
                certificate=certificate,
            )


def _solved(instance: Instance, seconds: float) -> tuple[Plan | None, int | None, Certificate | None, bool]:
    """A valid plan and its span, a certificate, and whether that rules out every plan. All are checked."""
    result = solve(instance, time_limit=max(seconds, 0.01), workers=1, minimise="span")
    plan, span = (result.plan, result.span) if result.valid and not result.undecided else (None, None)
    return plan, span, result.infeasibility or result.certificate, result.infeasibility is not None


def compared(forms: Sequence[Path | bytes], file: str, budget: Budget) -> Finding:
    """Check a reduction on its inputs, within a budget.

    Args:
        forms: Its file, or the pickles of its functions, in the order in which to try them.
        file: The name of its file for messages, or "".
        budget: The time limit, and the event that Ctrl-C sets.

    Raises:
        InputError: Its code fails or returns nonsense, before any mismatch is found.
    """
    began, inquiry, tally = time.monotonic(), Inquiry(budget), _Tally()
    with closing(Reduction(file, budget)) as reduction:
        try:
            reduction.load(forms)
            _until_mismatch(reduction, inquiry, tally)
        except UndecidedError as error:
            tally.cut_short = str(error)
        if not reduction.position and not tally.cut_short:
            raise InputError("it lists no input", "List the small inputs, smallest first.", file, "inputs")
        if tally.mismatch is not None:
            # The mismatch stands, whatever the user's code does on later inputs.
            with suppress(UndecidedError, InputError):
                _look_ahead(reduction, inquiry, tally)
    _try_open_again(budget, tally)
    return finding_of(CLAIM, inquiry, _conclusion(inquiry, tally), time.monotonic() - began)


def _until_mismatch(reduction: Reduction, inquiry: Inquiry, tally: _Tally) -> None:
    while tally.mismatch is None and reduction.advance():
        _try_input(reduction, inquiry, tally)


def _look_ahead(reduction: Reduction, inquiry: Inquiry, tally: _Tally) -> None:
    last, deadline = reduction.position + LOOK_AHEAD, time.monotonic() + LOOK_AHEAD_SECONDS
    reduction.hurry(deadline)
    while reduction.position < last and time.monotonic() < deadline and reduction.advance():
        _try_input(reduction, inquiry, tally)


def _try_input(reduction: Reduction, inquiry: Inquiry, tally: _Tally) -> None:
    inquiry.in_time()
    instance, target = reduction.build()
    if tally.would_be_smallest(_size(instance, target, reduction.position)):
        case = _Case(reduction.position, reduction.text, instance, target, reduction.decide())
        tally.compare(case, min(FIRST_SECONDS, inquiry.budget.seconds_left))


def _try_open_again(budget: Budget, tally: _Tally) -> None:
    """Share the time that is left among the open inputs that still matter, smallest first."""
    waiting, tally.open = sorted(tally.open, key=lambda case: case.size), []
    for done, case in enumerate(waiting):
        if not tally.would_be_smallest(case.size):
            return
        if budget.expired():
            tally.open.append(case)
        else:
            tally.compare(case, budget.seconds_left / (len(waiting) - done))


def _inputs(count: int) -> str:
    return f"{count:,} input{'s' * (count != 1)}"


def _conclusion(inquiry: Inquiry, tally: _Tally) -> Conclusion:
    agreed, yes = len(tally.agreed), sum(tally.agreed)
    inquiry.show(f"The reduction is right on {_inputs(agreed)}: {yes:,} yes and {agreed - yes:,} no.")
    for case in tally.open[:MOST_NAMED]:
        neither = f"neither a plan within {case.target} nor a bound above that was found in the time"
        inquiry.show(f"Left open: input {case.position:,}, {shortened(case.text)}: {neither}.")
    left_open = f"; {len(tally.open):,} left open" if tally.open else ""
    if (found := tally.mismatch) is not None:
        scope = f"the input {shortened(found.input)}{left_open}"
        return Conclusion("refuted", scope, reason=_why_wrong(found), mismatch=found)

    reasons = [tally.cut_short] if tally.cut_short else []
    if tally.open:
        reasons.append(f"no plan or certificate settled {_inputs(len(tally.open))}")
    if not agreed:
        return Conclusion("unknown", f"no input{left_open}", reason="; ".join(reasons))
    if yes in (0, agreed):
        reasons.append(f"every answer was {'yes' if yes else 'no'}, so the other direction is not tested")
    scope = _inputs(agreed) + left_open + "; the list was cut short" * bool(tally.cut_short)
    return Conclusion("checked", scope, reason="; ".join(reasons) or "no other input is settled")


def _why_wrong(found: Mismatch) -> str:
    target = f"the target of {found.target}"
    if not found.answer:
        return f"the answer is no, but a plan of span {found.span} is within {target}"
    if found.lower_bound is not None and found.lower_bound > found.target:
        return f"the answer is yes, but every plan has a span of {found.lower_bound} or more, above {target}"
    return "the answer is yes, but a certificate shows that the instance has no plan at all"
