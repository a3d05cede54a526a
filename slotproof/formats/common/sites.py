"""The nodes that `--regenerators` names."""

import re
from collections.abc import Iterable, Sequence

from slotproof.base.errors import InputError
from slotproof.formats.common.cells import Names, shown

ANY, NONE = "any", "none"


def sites_in(given: str | Iterable[str], nodes: Sequence[str], *, are_all_nodes: bool) -> list[str]:
    """The nodes that an option names: `any`, `none`, names parted by commas, or a Python list.

    Args:
        given: The option's value.
        nodes: The nodes that are known.
        are_all_nodes: Whether the network has no others. Where it may have, their names are passed over.

    Raises:
        InputError: A name is no node.
    """
    names = Names(nodes)
    if isinstance(given, str):
        word = given.strip().lower()
        if word in (ANY, NONE) or (word == "all" and given not in names):
            return [] if word == NONE else list(nodes)
        given = _parted(given, names)
    sites = list(dict.fromkeys(names(str(name)) for name in given))
    for site in sites:
        if are_all_nodes and site not in names.known:
            remedy = "Give `any`, `none`, or nodes parted by commas."
            raise InputError(f"no link touches node {shown(site)}", remedy, place="--regenerators")
    return [site for site in sites if site in names.known]


def _parted(text: str, names: Names) -> list[str]:
    if text in names:
        return [text]
    if text.split() and all(word in names for word in text.split()):
        return text.split()
    return [piece for piece in re.split(r"\s*[,;]\s*", text.strip()) if piece]
