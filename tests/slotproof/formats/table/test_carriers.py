"""Plans with modes, carriers and regenerations, read from tables and written to them."""

import csv
import warnings

import pytest
from attrs import evolve

import slotproof
from slotproof import InputError, Lightpath, Modulation, Plan
from slotproof_verify.model import Transceiver
from tests.conftest import ROOT

MODES = [Transceiver("100G", 100, 3, 1000), Transceiver("200G-16QAM", 200, 4, 150, cost=1.5)]
ROW = "id,path,first_slot,width"
HOP = "id,source,target,first_slot,width"
STORED = [ROOT / f"tests/fixtures/v3/equipped.{kind}.json" for kind in ("instance", "plan")]


def asking(gbps):
    return f"id,source,target,gbps\nx,A,C,{gbps}\n"


@pytest.mark.parametrize(
    ("plan", "rules", "cost"),
    [
        ("id,path,first_slot,transceiver,carrier\nx,A-B-C,0,100G,0\nx,A-D-C,0,100G,1\n", "", 2),
        ("id,path,first_slot,Mode,Carrier\nx,A-B-C,0,100g,a\nx,A-B-C,3,100g,b\n", "", 2),
        ("id,path,first_slot,modulation\nx,A-C,0,200G 16QAM\n", "", 1.5),
        ("id,path,first_slot,modulation\nx,A-B-C,0,200G 16QAM\n", "reach", None),
        ("id,path,first_slot,transponder\nx,A-C,0,300G\n", "unknown", None),
        ("id,path,first_slot,transceiver\nx,A-C,0,100G\n", "rate", None),
        ("id,path,first_slot,transceiver\nx,A-C,0,100G\nx,A-C,3,100G\n", "", 2),
        ("id,path,first_slot,transceiver,carrier\nx,A-C,0,100G,0\nx,A-C,3,100G,0\n", "duplicate", None),
        (f"{ROW}\nx,B-C,8,4\nx,A-B,0,4\n", "", 3),
        (f"{ROW}\nx,D-C,8,4\nx,A-D,0,4\n", "continuity", None),
        (f"{ROW}\nx,A-B,0,3\nx,A-B,3,3\nx,B-C,3,3\nx,B-C,0,3\n", "", 4),
        (f"{ROW},source,target,gbps\nx,A-B,0,4,A,C,200\nx,B-C,8,4,A,C,200\n", "", 3),
        (f"{ROW},regenerators\nx,A-B-C,0,4,B\n", "", 3),
        (f"{ROW},regenerators\nx,A-D-C,0,4,D\n", "continuity", None),
        (f"{ROW},carrier,regenerators\nx,A-B-C,0,3,0,B\nx,A-B-C,3,3,1,\n", "", 3),
        (f"{HOP}\nx,A,B,0,4\nx,B,C,8,4\n", "", 3),
        (f"{HOP}\nx,A,B,0,4\nx,B,C,0,4\n", "rate", None),
        (f"{HOP},regenerators\nx,A,B,0,4,B\nx,B,C,0,4,\n", "", 3),
        (f"{HOP},carrier\nx,A,B,0,3,1\nx,B,C,0,3,1\nx,A,B,5,3,2\nx,B,C,5,3,2\n", "", 2),
        ('id,path,slots_per_link\nx,A-B-C,"[[0,1,2,3],[4,5,6,7]]"\n', "", 3),
        ("link,0,1,2,3,4\nA->B,x,x,x,x,\nB->C,,x,x,x,x\n", "", 3),
    ],
)
def test_rows_beside_transceivers_and_a_site(checked, plan, rules, cost):
    outcome = checked(plan, asking(200), transceivers=MODES, regenerators="B")
    assert outcome.rules == rules
    assert rules or outcome.verdict.cost == cost


@pytest.mark.parametrize(
    ("width", "options", "starts"),
    [
        (6, {}, [0, 3]),
        (5, {}, None),
        (6, {"guard": 1}, None),
        (7, {"guard": 1}, [0, 4]),
        (8, {"padding": 1}, [0, 4]),
        (7, {"align": 5}, None),
        (8, {"align": 5}, [0, 5]),
        (6, {"ignore": "carriers"}, None),
    ],
)
def test_a_wide_row_is_read_as_carriers(checked, tmp_path, width, options, starts):
    plan = f"{ROW}\nx,A-B-C,0,{width}\n"
    outcome = checked(plan, asking(200), transceivers=MODES, **options)
    assert outcome.rules == ("" if starts else "rate")
    if starts:
        given = {"network": tmp_path / "links.csv", "transceivers": MODES, **options}
        instance = slotproof.read_instance(tmp_path / "demands.csv", **given)
        paths = slotproof.read_plan(tmp_path / "plan.csv", instance=instance, **given).lightpaths
        assert ([path.start for path in paths], outcome.verdict.span) == (starts, width)
        assert checked(plan, asking(200), transceivers=MODES, strict=True, **options).rules == "undecided"


