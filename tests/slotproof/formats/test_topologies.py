"""GML, GraphML, Flex Net Sim, the gyms' text, SNDlib's native form and Net2Plan."""

import json
import random
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
from attrs import evolve

import slotproof
from slotproof.formats import loading
from slotproof.formats.common import limits
from tests.conftest import ROOT

SIMULATORS = ROOT / "examples/simulators"
EXAMPLES = [
    *(ROOT / "examples/formats" / name for name in ("zoo.gml", "zoo.graphml", "sndlib.txt", "design.n2p")),
    SIMULATORS / "square.txt",
    SIMULATORS / "square.flex-net-sim.json",
]


def network(path, **options):
    return loading.built(loading.network_in(loading.opened(path, options), None), options)


def edited(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))
    return path


def test_every_outside_topology_opens(data):
    paths = sorted((data / "topologies").glob("*.json"))
    assert len(paths) == 24
    for path in paths:
        assert all(link.km is not None for link in network(path).links), path.name


@pytest.mark.parametrize("write", [networkx.write_gml, networkx.write_graphml])
@pytest.mark.parametrize(
    "kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
)
def test_what_networkx_writes_is_the_same_graph(tmp_path, write, kind):
    draw, graph = random.Random(1), kind()
    for _ in range(30):
        graph.add_edge(
            *draw.sample(["Köln", "A & B", 'say "x"', "7", "a#b", "]"], 2), length=draw.randint(1, 99) / 4
        )
    write(graph, tmp_path / "graph")
    found, shape = network(tmp_path / "graph"), list if graph.is_directed() else sorted
    ours = sorted((shape((link.source, link.target)), link.km) for link in found.links)
    assert ours == sorted((shape(edge[:2]), Fraction(edge[2])) for edge in graph.edges(data="length"))
    assert found.undirected != graph.is_directed()
    assert {link.one_way for link in found.links} == {graph.is_directed()}
    assert not found.unmodelled


@pytest.mark.parametrize("name", ["zoo.gml", "zoo.graphml"])
def test_the_zoo(cli, judged, saved, name):
    found = network(name, node_names=True)
    assert found.nodes == ("Oslo", "Bergen", "Tromsø", "None#3", "None#4")
    assert [link.id for link in found.links] == ["Oslo-Bergen#0", "Oslo-Bergen#1", None, None, None]
    assert [link.km and round(link.km) for link in found.links] == [305, 305, 1206, None, None]
    assert "great-circle" in found.remarks[-1]
    assert not found.unmodelled
    for route in ("Bergen-Tromsø", "1-2"):
        assert judged(saved("p.csv", f"id,route,first_slot,width\na,{route},0,1\n"), "--network", name)[
            "valid"
        ]


def test_attributes_of_a_graph_are_read_or_reported(saved):
    text = """graph [ node [ id 1 ] node [ id 2 regenerator 1 ] node [ id 3 ]
        edge [ source 1 target 2 slots 8 srlg "a" srlg "b" ] edge [ source 2 target 3 slots 6 Weg 1 ]
        edge [ source 3 target 3 ] ]"""
    found = network(saved("g.gml", text))
    assert (found.capacity, found.links[0].risks, found.links[1].unusable) == (8, ("a", "b"), ((6, 8),))
    assert {field.name: field.effect for field in found.unmodelled} == {"Weg": "unknown"}
    assert found.regenerators == ("2",)
    assert "to itself" in found.remarks[0]


@pytest.mark.parametrize("write", [networkx.write_gml, networkx.write_graphml])
@pytest.mark.parametrize(
    "values",
    [
        {"max_latency": 5},
        {"disabled": True},
        {"disabled": False},
        {"wavelength_converter": 1},
        {"capacity": 2.5},
        {"capacity": 40},
        {"capacity": 100, "slots": 8},
        {"fibers": 2, "risk": "duct"},
        {"available_slots": 0},
        {"weight": 70},
    ],
    ids=str,
)
def test_an_attribute_means_the_same_in_every_graph_format(tmp_path, write, values):
    graph = networkx.Graph([("A", "B", values)], align=2, padding=1, cores=3, core_switching=True)
    write(graph, tmp_path / "graph")
    ours, as_json = (network(given, columns=["km=weight"]) for given in (tmp_path / "graph", graph))
    assert evolve(ours, name="", unmodelled=()) == evolve(as_json, unmodelled=())
    assert [(f.name, f.effect) for f in ours.unmodelled] == [(f.name, f.effect) for f in as_json.unmodelled]


