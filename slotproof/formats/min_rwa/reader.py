"""The min-RWA benchmark: JSON instances and plans, and the older `.net` and `.trf` pair.

An edge is a fibre pair, every demand has width 1, and any route is allowed.
"""

from itertools import count
from typing import Any

from slotproof.formats.common.fields import IRRELEVANT, MODELLED, Fields
from slotproof.formats.common.json_text import item_lines
from slotproof.formats.common.parts import fibre_pairs
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.records import Record, list_of, name, whole
from slotproof.formats.common.source import Source
from slotproof_verify.model import Demand, Link
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError

# Any other key of an instance or a lightpath is an error. A header only tells how its plan was found.
_HEADER = "author algorithm thread cpu ram language compiler os problem instance duration obj email date"
PLAN = Fields({"traOut": MODELLED} | dict.fromkeys(_HEADER.split(), IRRELEVANT))


def _counted_edges(**keys: Any) -> list[Link]:
    """A mistyped end makes a node too many."""
    edges: list[Link] = keys["edges"]
    joined = len({node for edge in edges for node in (edge.source, edge.target)})
    if joined > keys.get("nodeNum", joined):
        cause = f"nodeNum promises {keys['nodeNum']} nodes, but the edges join {joined}"
        raise ModelError(cause, "Mend the count, or the edge that is wrong.")
    return edges


_edge = Record(Link, {"source": name, "target": name})
_graph = Record(_counted_edges, {"edges": list_of(_edge)}, {"nodeNum": whole})
_traffic = Record(
    lambda **keys: Demand(keys["ID"], keys["src"], keys["dst"], 1), {"ID": name, "src": name, "dst": name}
)
_instance = Record(
    lambda graph, traffics: Reading(links=[link for _, link in fibre_pairs(graph)], demands=traffics),
    {"graph": _graph, "traffics": list_of(_traffic)},
)


def read_network(source: Source) -> Reading:
    if source.documents:
        return read_instance(source, None)
    from slotproof.formats.common.counted import read_topology

    return read_topology(source)


def read_instance(source: Source, network: Reading | None) -> Reading:
    if source.has_key("traOut"):
        raise source.error("it is a plan, where an instance is needed", "Give the instance first.")
    if source.documents:
        return _instance(source.document)
    from slotproof.formats.common.counted import Counted

    file, ids = Counted(source, ("demands",)), count()
    demands = file.read(lambda tail, head: Demand(next(ids), file.node(tail), file.node(head), 1), 2)
    return Reading(demands=demands, places={"demands": file.places})


def read_plan(source: Source, known: Reading) -> Reading:
    bodies = [found for found in source.documents if isinstance(found, dict) and "traOut" in found]
    if len(bodies) != 1:
        remedy = "A min-RWA plan has one `traOut` list. Check the order: the instance comes first."
        raise source.error(f"it holds {len(bodies) or 'no'} plans", remedy)
    for document in source.documents:
        PLAN.sort(source, document if isinstance(document, dict) else {}, "")
    lines = item_lines(source.text, "traOut", bodies[0]["traOut"])
    lightpath = Record(
        lambda **keys: Lightpath(keys["ID"], keys["path"], keys["wave"], 1, line=next(lines)),
        {"ID": name, "path": list_of(name), "wave": whole},
    )
    plan = Record(lambda **keys: Plan(keys["traOut"]), {"traOut": list_of(lightpath)}, open_ended=True)
    return Reading(plan=plan(bodies[0]))
