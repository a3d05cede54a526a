"""Transceivers, regenerators, noise and coordinates in the formats other than tables."""

from fractions import Fraction

import networkx
import pytest
from attrs import evolve

import slotproof
from slotproof import Demand, InputError, Instance, Lightpath, Link, Modulation, Plan
from slotproof.formats.common.reading import reading_of
from slotproof_verify.model import Transceiver
from tests.conftest import ROOT
from tests.slotproof.formats.test_net2plan import SLOTS, design, route

EQUIPPED = ROOT / "tests/fixtures/v3/equipped.instance.json"
QUIET = [Transceiver("m", 100, 1, max_noise=0.015)]


@pytest.fixture(params=["object", "gml", "graphml"])
def on_graph(request, tmp_path, saved):
    """Read a demand over the chain A, B, C, whose nodes and edges have these attributes."""

    def read(nodes=None, edges=None, **options):
        network = networkx.path_graph("ABC")
        networkx.set_node_attributes(network, nodes or {})
        for _, _, values in network.edges(data=True):
            values.update({"km": 10, **(edges or {})})
        if request.param != "object":
            getattr(networkx, f"write_{request.param}")(network, tmp_path / "graph")
            network = tmp_path / "graph"
        demands = saved("demands.csv", "id,source,target,gbps\nx,A,C,100\n")
        return slotproof.read_instance(demands, network=network, **options)

    return read


def test_a_graphs_regenerators(on_graph):
    instance = on_graph({"A": {"regenerator": False}, "B": {"regenerator": True}})
    assert (instance.regenerators, instance.unmodelled) == (("B",), ())
    assert on_graph({"B": {"regenerator": True}}, ignore="regenerator").regenerators == ()


def test_a_graphs_converters_do_not_renew_the_reach(on_graph):
    nodes = {"B": {"converter": True}}
    assert (on_graph(nodes).regenerators, on_graph(nodes).unmodelled) == (("B",), ())
    limited = on_graph(nodes, modulations=[Modulation("QPSK", 15, 25)])
    assert (limited.regenerators, [field.effect for field in limited.unmodelled]) == ((), ["widens"])


@pytest.mark.parametrize("edges", [{"noise": 0.01}, {"snr_db": 20}, {"gsnr": 20.0, "osnr": 30}])
def test_a_graphs_noise(on_graph, edges):
    instance = on_graph(edges=edges, transceivers=QUIET)
    assert [link.noise for link in instance.links] == [Fraction(1, 100)] * 2
    verdict = slotproof.check(instance, Plan([Lightpath("x", list("ABC"), 0, transceiver="m")]))
    assert [violation.rule for violation in verdict.violations] == ["signal"]


def test_a_graphs_noise_is_only_an_error_where_it_counts(on_graph):
    assert any("signal quality" in caveat for caveat in on_graph(edges={"snr": "good"}).caveats)
    with pytest.raises(InputError, match="snr: 'good' is not a number"):
        on_graph(edges={"snr": "good"}, transceivers=QUIET)


@pytest.mark.parametrize(("x", "y", "geographic"), [("longitude", "latitude", True), ("x", "y", False)])
def test_a_graphs_coordinates(on_graph, x, y, geographic):
    reading = reading_of(on_graph({"A": {x: 8.5, y: 50.0}, "C": {x: -3.0, y: 40.0}}))
    assert (reading.coordinates, reading.geographic) == ({"A": (8.5, 50), "C": (-3, 40)}, geographic)


def test_the_coordinates_of_sndlib_and_net2plan(saved):
    instance = slotproof.read_instance(ROOT / "examples/formats/sndlib.xml")
    assert reading_of(instance).coordinates.keys() == {*instance.nodes}
    text = design().replace('name="P"', 'name="P" xCoord="400" yCoord="2"')
    reading = reading_of(
        slotproof.read_instance(saved("d.n2p", text.replace('name="Q"', 'name="Q" xCoord="1" yCoord="3"')))
    )
    assert (reading.coordinates, reading.geographic) == ({"P": (400, 2), "Q": (1, 3)}, False)


def test_node_link_holds_all_the_equipment(tmp_path):
    instance = slotproof.read_instance(EQUIPPED)
    slotproof.write_instance(instance, tmp_path / "graph.json", format="node-link")
    assert slotproof.read_instance(tmp_path / "graph.json") == instance


