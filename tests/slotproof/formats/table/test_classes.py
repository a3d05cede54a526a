"""What is not modelled, in columns, sheets and settings; and the hint about directions."""

import random

import pytest
import xlsxwriter
from attrs import evolve

import slotproof
from slotproof import Instance, Lightpath, Link, Modulation, Plan
from slotproof.formats.rows.columns import COLUMNS

ROW = "id,path,first_slot,width"


@pytest.mark.parametrize(
    ("column", "cell", "plain", "strict", "listed"),
    [
        ("cost", "12", "", "", False),
        ("colour", "red", "", "", False),
        ("OSNR (dB)", "21.5", "", "", True),
        ("zone", "north", "", "undecided", True),
        ("Max Latency (ms)", "5", "undecided", "undecided", True),
        ("max_latency", "", "", "", False),
        ("max_hops", "1", "undecided", "undecided", True),
        ("max_hops", "2", "", "", False),
        ("xt_threshold", "-30", "undecided", "undecided", True),
        ("guard_band", "wide", "undecided", "undecided", True),
        ("regenerators", "B", "", "", True),
    ],
)
def test_each_column_has_a_class(checked, column, cell, plain, strict, listed):
    plan = f"{ROW},{column}\nd,A-B-C,0,2,{cell}\n"
    assert (checked(plan).rules, checked(plan, strict=True).rules) == (plain, strict)
    assert (repr(column) in checked(plan).words) == listed
    assert checked(plan, strict=True, ignore=column).rules == ""


@pytest.mark.parametrize(
    ("sites", "rules"), [(("B", "B"), ""), (("B", "yes"), "undecided"), (("B", "0"), "reach")]
)
@pytest.mark.parametrize("ids", [("d", "e"), ("x", "y")], ids=["by id", "by ends"])
def test_a_regenerator_excuses_only_its_own_row(checked, sites, ids, rules):
    plan = f"{ROW},regenerators\n{ids[0]},A-B-C,0,4,{sites[0]}\n{ids[1]},A-B-C,4,4,{sites[1]}\n"
    demands = "id,source,target,gbps\nd,A,C,100\ne,A,C,100\n"
    demands = demands if ids[0] == "d" else "source,target,gbps\nA,C,100\nA,C,100\n"
    assert checked(plan, demands, modulations=[Modulation("QPSK", 150, 25)]).rules == rules


def test_a_limit_in_the_demands_leaves_violations_standing(checked):
    demands = "id,source,target,width,latency\nd,A,B,2,5\n"
    assert checked(f"{ROW}\nd,A-B,0,2\n", demands).rules == "undecided"
    assert checked(f"{ROW}\nd,A-B,0,1\n", demands).rules == "width"


@pytest.mark.parametrize("kind", COLUMNS)
def test_no_name_stands_for_two_columns(kind):
    names = [name for names in COLUMNS[kind].values() for name in set(names)]
    assert len(names) == len(set(names))


@pytest.mark.parametrize(
    ("sheets", "plain", "strict"),
    [
        ({"Notes": [["by hand"]]}, "valid", "valid"),
        ({"Zones": [["north"]]}, "valid", "undecided"),
        ({"Sites": [["site", "max latency"], ["A", 4]]}, "undecided", "undecided"),
        ({"Rules": [["setting", "value"], ["Guard Band", 1]]}, "invalid", "invalid"),
        ({"Rules": [["setting", "value"], ["zone", "north"]]}, "valid", "undecided"),
        ({"Rules": [["setting", "value"], ["max_hops", 3]]}, "undecided", "undecided"),
        ({"Bands": [["name", "start", "slots"], ["C", 0, 3]]}, "invalid", "invalid"),
        ({"Groups": [["group", "demand"], ["g", "d"], ["g", "e"]]}, "invalid", "invalid"),
    ],
)
def test_the_other_sheets_of_a_plan(tmp_path, sheets, plain, strict):
    plan = [ROW.split(","), ["d", "A-B", 0, 2], ["e", "A-B", 2, 2]]
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        for name, rows in {"plan": plan, **sheets}.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    verdicts = [slotproof.check(path, strict=flag) for flag in (False, True)]
    found = ["undecided" if v.in_doubt else "valid" if v.valid else "invalid" for v in verdicts]
    assert found == [plain, strict]


def test_the_hint_is_given_only_for_an_undirected_topology(checked):
    plan = f"{ROW}\nd,A-B,0,2\ne,B-A,1,2\n"
    assert "with --duplex" in checked(plan).words
    assert "--duplex" not in checked(plan, links="source,target\nA,B\nB,A\n").words
    assert checked(plan, duplex=True).rules == "overlap"


