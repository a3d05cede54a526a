"""Tables of links, demands and lightpaths, in each of their shapes."""

import re
from fractions import Fraction

import pytest

import slotproof
from slotproof import Lightpath

NETWORK = ("--network", "links.csv")


@pytest.fixture
def plan_of(saved):
    return lambda text, **options: slotproof.read_plan(saved("mine.csv", text), **options)


@pytest.fixture
def line(saved):
    """The arguments that check a plan for A to C in 4 slots, and B to C in 2."""
    saved("line.csv", "from,to\nA,B\nB,C\n")
    saved("wanted.csv", "id,src,dst,slots\nd1,A,C,4\nd2,B,C,2\n")
    return lambda text: ("wanted.csv", saved("mine.csv", text), "--network", "line.csv")


@pytest.mark.parametrize(
    "text",
    [
        "id,route,first_slot,width\nd,A-B,2,3\n",
        "Demand ID,PATH,Start,Num Slots\nd,A-B,2,3\n",
        "id,path,start,No. of slots\nd,A-B,2,3\n",
        "id,path,start,slots\nd,A-B,2,3\n",
        "id,path,firstSlot,lastSlot\nd,A-B,2,4\n",
        "id,path,start,end,width\nd,A-B,2,4,3\n",
        "id,path,start,end,width\nd,A-B,2,5,3\n",
        "id,path,slots\nd,A-B,2-4\n",
        "id,src,dst,start,width\nd,A,B,2,3\n",
        "id,link,slot\nd,A-B,2\nd,A-B,4\nd,A-B,3\n",
        "link,0,1,2,3,4\nA->B,,,d,d,d\n",
        "id\troute\tstart\twidth\nd\tA B\t2\t3\n",
        "| id | route | start | width |\n|---|---|--:|--:|\n| d | A-B | 2 | 3 |\n",
    ],
)
def test_usual_columns(plan_of, text):
    assert plan_of(text).lightpaths == (Lightpath("d", ["A", "B"], 2, 3),)


def test_a_wavelength_is_one_slot(plan_of):
    assert plan_of("id,path,wavelength\nd,A-B,7\n").lightpaths == (Lightpath("d", ["A", "B"], 7, 1),)


@pytest.mark.parametrize(
    "route",
    ["1-2-3", "1->2->3", "1 -> 2 -> 3", "1 2 3", '"[1, 2, 3]"', "[1, 2, 3]", "\"['1', '2', '3']\"", "1→2→3"],
)
def test_ways_to_write_a_route(plan_of, route):
    assert plan_of(f"id,route,start\nd,{route},0\n").lightpaths[0].route == ("1", "2", "3")


@pytest.mark.parametrize("mark", ["-", " ", "->", " - ", ";"])
def test_names_may_hold_the_mark_that_parts_them(cli, plan_of, mark):
    nodes = ("Saint-Denis", "Orléans", "Le Mans")
    assert (
        plan_of(f"id,route,start\nd,{mark.join(nodes)},0\n", network="links.csv").lightpaths[0].route == nodes
    )


def test_a_route_with_two_readings_is_refused(saved, refused):
    saved("odd.csv", "from,to\nA,B-C\nA-B,C\n")
    assert "the route may be" in refused(
        "check", saved("p.csv", "id,route,start\nd,A-B-C,0\n"), "--network", "odd.csv"
    )


def test_a_split_that_no_network_confirms_is_reported(judged):
    assert "in routes" in judged("plan.csv", "--end", "inclusive")["notes"]


def test_other_columns_are_named_with_a_flag(judged, line):
    arguments = line("Nr,Weg,Anfang,Breite\nd1,A-B-C,0,4\nd2,B-C,3,2\n")
    flags = [f"--column={pair}" for pair in ("id=Nr", "route=Weg", "first_slot=Anfang", "width=Breite")]
    assert judged(*arguments, *flags)["rules"] == ["overlap"]


@pytest.mark.parametrize(("first", "second"), [("0,3", "4,5"), ("0,4", "4,6")])
def test_the_widths_tell_whether_an_end_is_held(judged, line, first, second):
    found = judged(*line(f"id,route,start,end\nd1,A-B-C,{first}\nd2,B-C,{second}\n"))
    assert (found["valid"], found["span"], found["notes"]) == (True, 6, "")


def test_an_end_that_cannot_be_told_names_the_flag(judged, refused, line):
    arguments = line("id,route,start,end\nd1,A-B-C,0,4\nd2,B-C,4,5\n")
    assert "--end inclusive or --end exclusive" in refused("check", *arguments)
    assert "--end inclusive or --end exclusive" in refused("check", "plan.csv")
    assert judged(*arguments, "--end", "inclusive")["rules"] == ["overlap"]
    assert judged(*arguments, "--end", "exclusive")["rules"] == ["width"]


