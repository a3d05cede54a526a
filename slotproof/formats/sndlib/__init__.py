"""SNDlib's networks and demands, in XML or in the native form."""

import re

from slotproof.formats.common.format import Format
from slotproof.formats.common.source import Source

_XML = re.compile(r"sndlib|<(?:\w+:)?networkStructure\b|<!DOCTYPE network", re.IGNORECASE)
_NATIVE = re.compile(r"(?:\s++|#[^\r\n]*+)*+(?:\?SNDlib|(?:META|NODES)\s*\()")


def _claims(source: Source) -> bool:
    if source.first_mark == "<":
        return bool(_XML.search(source.text))
    return not source.is_workbook and bool(_NATIVE.match(source.text[:10_000]))


FORMAT = Format(
    name="sndlib",
    package=__name__,
    role=lambda source, has_network: "instance",
    claims=_claims,
    writes=("instance",),
    suffixes=(".xml",),
    beyond_model="any coordinates, modules and costs of the SNDlib file",
)
