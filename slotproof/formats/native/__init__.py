"""slotproof's own JSON: instances, plans and certificates."""

import re

from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.source import Source

_COMMENTED_JSON = re.compile(r'\s*/[/*].*\n\s*\{\s*"', re.DOTALL)


def _claims(source: Source) -> bool:
    if source.first_mark == "/" and _COMMENTED_JSON.match(source.text[:2000]):
        raise source.error("it starts with a comment, which JSON does not have", "Remove the comment.")
    first = source.documents[0] if source.documents else None
    return isinstance(first, dict) and isinstance(label := first.get("format"), str) and "slotproof" in label


def _accepts(source: Source) -> bool:
    """Without a `format`, lightpaths that lack our own keys are the records of a table."""
    if len(source.documents) == 1 and source.has_key("lightpaths"):
        lightpaths = source.document["lightpaths"]
        if isinstance(lightpaths, dict):
            return False
        first = lightpaths[0] if isinstance(lightpaths, list) and lightpaths else None
        return not isinstance(first, dict) or "demand" in first
    return source.has_key("lightpaths", "links", "demands", "bound")


def _role(source: Source, has_network: bool) -> Role:
    return "plan" if source.has_key("lightpaths") else "instance" if source.has_key("demands") else "network"


FORMAT = Format(
    name="slotproof",
    package=__name__,
    role=_role,
    claims=_claims,
    accepts=_accepts,
    writes=("instance", "plan"),
    aliases=("json",),
)