def test_the_hint_is_given_just_where_duplex_changes_the_verdict():
    rng, hinted = random.Random(1), set()
    for _ in range(300):
        paths = []
        for number in range(4):
            route, arrives = rng.choice(["AB", "BA", "ABC", "CBA", "CB"]), rng.randrange(5)
            times = {"arrives": arrives, "departs": arrives + rng.randrange(4), "core": rng.randrange(2)}
            paths.append(Lightpath(number, list(route), rng.randrange(5), rng.randint(1, 2), **times))
        demands = [
            slotproof.Demand(p.demand, p.route[0], p.route[-1], 1, arrives=p.arrives, departs=p.departs)
            for p in paths
        ]
        links = [Link("A", "B"), Link("B", "C")]
        instance = Instance(links, demands, cores=2, guard=rng.randrange(2), undirected=True)
        if verdict := slotproof.check(instance, Plan(paths)):
            both_ways = slotproof.check(instance, Plan(evolve(path, duplex=True) for path in paths))
            assert bool(verdict.remarks) == (not both_ways.valid)
            hinted.add(bool(verdict.remarks))
    assert hinted == {False, True}


@pytest.mark.parametrize(
    ("column", "cell", "rules"),
    [
        ("node_disjoint", "yes", "undecided"),
        ("node_disjoint", "no", ""),
        ("alt_path", "A-D-C", "undecided"),
        ("length_limit", "50", "route"),
        ("sla_latency", "5", "undecided"),
        ("symmetric", "true", "undecided"),
        ("must_avoid", "B", "route"),
        ("required_nodes", "D", "route"),
        ("max_path_length_km", "150", "route"),
        ("constraints.via", "D", "route"),
    ],
)
def test_a_constraint_is_known_by_its_other_names(checked, column, cell, rules):
    assert checked(f"{ROW},{column}\nd,A-B-C,0,2,{cell}\n").rules == rules


@pytest.mark.parametrize("column", ["episode", "run_id", "polarization"])
@pytest.mark.parametrize(("second", "rules"), [(1, "overlap"), (2, "undecided")])
def test_a_column_may_set_rows_apart_only_if_its_values_differ(checked, column, second, rules):
    assert checked(f"{ROW},{column}\nd,A-B,0,2,1\ne,A-B,0,2,{second}\n").rules == rules


@pytest.mark.parametrize(("copies", "rules"), [(1, ""), (3, "undecided")])
def test_a_demand_for_several_lightpaths(checked, copies, rules):
    assert checked(f"{ROW}\nd,A-B,0,2\n", f"id,source,target,width,count\nd,A,B,2,{copies}\n").rules == rules


@pytest.mark.parametrize("form", ["table", "node-link", "gml"])
@pytest.mark.parametrize(
    ("name", "value", "plain", "strict"),
    [
        ("status", "up", "", ""),
        ("status", "down", "undecided", "undecided"),
        ("status", "leased", "", "undecided"),
        ("enabled", 0, "undecided", "undecided"),
        ("failed", 0, "", ""),
        ("failed", 1, "undecided", "undecided"),
        ("used_slots", "0-3", "undecided", "undecided"),
        ("num_wavelengths", 1, "undecided", "undecided"),
        ("total_slots", 1, "range", "range"),
    ],
)
def test_what_a_link_says_of_itself(checked, form, name, value, plain, strict):
    nodes, edge = [{"id": "A"}, {"id": "B"}], {"source": "A", "target": "B", name: value}
    links = {
        "table": f"source,target,{name}\nA,B,{value}\n",
        "node-link": {"multigraph": False, "nodes": nodes, "links": [edge]},
        "gml": 'graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] '
        f'edge [ source 0 target 1 {name} "{value}" ] ]',
    }[form]
    found = [checked(f"{ROW}\nd,A-B,0,2\n", links=links, strict=flag).rules for flag in (False, True)]
    assert found == [plain, strict]


def test_requests_without_routes_are_not_taken_for_hops(checked):
    plan, links = "id,source,target,first_slot,width\nd,A,C,0,2\ne,C,A,2,2\n", "source,target\nA,B\nB,C\n"
    with pytest.raises(slotproof.InputError, match="--column route="):
        checked(plan, links=links)
    assert checked(plan.replace("e,C,A", "e,C,B"), links=links).rules == "route"


@pytest.mark.parametrize(("column", "rules"), [("t", "undecided"), ("d", "overlap"), ("source", "overlap")])
def test_one_end_without_the_other_is_not_dropped_in_silence(checked, column, rules):
    found = checked(f"{ROW},{column}\nd,A-B,0,2,1\ne,A-B,0,2,5\n")
    assert (found.rules, repr(column) in found.words) == (rules, True)
