"""The min-RWA benchmark: JSON instances and plans, and the older `.net` and `.trf` pair.

An edge is a fibre pair, every demand has width 1, and any route is allowed.
"""

import re

from slotproof.formats.options import ReadOptions
from slotproof.formats.records import Record, list_of, name, whole
from slotproof.formats.source import Source
from slotproof_verify.model import Demand, Instance, Link
from slotproof_verify.plan import Lightpath, Plan

_PAIRS = re.compile(r"\s*[0-9]+([ \t]+[0-9]+)?[ \t]*[\r\n]\s*[0-9]+[ \t]+[0-9]+[ \t]*([\r\n]|$)")

_edge = Record(lambda source, target: (source, target), {"source": name, "target": name})
_graph = Record(lambda edges: edges, {"edges": list_of(_edge)}, ignored=("nodeNum",))
_traffic = Record(
    lambda **keys: Demand(keys["ID"], keys["src"], keys["dst"], 1), {"ID": name, "src": name, "dst": name}
)
_instance = Record(
    lambda graph, traffics: Instance(_links(graph), traffics),
    {"graph": _graph, "traffics": list_of(_traffic)},
)
_lightpath = Record(
    lambda **keys: Lightpath(keys["ID"], keys["path"], keys["wave"], 1),
    {"ID": name, "path": list_of(name), "wave": whole},
)
_plan = Record(lambda **keys: Plan(keys["traOut"]), {"traOut": list_of(_lightpath)}, open_ended=True)


def recognise(source: Source) -> bool:
    return source.has_key("traffics") or source.has_key("traOut") or bool(_PAIRS.match(source.text))


def _links(edges: list[tuple[str, str]]) -> list[Link]:
    """One link for an edge, whether or not both of its directions are listed."""
    seen, links = set(), []
    for source, target in edges:
        if (target, source) not in seen or (source, target) in seen:
            links.append(Link(source, target))
        seen.add((source, target))
    return links


def read_instance(source: Source, options: ReadOptions) -> Instance:
    if source.has_key("traOut"):
        raise source.error("it is a plan, where an instance is needed", "Give the instance first.")
    if len(source.documents) > 1:
        raise source.error("it holds several JSON documents", "Keep one instance in a file.")
    if source.documents:
        return _instance(source.documents[0])
    pairs = _counted_pairs(source, header_size=1)
    if options.network is None:
        raise source.error("it lists demands but no links", "Give the .net file with --network.")
    network = Source.open(options.network)
    with network.blamed():
        links = Instance(_links(_counted_pairs(network, header_size=2)), ()).links
    return Instance(links, [Demand(number, *pair, 1) for number, pair in enumerate(pairs)])


def read_plan(source: Source, options: ReadOptions) -> Plan:
    bodies = [
        document for document in source.documents if isinstance(document, dict) and "traOut" in document
    ]
    if len(bodies) != 1:
        remedy = (
            "A min-RWA plan has one `traOut` list. Check the order of the files: the instance comes first."
        )
        raise source.error(f"it holds {len(bodies) or 'no'} plans", remedy)
    return _plan(bodies[0])


def _counted_pairs(source: Source, header_size: int) -> list[tuple[str, str]]:
    """Lines of two node numbers, under a header whose last number counts them."""
    rows = [(number, line.split()) for number, line in enumerate(source.text.splitlines(), 1) if line.strip()]
    if not rows or len(rows[0][1]) != header_size:
        wanted = (
            "demands, as a .trf file does" if header_size == 1 else "nodes and edges, as a .net file does"
        )
        remedy = "Give the .trf file as the instance, and the .net file with --network."
        raise source.error(f"it does not start with the number of {wanted}", remedy, "line 1")
    for index, (number, cells) in enumerate(rows):
        if (index and len(cells) != 2) or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
            raise source.error(
                "this is not two node numbers", "Write a line such as `0 1`.", f"line {number}"
            )
    if (promised := int(rows[0][1][-1])) != len(rows) - 1:
        cause = f"the header promises {promised} lines, but {len(rows) - 1} follow"
        raise source.error(cause, "Was the file cut short? If not, mend the count.", f"line {rows[0][0]}")
    return [(str(int(first)), str(int(second))) for _, (first, second) in rows[1:]]
