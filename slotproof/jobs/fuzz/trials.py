"""Running the algorithm on one instance, and judging what comes back."""

import os
import shlex
import shutil
import sys
import time
from collections.abc import Sequence
from fractions import Fraction
from threading import Event
from typing import NamedTuple

from slotproof.base.errors import InputError
from slotproof.base.isolation import START_SECONDS, Child, CrashError, HangError
from slotproof.jobs.fuzz import subjects
from slotproof.jobs.fuzz.answers import plan_in
from slotproof.jobs.fuzz.findings import FuzzFailure
from slotproof.jobs.fuzz.ratios import Claim, compare
from slotproof.jobs.fuzz.spans import misreport
from slotproof.jobs.fuzz.subjects import NAMING, Function, Program
from slotproof.judge.verdicts import doubts_on_bounds, plain_verdict
from slotproof.report.faults import faults_of
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

CALL_SECONDS, REFERENCE_SECONDS = 10.0, 10.0


class Trial(NamedTuple):
    """One run of the algorithm. Where no ratio is claimed, it has the valid `plan` and its `span`."""

    failure: FuzzFailure | None = None
    ratio: Fraction | None = None
    decided: bool = True
    doubts: tuple[str, ...] = ()
    plan: Plan | None = None
    span: int | None = None


class Runner:
    """Keeps the algorithm loaded in a child process, and starts another when that one is lost."""

    def __init__(
        self,
        function: Function | str | None,
        command: str | Sequence[str] | None,
        claim: Claim | None,
        stop: Event,
    ) -> None:
        if (function is None) == (command is None):
            raise InputError("there must be one algorithm to test", f"{NAMING} Or give --command instead.")
        self.claim, self.stop = claim, stop
        self.slowest, self.answered = 0.0, 0
        self._child: Child | None = None
        self._forms: Sequence[str | bytes | Program]
        if command is not None:
            self._forms = [_program(command)]
        else:
            self._forms = [function] if isinstance(function, str) else pickles(function)

    @property
    def form(self) -> str | bytes | Program:
        """The form in which the algorithm was loaded, once `loaded` has been called."""
        return self._forms[0]

    def reset(self) -> None:
        if self._child is not None:
            self._child.kill()

    def loaded(self) -> Child:
        if self._child is not None and self._child.alive:
            return self._child
        for form in self._forms:
            self.reset()
            self._child = Child()
            try:
                self._child.call(subjects.load, form, timeout=START_SECONDS, stop=self.stop)
            except CrashError as crash:
                cause = crash.cause
            except HangError:
                cause = f"that took over {START_SECONDS:g} s"
            else:
                self._forms = [form]
                return self._child
        remedy = "See that its module can be imported without running anything."
        raise InputError(f"the algorithm cannot be loaded: {cause}", remedy)

    def run(self, instance: Instance, timeout: float) -> Trial:
        child, began = self.loaded(), time.monotonic()
        try:
            text, span = child.call(subjects.answer, instance, child.scratch, timeout=timeout, stop=self.stop)
            plan = plan_in(text)
        except CrashError as crash:
            return Trial(FuzzFailure("crash", crash.cause, instance, output=crash.output))
        except HangError:
            return Trial(FuzzFailure("hang", f"it gave no answer within {timeout:g} s", instance))
        except InputError as error:
            return Trial(FuzzFailure("unreadable", str(error), instance))
        self.slowest, self.answered = max(self.slowest, time.monotonic() - began), self.answered + 1
        return self._judged(instance, plan, span)

    def _judged(self, instance: Instance, plan: Plan, reported: float | None) -> Trial:
        verdict = plain_verdict(instance, plan)
        if verdict.violations:
            first = faults_of(verdict.violations)[0]
            return Trial(FuzzFailure("invalid", f"{first.rule}: {first.message}", instance, plan, verdict))
        if verdict.undecided:
            return Trial(decided=False, doubts=verdict.undecided)
        if verdict.bound is not None and not verdict.bound.accepted:
            return Trial(
                FuzzFailure("invalid", f"certificate: {verdict.bound.error}", instance, plan, verdict)
            )
        if (wrong := misreport(reported, verdict.span)) is not None:
            return Trial(FuzzFailure("span", wrong, instance, plan, verdict))
        if self.claim is None or not instance.demands:
            return Trial(plan=plan, span=verdict.span)
        if doubts := doubts_on_bounds(instance, plan):
            return Trial(decided=False, doubts=tuple(doubts))
        found = compare(instance, plan, verdict.span, self.claim, REFERENCE_SECONDS, self.stop)
        if found.holds is not False:
            return Trial(None, found.ratio, decided=bool(found.holds))
        evidence = (plan, verdict, found.ratio, found.reference, found.witness)
        return Trial(FuzzFailure("ratio", found.words(self.claim), instance, *evidence), found.ratio)


def _program(command: str | Sequence[str]) -> Program:
    try:
        words = shlex.split(command, posix=os.name == "posix") if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"the command cannot be split into words ({error})", "Check its quotes.") from None
    if not words or shutil.which(words[0]) is None:
        remedy = "Start the command with an executable file, such as ./solver, or a program on the PATH."
        raise InputError(f"there is no program {str(words[0]) if words else ''!r}", remedy)
    return Program(tuple(map(str, words)))


def pickles(function: object) -> list[bytes]:
    """By name where it has one, and then by value, for modules that only this process can import."""
    import cloudpickle

    if not callable(function):
        raise InputError(
            f"got {type(function).__name__} where a function is needed", f"Pass one. Or: {NAMING}"
        )
    try:
        forms = [cloudpickle.dumps(function)]
    except Exception as error:
        raise InputError(f"the function cannot be sent to a process of its own ({error})", NAMING) from None
    module = sys.modules.get(getattr(getattr(function, "func", function), "__module__", ""))
    if module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
        cloudpickle.register_pickle_by_value(module)
        try:
            forms.append(cloudpickle.dumps(function))
        except Exception:
            return forms
        finally:
            cloudpickle.unregister_pickle_by_value(module)
    return forms
