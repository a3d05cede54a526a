"""Conventions, the flags that overrule them, and bad logs, on our own examples."""

import csv
import json
import shutil
from pathlib import Path

import networkx
import pytest
import xlsxwriter

import slotproof
from slotproof.formats.common import limits
from slotproof.formats.rows import delimited
from tests.conftest import ROOT

XLRON = ("xlron.csv", "--network", "square.node-link.json", "--allow-blocked")
GYM = ("gym.csv", "--network", "square.txt", "--allow-blocked")
FLEX = ("flex-net-sim.csv", "--network", "square.flex-net-sim.json", "--allow-blocked")
FUSION = ("fusion.csv", "--network", "square.txt", "--allow-blocked")
XLRON_HEADER = "source,dest,arrival_time,departure_time,slot_indices,returns,path_links,required_slots"


@pytest.fixture(autouse=True)
def _examples(cli, tmp_path):
    shutil.copytree(ROOT / "examples/simulators", tmp_path, dirs_exist_ok=True)


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def add_column(name, header, *values):
    lines = Path(name).read_text().splitlines()
    cells = [header, *values, *[""] * len(lines)]
    Path(name).write_text("".join(f"{line},{cell}\n" for line, cell in zip(lines, cells, strict=False)))


@pytest.mark.parametrize(
    ("arguments", "title"),
    [(XLRON, "XLRON"), (GYM, "optical-rl-gym"), (FLEX, "Flex Net Sim"), (FUSION, "FUSION")],
)
def test_each_is_recognised_and_named(judged, arguments, title):
    found = judged(*arguments, "--strict")
    assert (found["valid"], found["blocking"]["blocked"]) == (True, 1)
    assert f"a log of {title}" in found["remarks"][-1]
    assert judged(*arguments[:-1])["rules"] == ["missing"]


@pytest.mark.parametrize(
    ("arguments", "rules"),
    [
        ((*XLRON, "--duplex"), ["overlap"]),
        ((*XLRON, "--padding", 2), ["overlap"]),
        ((*XLRON, "--guard", 1), []),
        ((*XLRON, "--guard", 2), ["guard"]),
        ((*XLRON, "--capacity", 6), ["range"]),
        ((*XLRON, "--modulations", "modulations.csv"), []),
        ((*XLRON, "--modulations", "modulations.csv", "--slot-ghz", 6.25), ["width"]),
        ((*GYM, "--modulations", "modulations.csv"), []),
        ((*GYM, "--modulations", "modulations.csv", "--padding", 2), ["width"]),
        ((*GYM, "--first-slot", 1), ["range"]),
        ((*FLEX, "--duplex"), ["overlap"]),
        ((*FUSION, "--end", "inclusive"), ["overlap"]),
        ((*FUSION, "--padding", 0), ["overlap"]),
        ((*FUSION, "--padding", 0, "--end", "exclusive"), []),
        ((*FUSION, "--modulations", "rates.json"), []),
    ],
)
def test_flags_overrule_conventions(judged, arguments, rules):
    assert judged(*arguments)["rules"] == rules


def test_no_duplex(judged):
    edit("gym.csv", "16QAM,3,5", "16QAM,3,2")
    assert judged(*GYM)["rules"] == judged("gym.csv", "--allow-blocked")["rules"] == ["overlap"]
    assert judged(*GYM, "--no-duplex")["valid"]


def test_xlron_on_an_undirected_topology_holds_both_directions(judged, saved):
    log = saved("log.csv", f"{XLRON_HEADER}\n1,3,1,5,0,0,1010,2\n2,4,2,5,2,0,1100,2\n3,4,3,5,0,0,1,2\n")
    found = judged(log, "--network", "square.txt", "--first-node", 1)
    assert {tuple(violation["demands"]) for violation in found["violations"]} == {("0", "1")}
    assert judged(log, "--network", "square.txt", "--first-node", 1, "--no-duplex")["valid"]


def test_a_blocked_request_gets_only_the_formats_of_its_rate(judged):
    flags = ("--modulations", "rates.json", "--explain-blocking", "--capacity")
    [room] = judged(*FUSION, *flags, 13)["blocking"]["had_room"]
    assert (room["route"], room["width"]) == (["1", "4", "3"], 9)
    edit("rates.json", "1700", "1500")
    assert judged(*FUSION, *flags, 13)["blocking"]["had_room"] == []


def test_other_headers_and_a_workbook(judged):
    with xlsxwriter.Workbook("log.xlsx") as book, Path("gym.csv").open() as file:
        sheet = book.add_worksheet()
        for number, cells in enumerate(csv.reader(file)):
            sheet.write_row(number, 0, cells)
    assert "optical-rl-gym" in judged("log.xlsx", *GYM[1:])["remarks"][-1]
    edit("gym.csv", "service_id", "number")
    edit("gym.csv", "initial_slot", "from_slot")
    assert judged(*GYM, "--simulator", "optical-rl-gym", "--column", "initial_slot=from_slot")["valid"]