def test_a_row_that_one_mode_serves_stays_whole(checked):
    verdict = checked(f"{ROW}\nx,A-C,0,9\n", asking(200), transceivers=MODES, strict=True).verdict
    assert (verdict.holds, verdict.cost) == (True, 1.5)


def test_sites_that_only_the_plan_names_are_an_assumption(checked):
    plan, formats = f"{ROW},regenerators\nx,A-B-C,0,4,B\n", [Modulation("QPSK", 150, 25)]
    verdict = checked(plan, asking(100), modulations=formats).verdict
    [assumed] = [found for found in verdict.assumptions if found.flag == "--regenerators"]
    assert (verdict.holds, assumed.changes_verdict) == (True, True)
    assert checked(plan, asking(100), modulations=formats, strict=True).rules == "undecided"
    assert checked(plan, asking(100), modulations=formats, strict=True, regenerators="B").rules == ""
    for sites in ("none", "D"):
        assert not checked(plan, asking(100), modulations=formats, regenerators=sites).verdict.valid


def test_no_bound_stands_beside_sites_that_only_the_plan_names(checked, tmp_path):
    checked(f"{ROW},regenerators\nx,A-B-C,0,2,B\n", "id,source,target,width\nx,A,C,2\n")
    instance = slotproof.read_instance(tmp_path / "demands.csv", network=tmp_path / "links.csv")
    certificate = slotproof.bound(instance)
    for plan in (tmp_path / "plan.csv", slotproof.read_plan(tmp_path / "plan.csv")):
        verdict = slotproof.check(instance, plan, certificate=certificate)
        assert (verdict.valid, verdict.optimal) == (True, False)


def test_a_converter_need_not_renew_the_signal(checked):
    formats = [Modulation("QPSK", 150, 25)]
    assert checked(f"{ROW},converters\nx,A-B-C,0,4,B\n", asking(100), modulations=formats).rules == "reach"
    changing = checked(f"{HOP},converters\nx,A,B,0,4,B\nx,B,C,4,4,B\n", asking(100), modulations=formats)
    assert (changing.rules, "regenerating the signal too" in changing.words) == ("", True)


def test_a_count_of_regenerators_names_no_node(checked):
    links = "source,target,km\n1,2,100\n2,3,100\n3,4,100\n"
    plan = f"{ROW},gbps,regenerators\nx,1-2-3,0,4,100,2\ny,2-3-4,4,4,100,1\n"
    assert checked(plan, links=links, modulations=[Modulation("QPSK", 150, 25)]).rules == "undecided"


def test_a_limit_on_hops_counts_all_stretches(checked):
    plan = f"{ROW},regenerators,max_hops\nx,A-B-C,0,2,B,{{}}\n"
    assert [checked(plan.format(most)).rules for most in (1, 2)] == ["undecided", ""]


@pytest.mark.parametrize(
    "column", ["carrier\nx,A-B,0,1,Acme", "mode\nx,A-B,0,1,fast", "transceiver\nx,A-B,0,1,T7"]
)
def test_such_columns_mean_nothing_without_transceivers(checked, column):
    assert checked(f"{ROW},{column}\n", "id,source,target,width\nx,A,B,1\n").rules == ""


@pytest.mark.parametrize("links", [None, "source,target,km\nA,B,100\nB,C,100\n"], ids=["alone", "network"])
@pytest.mark.parametrize(
    ("plan", "rules"),
    [
        (f"{ROW},carrier\nx,A-B-C,0,3,0\nx,A-B-C,3,3,1\n", ""),
        (f"{ROW},carrier\nx,A-B-C,0,3,0\nx,A-B-C,2,3,1\n", "overlap"),
        (f"{ROW},carrier,transceiver\nx,A-B,0,3,0,m\nx,B-C,0,3,0,m\nx,A-B-C,3,3,1,m\n", ""),
        (f"{ROW},transceiver\nx,B-C,0,3,m\nx,A-B,5,3,m\n", ""),
        (f"{ROW},regenerators\nx,A-B,0,3,B\nx,B-C,5,3,\n", ""),
        (f"{ROW}\nx,A-B,0,3\nx,B-C,5,3\n", "duplicate"),
        (f"{ROW},carrier,via\nx,A-B-C,0,3,0,B\nx,A-B-C,3,3,1,B\n", "undecided"),
    ],
)
def test_a_plan_without_its_instance(checked, tmp_path, links, plan, rules):
    assert rules in checked(plan, links=links).rules.split(" ")
    network = links and tmp_path / "links.csv"
    verdict = slotproof.check(
        slotproof.read_plan(tmp_path / "plan.csv", network=network), save_case=tmp_path / "c"
    )
    again = slotproof.check(tmp_path / "c/instance.json", tmp_path / "c/plan.json")
    assert (again.holds, again.in_doubt) == (verdict.holds, verdict.in_doubt)


