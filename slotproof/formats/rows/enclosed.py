"""Records that one JSON document encloses: under a key, each under its id, or as columns."""

from typing import Any, NamedTuple

KEY = "key"
"""The column for the key under which each record stands."""


class Enclosed(NamedTuple):
    """The records of a document, and whatever else it holds `beside` them."""

    records: list[dict[str, Any]]
    beside: dict[str, Any]


def enclosed(document: Any) -> Enclosed | None:
    """Find the one table in a JSON document. None if it has no table, or several."""
    if (records := _records(document)) is not None:
        return Enclosed(records, {})
    if not isinstance(document, dict):
        return None
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        # pandas writes this with orient="split".
        records = _under_header([document["columns"], *document["data"]])
        return None if records is None else Enclosed(records, {})
    tables = {key: found for key, value in document.items() if (found := _records(value)) is not None}
    if len(tables) != 1:
        return None
    [(place, records)] = tables.items()
    return Enclosed(records, {key: value for key, value in document.items() if key != place})


def _records(value: Any) -> list[dict[str, Any]] | None:
    """The records that a value consists of, if it is nothing but a table."""
    if not value or not isinstance(value, list | dict):
        return None
    if isinstance(value, list):
        return value if all(isinstance(item, dict) for item in value) else _under_header(value)
    inner = list(value.values())
    if all(isinstance(column, list) for column in inner):
        # Two lists of one length are more likely one record's route and slots.
        if len(inner) < 3 or len({*map(len, inner)}) > 1 or _holds_objects_only(inner):
            return None
        return [dict(zip(value, row, strict=True)) for row in zip(*inner, strict=True)] or None
    # A demand that was blocked may have nothing under its id.
    inner = [item for item in inner if item not in (None, {})]
    if not inner or not all(isinstance(item, dict) for item in inner):
        return None
    if all(map(str.isdecimal, inner[0])):
        return None if _holds_objects_only([list(inner[0].values())]) else _from_columns(value)
    if any(_holds_objects_only([list(item.values())]) for item in inner):
        return None
    return [{KEY: key, **(record or {})} for key, record in value.items()]


def _holds_objects_only(columns: list[list[Any]]) -> bool:
    """Such values are tables themselves, and no cells of one."""
    return all(isinstance(item, dict) for column in columns for item in column)


def _from_columns(columns: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
    """pandas writes each column as an object, with the rows' numbers as its keys."""
    rows = dict.fromkeys(row for column in columns.values() for row in column or ())
    return [{name: (column or {}).get(row) for name, column in columns.items()} for row in rows]


def _under_header(rows: list[Any]) -> list[dict[str, Any]] | None:
    """A list of lists, of which the first has the names of the columns."""
    header, *body = rows
    if not body or not all(isinstance(row, list) and len(row) == len(header) for row in rows):
        return None
    if not all(isinstance(name, str) for name in header) or len({*header}) < len(header):
        return None
    return [dict(zip(header, row, strict=True)) for row in body]
