"""JSON Schemas of slotproof's own files. Each stands alone, so that an editor can use a copy."""

import json
from importlib.resources import files
from typing import Any

from slotproof.base.errors import InputError

NAMES = ("instance", "plan", "certificate")


def json_schema(name: str) -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of one of slotproof's own formats.

    Args:
        name: "instance", "plan" or "certificate".

    Returns:
        The schema, as `json.load` would give it.

    Raises:
        InputError: There is no schema of that name.
    """
    if name not in NAMES:
        raise InputError(f"there is no schema of {name!r}", f"Use one of: {', '.join(NAMES)}.")
    schema: dict[str, Any] = json.loads(files(__name__).joinpath(f"{name}.schema.json").read_bytes())
    return schema
