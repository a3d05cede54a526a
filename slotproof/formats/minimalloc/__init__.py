"""MiniMalloc's CSV. Memory allocation is spectrum assignment in which time takes the place of the route."""

from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.source import Source
from slotproof.formats.rows.finding import tables_in


def _role(source: Source, has_network: bool) -> Role:
    with source.locating_errors():
        return "plan" if tables_in(source)[0].read_as("buffers").has("offset") else "instance"


FORMAT = Format(
    name="minimalloc",
    package=__name__,
    role=_role,
    claims=lambda source: not source.documents and tables_in(source)[0].kind == "buffers",
    writes=("instance", "plan"),
)
