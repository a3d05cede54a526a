"""The sites of regenerators: those that `--regenerators` names, and those that only a plan does."""

import re
from collections.abc import Iterable, Sequence

from slotproof.base.errors import InputError
from slotproof.formats.common.cells import Names, shown
from slotproof.formats.common.fields import meet, widens
from slotproof.formats.common.options import Options
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof_verify.rules.words import listed

ANY, NONE = "any", "none"
BEYOND_THE_INSTANCE = widens("may allow regenerators beyond the plan's own (--regenerators lists them)")


def sites_in(told: str | Iterable[str], nodes: Sequence[str], *, are_all_nodes: bool) -> list[str]:
    """The nodes that an option names: `any`, `none`, names parted by commas, or a Python list.

    Args:
        told: The option's value.
        nodes: The nodes that are known.
        are_all_nodes: Whether the network has no others. Where it may have, their names are passed over.

    Raises:
        InputError: A name is no node.
    """
    names = Names(nodes)
    if isinstance(told, str):
        word = told.strip().lower()
        if word in (ANY, NONE) or (word == "all" and told not in names):
            return [] if word == NONE else list(nodes)
        told = _parted(told, names)
    sites = list(dict.fromkeys(names(str(name)) for name in told))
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


def given(known: Reading, options: Options, nodes: Sequence[str]) -> Sequence[str]:
    """The sites that a plan is held to: those of the options, or else of its instance or network."""
    told = options.get("regenerators")
    return known.regenerators if told is None else sites_in(told, nodes, are_all_nodes=False)


def claimed(
    source: Source, known: Reading, used: Sequence[str], *, field: str, place: str, without: Options
) -> list[str]:
    """Take a plan's word for the sites that it uses, unless the instance or the options list the sites.

    No bound stands beside such a claim, since regenerators elsewhere may allow a better plan.

    Args:
        source: The plan's file.
        known: Its instance or network.
        used: The nodes at which it joins two lightpaths, and says that there is a regenerator.
        field: The name of the column or attribute that says so.
        place: Where that stands.
        without: The options under which the field is passed over.
    """
    if known.regenerators or source.options.get("regenerators") is not None:
        return []
    sites = list(dict.fromkeys(used))
    if known.demands:
        meet(source, field, BEYOND_THE_INSTANCE, place)
    if sites and known.links:
        source.assume(
            f"{shown(field)}, since no other file lists regenerators",
            f"regenerators that exist at {listed(sites)}",
            {"a label, so that no lightpath is regenerated": without},
            flag="--regenerators",
            place=place,
        )
    return sites
