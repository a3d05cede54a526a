"""Past a limit, input is refused quickly and clearly. Each case runs under a cap on memory and time."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from slotproof.formats.common import limits
from tests.conftest import ROOT

resource = pytest.importorskip("resource")
HEADER = "id,route,slots\n"


def capped(*arguments, memory=768 * 2**20, seconds=20):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))

    command = [sys.executable, "-m", "slotproof", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, timeout=6 * seconds)


def workbook(change=lambda sheet: [sheet], label="d1"):
    """A small plan, with the XML of its sheet replaced by the pieces that `change` makes of it."""
    plain, changed = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "route", "start"])
        sheet.write_row(1, 0, [label, "A-B", 0])
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            with new.open(name, "w") as member:
                member.writelines(change(old.read(name)) if "sheet1" in name else [old.read(name)])
    return changed.getvalue()


def with_rows(rows, label="d1"):
    return workbook(lambda sheet: [sheet.replace(b"</sheetData>", rows + b"</sheetData>")], label)


def plan(**keys):
    return json.dumps({"lightpaths": [{"demand": "d", "route": ["A", "B"], **keys}]})


def gnpy_response(*labels):
    steps = []
    for node, label in zip(["trx A", "roadm A", "roadm B", "trx B"], labels * 4, strict=False):
        steps += [{"num-unnum-hop": {"node-id": node}}, {"label-hop": [label]}]
    objects = [{"path-route-object": step} for step in steps]
    return json.dumps(
        {"response": [{"response-id": "1", "path-properties": {"path-route-objects": objects}}]}
    )


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
ENTITIES = f'<!DOCTYPE network [<!ENTITY e0 "ha">{LAUGHS}]>'
PAST_A_LIMIT = {
    "deep JSON": (lambda: "[" * 1_000_000, "levels of nesting"),
    "deep JSON in a comment": (
        lambda: '{"lightpaths": [], "meta": ' + "[" * 300 + "]" * 300 + "}",
        "nesting",
    ),
    "many JSON lists": (lambda: "[" + "[]," * limits.MOST_CONTAINERS + "[]]", "objects and lists"),
    "a long integer": (lambda: plan(start=0).replace("0", "9" * 1_000_000), "digits"),
    "a large exponent": (lambda: plan(start=0).replace("0", "1e999999999"), "digits"),
    "a long number in a cell": (lambda: f"id,route,start\nd,A-B,{'9' * 100_000}\n", "digits"),
    "an exponent in a cell": (lambda: "id,route,start\nd,A-B,1e999999999\n", "not a number"),
    "a huge range": (lambda: HEADER + "d,A-B,0-1000000000\n", "slots in a range"),
    "many wide ranges": (lambda: HEADER + f"d,A-B,{'0-1999999 ' * 5000}\n", "listed one by one"),
    "many rows of wide ranges": (
        lambda: HEADER + "".join(f"d{n},A-B,0-999999 1000001-1999999\n" for n in range(1000)),
        "listed one by one",
    ),
    "wide hops": (
        lambda: f"id,link,start,width\nd,A-B,0,{10**30}\nd,B-C,1,{10**30}\n",
        "listed one by one",
    ),
    "wide labels": (lambda: gnpy_response({"N": 0, "M": 10**12}, {"N": 1, "M": 4}), "listed one by one"),
    "many rows": (lambda: HEADER + "\n" * limits.MOST_ROWS + "d,A-B,0\n", "rows"),
    "many columns": (lambda: "a," * 100_000 + HEADER, "columns"),
    "a long cell": (lambda: HEADER + "d," + "A" * 1_000_000 + ",0\n", "characters"),
    "a zip bomb": (lambda: workbook(lambda sheet: [sheet, *[b" " * 2**20] * 40]), "packed size"),
    "a far cell": (lambda: workbook(lambda sheet: [sheet.replace(b'"C2"', b'"XFD1048576"')]), "cells"),
    "a far cell within the limit on cells": (
        lambda: workbook(lambda sheet: [sheet.replace(b'"C2"', b'"AU1048576"')]),
        "for each value",
    ),
    "cells without addresses": (
        lambda: with_rows(
            b"<row>" + b"<c><v>1</v></c>" * 90 + b'</row><row r="999999"><c><v>1</v></c></row>'
        ),
        "for each value",
    ),
    "one long string in many cells": (
        lambda: with_rows(b'<row><c t="s"><v>3</v></c></row>' * 50_000, label="d" * 32_000),
        "once unpacked",
    ),
    "entities in a sheet": (
        lambda: workbook(lambda sheet: [sheet.replace(b"<worksheet", ENTITIES.encode() + b"<worksheet")]),
        "entities",
    ),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_plan_past_a_limit_is_refused(saved, name):
    content, words = PAST_A_LIMIT[name]
    done = capped("check", saved("plan", content()))
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
    assert len(done.stderr) < 500


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{ENTITIES}<network>&e9;</network>", "entities"),
        ('<!DOCTYPE network [<!ENTITY e SYSTEM "other.xml">]><network>&e;</network>', "entities"),
        ("<network><networkStructure>" + "<a>" * 1_000_000, "levels of nesting"),
    ],
    ids=["nested entities", "an external entity", "deep XML"],
)
def test_xml_past_a_limit_is_refused(saved, content, words):
    done = capped("solve", saved("network.xml", content))
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "plan").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    assert f"{limits.MOST_BYTES:,} bytes" in capped("check", tmp_path / "plan").stderr


@pytest.mark.parametrize(
    ("content", "span"),
    [
        (with_rows(b'<row r="1048576"><c r="XFD1048576" s="0"/></row>'), 1),
        (plan(start=10**30, width=10**30), 2 * 10**30),
        ("id,route,first_slot,last_slot\nd,A-B,0,1000000000\n", 1_000_000_001),
        (f"id,route,start\nd,{'-'.join(map(str, range(20_000)))},0\n", 1),
    ],
    ids=["a far cell that is empty", "large numbers", "a wide lightpath", "a long route"],
)
def test_within_the_limits_the_same_cap_gives_a_verdict(saved, content, span):
    done = capped("check", saved("plan", content), "--json")
    assert (done.returncode, json.loads(done.stdout)["span"]) == (0, span)


def test_lightpaths_that_all_overlap_give_no_flood(saved):
    rows = "".join(f"d{n},A-B,0\n" for n in range(20_000))
    done = capped("check", saved("plan.csv", HEADER + rows), "--json")
    assert done.returncode == 1
    assert len(json.loads(done.stdout)["violations"]) < 40_000


def test_the_docs_state_every_limit():
    stated = set(re.findall(r"\| ([0-9][0-9,]*)", (ROOT / "docs/limits.md").read_text()))
    values = {name: value for name, value in vars(limits).items() if name.startswith("MOST_")}
    assert stated == {f"{value // 2**20 if 'BYTES' in name else value:,}" for name, value in values.items()}


@pytest.mark.skipif(not os.environ.get("SLOTPROOF_SLOW"), reason="takes minutes; set SLOTPROOF_SLOW=1")
@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_a_million_lightpaths_with_one_overlap(saved, suffix):
    """Three hops each, on a line of 1,000 nodes."""
    rows = [(f"d{n}", [*range(n % 333 * 3, n % 333 * 3 + 4)], n // 333 * 2) for n in range(1_000_000)]
    rows[-1] = (*rows[-1][:2], 1)
    links = saved("links.csv", "source,target\n" + "".join(f"{n},{n + 1}\n" for n in range(999)))
    if suffix == "csv":
        demands = "id,source,target,width\n" + "".join(f"{d},{r[0]},{r[-1]},2\n" for d, r, _ in rows)
        paths = "id,route,start,width\n" + "".join(f"{d},{'-'.join(map(str, r))},{s},2\n" for d, r, s in rows)
    else:
        demands = {"demands": [{"id": d, "source": r[0], "target": r[-1], "width": 2} for d, r, _ in rows]}
        paths = {"lightpaths": [{"demand": d, "route": r, "start": s, "width": 2} for d, r, s in rows]}
    files = saved("demands", demands), saved("plan", paths)
    done = capped("check", *files, "--network", links, "--json", memory=4 * 2**30, seconds=300)
    violations = json.loads(done.stdout)["violations"]
    assert violations
    assert all(found["rule"] == "overlap" and "d999999" in found["demands"] for found in violations)
