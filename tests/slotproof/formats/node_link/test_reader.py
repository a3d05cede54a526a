"""Node-link JSON and graph objects, with NetworkX as the judge of what an edge is."""

import json
import random
from collections import Counter
from fractions import Fraction

import networkx
import pytest

import slotproof
from slotproof import Demand, InputError, Instance, Link
from slotproof.formats import loading
from slotproof.formats.node_link import attributes
from slotproof_verify.model import Band, Disjoint

PLAN = "id,path,first_slot,width\nd1,A-B,3,2\nd2,B-C,6,2\n"


def graph(*edges, nodes=None, **top):
    links = [{"source": ends[0], "target": ends[1], **values} for ends, values in edges]
    return {"multigraph": False, "nodes": nodes or [{"id": n} for n in "ABC"], "links": links, **top}


def network(given):
    return loading.network_in(loading.opened(given, {}), None)


@pytest.mark.parametrize("directed", [None, False, True])
@pytest.mark.parametrize("multigraph", [None, False, True])
def test_the_links_are_the_edges_that_networkx_finds(saved, directed, multigraph):
    shape = tuple if directed else frozenset
    for seed in range(20):
        rng = random.Random(seed)
        keys = [{}, {}, {"key": 0}, {"key": 1}, {"key": "x"}]
        edges = [(rng.choices("ABC", k=2), {"km": km, **rng.choice(keys)}) for km in range(12)]
        document = graph(*edges, directed=directed, multigraph=multigraph)
        document = {key: value for key, value in document.items() if value is not None}
        theirs = networkx.node_link_graph(document, edges="links").edges(data="km")
        found = network(saved("g.json", document))
        assert Counter((shape((link.source, link.target)), link.km) for link in found.links) == Counter(
            (shape((tail, head)), km) for tail, head, km in theirs if tail != head
        )
        assert found.undirected == (not directed)


def test_a_self_loop_and_a_repeated_edge_are_remarked_on(saved):
    found = network(saved("g.json", graph(("AB", {}), ("BA", {}), ("CC", {}))))
    assert found.links == [Link("A", "B")]
    assert [("self-loop" in words, "repeated" in words) for words in found.remarks] == [(1, 0), (0, 1)]


@pytest.mark.parametrize(
    ("first", "second", "rules"),
    [
        ({"slots": 4}, {"slots": 8}, ["range"]),
        ({"capacity": 5}, {"capacity": 7}, ["range"]),
        ({"capacity": 5}, {"slots": 8}, []),
        ({"slots": 5}, {}, []),
        ({"slots": 0}, {}, ["range"]),
    ],
)
def test_each_edge_has_its_own_slots(judged, saved, first, second, rules):
    given = saved("g.json", graph(("AB", first), ("BC", second)))
    assert judged(saved("p.csv", PLAN), "--network", given)["rules"] == rules


@pytest.mark.parametrize(
    ("values", "flags", "code"),
    [
        ({"capacity": "10G"}, [], 3),
        ({"max_latency": 0}, [], 3),
        ({"max_latency": 5}, ["--ignore", "max_latency"], 0),
        ({"failed": False}, ["--strict"], 0),
        ({"Weg2": 1}, [], 0),
        ({"Weg2": 1}, ["--strict"], 3),
        ({"colour": "red", "x-mine": 1}, ["--strict"], 0),
    ],
)
def test_attributes_that_are_not_modelled(cli, saved, values, flags, code):
    given = saved("g.json", graph(("AB", values), ("BC", {})))
    assert cli("check", saved("p.csv", PLAN), "--network", given, *flags).exit_code == code


@pytest.mark.parametrize(("regenerator", "effects"), [(True, []), (False, []), (4, ["widens"])])
def test_a_pool_of_regenerators_is_not_modelled(regenerator, effects):
    given = networkx.path_graph(3)
    given.nodes[1]["regenerator"] = regenerator
    assert [field.effect for field in network(given).unmodelled] == effects


def test_a_float_key_gets_a_clear_error(saved):
    keyed, attributed = networkx.MultiGraph([(0, 1, 0.5, {})]), networkx.Graph([(0, 1)], demands={0.5: {}})
    for given in (keyed, attributed, networkx.Graph([(0.5, 1)]), saved("g", graph(("AB", {"key": 0.5})))):
        with pytest.raises(InputError, match=r"0\.5.* is not a name"):
            slotproof.read_instance(given)


def test_lengths_come_from_coordinates_where_there_are_none(saved):
    nodes = [{"id": n, "Latitude": 0, "Longitude": east} for east, n in enumerate("ABC")]
    found = network(saved("g.json", graph(("AB", {}), ("BC", {"distance": 200}), nodes=nodes)))
    assert [link.km for link in found.links] == [Fraction("111.2"), 200]
    assert "great-circle" in found.remarks[0]


def test_every_key_goes_through_a_file_and_a_graph_object(tmp_path):
    links = [Link("A", "B", id="ab", km=5, risks=["duct"], cores=3), Link("A", "B", id="ba", km=6)]
    demands = [
        Demand("w", "A", "B", 1, via=["ab"], max_km=9, align=2, arrives=0, departs=4),
        Demand("b", "A", "B", 1, avoid=["ab"], protects="w", shared=True),
    ]
    rules = {"align": 2, "padding": 1, "cores": 2, "core_switching": True, "bands": [Band("C", 0, 8)]}
    instance = Instance(links, demands, disjoint=[Disjoint(["w", "b"], "node")], **rules)
    slotproof.write_instance(instance, path := tmp_path / "g.json", format="node-link")
    assert slotproof.read_instance(path, strict=True) == instance
    as_object = networkx.node_link_graph(json.loads(path.read_text()), edges="edges")
    as_object.edges["A", "B", 0]["risks"] = {"duct"}
    assert slotproof.read_instance(as_object) == instance


def test_every_key_that_networkx_writes_has_a_class():
    document = networkx.node_link_data(networkx.MultiDiGraph([(0, 1)], name="g"), edges="edges")
    tables = (attributes.TOP, attributes.GRAPH, attributes.NODE, attributes.EDGE)
    records = (document, document["graph"], *document["nodes"][:1], *document["edges"])
    assert [
        key for table, keys in zip(tables, records, strict=True) for key in keys if key not in table
    ] == []


def test_real_topologies_open_with_their_lengths(data):
    paths = [*data.glob("topologies/*.json"), *data.glob("simulators/xlron*/nsfnet*.json")]
    assert len(paths) > 24
    for path in paths:
        theirs = networkx.node_link_graph(json.loads(path.read_text()), edges="links").edges(data="distance")
        found = network(path)
        assert sorted(float(link.km) for link in found.links) == sorted(km for a, b, km in theirs if a != b)
        assert not found.unmodelled
