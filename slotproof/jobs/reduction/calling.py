"""Calling a user's reduction in a process of its own, where a crash or a hang costs the caller nothing."""

import os
import pickle
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.isolation import Child, CrashError, HangError, StoppedError
from slotproof.jobs.files import read_instance
from slotproof.jobs.fuzz.trials import pickles
from slotproof.jobs.reduction import subject
from slotproof_reductions.evidence.inquiry import UndecidedError
from slotproof_solvers.job import Budget
from slotproof_verify.model import Instance

T = TypeVar("T")
SHOWN_CHARACTERS = 200


def forms_of(file: object, functions: tuple[Any, Any, Any]) -> list[Path | bytes]:
    """The forms in which a reduction can go to another process, in the order in which to try them."""
    given = [function is not None for function in functions]
    if isinstance(file, str | os.PathLike) and not any(given):
        if Path(file).suffix != ".py":
            raise InputError("it is not a Python file", "Give FILE.py. A gadget goes to --gadget.", str(file))
        return [Path(file)]
    if file is not None or not all(given):
        remedy = "Pass the path of a Python file, or else all of inputs=, decide= and build=."
        raise InputError("there is not exactly one whole reduction", remedy)
    inputs, decide, build = functions
    try:
        each = [pickles(inputs if callable(inputs) else lambda: inputs), pickles(decide), pickles(build)]
    except InputError as error:
        raise InputError(error.cause, "Pass plain functions, or put them in a file.") from None
    return [pickle.dumps([forms[which] for forms in each]) for which in (0, -1)]


class Reduction:
    """The user's functions, at one input after another.

    Each method raises `InputError` where the user's code fails or returns nonsense, and `UndecidedError`
    where the time runs out in it.

    Attributes:
        position: The number of inputs listed so far.
        text: The last of them, as Python shows it.
    """

    def __init__(self, file: str, budget: Budget) -> None:
        self.position, self.text = 0, ""
        self._file, self._budget = file, budget
        self._child = Child()

    def load(self, forms: Sequence[Path | bytes]) -> None:
        """Load the functions from the first of these forms that the other process can take."""
        for form in forms[:-1]:
            try:
                return self._call("loading", subject.load, form)
            except InputError:
                continue
        return self._call("loading", subject.load, forms[-1])

    def advance(self) -> bool:
        """Move on to the next input, if there is one."""
        place = f"inputs, after {self.position:,} of them" if self.position else "inputs"
        text = self._call(place, subject.next_input)
        if text is not None:
            self.position, self.text = self.position + 1, text
        return text is not None

    def decide(self) -> bool:
        """The user's answer to the input."""
        return self._call(self._place("decide"), subject.decided)

    def build(self) -> tuple[Instance, int]:
        """The input's instance, read as `check` would read it from a file, and its target span."""
        place = self._place("build")
        text, target = self._call(place, subject.built)
        path = self._child.scratch / "instance.json"
        path.write_text(text, "utf-8")
        try:
            return evolve(read_instance(path), reading=None), target
        except InputError as error:
            cause = ": ".join(filter(None, ["its instance", error.place, error.cause]))
            raise InputError(cause, error.remedy, self._file, place) from None

    def hurry(self, deadline: float) -> None:
        """Give up on any later call at this time, if the budget has not ended by then."""
        self._budget = evolve(self._budget, deadline=min(deadline, self._budget.deadline))

    def close(self) -> None:
        """End the process."""
        self._child.kill()

    def _place(self, function: str) -> str:
        return f"{function}({shortened(self.text)})"

    def _call(self, place: str, function: Callable[..., T], *arguments: Any) -> T:
        budget = self._budget
        try:
            return self._child.call(function, *arguments, timeout=budget.seconds_left, stop=budget.stop)
        except InputError as error:
            raise InputError(error.cause, error.remedy, self._file, place * (place != "loading")) from None
        except CrashError as crash:
            cause = crash.cause + self._last_frame(crash.output)
            raise InputError(cause, "Mend the reduction's code.", self._file, place) from None
        except HangError:
            raise UndecidedError(f"the time ran out in {place}") from None
        except StoppedError:
            raise UndecidedError("stopped by Ctrl-C") from None

    def _last_frame(self, printed: Sequence[str]) -> str:
        """Where an exception came from in the user's file, judging by the traceback that was printed."""
        name = Path(self._file).name
        frames = [line.split(", ")[1] for line in printed if name and f'{name}", line ' in line]
        return f" (at {frames[-1]})" if frames else ""


def shortened(text: str) -> str:
    """An input's text, cut to fit a message."""
    return text if len(text) <= SHOWN_CHARACTERS else f"{text[:SHOWN_CHARACTERS]}..."