@pytest.mark.parametrize(
    ("plan", "rules"),
    [
        (f"{ROW},gbps\nx,A-C,0,3,100\nx,A-C,3,4,200\n", ""),
        (f"{ROW},gbps\nx,A-B-C,0,3,100\nx,A-B-C,3,4,200\n", "rate"),
        ("id,path,first_slot,mode\nx,A-B-C,0,100G\nx,A-B-C,2,100G\n", "overlap"),
        ("id,path,first_slot,mode\nx,A-B-C,0,200G-16QAM\n", "reach"),
    ],
)
def test_a_plan_with_only_a_network_and_transceivers(checked, plan, rules):
    assert checked(plan, transceivers=MODES).rules == rules


def test_a_log_of_events_has_no_carriers(checked):
    with pytest.raises(InputError, match="arrives and departs"):
        checked(f"time,event,{ROW},carrier\n0,allocate,x,A-B,0,1,0\n0,allocate,x,A-B,1,1,1\n")


def written(write, value, path, **keys):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        write(value, path, **keys)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "jsonl"])
def test_an_instance_and_its_plan_come_back_whole(tmp_path, suffix):
    instance, plan = slotproof.read_instance(STORED[0]), slotproof.read_plan(STORED[1])
    said = written(slotproof.write_instance, instance, tmp_path / f"i.{suffix}")
    said += written(slotproof.write_plan, plan, tmp_path / f"p.{suffix}", instance=instance)
    assert not any("dropped" in words for words in said)
    apart = {"network": tmp_path / f"i.links.{suffix}", "transceivers": tmp_path / f"i.transceivers.{suffix}"}
    again = slotproof.read_instance(tmp_path / f"i.{suffix}", **({} if suffix == "xlsx" else apart))
    assert evolve(again, name="") == instance
    assert slotproof.read_plan(tmp_path / f"p.{suffix}", instance=again).lightpaths == plan.lightpaths
    verdict = slotproof.check(
        again, tmp_path / f"p.{suffix}", certificate=tmp_path / "p.certificate.json", strict=True
    )
    assert (verdict.holds, verdict.not_checked, verdict.objective.bound) == (True, (), 3)
    assert slotproof.check(tmp_path / f"p.{suffix}", strict=True).holds


def test_a_plans_table_has_modes_lengths_and_margins(tmp_path):
    plan = Plan(
        [
            Lightpath("x", list("AB"), 0, 4),
            Lightpath("x", list("BC"), 0, 4),
            Lightpath("x", list("ABC"), 4, 3, carrier=1),
        ]
    )
    slotproof.write_plan(plan, tmp_path / "p.csv", instance=slotproof.read_instance(STORED[0]))
    rows = csv.DictReader((tmp_path / "p.csv").read_text().splitlines())
    assert [[row[key] for key in ("transceiver", "km", "margin_km", "margin_db")] for row in rows] == [
        ["near", "500", "100", "3.97"],
        ["near", "500", "100", "0.96"],
        ["far", "1000", "", ""],
    ]


@pytest.mark.parametrize(
    "paths",
    [
        [Lightpath("x", list("ABC"), start, 3) for start in (0, 3, 6)],
        [Lightpath("x", list("ABC"), 0, 9)],
        slotproof.read_plan(STORED[1]).lightpaths,
    ],
    ids=["one carrier number", "one wide lightpath", "no site"],
)
def test_writing_a_table_repairs_no_plan(tmp_path, paths):
    instance = evolve(slotproof.read_instance(STORED[0]), regenerators=())
    slotproof.write_plan(Plan(paths), tmp_path / "p.csv", instance=instance)
    assert slotproof.check(instance, Plan(paths)).violations
    assert slotproof.check(instance, tmp_path / "p.csv").violations
