"""Validating the API's arguments where they enter."""

import math
from typing import Any

from slotproof.base.errors import InputError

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