def test_columns_that_are_not_modelled(cli, judged):
    add_column("fusion.csv", "Weg2", "x")
    assert "Weg2" in judged(*FUSION)["notes"]
    assert cli("check", *FUSION, "--strict").exit_code == 3
    add_column("fusion.csv", "backup_path", "", "3-4-1-2")
    assert "backup_path" in json.loads(cli("check", *FUSION, "--json").stdout)["undecided"][0]


def test_a_groomed_request_is_no_clash(cli):
    edit("fusion.csv", "[10],[13]", "[5],[10]")
    assert cli("check", *FUSION).exit_code == 1
    add_column("fusion.csv", "was_groomed", "False", "True")
    assert cli("check", *FUSION).exit_code == 3


def test_a_log_converts_to_our_own_plan(cli):
    assert cli("convert", *GYM[:1], "plan.json", *GYM[1:3]).exit_code == 0
    assert slotproof.read_plan("plan.json").lightpaths == slotproof.read_plan("gym.csv").lightpaths


@pytest.mark.parametrize(
    ("arguments", "old", "new", "words"),
    [
        (XLRON[:1], "", "", "--network"),
        (XLRON, "0,0,2,100", "0,0,4,100", "line 2: there is no node '4'"),
        (XLRON, "0.0,10010000", "0.0,1.001e+07", "Keep path_links as text"),
        (XLRON, "0.0,10010000", "0.0,100100000", "9 digits"),
        (XLRON, "returns", "outcome", "no returns"),
        (GYM, "0,1,3,0.25", "0,1,9,0.25", "line 2: no link touches node '9'"),
        (GYM, "2,0,True\n", "2", "line 5: the row has 9 cells"),
        (GYM, "0.75,8.5", ",8.5", "line 3: a time is missing"),
        ((*GYM, "--duplex", "--no-duplex"), "", "", "contradict"),
        ((FLEX[0], *GYM[1:]), "", "", "own network file"),
        (FLEX, "event.DEPARTURE", "2", "line 5: '2' is no type of event"),
        (FUSION, "[10],[13]", '[10],"[13, 15]"', "line 3: its lists differ"),
        ((*FUSION, "--modulations", "rates.json"), "7.75,200", "7.75,400", "no rate of 400"),
        ((*FUSION, "--modulations", "rates.json", "--modulation-set", "X"), "", "", "one of: DEFAULT"),
    ],
)
def test_bad_logs_are_refused(refused, arguments, old, new, words):
    edit(arguments[0], old, new)
    assert words in refused("check", *arguments)


@pytest.mark.parametrize(("width", "code"), [(3, 0), (2, 1)])
def test_for_other_plans_a_table_by_rate_lists_transceivers(cli, saved, width, code):
    rates = saved("by_rate.json", {"100": {"QPSK": {"slots": 3, "reach": 900}}})
    plan = saved("plan.csv", f"id,route,first_slot,width,gbps\na,1-2,0,{width},100\n")
    assert cli("check", plan, "--network", "square.txt", "--modulations", rates).exit_code == code


def test_the_limit_on_rows(refused, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 4)
    assert "limit of 4 rows" in refused("check", *FLEX)


def test_a_log_read_in_pieces_is_the_same(monkeypatch, saved):
    with Path("gym.csv").open() as file:
        lines = saved("log.jsonl", "".join(json.dumps(row) + "\n" for row in csv.DictReader(file)))
    whole = slotproof.read_plan("gym.csv")
    monkeypatch.setattr(delimited, "PIECE", 10)
    monkeypatch.setattr(delimited, "LARGE", 10)
    assert (
        slotproof.read_plan("gym.csv").lightpaths == slotproof.read_plan(lines).lightpaths == whole.lightpaths
    )
    assert [path.line for path in slotproof.read_plan(lines).lightpaths] == [1, 2, 4]


def test_xlron_counts_self_loops_and_nodes_without_links(judged, saved):
    edges = [{"source": a, "target": b} for a, b in ((3, 4), (1, 1), (1, 3))]
    graph = saved("g.json", {"multigraph": False, "nodes": [{"id": n} for n in range(1, 5)], "links": edges})
    log = saved("log.csv", f"{XLRON_HEADER}\n0,2,1,5,0,0,010,2\n0,3,2,5,2,0,011,2\n")
    found = judged(log, "--network", graph)
    assert found["rules"] == ["overlap"]
    assert "in slot 2 on link 1 -> 3" in found["violations"][0]["message"]