@pytest.mark.parametrize("format", ["min-rwa", "rsa-instances", "minimalloc", "sndlib"])
def test_other_writers_warn_or_refuse(tmp_path, format):
    links = [Link("0", "1", noise=0.5), Link("1", "2", noise=0.5)]
    plain = Instance(links, [Demand("0", "0", "2", 1)], capacity=4, regenerators=["1"], transceivers=QUIET)
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        slotproof.write_instance(plain, tmp_path / "out", format=format)
    said = " ".join(str(warning.message) for warning in caught)
    assert all(words in said for words in ("the transceivers", "the regenerators", "the links' noise"))
    if format != "sndlib":
        with pytest.raises(InputError, match="depend on the routes"):
            slotproof.write_instance(
                evolve(plain, demands=[Demand("0", "0", "2", gbps=50)]), tmp_path / "out", format=format
            )


@pytest.mark.parametrize("format", ["min-rwa", "minimalloc"])
def test_other_plans_hold_no_modes_and_no_carriers(tmp_path, format):
    path = Lightpath("0", ["0", "1"], 0, 1, transceiver="m")
    with pytest.warns(UserWarning, match="modes"):
        slotproof.write_plan(Plan([path]), tmp_path / "out", format=format)
    with pytest.raises(InputError, match="cannot be written"):
        slotproof.write_plan(Plan([path, evolve(path, start=1, carrier=1)]), tmp_path / "out", format=format)


TYPES = [Transceiver("200G", 200, 1, 150), Transceiver("400G", 400, 2, 150, cost=3)]
WHOLE = route(20, 10, "7", **{SLOTS: " 3; 4"})
HALF = route(21, 11, "7", **{SLOTS: " 0"})


@pytest.mark.parametrize("with_instance", [True, False])
@pytest.mark.parametrize(
    ("second", "rules"),
    [
        (route(22, 11, "7", **{SLOTS: " 1"}), []),
        ("", ["rate"]),
        (route(22, 11, "5 6", **{SLOTS: " 1 1"}), ["reach"]),
        (route(22, 11, "5 6", seqRegenerators="0 1", **{SLOTS: " 1 2"}), []),
    ],
)
def test_the_routes_of_net2plan_are_carriers(saved, second, rules, with_instance):
    text = design(WHOLE, HALF, second).replace('capacity="12.0"', 'capacity="12.0" lengthInKm="100"')
    path = saved("d.n2p", text)
    instance = slotproof.read_instance(path, transceivers=TYPES) if with_instance else None
    verdict = slotproof.check(instance, slotproof.read_plan(path, instance=instance, transceivers=TYPES))
    assert ([violation.rule for violation in verdict.violations], verdict.holds) == (rules, not rules)


@pytest.mark.parametrize(("sites", "holds"), [(None, True), ("Q", True), ("P", False)])
def test_the_regenerators_of_net2plan(saved, sites, holds):
    path = saved("d.n2p", design(WHOLE, route(21, 11, "5 6", seqRegenerators="1 1", **{SLOTS: " 0 1"})))
    verdict = slotproof.check(slotproof.read_plan(path, regenerators=sites))
    assert (verdict.holds, verdict.regenerations) == (holds, 1)


FUSION = "req_id,arrive,depart,bandwidth,path,mod_format,start_slot_list,end_slot_list,bandwidth_list\n"


@pytest.mark.parametrize(("km", "end", "rules"), [(500, 10, []), (500, 9, ["width"]), (950, 10, ["reach"])])
def test_the_slices_of_fusion_are_carriers(saved, km, end, rules):
    rates = saved("rates.json", {"100": {"16-QAM": {"slots_needed": 4, "max_length": 900}}})
    row = f"""7,0,1,200,"['0', '1']","['16-QAM', '16-QAM']","[0, 5]","[5, {end}]","['100', '100']"\n"""
    plan = slotproof.read_plan(
        saved("log.csv", FUSION + row), network=saved("n.txt", f"0\t1\t{km}\n"), transceivers=rates
    )
    assert [(path.demand, path.carrier) for path in plan.lightpaths] == [("7", 0), ("7", 1)]
    assert sorted({violation.rule for violation in slotproof.check(plan).violations}) == rules
