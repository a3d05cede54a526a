"""The user's three functions, as they run in the child process. Only text and numbers leave it."""

import inspect
import json
import pickle
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from attrs import define

from slotproof.base.errors import InputError
from slotproof.base.isolation import raised
from slotproof.formats.native.writer import instance_text
from slotproof.jobs.fuzz.subjects import module_from_file
from slotproof_verify.model import Instance

NAMES = ("inputs", "decide", "build")
SHAPE = "A reduction has the functions inputs(), decide(input) and build(input): see docs/gadgets.md."
MOST_CHARACTERS = 2000


@define
class _Loaded:
    """The reduction, and where it is in its list.

    Attributes:
        inputs, decide, build: The user's own.
        listed: The inputs still to come, once the first is asked for.
        current: The input at hand.
    """

    inputs: Any
    decide: Callable[[Any], Any]
    build: Callable[[Any], Any]
    listed: Iterator[Any] | None = None
    current: Any = None


_loaded: _Loaded


def load(source: Path | bytes) -> None:
    """Take up the functions from a file, or from the pickled list of their pickles."""
    global _loaded
    if isinstance(source, Path):
        module = module_from_file(source)
        if missing := [name for name in NAMES if not hasattr(module, name)]:
            raise InputError(f"it does not define {' or '.join(missing)}", SHAPE)
        _loaded = _Loaded(*(getattr(module, name) for name in NAMES))
    else:
        _loaded = _Loaded(*map(pickle.loads, pickle.loads(source)))
    if callable(_loaded.inputs):
        _require_function("inputs", _loaded.inputs, ())
    _require_function("decide", _loaded.decide, (None,))
    _require_function("build", _loaded.build, (None,))


def _require_function(name: str, function: Any, arguments: tuple[None, ...]) -> None:
    if not callable(function):
        raise InputError(f"{name} is {reprlib.repr(function)}, which is not a function", SHAPE)
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError as error:
        takes = "one input" if arguments else "no argument"
        raise InputError(f"{name} cannot be called with {takes} ({error})", SHAPE) from None
    except ValueError:
        pass  # A compiled function may have no signature.


def next_input() -> str | None:
    """Move on to the next input, and give it as text. None at the end of the list."""
    if _loaded.listed is None:
        listed = _loaded.inputs() if callable(_loaded.inputs) else _loaded.inputs
        if not isinstance(listed, Iterable) or isinstance(listed, str | bytes):
            raise InputError(f"it gave {reprlib.repr(listed)}", "Return a list of inputs, or yield them.")
        _loaded.listed = iter(listed)
    for given in _loaded.listed:
        _loaded.current = given
        text = repr(given)
        return text if len(text) <= MOST_CHARACTERS else f"{text[:MOST_CHARACTERS]}..."
    return None


def _on_current(function: Callable[[Any], Any]) -> Any:
    """Call a function on a copy of the input, so that what one changes does not mislead the other."""
    given = _loaded.current
    with suppress(Exception):
        given = deepcopy(given)
    try:
        return function(given)
    except BaseException as error:
        raise raised(error) from None


def decided() -> bool:
    """The answer to the input at hand. Only a truth value counts: a witness such as 0 or [] would mislead."""
    answer = _on_current(_loaded.decide)
    plain = answer.item() if getattr(answer, "shape", None) == () else answer
    if not isinstance(plain, bool):
        raise InputError(f"it returned {reprlib.repr(answer)}", "Return True or False.")
    return plain


def built() -> tuple[str, int]:
    """The instance for the input at hand, as JSON, and its target span."""
    answer = _on_current(_loaded.build)
    remedy = "Return (instance, span): an Instance or its JSON as a dict, and a whole number of slots."
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        what = "an instance without a span" if isinstance(answer, Instance) else reprlib.repr(answer)
        raise InputError(f"it returned {what}", remedy)
    instance, span = answer
    if not isinstance(instance, Instance | Mapping):
        raise InputError(f"it returned {reprlib.repr(instance)} as the instance", remedy)
    if not _is_slots(span):
        raise InputError(f"it returned {reprlib.repr(span)} as the span", remedy)
    if isinstance(instance, Instance):
        if not instance.demands:
            raise InputError("its instance has no demands", "Leave that input out, or give it a demand.")
        return instance_text(instance), int(span)
    try:
        return json.dumps(dict(instance)), int(span)
    except (TypeError, ValueError) as error:
        raise InputError(f"its instance is not JSON ({error})", remedy) from None


def _is_slots(value: Any) -> bool:
    """Whether it is a whole number, 0 or more. It may be a float, as B / 2 is."""
    try:
        return not isinstance(value, bool) and bool(value == int(value) >= 0)
    except (TypeError, ValueError, OverflowError):
        return False