def test_columns_are_named_for_the_log_and_for_its_topology(judged):
    edit("xlron.csv", "slot_indices", "lowest")
    edit("square.node-link.json", '"distance"', '"weight"')
    named = ("--column", "slot_indices=lowest", "--column", "km=weight")
    assert judged(*XLRON, *named, "--modulations", "modulations.csv", "--strict")["valid"]


def test_a_column_named_as_a_constraint_is_not_lost(cli):
    add_column("gym.csv", "Weg2", "1-4-3")
    assert cli("check", *GYM, "--column", "backup_path=Weg2").exit_code == 3
    assert cli("check", *GYM, "--column", "ignore=Weg2", "--strict").exit_code == 0


@pytest.mark.parametrize(("second", "rules"), [("'1', '2', '3'", ["overlap"]), ("'1', '4', '3'", [])])
def test_fusions_orchestrator_gives_each_block_its_path(judged, second, rules):
    edit("fusion.csv", "['1', '2', '3']", f"[['1', '2', '3'], [{second}]]")
    edit("fusion.csv", "[10],[13]", "[5],[8]")
    assert judged(*FUSION)["rules"] == rules


def test_fusion_without_guard_slots_is_pointed_out(judged):
    edit("fusion.csv", '"[5, 10]"', '"[0, 5]"')
    assert "--padding 0" in judged(*FUSION)["remarks"][0]
    assert judged(*FUSION, "--padding", 0)["valid"]


@pytest.mark.parametrize(("name", "rules"), [("QPSK", []), ("16QAM", ["reach"])])
def test_the_gyms_early_dictionary_of_a_format(judged, name, rules):
    edit("gym.csv", "QPSK", f"\"{{'modulation': '{name}', 'capacity': 25.0, 'maximum_length': 2000}}\"")
    assert judged(*GYM, "--modulations", "modulations.csv")["rules"] == rules


def test_flex_net_sims_slots_as_ranges(refused):
    usual = slotproof.read_plan(FLEX[0], network=FLEX[2])
    edit(FLEX[0], "[0, 1, 2, 3]", "range(0, 4)")
    assert slotproof.read_plan(FLEX[0], network=FLEX[2]) == usual
    edit(FLEX[0], "range(0, 4)", "range(0, 4000000000)")
    assert "line 2: it is past the limit of 131,072 slots" in refused("check", *FLEX)


def test_a_table_of_another_program_is_not_taken_for_a_log(judged, saved):
    header = "service_id,arrival_time,holding_time,path,initial_slot,width"
    assert judged(saved("own.csv", f"{header}\n0,0,5,1-2,0,2\n1,1,5,2-1,0,2\n"))["valid"]


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (GYM, "arrival_time"),
        (GYM, "holding_time"),
        (GYM, "node_list"),
        (XLRON, "path_links"),
        (XLRON, "slot_indices"),
        (FLEX, "slots"),
        (FLEX, "id_connection"),
        (FUSION, "depart"),
        (FUSION, "start_slot_list"),
    ],
)
def test_a_dump_that_lacks_a_field_is_refused_and_not_read_as_a_table(refused, arguments, field):
    edit(arguments[0], field, "Weg2")
    assert f"the log has no {field.replace('node_list', 'path')}" in refused("check", *arguments)


def test_the_gym_is_known_without_ids_and_fates(judged):
    edit("gym.csv", "service_id", "index")
    edit("gym.csv", "accepted", "note")
    found = judged(*GYM)
    assert (found["valid"], "optical-rl-gym" in found["remarks"][-1]) == (True, True)


@pytest.mark.parametrize("route", ["1_2_3", "[(1, 2), (2, 3)]"])
def test_other_forms_of_a_route(judged, route):
    edit("gym.csv", "['1', '2', '3']", route)
    assert judged(*GYM)["valid"]


def test_a_departure_beside_a_holding_time_must_agree_with_it(judged, refused):
    add_column("gym.csv", "release_time", "4.5000001", "9.2", "7.75", "8.25")
    assert judged(*GYM)["valid"]
    edit("gym.csv", "4.5000001", "6.5")
    assert "line 2: the departure is not the arrival plus" in refused("check", *GYM)


@pytest.mark.parametrize(
    ("freed", "rules"),
    [
        ('"[0, 2]","[[0, 1, 2, 3], [0, 1, 2, 3]]"', []),
        (',"range(0, 4)"', []),
        ("[0],", ["lifetime"]),
        (",[[9]]", ["lifetime"]),
    ],
)
def test_a_departure_frees_what_its_connection_holds(judged, freed, rules):
    edit("flex-net-sim.csv", "4.25,0,,,,,,", f"4.25,0,,,,,{freed}")
    assert judged(*FLEX)["rules"] == rules