def test_counted_text(saved):
    found = network(saved("n.txt", "# c\n3\n3\n1 2 300\n2 3 450\n2 1 310"))
    assert [(link.km, link.one_way) for link in found.links] == [(310, False), (450, False)]
    assert found.undirected


def arcs(**more):
    links = [{"id": n, "src": n, "dst": n + 1, "lenght": 80, **more} for n in range(2)]
    return {"name": "line", "nodes": [{"id": n} for n in range(3)], "links": links}


def test_flex_net_sim_has_one_way_arcs_with_their_own_slots(saved):
    document = arcs(slots=8)
    document["links"][1]["slots"] = 5
    found = network(saved("n.json", document))
    assert found.capacity == 8
    assert [(k.id, k.one_way, k.km, k.unusable) for k in found.links] == [
        ("0", True, 80, ()),
        ("1", True, 80, ((5, 8),)),
    ]
    assert [k.unusable for k in network(saved("n.json", document), capacity=9).links] == [(), ((5, 9),)]


def test_flex_net_sim_with_cores_modes_and_bands(saved):
    found = network(saved("n.json", arcs(number_of_cores=3, number_of_modes=2, slots=[[9, 9]] * 3)))
    assert (found.capacity, found.links[0].cores, found.unmodelled) == (9, 6, ())
    uneven = network(saved("n.json", arcs(number_of_cores=2, number_of_modes=1, slots=[[9], [4]])))
    assert [field.effect for field in uneven.unmodelled] == ["narrows"]
    banded = network(saved("n.json", arcs(slots={"C": [[4]], "L": [[6]]})))
    assert [(band.name, band.start, band.slots) for band in banded.bands] == [("C", 0, 4), ("L", 4, 6)]


def test_sndlib_native(cli):
    found = slotproof.read_instance("sndlib.txt")
    assert [(demand.id, demand.gbps) for demand in found.demands] == [("D1", 200), ("D2", 100)]
    assert [route.links for route in found.demands[0].routes] == [("L1", "L2"), ("L3",)]
    assert round(found.links[0].km) == 250
    assert (found.caveats, found.unmodelled) == ((), ())


def test_sndlib_native_and_xml_agree(data, saved):
    xml = slotproof.read_instance(data / "sndlib/nobel-eu.xml")
    links = "".join(f"{k.id} ( {k.source} {k.target} ) 0 0 0 0 ( 1 2 )\n" for k in xml.links)
    demands = "".join(f"{d.id} ( {d.source} {d.target} ) 1 {d.gbps} UNLIMITED\n" for d in xml.demands)
    native = slotproof.read_instance(
        saved("n.txt", f"NODES (\n)\nLINKS (\n{links})\nDEMANDS (\n{demands})\n")
    )
    assert native.demands == xml.demands
    assert not xml.unmodelled


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("sndlib.txt", "100.00 UNLIMITED", "100.00 1"),
        ("sndlib.xml", "</demandValue>", "</demandValue><maxPathLength>1</maxPathLength>"),
    ],
)
def test_a_limit_on_hops_leaves_a_valid_plan_undecided(cli, name, old, new):
    assert cli("solve", name, "--method", "first-fit", "-o", "plan.json").exit_code == 0
    result = cli("check", edited(name, old, new), "plan.json", "--json")
    assert result.exit_code == 3
    assert "--ignore maxPathLength" in json.loads(result.stdout)["undecided"][0]
    assert cli("check", name, "plan.json", "--ignore", "maxPathLength").exit_code == 0


def test_unknown_fields_of_sndlib_and_min_rwa_are_reported(cli, saved):
    found = slotproof.read_instance(edited("sndlib.xml", "</link>", "<colour>red</colour></link>"))
    assert [(field.name, field.effect) for field in found.unmodelled] == [("colour", "unknown")]
    plan = saved("p.json", '{"obj": 1} {"traOut": [{"ID": 0, "path": [0, 1], "wave": 0}], "backups": [1]}')
    assert [field.name for field in slotproof.read_plan(plan).unmodelled] == ["backups"]


def test_net2plan(cli):
    found = slotproof.read_instance("design.n2p")
    assert [(k.source, k.target, k.km, k.risks, k.unusable) for k in found.links] == [
        ("Porto", "Coimbra", 120, ("Bridge",), ()),
        ("Coimbra", "Porto", 120, ("Bridge",), ()),
        ("Coimbra", "Lisboa", Fraction("205.5"), ("Capital",), ((32, 40),)),
    ]
    assert found.demands == (slotproof.Demand("9", "Porto", "Lisboa", gbps=200),)
    assert (found.capacity, found.unmodelled, found.caveats) == (40, (), ())
    protected = slotproof.read_instance(edited("design.n2p", "NOTSPECIFIED", "PROTECTION_REVERT"))
    assert [(field.name, field.effect) for field in protected.unmodelled] == [
        ("intendedRecoveryType", "narrows")
    ]


