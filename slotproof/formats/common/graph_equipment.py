"""What the attributes of a graph say of regenerators and noise, in node-link JSON, GML and GraphML alike."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from attrs import evolve

from slotproof.formats.common import graph_fields, noise
from slotproof.formats.common.fields import is_ignored, plain
from slotproof.formats.common.noise import LinkNoise
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import at
from slotproof_verify.model import Link
from slotproof_verify.values import ModelError

_REGENERATOR = {plain(name) for name in graph_fields.REGENERATOR.split()}
_CONVERTER = {plain(name) for name in graph_fields.CONVERTER.split()}
_NOISE = [plain(name) for name in graph_fields.NOISE.split()]


class Sites:
    """Gathers the nodes that an attribute marks as a regenerator or as a converter.

    Attributes:
        regenerators: The ids of the first.
        converters: For each attribute that marks the second, their ids. It is still noted as not modelled,
            until the whole instance shows that no reach and no noise is at stake.
    """

    def __init__(self, source: Source) -> None:
        self._ignored = source.options.get("ignore")
        self.regenerators: list[str] = []
        self.converters: dict[str, list[str]] = {}
        self._counted: set[str] = set()

    def rest_of(self, node: str, attributes: Mapping[str, Any]) -> dict[str, Any]:
        """Note what a node's attributes mark, and give those that are still to be sorted."""
        rest = dict(attributes)
        for name, value in attributes.items():
            if plain(name) not in _REGENERATOR | _CONVERTER or is_ignored(name, self._ignored):
                continue
            if not _says_yes(name, value):
                if str(value).lower() not in graph_fields.OFF:
                    self._counted.add(name)
            elif plain(name) in _REGENERATOR:
                self.regenerators.append(node)
                del rest[name]
            else:
                self.converters.setdefault(name, []).append(node)
        return rest

    def under(self, names: Mapping[str, str], links: Sequence[Link]) -> dict[str, Any]:
        """As the keys of a `Reading`, by the nodes' `names`, and without the nodes that no link touches."""
        linked = {end for link in links for end in (link.source, link.target)}

        def named(nodes: list[str]) -> list[str]:
            return [names[node] for node in dict.fromkeys(nodes) if names.get(node) in linked]

        converters = {key: named(ids) for key, ids in self.converters.items() if key not in self._counted}
        return {"regenerators": named(self.regenerators), "converters": converters}


def _says_yes(name: str, value: Any) -> bool:
    """`regenerators: 1` may count a pool of them, and the model has no limit on their number."""
    word = str(value).strip().lower()
    return word in ("true", "yes", "y", "x") or (word in ("1", "1.0") and not name.lower().endswith("s"))


def with_noise(
    source: Source,
    links: Sequence[Link],
    edges: Sequence[tuple[str, Mapping[str, Any]]],
    number: Callable[[Any], Fraction],
) -> tuple[list[Link], LinkNoise | None]:
    """The links with their noise. A value that cannot be read is an error only once a mode limits the noise.

    Args:
        source: The graph's file.
        links: Its links.
        edges: For each of them, its place and its attributes.
        number: Reads an attribute's value.
    """
    ignored = source.options.get("ignore")
    names = {name for _, values in edges for name in values if plain(name) in _NOISE}
    ranked = sorted((_NOISE.index(plain(name)), name) for name in names if not is_ignored(name, ignored))
    if not ranked:
        return list(links), None
    name = ranked[0][1]
    caveat = f"signal quality, of which {Path(source.name).name} speaks"
    found, measured = LinkNoise(caveat, is_osnr=plain(name).startswith("osnr")), []
    try:
        for link, (place, values) in zip(links, edges, strict=True):
            with at(f"{place}, {name}"):
                value = None if values.get(name) is None else number(values[name])
                if value is not None and plain(name) != "noise":
                    value = noise.noise_at(value)
                measured.append(evolve(link, noise=value))
    except ModelError as fault:
        return list(links), found._replace(fault=source.error(fault.cause, fault.remedy, fault.place))
    return measured, found
