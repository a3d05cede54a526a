"""What tables say of nodes: which of them have regenerators, and where they lie."""

from collections.abc import Sequence
from contextlib import suppress

from attrs import evolve

from slotproof.formats.common import cells, topology
from slotproof.formats.common.cells import Names
from slotproof.formats.common.fields import UNKNOWN, is_ignored
from slotproof.formats.common.geography import Position
from slotproof.formats.common.graph_equipment import Sites
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.rows.unread import REGENERATORS, class_of
from slotproof.formats.table.demand_keys import names_in
from slotproof_verify.values import ModelError

_NODE = ("node", "nodename", "nodeid", "site", "sitename", "name", "id")
_SHEETS_OF_SITES = ("regenerators", "regeneratorsites", "regeneratornodes")
_AXES = [("longitude lon lng long", "latitude lat"), ("x", "y")]


def sites_listed(text: str, nodes: Sequence[str]) -> list[str] | None:
    """The nodes that a cell names, or all of them for `any`. None if it has anything else."""
    names = Names(nodes)
    if text not in names:
        if text.lower() in ("any", "all"):
            return list(nodes)
        if cells.asks_nothing(text):
            return []
    with suppress(ModelError):
        if all(name in names.known for name in names_in(text, names, " ")):
            return names_in(text, names, " ")
    return None


def sites_beside_links(table: Table, nodes: Sequence[str]) -> list[str]:
    """The nodes that a column of the links names. One that counts regenerators on a link is not modelled."""
    if not table.has("regenerators"):
        return []
    texts = [text for text in dict.fromkeys(table.cells("regenerators")) if text]
    says_nodes = table.name_key("regenerators").endswith(("sites", "nodes")) or table.is_told("regenerators")
    may_count = not says_nodes and any(text.isdecimal() or cells.is_truth(text) for text in texts)
    listed = [sites_listed(text, nodes) for text in texts]
    is_passed_over = is_ignored(table.header[table.at["regenerators"]], table.source.options.get("ignore"))
    if may_count or None in listed or is_passed_over:
        table.pass_over("regenerators", "links", REGENERATORS)
        return []
    return list(dict.fromkeys(site for sites in listed for site in sites or ()))


def with_sheets_of_nodes(parts: Reading, source: Source, nodes: Sequence[str]) -> Reading:
    """With the regenerators and the coordinates in a workbook's sheet of nodes, or in its list of sites."""
    for table in source.other_sheets:
        keys, sheet = [*map(columns.key, table.header)], columns.key(table.sheet)
        names = Names(nodes)
        labels = ([names(text) for text in table.cells_at(keys.index(key))] for key in _NODE if key in keys)
        own = next((found for found in labels if not names.known.keys().isdisjoint(found)), None)
        if own is None or is_ignored(table.sheet, source.options.get("ignore")):
            continue
        if sheet in _SHEETS_OF_SITES and sum(map(bool, keys)) == 1 and {*own} - {""} <= names.known.keys():
            parts = evolve(parts, regenerators=[*parts.regenerators, *filter(None, own)])
            source.met.pop((table.sheet, REGENERATORS), None)
        elif sheet in ("nodes", "sites"):
            parts = _with_nodes(parts, table, own, names)
    return parts


def _with_nodes(parts: Reading, table: Table, labels: Sequence[str], names: Names) -> Reading:
    source, sites, keys = table.source, Sites(table.source), [*map(columns.key, table.header)]
    unread: set[str] = set()
    for label, (_, row) in zip(labels, table.rows, strict=True):
        given = {name: cell for name, cell in zip(table.header, row, strict=False) if cell}
        rest = sites.rest_of(label, given) if label in names.known else given
        unread |= {name for name, cell in rest.items() if cell != "0" and not cells.asks_nothing(cell)}
    for name in {*table.header} - unread:
        source.met.pop((name, REGENERATORS), None)
    if all(key in _NODE or class_of(key, "sheets") != UNKNOWN for key in keys):
        source.met.pop((table.sheet, UNKNOWN), None)
    converters = {name: [*found] for name, found in sites.converters.items()}
    parts = evolve(parts, regenerators=[*parts.regenerators, *sites.regenerators], converters=converters)
    for axes in _AXES:
        found = [next((keys.index(key) for key in axis.split() if key in keys), None) for axis in axes]
        if found[0] is not None and found[1] is not None:
            positions = {}
            for label, (_, row) in zip(labels, table.rows, strict=True):
                with suppress(ModelError):
                    x, y = (topology.NUMBERS.number(row[at].replace(",", ".")) for at in (found[0], found[1]))
                    positions[label] = Position(x, y)
            return evolve(parts, **topology.placed(positions, are_degrees=axes is _AXES[0]))
    return parts
