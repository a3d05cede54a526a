"""Whatever is done to a file, reading it gives a verdict or a clean error."""

import io
import json
import re
from contextlib import suppress

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import slotproof
from slotproof import InputError
from slotproof.formats.rows.columns import COLUMNS
from tests.conftest import ROOT
from tests.slotproof.formats.mutations import FEWER, mutated

EXAMPLES = ROOT / "examples/formats"
TABLES = {"instance": "demands.csv", "plan": "plan.csv", "network": "links.csv"}
GNPY = {part: f"gnpy/{part}.json" for part in ("network", "equipment")} | {
    "instance": "gnpy/services.json",
    "plan": "gnpy/response.csv",
}
RSA = {"instance": "rsa-demands.txt", "network": "rsa-topology.txt", "plan": "hops.csv"}
NATIVE = {"instance": "../metro.json", "plan": "../metro.plan.json"}
SETS = [
    TABLES,
    GNPY,
    RSA,
    NATIVE,
    {**TABLES, "instance": "matrix.csv", "plan": "grid.csv", "modulations": "modulations.csv"},
    {**GNPY, "plan": "gnpy/response.json"},
    {"instance": "buffers.csv", "plan": "buffers.csv"},
    {"instance": "graph.json", "plan": "hops.csv"},
    {"instance": "sndlib.xml", "plan": "hops.csv"},
]
TARGETS = {files[role]: (files, role) for files in reversed(SETS) for role in files}
TARGETS["hops.csv"] = (TABLES, "plan")
TARGETS["grid.csv"] = (TABLES, "plan")
PIECES = [
    *" \n\r\t,;|\"'-[](){}<>#=/\\.\0²٣é",
    *("", "0", "-1", "1e99", "9" * 30, "4.0", "1,200", "0-3", "[]", "[[0], []]", "[null]", "nan", "n/a"),
    *("A-B", "A->A", "->", "Nantes", "Le Mans-Nantes", "d1", "blocked", "true", "Total", "1/0"),
]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "file"


def survives(scratch, content, files, role):
    """The file in its role, as a plan alone, and through `convert`. Anything but an InputError fails."""
    scratch.write_bytes(content)
    options = {key: EXAMPLES / name for key, name in files.items()} | {role: scratch}
    instance, plan = options.pop("instance"), options.pop("plan")
    with suppress(InputError):
        problem = slotproof.read_instance(instance, **options)
        verdict = slotproof.check(problem, slotproof.read_plan(plan, instance=problem, **options))
        assert verdict.carried or not verdict.valid
    with suppress(InputError):
        verdict = slotproof.check(scratch)
        assert verdict.carried or not verdict.valid
    with suppress(InputError):
        slotproof.convert(scratch, scratch.with_name("out.csv"))


pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("name", TARGETS)
@FEWER
@given(data=st.data())
def test_edited_files(scratch, name, data):
    text = (EXAMPLES / name).read_text("utf-8")
    if name.endswith(".json") and data.draw(st.integers(0, 4)):
        text = json.dumps(data.draw(mutated(json.loads(text))))
    else:
        tokens = re.findall(r"\w+|\W", text)
        for _ in range(data.draw(st.integers(1, 3))):
            at, length = data.draw(st.integers(0, len(tokens))), data.draw(st.integers(0, 3))
            tokens[at : at + length] = [data.draw(st.sampled_from(PIECES) | st.sampled_from(tokens or [""]))]
        text = "".join(tokens)
    survives(scratch, text.encode(), *TARGETS[name])


@pytest.mark.parametrize("kind", ["lightpaths", "demands", "links", "buffers"])
@FEWER
@given(data=st.data())
def test_any_columns_with_any_cells(scratch, kind, data):
    header = data.draw(st.lists(st.sampled_from(list(COLUMNS[kind])), min_size=2, max_size=7, unique=True))
    cell = st.sampled_from(["0", "1", "2", "", "Nantes", "Le Mans", "Le Mans-Nantes"]) | st.sampled_from(
        PIECES
    )
    rows = data.draw(st.lists(st.lists(cell, min_size=len(header), max_size=len(header)), max_size=3))
    text = "".join(";".join(row) + "\n" for row in (header, *rows))
    survives(scratch, text.encode(), TABLES, {"lightpaths": "plan", "links": "network"}.get(kind, "instance"))


def _workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((EXAMPLES / "plan.csv").read_text("utf-8").splitlines()):
            sheet.write_row(number, 0, row.split(","))
    return content.getvalue()


WORKBOOK = _workbook()


@FEWER
@given(at=st.integers(0, 6000), patch=st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook(scratch, at, patch):
    at = len(WORKBOOK) - at % len(WORKBOOK)
    survives(scratch, WORKBOOK[:at] + patch + WORKBOOK[at + len(patch) :], TABLES, "plan")


@FEWER
@given(
    start=st.sampled_from([b"", b"{", b"<", b"PK\3\4", b"\xff\xfe", b"3 2\n", b"id,route,start\n"]),
    rest=st.binary(),
)
def test_any_bytes(scratch, start, rest):
    survives(scratch, start + rest, TABLES, "instance")


def test_paths_holds_each_demand_to_its_shortest_routes(cli, saved):
    demands = saved("demands.csv", "id,source,target,width\nd,A,C,1\n")
    links = saved("links.csv", "source,target,km\nA,B,1\nB,C,1\nA,C,5\n")
    plan = saved("plan.csv", "id,route,first_slot,width\nd,A-C,0,1\n")
    one, two = (cli("check", demands, plan, "--network", links, "--paths", k) for k in (1, 2))
    assert (one.exit_code, two.exit_code) == (1, 0)
    assert "held to its 2 shortest routes" in two.stdout
    assert "--paths needs the demands" in cli("check", plan, "--network", links, "--paths", 1).stderr