def test_net2plan_is_read_on_its_fibre_layer(cli):
    link = '<link id="13" originNodeId="4" destinationNodeId="2" capacity="1" lengthInKm="1"/>'
    upper = f'<layer id="12" name="IP" linkCapacityUnitsName="Gbps">{link}</layer><layer id="1"'
    assert [k.id for k in network(edited("design.n2p", '<layer id="1"', upper)).links] == ["5", "6", "7"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_a_file_cut_short_loses_no_link_in_silence(saved, path):
    content, whole = path.read_bytes(), len(network(path).links)
    for size in range(1, len(content), 7):
        try:
            found = network(saved("cut", content[:size]))
        except slotproof.InputError:
            continue
        assert len(found.links) == whole, size


@pytest.mark.parametrize("path", EXAMPLES[:4], ids=lambda path: path.name)
def test_the_limit_on_size(monkeypatch, path):
    monkeypatch.setattr(limits, "MOST_XML_BYTES", 100)
    with pytest.raises(slotproof.InputError, match="limit of 100 bytes"):
        network(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("graph [ " + "a [ " * 300, "levels of nesting"),
        (
            "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]",
            "line 1: the target of the edge is not a node",
        ),
        ('<!DOCTYPE graphml [<!ENTITY e "x">]><graphml/>', "entities"),
        ("<graphml><graph><node id='a'><graph/></node></graph></graphml>", "2 graphs"),
        ("<graphml><graph><locator/></graph></graphml>", "another file"),
        ("3\n2\n1 2 300\n", "promises 2 lines"),
        ("?SNDlib native format; type: solution; version: 1.0\n", "not an SNDlib network"),
        ("NODES (\n)\nLINKS (\n L1 ( a b\n) )\n", "line 4"),
        (arcs(slots=1, number_of_cores=10**9), "10,000"),
    ],
)
def test_bad_topologies_are_refused(saved, content, words):
    with pytest.raises(slotproof.InputError, match=words):
        network(saved("network", content))


@pytest.mark.parametrize(
    "text",
    [
        "0 1 {'length': 80, 'slots': 8, 'weight': 2}\n1 2 {'slots': 8, 'length': np.float64(12.5)}\n",
        "0,1,{'weight': 80}\n1,2,{'weight': 12.5}\n",
        "0 1 80 # by the river\n1 2 12.5\n",
        "sep=;\n0;1;80\n1;2;12,5\n",
    ],
)
def test_an_edge_list_with_attributes_or_comments(saved, text):
    found = network(saved("edges", text))
    assert [(k.source, k.target, k.km) for k in found.links] == [("0", "1", 80), ("1", "2", 12.5)]
    assert found.capacity == (8 if "slots" in text else None)


def test_the_attributes_of_an_edge_list_have_their_classes(saved):
    found = network(saved("edges", "0 1 {'Weg2': 'a, b', 'srlg': [1, 2]}\n1 2 {}\n"))
    assert ([field.name for field in found.unmodelled], found.links[0].risks) == (["Weg2"], ("1", "2"))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 2 far", "'far' is not a length"),
        ("2 2 0", "joins '2' to itself"),
        ("1 2", "not two nodes and a length"),
    ],
)
def test_the_bad_line_of_an_edge_list_is_named(saved, line, words):
    with pytest.raises(slotproof.InputError, match=f"line 2: .*{words}"):
        network(saved("edges", f"A B 80\n{line}\n2 3 50\n"))


def test_a_number_that_json_does_not_have_is_located(saved):
    with pytest.raises(slotproof.InputError, match="line 2: NaN"):
        network(saved("graph.json", '{"nodes": [{"id": "NaN"},\n{"id": 1, "lat": NaN}], "links": []}'))


@pytest.mark.parametrize("text", ["Von,Nach,Weite\nA,B,80\nC,D,50\nD,E,20\n", "Von,Nach\nC,A\nA,B\nB,C\n"])
def test_a_link_under_an_unknown_header_is_not_taken_for_the_header(saved, text):
    with pytest.raises(slotproof.InputError, match="--column"):
        network(saved("edges", text))
    told = ["source=Von", "target=Nach"]
    assert len(network(saved("edges", text), columns=told).links) == 3


def test_single_letters_still_head_a_table_under_a_title(saved):
    assert len(network(saved("edges", "Our links\nu,v\nA,B\nB,C\n")).links) == 2
