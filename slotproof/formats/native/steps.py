"""Reading the steps from one plan to another, as `solve --json` and `diff --json` write them."""

from typing import Any, cast, get_args

from slotproof.formats.common import json_text
from slotproof.formats.common.records import Record, list_of, name
from slotproof.formats.common.source import Source
from slotproof.formats.native import reader
from slotproof_verify.live.migration import Action, Step
from slotproof_verify.plan import Lightpath
from slotproof_verify.values import ModelError

_SHAPE = (
    'Give a JSON list of steps such as {"action": "move", "demand": "a"}, or the --json of solve or diff.'
)


def _action(value: Any) -> Action:
    if value not in get_args(Action):
        raise ModelError(f"{str(value)[:40]!r} is no action", f"Use {', '.join(get_args(Action))}.")
    return cast(Action, value)


def _lightpaths(value: Any) -> tuple[Lightpath, ...]:
    return tuple(list_of(reader.lightpath)(value))


_steps = list_of(Record(Step, {"action": _action, "demand": name}, {"lightpaths": _lightpaths}))


def _under(key: str, read: Any) -> Any:
    return Record(lambda **keys: keys[key], {key: read}, open_ended=True)


def read_steps(source: Source) -> tuple[Step, ...]:
    """From a bare list, from an object with `steps`, or from one with `changes`."""
    # A list of flat objects would pass for the rows of a table, so the source is not asked what it holds.
    documents = json_text.parse(source.text) if source.first_mark in ("{", "[") else []
    if len(documents) != 1:
        raise source.error("it is not one JSON document", _SHAPE)
    document = documents[0]
    if isinstance(document, list):
        return tuple(_steps(document))
    if isinstance(document, dict) and "steps" in document:
        return tuple(_under("steps", _steps)(document))
    changes = document.get("changes") if isinstance(document, dict) else None
    if isinstance(changes, dict) and changes.get("steps") is not None:
        return tuple(_under("changes", _under("steps", _steps))(document))
    raise source.error("it holds no steps", _SHAPE)
