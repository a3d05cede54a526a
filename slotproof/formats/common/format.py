"""The shape that every format has.

A format is a folder. Its `__init__.py` holds a `FORMAT`, and loads little. Its `reader.py` has any of
`read_network(source)`, `read_instance(source, network)` and `read_plan(source, known)`. Each returns a
`Reading`, and `network` and `known` are the readings of the files that came before. Its `writer.py` has
`write_instance(export, instance)` or `write_plan(export, plan, instance)` for each role in `writes`. A writer
returns what its files should read back as, or None where they cannot be read back alone. Both load when they
are first needed.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal

from attrs import frozen

from slotproof.formats.common.source import Source

Role = Literal["plan", "instance", "network"]


def _never(source: Source) -> bool:
    return False


@frozen(kw_only=True)
class Format:
    """`claims` knows a file by a sure sign, and `accepts` takes one that no format claims.

    `role` tells what a file is first of all, given whether a network comes with it. `beyond_model` is what
    such a file may hold that a conversion leaves behind.
    """

    name: str
    package: str
    role: Callable[[Source, bool], Role]
    claims: Callable[[Source], bool] = _never
    accepts: Callable[[Source], bool] = _never
    writes: tuple[Role, ...] = ()
    aliases: tuple[str, ...] = ()
    suffixes: tuple[str, ...] = ()
    beyond_model: str = ""

    def reader(self, role: Role) -> Callable[..., Any] | None:
        found: Callable[..., Any] | None = getattr(
            import_module(f"{self.package}.reader"), f"read_{role}", None
        )
        return found

    def writer(self, role: Role) -> Callable[..., Any]:
        found: Callable[..., Any] = getattr(import_module(f"{self.package}.writer"), f"write_{role}")
        return found