def test_plans_that_count_from_one(judged, line):
    arguments = (*line("id,route,start,width\nd1,A-B-C,1,4\nd2,B-C,5,2\n"), "--capacity", 6)
    assert judged(*arguments, "--first-slot", 1)["valid"]
    assert judged(*arguments)["rules"] == ["range"]
    assert "--first-slot 1" in judged(*arguments)["notes"]


def test_rows_of_lightpaths_and_of_hops_give_one_plan(cli):
    instance = slotproof.read_instance("demands.csv", network="links.csv")
    rows, hops = (slotproof.read_plan(name, instance=instance) for name in ("plan.csv", "hops.csv"))
    assert rows.lightpaths == hops.lightpaths
    assert slotproof.check(instance, rows).span == 7


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("link,0,1,2,3,4,5,6\nA-B,d1,d1,d1,d1,,,\nB-C,d1,d1,d1,d1,d2,d2,\n", []),
        ("link,0,1,2,3,4,5,6\nA-B,d1,d1,d1,d1,,,\nB-C,d1,d1,d1,d1,d2,,d2\n", ["contiguity"]),
        ("link,0,1,2,3,4,5,6\nA-B,d1,d1,d1,d1,,,\nB-C,,d1,d1,d1,d1,d2,d2\n", ["continuity"]),
        ("link,0,1,2,3,4,5,6\nA-B,d1,d1,d1,d1,,,\nB-C,d1,d1,d1,d1/d2,d2,,\n", ["overlap"]),
        ("link,0,1,2,3,4,5,6\nA-B,d1,d1,d1,d1,,,\nB-C,,,,,d2,d2,\n", ["route"]),
        ("id,from,to,slots\nd1,B,C,0-3\nd2,B,C,4-5\nd1,A,B,0-3\n", []),
        ("id,from,to,slots\nd1,A,B,0-3\nd1,B,C,0-3\nd2,B,C,4 6\n", ["contiguity"]),
        ("id,from,to,start,width\nd1,A,B,1,4\nd1,B,C,0,4\nd2,B,C,4,2\n", ["continuity"]),
        ("id,route,start\nd1,A-C,0\nd2,B-C,4\n", ["route"]),
        ("id,route,start\nd1,A-B-C,0\nd2,B-C,4\nd2,B-C,6\n", ["duplicate"]),
        ("id,route,start\nd1,A-B-C,0\nd2,,\n", ["missing"]),
        ("id,route,start,status\nd1,A-B-C,0,ok\nd2,,,Blocked (no spectrum)\n", ["missing"]),
        ("id,route,start,width\nd1,A-B-C,0,3\nd2,B-C,4,2\n", ["width"]),
        ("id,route,start\nd1,A<->B<->C,0\nd2,B-C,4\nd3,B-A,0\n", ["overlap", "unknown"]),
        ("path,start,width\nB-C,4,2\nA-B-C,0,4\n", []),
    ],
)
def test_a_wrong_plan_stays_wrong(judged, line, text, rules):
    assert judged(*line(text))["rules"] == rules


@pytest.mark.parametrize(("target", "rules"), [("B", []), ("C", ["route"])])
def test_a_row_is_held_to_its_own_source_and_target(judged, saved, target, rules):
    assert judged(saved("p.csv", f"id,src,dst,path,start\nd,A,{target},A-B,0\n"))["rules"] == rules


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,route,start,Breite\nd1,A-B-C,0,5\n", "--column width='Breite'"),
        ("id,route,start,widht\nd1,A-B-C,0,5\n", "misspelt width"),
        ("id,route,start,first_slot\nd1,A-B-C,0,5\n", "both 'first_slot' and 'start'"),
        ("id,route,start,start\nd1,A-B-C,0,5\n", "both 'start' and 'start'"),
        ("id,route,start,status\nd1,A-B-C,0,no issues\n", "not a known status"),
        ('id,route,slots\nd1,A-B-C,"[0, 4)"\n', "an interval"),
        ("id,route,slots\nd1,A-B-C,4-0\n", "runs backwards"),
        ('id,route,start\nd1,"A-B, B-C",0\n', "lists links"),
        ("id,route,start\nd1,A-B-C,0.5\n", "line 2, column 'start': '0.5' is not a whole number"),
        ("id,route,start\nd1,A-B-C,\n", "has no slots"),
        ("id,route,start,width\nd1,A-B-C,0,4\nTotal,7,0,\n", "totals"),
        ("d1,A-B-C,0,4\n", "needs a header"),
        ("d1,A-B-C,0,4\nid,route,start,width\nd2,B-C,3,2\n", "line 1: a row of data stands above the header"),
        ('id,route,start,note\nd1,A-B-C,0,"big\nd2,B-C,3,x\nd3,A-B,9,"y"\n', "quotation mark left open"),
        ("id,route,start,width\nd1,A-B-C,0,#N/A\n", "not a number"),
    ],
)
def test_a_doubtful_plan_is_refused_with_its_cause(refused, line, text, words):
    assert words in refused("check", *line(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,route,start,width,Weg2\nd,A-B,0,1,A-C-B\n", "'Weg2'"),
        ("id,route,start,width,fibre\nd,A-B,0,1,2\n", "'fibre'"),
        ("id,route,start,km\nd,A-B,0,80\n", "counted as 1 slot"),
        ("id,src,dst,start,width\nd,A,C,0,1\n", "read as a single hop"),
        ("id,route,slots\nd,A-B,0-3\n", "read as inclusive"),
        ("id,route,start,width\nd,A-B,0,1\ne,a-B,0,1\n", "whether 'A' and 'a' are two nodes"),
        ("id,route,start,width\nd,A->B-C,0,1\ne,B-C,0,1\n", "whether 'B-C' is one node"),
        ("id,route,start,status\nd,A-B,0,ok\ne,A-B,0,failed\n", "marked as blocked"),
    ],
)
def test_what_is_assumed_or_unread_is_said(judged, saved, text, words):
    assert words in judged(saved("p.csv", text))["notes"]


