"""Instances as NetworkX node-link JSON."""

from typing import Any

from slotproof.formats.common import json_text
from slotproof.formats.common.export import Export
from slotproof.formats.native import writer as native_writer
from slotproof.formats.node_link.attributes import OF_GRAPH
from slotproof_verify.model import Instance

_OF_GRAPH = ("name", *OF_GRAPH, "transceivers", "regenerators", "demands")


def write_instance(export: Export, instance: Instance) -> Instance:
    """With any one-way link, the graph is directed and has an edge for each direction."""
    directed, whole = any(link.one_way for link in instance.links), native_writer.instance_json(instance)
    edges: list[dict[str, Any]] = []
    for link, record in zip(instance.links, whole["links"], strict=True):
        record.pop("one_way", None)
        for tail, head in link.directions if directed else link.directions[:1]:
            edges.append({**record, "source": tail, "target": head})
    shape = tuple if directed else frozenset
    document = {
        "directed": directed,
        "multigraph": len({shape((edge["source"], edge["target"])) for edge in edges}) < len(edges),
        "graph": {key: whole[key] for key in _OF_GRAPH if whole.get(key)},
        "nodes": [{"id": node} for node in instance.nodes],
        "edges": edges,
    }
    export.files[export.path] = json_text.dump(document)
    return instance
