"""Each guess is stated, its other readings are tried, and --strict stands by nothing that hangs on one."""

import pytest
from attrs import evolve

import slotproof
from slotproof.judge import other_readings

LINE = "source,target\nP,Q\nQ,R\n"
ROWS = "id,route,first_slot,width\n"
OPPOSED = ROWS + "u,P-Q,0,3\nv,Q-P,0,3\n"
GRAPH = {
    "directed": True,
    "nodes": [{"id": "A"}, {"id": "B"}],
    "edges": [{"source": "A", "target": "B"}],
    "graph": {"demands": {"A": {"B": 100}}},
}


def on_graph(width):
    return {"lightpaths": [{"demand": "A->B", "route": ["A", "B"], "start": 0, "width": width}]}


def changes(found):
    """For each assumption, by the flag that settles it, whether another reading changes the verdict."""
    return {assumed["flag"].split()[-1]: assumed["changes_verdict"] for assumed in found["assumptions"]}


@pytest.mark.parametrize(("width", "code", "decisive"), [(2, 0, True), (1, 1, True), (100, 0, False)])
def test_a_readers_guess_is_weighed_by_reading_the_files_again(answer, width, code, decisive):
    found = answer("check g.json p.json", g_json=GRAPH, p_json=on_graph(width))
    assert (found["exit"], changes(found)) == (code, {"--unit": decisive, "--modulations": False})
    unit = found["assumptions"][0]
    assert (unit["read_as"], unit["other_readings"], unit["place"]) == ("Gb/s", ["slots", "Mb/s"], "g.json")
    assert (unit["message"] in found["remarks"]) == decisive
    assert ("Another reading changes the verdict" in unit["message"]) == decisive

    strict = answer("check g.json p.json --strict")
    assert strict["exit"] == (3 if decisive else code)
    assert (strict["valid"], strict["violations"]) == (not decisive, [])
    assert strict["undecided"] == [unit["message"]] * decisive
    assert any("the plan is invalid" in remark for remark in strict["remarks"]) == (code == 1)

    settled = answer("check g.json p.json --strict --unit gbps")
    assert (settled["exit"], changes(settled)) == (code, {"--modulations": False})


def test_a_gate_that_hangs_on_a_guess_is_undecided_too(answer):
    plan = {"lightpaths": [{"demand": "A->B", "route": ["A", "B"], "start": 0}]}
    assert answer("check g.json p.json --max-span 1", g_json=GRAPH, p_json=plan)["exit"] == 1
    assert answer("check g.json p.json --max-span 1 --strict")["exit"] == 3
    assert answer("check g.json p.json --max-span 100 --strict")["exit"] == 0


def test_a_large_plan_is_read_again_only_under_strict(answer, monkeypatch):
    monkeypatch.setattr(other_readings, "MOST_TRIED_UNASKED", 0)
    found = answer("check g.json p.json", g_json=GRAPH, p_json=on_graph(100))
    assert (found["exit"], changes(found)["--unit"]) == (0, None)
    assert "is not known" in found["assumptions"][0]["message"]
    strict = answer("check g.json p.json --strict")
    assert (strict["exit"], changes(strict)["--unit"]) == (0, False)
    monkeypatch.setattr(other_readings, "MOST_TRIED_UNASKED", 1)
    assert changes(answer("check g.json p.json"))["--unit"] is False


def test_an_instance_that_a_program_has_changed_is_not_taken_for_its_file(saved):
    instance, plan = slotproof.read_instance(saved("g.json", GRAPH)), saved("p.json", on_graph(100))
    assert slotproof.check(instance, plan, strict=True)
    verdict = slotproof.check(evolve(instance, guard=1), plan, strict=True)
    assert (verdict.in_doubt, verdict.assumptions[0].changes_verdict) == (True, None)


def test_strict_holds_from_the_reading_on(saved):
    instance = slotproof.read_instance(saved("g.json", GRAPH), strict=True)
    assert slotproof.check(instance, saved("p.json", on_graph(2))).in_doubt


def test_solve_and_bound_state_what_check_does(answer):
    solved = answer("solve g.json -o p.json", g_json=GRAPH)
    stated = [
        changes(found).keys() for found in (solved, answer("check g.json p.json"), answer("bound g.json"))
    ]
    assert stated == [{"--unit", "--modulations"}] * 3
    assert "50 Gb/s" in solved["assumptions"][1]["read_as"]
    assert answer("solve g.json --strict")["status"] == "undecided"
    assert answer("solve g.json --strict --unit gbps")["status"] == "optimal"


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_a_proof_that_nothing_fits_may_hang_on_a_guess(answer, command):
    found = answer(f"{command} g.json --capacity 1", g_json=GRAPH)
    assert (found["exit"], changes(found)["--unit"]) == (1, True)
    assert answer(f"{command} g.json --capacity 1 --strict")["exit"] == 3
    assert answer(f"{command} g.json --capacity 1 --strict --unit gbps")["exit"] == 1


