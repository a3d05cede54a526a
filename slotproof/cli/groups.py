"""Options that travel together: declared once as a NamedTuple, and taken by a command as one argument."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, get_type_hints

T = TypeVar("T")


def with_groups(command: Callable[..., T]) -> Callable[..., T]:
    """Show Typer each NamedTuple parameter as its separate fields."""
    groups: dict[str, Any] = {}
    parameters = []
    for name, parameter in inspect.signature(command).parameters.items():
        group = parameter.annotation
        if not (isinstance(group, type) and issubclass(group, tuple)):
            parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
            continue
        groups[name] = group
        for field, hint in get_type_hints(group, include_extras=True).items():
            default = groups[name]._field_defaults[field]
            parameters.append(
                inspect.Parameter(field, parameter.KEYWORD_ONLY, default=default, annotation=hint)
            )

    @wraps(command)
    def run(**values: Any) -> T:
        for name, group in groups.items():
            values[name] = group(*[values.pop(field) for field in group._fields])
        return command(**values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
