"""The bill of materials in each of its forms, and equipment on the page."""

import csv
import json
from fractions import Fraction

import pytest
from attrs import evolve

import slotproof
from slotproof import (
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    Plan,
    Transceiver,
    bill_of_materials,
    check,
)
from slotproof.report.picture import picture_of
from slotproof.report.plan_table import plan_lines
from slotproof.report.topology import topology_of

HOSTILE = "=1+1<b>"
MODES = [Transceiver(HOSTILE, 100, 2, 900), Transceiver("200G", 200, 3, 500, max_noise=0.02, cost=1.5)]
LINKS = [Link(*ends, km=400, noise=0.01) for ends in ("AB", "BC", "AD", "DC")]
NETWORK = Instance(LINKS, [Demand("x", "A", "C", gbps=300)], transceivers=MODES, regenerators=["B", "D"])
PLAN = Plan(
    [
        Lightpath("x", ["A", "B"], 0, transceiver="200G"),
        Lightpath("x", ["B", "C"], 4, transceiver="200G"),
        Lightpath("x", ["A", "D", "C"], 0, carrier=1),
    ]
)


@pytest.fixture
def files(tmp_path):
    slotproof.write_instance(NETWORK, tmp_path / "instance.json")
    slotproof.write_plan(PLAN, tmp_path / "plan.json")
    slotproof.write_plan(Plan(PLAN.lightpaths[:2]), tmp_path / "short.json")
    return tmp_path


def test_modes_and_sites_each_add_up_to_the_cost():
    bill = bill_of_materials(NETWORK, PLAN)
    assert [(item.mode, item.transceivers, item.regenerations) for item in bill.by_mode] == [
        (HOSTILE, 2, 0),
        ("200G", 4, 1),
    ]
    assert [
        (item.transceivers, item.regenerations, item.cost) for item in bill.by_site if item.site == "B"
    ] == [(2, 1, Fraction(3, 2))]
    assert bill.cost == sum(item.cost for item in bill.by_site) == check(NETWORK, PLAN).cost == 4
    with pytest.raises(InputError, match="no bill"):
        bill_of_materials(NETWORK, Plan(PLAN.lightpaths[:2]))


def test_the_bill_comes_in_the_terminal_and_as_json_and_csv(cli, files):
    given = ["check", files / "instance.json", files / "plan.json", "--bill", files / "bill.csv"]
    assert "B                2              1   1.5  2 x 200G" in cli(*given).stdout
    bill = json.loads(cli(*given, "--json").stdout)["bill_of_materials"]
    assert bill["by_mode"][1] == {"mode": "200G", "transceivers": 4, "regenerations": 1, "cost": 3}
    rows = list(csv.DictReader((files / "bill.csv").read_text().splitlines()))
    assert rows[0]["mode"] == f"'{HOSTILE}"
    assert [sum(float(row["cost"]) for row in rows if row["by"] == by) for by in ("mode", "site")] == [4, 4]


def test_an_old_bill_does_not_outlast_an_invalid_plan_and_no_bill_replaces_data(cli, files):
    bill = files / "bill.csv"
    cli("check", files / "instance.json", files / "plan.json", "--bill", bill)
    assert cli("check", files / "instance.json", files / "short.json", "--bill", bill).exit_code == 1
    assert bill.read_text().splitlines()[1].startswith('"no bill')
    bill.write_text("id,route,first_slot\n")
    assert cli("check", files / "instance.json", files / "plan.json", "--bill", bill).exit_code == 2
    assert bill.read_text() == "id,route,first_slot\n"


def test_the_printed_plan_has_each_mode_length_and_margin():
    header, first, _, last = (line.split() for line in plan_lines(PLAN, NETWORK))
    assert header == ["demand", "start", "carrier", "mode", "km", "margin", "route"]
    assert first[3:9] == ["200G", "400", "100", "km,", "3.01", "dB"]
    assert last[2:6] == ["1", HOSTILE, "800", "100"]


def test_the_page_shows_carriers_regenerators_and_the_bill(visit):
    page = visit(slotproof.render_html(NETWORK, PLAN, certificate=slotproof.Prices("cost", 3)))
    assert page.locator("#bill td.mode").first.inner_text() == HOSTILE
    assert "So no plan costs less than 3." in page.locator("#reason").inner_text()
    assert [site.get_attribute("fill") != "#fff" for site in page.locator("#topology .site").all()] == [
        True,
        False,
    ]
    page.locator("#demands button").nth(1).click()
    assert "carrier 0, regenerated at B, mode 200G, 400 km" in page.locator("#details").inner_text()
    assert page.evaluate("[...picked.partners]") == [0, 2]
    assert page.locator("#topology .node.on").count() == 1


@pytest.mark.parametrize("west", [10, 175])
def test_nodes_stand_at_their_coordinates_with_north_up(saved, west):
    places = {"A": (west, 50), "B": (west, 55), "C": ((west + 190) % 360 - 180, 55), "D": (west + 2, 45)}
    graph = {
        "nodes": [{"id": name, "Longitude": x, "Latitude": y} for name, (x, y) in places.items()],
        "edges": [{"source": link.source, "target": link.target} for link in LINKS],
    }
    demands = saved("demands.csv", "id,source,target,width\nx,A,B,1\n")
    instance = slotproof.read_instance(demands, network=saved("graph.json", json.dumps(graph)))
    plan = Plan([evolve(PLAN.lightpaths[0], transceiver=None)])
    at = {node.name: node.at for node in topology_of(picture_of(instance, plan, check(instance, plan))).nodes}
    assert at["B"].imag == at["C"].imag < at["A"].imag < at["D"].imag
    assert at["A"].real == at["B"].real < at["D"].real < at["C"].real