@pytest.mark.parametrize("arguments", [XLRON, GYM, FLEX, FUSION])
def test_a_limit_that_a_dump_adds_is_a_known_constraint(cli, arguments):
    add_column(arguments[0], "max_latency_ms", 5)
    result = cli("check", *arguments)
    assert (result.exit_code, "limits the latency" in result.stdout) == (3, True)


@pytest.mark.parametrize("arguments", [GYM, FLEX, FUSION])
def test_rows_of_units_and_totals_are_named(refused, arguments):
    header, *lines = Path(arguments[0]).read_text().splitlines()
    others = header.count(",")
    Path(arguments[0]).write_text("\n".join([header, "-" + ",s" * others, *lines, ""]))
    assert "line 2: the row has no number, and looks like one of units" in refused("check", *arguments)
    Path(arguments[0]).write_text("\n".join([header, *lines, "Total" + ",99" * others, ""]))
    assert "a row of totals" in refused("check", *arguments)


@pytest.mark.parametrize("preamble", ["# setting {}\n", "option_{}: on, off\n"])
def test_a_log_below_a_long_preamble(judged, preamble):
    log = Path("gym.csv")
    log.write_text("".join(map(preamble.format, range(500))) + log.read_text())
    assert "optical-rl-gym" in judged(*GYM)["remarks"][-1]


@pytest.mark.parametrize("ids", [[0, 1, 3, 2], [7, 3, 12, 5], ["b", "a", "d", "c"]])
def test_xlron_counts_nodes_in_the_order_of_the_file(saved, ids):
    graph = networkx.Graph()
    graph.add_nodes_from(ids)
    graph.add_edges_from(zip(ids, [*ids[1:], ids[0]], strict=True))
    edges, rows = sorted(graph.edges), []
    for first, second in ((0, 1), (1, 2), (2, 3), (0, 3)):
        bits = "".join(str(int({*edge} == {ids[first], ids[second]})) for edge in edges)
        rows.append(f"{first},{second},{len(rows) + 1},9,0,0,{bits},2\n")
    links = [{"source": a, "target": b} for a, b in edges]
    network = saved("g.json", {"multigraph": False, "nodes": [{"id": n} for n in ids], "links": links})
    assert slotproof.check(
        slotproof.read_plan(saved("log.csv", f"{XLRON_HEADER}\n" + "".join(rows)), network=network)
    )


@pytest.mark.parametrize("again", ["1\t2\t9000", "2\t1\t9000"])
def test_fusion_keeps_the_first_of_two_lengths(judged, saved, again):
    edges = Path("square.txt").read_text().splitlines()[-4:]
    network = saved("net.txt", "\n".join([*(edge.replace(" ", "\t") for edge in edges), again, ""]))
    found = judged("fusion.csv", "--network", network, "--allow-blocked", "--modulations", "rates.json")
    assert (found["valid"], "the first counts" in " ".join(found["remarks"])) == (True, True)


@pytest.mark.parametrize(("x", "y", "rules"), [(10, 70, ["reach"]), (70, 10, [])])
def test_the_gym_takes_longitude_for_latitude(judged, saved, x, y, rules):
    """10 degrees along a parallel are 380 km at 70 degrees north, and 1,095 km at 10."""
    second = (x + 10, y) if x == 10 else (x, y + 10)
    nodes = "".join(
        f'<node id="{name}"><coordinates><x>{a}</x><y>{b}</y></coordinates></node>'
        for name, (a, b) in (("P", (x, y)), ("Q", second))
    )
    network = saved(
        "net.xml",
        f'<network xmlns="http://sndlib.zib.de/network"><networkStructure>'
        '<nodes coordinatesType="geographical">'
        f'{nodes}</nodes><links><link id="L"><source>P</source><target>Q</target></link></links>'
        "</networkStructure></network>",
    )
    header = (
        "service_id,source_id,destination_id,arrival_time,holding_time,bit_rate,path,modulation,initial_slot"
    )
    log = saved("log.csv", f"{header},number_slots\n0,0,1,1,5,100,P-Q,16QAM,0,3\n")
    found = judged(log, "--network", network, "--modulations", "modulations.csv")
    assert (found["rules"], "longitude" in " ".join(found["remarks"])) == (rules, True)


def test_a_flag_that_does_not_apply_is_refused(refused):
    assert "--end does not apply" in refused("check", *GYM, "--end", "exclusive")
    edit("gym.csv", "bit_rate", "Rate (Tb/s)")
    assert "is in Tb/s" in refused("check", *GYM, "--column", "bit_rate=Rate (Tb/s)")