@pytest.mark.parametrize(
    ("column", "cell", "size"),
    [
        ("Width (slots)", "4", (4, None)),
        ("Traffic (Gb/s)", "37.5", (None, Fraction(75, 2))),
        ("Bandwidth (Mbps)", "2500", (None, Fraction(5, 2))),
        ("rate", "400G", (None, 400)),
        ("rate", "7", (7, None)),
    ],
)
def test_sizes_keep_their_units(cli, saved, column, cell, size):
    path = saved("d.csv", f"from,to,{column}\nNantes,Orléans,{cell}\n")
    [demand] = slotproof.read_instance(path, network="links.csv", unit="slots").demands
    assert (demand.width, demand.gbps) == size


@pytest.mark.parametrize("column", ["Größe", "Capacity", "demand"])
def test_a_column_that_may_be_the_size_is_not_passed_over(refused, saved, column):
    path = saved("d.csv", f"from,to,{column}\nNantes,Orléans,40\n")
    assert f"--column width='{column}'" in refused("solve", path, *NETWORK)


def test_links(saved):
    saved("l.csv", "from,to,Length (m),slots,unusable\nA,B,1500,10,2-3\nB,A,1500,10,2-3\nB,C,80,8,\n")
    instance = slotproof.read_instance(
        saved("d.csv", "from,to,width\nA,C,1\n"), network=saved("x", "").with_name("l.csv")
    )
    assert instance.capacity == 10
    assert [(link.km * 1000, link.unusable) for link in instance.links] == [
        (1500, ((2, 4),)),
        (80, ((8, 10),)),
    ]


def test_a_matrix(cli, saved):
    instance = slotproof.read_instance("matrix.csv", network="links.csv")
    rates = {demand.id: demand.gbps for demand in instance.demands}
    assert (len(rates), rates["Le Mans->Orléans"], instance.caveats) == (7, Fraction(75, 2), ())
    saved("m.csv", ",Nantes,Orléans,Remarks\nNantes,,3,new\nOrléans,3,,\n")
    assert [d.width for d in slotproof.read_instance("m.csv", network="links.csv").demands] == [3, 3]
    assert len(slotproof.read_instance("m.csv", network="links.csv", duplex=True).demands) == 1


def test_a_row_of_totals_is_no_modulation(refused, saved):
    table = saved("m.csv", "name,reach,gbps_per_slot\nfar,2000 km,25\nnear,500 km,50\nTotal,2500,75\n")
    assert "totals" in refused("solve", "matrix.csv", *NETWORK, "--modulations", table)


def test_what_a_table_of_modulations_leaves_unread_is_said(cli, saved):
    table = saved("m.csv", "name,reach,gbps_per_slot,margin\nfar,2000 km,25,3\n")
    assert (
        "'margin'" in slotproof.read_instance("matrix.csv", network="links.csv", modulations=table).caveats[0]
    )


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ('Plan of May\n\nid,route,start,note\nd1,A-B-C,0,"two\nlines"\n\nd2,B-C,3,\n', 7),
        ("id,from,to,start\r\nd1,A,B,0\r\nd1,B,C,0\r\nd2,B,C,3\r\n", 4),
        ("link,0,1,2,3,4\nA-B,d1,d1,d1,d1,\nB-C,d1,d1,d1,d1+d2,d2\n", 3),
    ],
)
def test_annotations_point_at_the_row(cli, line, text, number):
    output = cli("check", *line(text), "--annotations").stderr
    assert re.findall(r"::error file=[^,]*mine.csv,line=(\d+),title=slotproof overlap", output) == [
        str(number)
    ]


def test_modulations_need_no_names(checked, saved):
    table = saved("modulations.csv", "maximum_length,spectral_efficiency\n150,4\n2000,2\n")
    demands = "id,source,target,gbps\nd,A,C,100\n"
    found = [
        checked(f"id,path,first_slot,width\nd,{route},0,2\n", demands, modulations=table, slot_ghz=12.5).rules
        for route in ("A-C", "A-B-C")
    ]
    assert found == ["", "width"]
