"""Validating the API's arguments where they enter."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from slotproof.base.errors import InputError
from slotproof_verify.model import Instance
from slotproof_verify.objectives import NAMES, require_defined
from slotproof_verify.values import ModelError

DEFAULT_SECONDS = 10.0


def require_whole(name: str, value: object, least: int) -> None:
    if value is not None and (isinstance(value, bool) or not hasattr(value, "__index__") or value < least):  # type: ignore[operator]
        raise InputError(f"{name} is {value!r}", f"Give a whole number, {least} or more.")


def require_amount(name: str, value: Any, *, positive: bool) -> None:
    """A finite number, above 0 or at least 0."""
    numeric = hasattr(value, "__float__") and not isinstance(value, bool)
    if value is not None and not (
        numeric and math.isfinite(value) and (value > 0 if positive else value >= 0)
    ):
        raise InputError(
            f"{name} is {value!r}", f"Give a number {'above 0' if positive else 'of 0 or more'}."
        )


def objectives_in(minimise: str | Iterable[str] | None) -> tuple[str, ...]:
    """The objectives in "cost,km" or in a list, in order of priority. There are none for the default."""
    if minimise is None:
        return ()
    remedy = f"Name one or more of {', '.join(NAMES)}, with commas between."
    if not isinstance(minimise, Iterable):
        raise InputError(f"{minimise!r} is not a list of objectives", remedy, place="--minimise")
    given = minimise.split(",") if isinstance(minimise, str) else list(minimise)
    names = [str(name).strip().lower().replace("_", "-") for name in given]
    for name in names:
        if name not in NAMES:
            raise InputError(f"{name[:40]!r} is not an objective", remedy, place="--minimise")
        if names.count(name) > 1:
            raise InputError(f"{name} is named twice", "Name each objective once.", place="--minimise")
    return tuple(names)


def require_objectives(names: Sequence[str], instance: Instance | None) -> None:
    """Refuse an objective that the instance does not define, such as cost without transceivers."""
    try:
        require_defined(names, instance)
    except ModelError as fault:
        raise InputError(fault.cause, fault.remedy, place="--minimise") from None


def needs_a_plan(flag: str) -> InputError:
    """The error for a flag that speaks of a plan, where none was given."""
    return InputError(f"{flag} refers to a plan, and none was given", "Give one with --from.")
