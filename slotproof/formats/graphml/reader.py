"""GraphML: one flat graph, with the data that its keys declare."""

from xml.etree.ElementTree import Element

from slotproof.formats.common import attributed
from slotproof.formats.common.fields import IRRELEVANT, MODELLED, Fields, meet
from slotproof.formats.common.graph_fields import each
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.xml_text import attribute, root_of
from slotproof_verify.values import require

# A port only says where on a node's picture an edge ends. Hyperedges and locators are refused.
STRUCTURE = Fields(
    each(MODELLED, "graphml key default graph node edge data id for attr.name attr.type")
    | each(MODELLED, "edgedefault source target directed hyperedge endpoint locator")
    | each(IRRELEVANT, "desc port name sourceport targetport schemaLocation yfiles.type")
    | each(IRRELEVANT, "parse.nodeids parse.edgeids parse.order parse.nodes parse.edges")
    | each(IRRELEVANT, "parse.maxindegree parse.maxoutdegree parse.indegree parse.outdegree")
)


def _sort(source: Source, element: Element) -> None:
    """What a datum holds is not structure."""
    for name in (element.tag, *(name.rpartition("}")[2] for name in element.attrib)):
        meet(source, name, STRUCTURE.kind(name), f"<{element.tag[:40]}>")
    for child in () if element.tag in ("data", "default", "desc") else element:
        _sort(source, child)


class _Keys:
    """The names and the defaults of the data."""

    def __init__(self, root: Element) -> None:
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.iterfind("key"):
            label = attribute(key, "id")
            self.names[label] = key.get("attr.name") or key.get("yfiles.type") or label
            for tag, defaults in self.defaults.items():
                if key.get("for", "all") in (tag, "all") and (default := key.findtext("default")):
                    defaults[self.names[label]] = default

    def element(self, element: Element, place: str, directed: bool = False) -> attributed.Element:
        data = dict(self.defaults[element.tag])
        for datum in element.iterfind("data"):
            key = datum.get("key", "")
            require(key in self.names, f"no <key> declares {key[:40]!r}", "Declare it.", place)
            data[self.names[key]] = datum.text or ""
        if drawn := element.findtext("data//NodeLabel"):
            data.setdefault("label", drawn)
        # NetworkX numbers parallel edges under `id`, and the Zoo names edges in a datum of that name.
        own = ("source", "target", *["id"] * ("id" not in data or element.tag == "node"))
        kept = {name: value for name, value in data.items() if name.lower() not in own[2:]}
        if element.tag != "graph":
            data = kept | {name: element.attrib[name] for name in own if name in element.attrib}
        return attributed.Element(place, data, directed)


def read_network(source: Source) -> Reading:
    root = root_of(source, "graphml", "a")
    graphs = list(root.iter("graph"))
    require(len(graphs) == 1, f"it holds {len(graphs) or 'no'} graphs", "Give a file with one flat <graph>.")
    graph, keys = graphs[0], _Keys(root)
    require(graph.find("hyperedge") is None, "it has a <hyperedge>", "A link joins two nodes: use <edge>.")
    require(
        root.find(".//locator") is None, "a <locator> points to another file", "Put the graph in this one."
    )
    _sort(source, root)
    usually = "true" if graph.get("edgedefault") == "directed" else "false"
    nodes = [keys.element(node, f"<node> {n}") for n, node in enumerate(graph.iterfind("node"), 1)]
    edges = [
        keys.element(edge, f"<edge> {n}", edge.get("directed", usually) in ("true", "1"))
        for n, edge in enumerate(graph.iterfind("edge"), 1)
    ]
    return attributed.network(source, keys.element(graph, "<graph>"), nodes, edges, by_label=False)


def read_instance(source: Source, network: Reading | None) -> Reading:
    return read_network(source)
