"""Net2Plan's `.n2p` designs: links, demands, shared-risk groups and routes."""

import re

from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.source import Source

_SIGN = re.compile(r"<(layer|physicalTopology|demandSet)\b|\s(xCoord|nextElementId)\s*=")


def _role(source: Source, has_network: bool) -> Role:
    return "instance" if "ingressNodeId" in source.text else "network"


FORMAT = Format(
    name="net2plan",
    package=__name__,
    role=_role,
    claims=lambda source: source.first_mark == "<" and bool(_SIGN.search(source.text[:100_000])),
    aliases=("n2p",),
    beyond_model="any coordinates and other layers, and the routes or the demands, of the Net2Plan design",
)
