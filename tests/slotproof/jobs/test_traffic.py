"""Seeded traffic on any topology."""

from collections import Counter

import pytest

from slotproof import InputError, Instance, Link, generate_traffic, read_instance
from tests.conftest import ROOT

LINKS = ROOT / "examples" / "planning" / "links.csv"


def test_a_seed_gives_the_same_demands_in_every_release():
    drawn = [(d.id, d.source, d.target, d.gbps) for d in generate_traffic(LINKS, 3, seed=7).demands]
    assert drawn == [
        ("d1", "Border", "Delta", 1000),
        ("d2", "Harbour", "Plains", 1000),
        ("d3", "Ridge", "Capital", 100),
    ]
    assert generate_traffic(LINKS, 3, seed=8).demands != generate_traffic(LINKS, 3, seed=7).demands


def test_only_pairs_that_a_route_joins_get_a_demand():
    network = Instance([Link("A", "B", one_way=True), Link("B", "C"), Link("X", "Y")], ())
    assert [d.source + d.target for d in generate_traffic(network).demands] == [
        "AB",
        "AC",
        "BC",
        "CB",
        "XY",
        "YX",
    ]
    assert [d.source + d.target for d in generate_traffic(network, duplex=True).demands] == ["BC", "XY"]


def test_sizes_come_in_their_shares():
    widths = Counter(d.width for d in generate_traffic(LINKS, 4000, widths=[1, 1, 1, 8]).demands)
    rates = Counter(d.gbps for d in generate_traffic(LINKS, 4000, traffic="high").demands)
    assert (round(widths[1] / 400), round(rates[1000] / 400), round(rates[10] / 400)) in [
        (7, 3, 1),
        (8, 3, 1),
    ]


def test_the_flags_for_reading_go_into_the_instance(cli):
    flags = [
        "--transceivers",
        LINKS.with_name("modes.csv"),
        "--protect",
        "dedicated",
        "--paths",
        2,
        "--capacity",
        96,
    ]
    assert (
        cli(
            "generate", "traffic", LINKS, "--demands", 5, "--rates", "100,400", *flags, "-o", "i.json"
        ).exit_code
        == 0
    )
    instance = read_instance("i.json")
    assert (len(instance.demands), len(instance.transceivers), instance.capacity) == (10, 4, 96)
    assert {len(demand.routes) for demand in instance.demands} == {2}


@pytest.mark.parametrize(
    "wrong",
    [
        {"demands": 0},
        {"rates": [0]},
        {"rates": []},
        {"widths": [1.5]},
        {"traffic": "x"},
        {"rates": [1], "widths": [1]},
    ],
)
def test_a_wrong_argument_is_refused(wrong):
    with pytest.raises(InputError):
        generate_traffic(LINKS, **wrong)
