"""GNPy: its network, services and response files."""

from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy.sections import SECTIONS, document_in
from slotproof.formats.gnpy.workbooks import sheets_in
from slotproof.formats.rows.finding import tables_in


def _claims(source: Source) -> bool:
    if source.documents:
        return document_in(source) is not None
    return bool(sheets_in(source)) or tables_in(source)[0].kind == "responses"


def _role(source: Source, has_network: bool) -> Role:
    keys = (document_in(source) or {}).keys()
    if not source.documents or keys & {"response", SECTIONS["response"]}:
        return "plan"
    return "instance" if keys & {"path-request", SECTIONS["path-request"]} else "network"


FORMAT = Format(
    name="gnpy",
    package=__name__,
    role=_role,
    claims=_claims,
    writes=("plan",),
    suffixes=(".services.json",),
    beyond_model="what GNPy's files say of amplifiers, transceivers, power and signal quality",
)
