"""MiniMalloc's alignment, empty buffers, gaps and hints."""

import json
from pathlib import Path

import pytest

from slotproof import read_instance
from slotproof.formats.minimalloc.buffers import COLUMNS

# The columns that MiniMalloc's converter knows.
THEIR_COLUMNS = "id buffer buffer_id lower begin start upper end size alignment hint gaps offset"


def test_every_column_has_a_class():
    assert [name for name in [*THEIR_COLUMNS.split(), "Weg2"] if name not in COLUMNS] == ["Weg2"]


@pytest.mark.parametrize(
    ("size", "offset", "rules"), [(4, 4, []), (4, 3, ["alignment"]), (0, 3, ["alignment"])]
)
def test_alignment_is_checked_whichever_file_gives_it(judged, saved, size, offset, rules):
    plan = saved("p.csv", f"id,lower,upper,size,alignment,offset\na,0,5,3,1,0\nb,0,5,{size},4,{offset}\n")
    plain = saved("i.csv", f"id,lower,upper,size\na,0,5,3\nb,0,5,{size}\n")
    aligned = saved("j.csv", f"id,lower,upper,size,alignment\na,0,5,3,1\nb,0,5,{size},4\n")
    for files in ([plan], [plain, plan], [aligned, plan]):
        assert [violation["rule"] for violation in judged(*files)["violations"]] == rules


def test_an_empty_buffer_meets_nothing_but_cannot_stand_for_a_full_one(judged, saved):
    plan = saved("p.csv", "id,lower,upper,size,offset\na,0,5,3,0\nb,1,4,0,1\n")
    assert (judged(plan)["valid"], judged(plan)["span"]) == (True, 3)
    assert not judged(saved("i.csv", "id,lower,upper,size\na,0,5,3\nb,1,4,2\n"), plan)["valid"]


def test_a_solution_keeps_every_row_and_its_alignment(cli, saved):
    given = saved("i.csv", "id,lower,upper,size,alignment,hint\na,0,5,3,8,-1\nb,0,5,4,4,0\nc,1,2,0,1,-1\n")
    assert cli("solve", given, "-o", "out.csv", "--to", "minimalloc", "--strict").exit_code == 0
    rows = ["id,lower,upper,size,alignment,offset", "a,0,5,3,8,0", "b,0,5,4,4,4", "c,1,2,0,1,0"]
    assert Path("out.csv").read_text().splitlines() == rows


@pytest.mark.parametrize(
    ("rows", "flags", "code"),
    [
        ("b,2,4,4,,4", [], 0),
        ("b,2,4,4,,0", [], 3),
        ("b,2,4,4,,0", ["--ignore", "gaps"], 1),
        ("b,2,4,4,,4\nc,2,4,4,,4", [], 1),
        ("b,2,4,4,2-3@0:9,4", [], 3),
        ("b,2,4,4,soon,4", [], 2),
    ],
)
def test_gaps_may_excuse_only_the_overlaps_of_their_buffer(cli, saved, rows, flags, code):
    plan = saved("p.csv", f"id,lower,upper,size,gaps,offset\na,0,9,4,2-4 6-7@0:2,0\n{rows}\n")
    assert cli("check", plan, *flags).exit_code == code


def test_no_bound_stands_beside_gaps_and_they_are_written_back(cli, saved):
    given = saved("i.csv", "id,start,end,size,gaps\na,0,8,4,2-3\nb,2,3,4,\n")
    assert not json.loads(cli("solve", given, "--json").stdout).get("optimal")
    assert not cli("convert", given, "out.csv", "--to", "minimalloc").stderr
    assert Path("out.csv").read_text() == "id,lower,upper,size,gaps\na,0,9,4,2-4\nb,2,4,4,\n"


def test_a_file_of_empty_buffers_gets_no_verdict(refused, saved):
    assert "every buffer has size 0" in refused(
        "check", saved("p.csv", "id,lower,upper,size,offset\na,0,5,0,0\n")
    )


@pytest.mark.parametrize(
    ("upper", "flags", "code"),
    [
        ("upper", [], 0),
        ("upper", ["--end", "inclusive"], 1),
        ("end", [], 1),
        ("end", ["--end", "exclusive"], 0),
    ],
)
def test_the_flag_or_else_the_header_says_whether_a_lifetime_includes_its_end(cli, saved, upper, flags, code):
    plan = saved("p.csv", f"id,start,{upper},size,offset\na,1,4,8,0\nb,4,7,8,4\n")
    assert cli("check", plan, *flags).exit_code == code


TRACE = "id,lower,upper,size\na,0,3,4\nb,2,5,3\nc,3,8,4\nd,5,6,2\ne,1,2,0\n"


def make_large(monkeypatch):
    monkeypatch.setattr("slotproof.formats.minimalloc.models.MOST_HOPS_OVER_FEW_TIMES", 0)


@pytest.mark.parametrize("method", ["auto", "halving", "three-layers", "boxing", "z3"])
def test_a_long_trace_is_solved_as_lifetimes_on_one_link(cli, saved, judged, monkeypatch, method):
    make_large(monkeypatch)
    trace = saved("i.csv", TRACE)
    assert len(read_instance(trace).links) == 1
    solved = json.loads(
        cli("solve", trace, "--method", method, "-o", "p.csv", "--to", "minimalloc", "--json").stdout
    )
    assert solved["lower_bound"] == 7
    assert solved["guarantee"] or solved["optimal"]
    assert not any("dropped" in warning for warning in solved["warnings"])
    monkeypatch.undo()
    on_chain = judged(trace, trace.with_name("p.csv"))
    assert (on_chain["valid"], on_chain["span"]) == (True, solved["span"])


@pytest.mark.parametrize("rows", ["a,0,3,4,0\nb,2,5,3,3", "a,0,2,4,0\nb,2,5,3,0", "a,0,3,4,0"])
def test_a_long_trace_is_held_to_its_lifetimes(cli, saved, monkeypatch, rows):
    make_large(monkeypatch)
    trace = saved("i.csv", "id,lower,upper,size\na,0,3,4\nb,2,5,3\n")
    assert cli("check", trace, saved("p.csv", f"id,lower,upper,size,offset\n{rows}\n")).exit_code == 1


def test_what_was_stored_for_the_chain_of_a_long_trace_still_checks(cli, saved, monkeypatch):
    trace = saved("i.csv", TRACE)
    cli("solve", trace, "-o", "p.json")
    cli("solve", trace, "-o", "p.csv", "--to", "minimalloc")
    make_large(monkeypatch)
    proof = ["--certificate", "p.certificate.json", "--require-optimal"]
    assert cli("check", trace, "p.json", "--require-optimal").exit_code == 0
    assert cli("bound", trace, "--verify", "p.certificate.json").exit_code == 0
    assert cli("solve", trace, "--from", "p.json", "--max-changes", "0").exit_code == 0
    assert not cli("convert", "p.json", "q.csv", "--to", "minimalloc").exit_code
    assert cli("check", trace, "p.csv", *proof).exit_code == 0
    assert cli("check", "p.csv", *proof).exit_code == 0


def test_a_long_trace_is_written_back_as_it_came(cli, saved, monkeypatch):
    make_large(monkeypatch)
    assert "dropped" not in cli("convert", saved("i.csv", TRACE), "out.csv", "--to", "minimalloc").stderr
    assert Path("out.csv").read_text() == TRACE