@pytest.mark.parametrize(
    ("plan", "flags", "code", "stated"),
    [
        (OPPOSED, "", 0, {"--no-duplex": True}),
        (OPPOSED, "--strict", 3, {"--no-duplex": True}),
        (OPPOSED, "--strict --no-duplex", 0, {}),
        (OPPOSED, "--strict --duplex", 1, {}),
        (ROWS + "u,P-Q,0,3\nv,Q-P,3,3\n", "--strict", 0, {"--no-duplex": False}),
        (OPPOSED + "w,P-Q,0,1\n", "--strict", 1, {"--no-duplex": False}),
    ],
)
def test_the_directions_of_an_undirected_topology(answer, plan, flags, code, stated):
    found = answer(f"check p.csv --network l.csv {flags}", p_csv=plan, l_csv=LINE)
    assert (found["exit"], changes(found)) == (code, stated)


def test_solve_says_that_its_plan_needs_two_fibres(answer):
    found = answer("solve d.csv --network l.csv", d_csv="source,target,slots\nP,Q,3\nQ,P,3\n", l_csv=LINE)
    assert (found["span"], "with --duplex the plan is invalid" in found["remarks"][0]) == (3, True)
    assert changes(answer("bound d.csv --network l.csv")) == {"--no-duplex": False}


@pytest.mark.parametrize(
    ("km", "more", "flags", "code", "stated"),
    [
        (101, {}, "", 0, {"reach": True}),
        (101, {}, "--strict", 3, {"reach": True}),
        (101, {}, "--strict --ignore reach", 0, {}),
        (101, {"max_km": 200}, "--strict", 0, {}),
        (100, {}, "--strict", 0, {"reach": False}),
    ],
)
def test_a_demand_in_slots_that_no_modulation_reaches(answer, km, more, flags, code, stated):
    instance = {
        "links": [{"source": "A", "target": "B", "km": km}],
        "demands": [{"id": "A->B", "source": "A", "target": "B", "width": 2, **more}],
        "modulations": [{"name": f"m{reach}", "reach_km": reach, "gbps_per_slot": 50} for reach in (10, 100)],
    }
    for command in ("check i.json p.json", "solve i.json"):
        found = answer(f"{command} {flags}", i_json=instance, p_json=on_graph(2))
        assert (found["exit"], changes(found)) == (code, stated)
    assert changes(answer(f"bound i.json {flags}")) == dict.fromkeys(stated, False)


@pytest.mark.parametrize(
    ("bands", "second_start", "given", "stated"),
    [
        ("CL", 0, "i.json p.json", {"band": True}),
        ("CL", 2, "i.json p.json", {"band": False}),
        ("CC", 2, "i.json p.json", {}),
        ("CL", 0, "i.json p.json --ignore band", {}),
        ("CL", 0, "p.json", {}),
        ("CL", 0, "p.json --capacity 4", {"band": True}),
        ("Cc", 0, "p.json", {"band": True}),
    ],
)
def test_bands_that_only_the_plan_names(answer, bands, second_start, given, stated):
    demands = [{"id": name, "source": "A", "target": "B", "width": 2} for name in "xy"]
    paths = [
        {"demand": name, "route": ["A", "B"], "start": start, "width": 2, "band": band}
        for name, start, band in zip("xy", (0, second_start), bands, strict=True)
    ]
    instance = {"links": [{"source": "A", "target": "B"}], "demands": demands}
    found = answer(f"check {given}", i_json=instance, p_json={"lightpaths": paths})
    assert (found["exit"], changes(found)) == (0, stated)
    assert answer(f"check {given} --strict")["exit"] == (3 if True in stated.values() else 0)


@pytest.mark.parametrize(
    ("rows", "flags", "stated"),
    [
        ("u,Paris>Lyon,0,2\nv,Paris>lyon,1,2\n", "", {"case": True}),
        ("u,Le Mans>Lyon,0,2\nv,LeMans>Lyon,1,2\n", "", {"case": True}),
        ("u,Paris>Lyon,0,2\nv,Paris>lyon,2,2\n", "", {"case": False}),
        ("u,Paris>Lyon,0,2\nv,Paris>lyon,1,2\n", "--ignore case", {}),
        ("u,Paris>Lyon,0,2\nv,Paris>Nice,1,2\n", "", {}),
    ],
)
def test_a_node_in_two_spellings_may_hide_a_clash(answer, rows, flags, stated):
    found = answer(f"check p.csv {flags}", p_csv=ROWS + rows)
    assert (found["exit"], changes(found)) == (0, stated)


def test_two_spellings_that_a_link_joins_are_two_nodes(answer):
    files = {"d_csv": "id,source,target,width\nd,a,B,1\n", "l_csv": "source,target\na,A\nA,B\n"}
    assert changes(answer("solve d.csv --network l.csv --no-duplex", **files)) == {}
    links = "source,target\na,C\nA,B\nB,C\n"
    assert "case" in changes(answer("bound d.csv --network l.csv", l_csv=links))
