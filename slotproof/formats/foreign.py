"""Files in formats that we do not read, told apart so that the error can say what to do."""

import re

from slotproof.base.errors import InputError
from slotproof.formats.common.source import Source

WHAT_IS_READ = (
    "slotproof reads its own JSON; tables in CSV, TSV, xlsx or JSON Lines; GNPy's files; Net2Plan's designs; "
    "SNDlib, GML, GraphML and NetworkX topologies; the logs of XLRON, optical-rl-gym, Flex Net Sim and "
    "FUSION; and the min-RWA, RSAinstances and MiniMalloc benchmarks. Export it as a table, as "
    "docs/tables.md describes."
)
_SIGNS = {
    "TAPI": re.compile(r'"tapi-[a-z-]+:|urn:onf:otcc:yang:tapi'),
    "Open ROADM": re.compile(r'"org-openroadm-[a-z-]+:|http://org/openroadm/'),
    "OpenConfig": re.compile(r'"openconfig-[a-z-]+:|http://openconfig\.net/yang/'),
    "an IETF YANG model": re.compile(r'"ietf-(?:network|te|flexi-grid)[a-z-]*:|xml:ns:yang:ietf-'),
}


def name_of(source: Source) -> str | None:
    """The name of the format, if the file is JSON or XML with the mark of a well-known one."""
    if source.is_workbook or source.opening.lstrip()[:1] not in ("{", "[", "<"):
        return None
    return next((name for name, sign in _SIGNS.items() if sign.search(source.opening)), None)


def refusal(source: Source) -> InputError:
    """The error for a file that no format takes."""
    name = name_of(source)
    if name is not None:
        return source.error(f"it is in {name}, a format that is not read", WHAT_IS_READ)
    kind = "it is XML, and " if source.first_mark == "<" else ""
    remedy = f"{WHAT_IS_READ} If it is one of these, name it with --format to see what is wrong."
    return source.error(f"{kind}its format is not recognised", remedy)
