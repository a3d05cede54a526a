"""However a file was saved, it reads as the clean one does, or the message names the cause."""

import codecs
import datetime
import json
import re
import unicodedata
from pathlib import Path

import pytest
import xlsxwriter

import slotproof
from slotproof import InputError
from tests.conftest import ROOT

NAMES = ("links.csv", "demands.csv", "plan.csv", "hops.csv", "matrix.csv", "modulations.csv", "grid.csv")


def german(text):
    return re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";"))


SAVED = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "Mac Roman": lambda text: text.encode("mac_roman"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "semicolons and decimal commas": german,
    "Excel's sep line": lambda text: "sep=;\n" + german(text),
    "tabs": lambda text: text.replace(",", "\t"),
    "4.0 for 4": lambda text: re.sub(r",(\d+)(?=[,\n])", r",\1.0", text),
    "a title": lambda text: "Network plan, May\nexported 2024-05-01\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "stray spaces": lambda text: text.replace(",", " , ").replace("\n", " \n"),
    "no-break spaces": lambda text: text.replace("Le Mans", "Le\u00a0Mans"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "quoted cells": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "a trailing delimiter": lambda text: text.replace("\n", ",\n"),
    "an empty first column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
}


def everything(files):
    links, demands, plan, hops, matrix, modulations, grid = files
    instance = slotproof.read_instance(demands, network=links)
    rates = slotproof.read_instance(matrix, network=links, modulations=modulations)
    plans = [slotproof.read_plan(path, instance=instance).lightpaths for path in (plan, hops, grid)]
    return instance.links, instance.demands, rates.demands, rates.modulations, plans


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("name", NAMES)
def test_a_table_reads_as_the_clean_one(saved, name, how):
    clean = {other: ROOT / "examples/formats" / other for other in NAMES}
    changed = {**clean, name: saved(name, SAVED[how](clean[name].read_text("utf-8")))}
    assert everything(changed.values()) == everything(clean.values())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["graph.json", "sndlib.xml"])
def test_json_and_xml_in_other_encodings(cli, saved, name, encoding):
    other = saved("other", Path(name).read_text("utf-8").replace("UTF-8", encoding).encode(encoding))
    found, clean = (slotproof.read_instance(path, node_names=True) for path in (other, name))
    assert (found.links, found.demands) == (clean.links, clean.demands)


@pytest.mark.parametrize(("city", "page"), [("Łódź", "cp1250"), ("Москва", "cp1251"), ("東京都", "cp932")])
def test_a_code_page_is_settled_by_the_other_file_or_a_flag_or_else_reported(saved, city, page):
    links, demands = f"from,to\nA,{city}\n", saved("d.csv", f"from,to,width\nA,{city},1\n".encode(page))
    settled = slotproof.read_instance(demands, network=saved("l.csv", links))
    assert (settled.demands[0].target, settled.caveats) == (city, ())
    legacy = saved("l.csv", links.encode(page))
    assert slotproof.read_instance(demands, network=legacy, encoding=page) == settled
    assert "--encoding" in slotproof.read_instance(demands, network=legacy).caveats[0]


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,200", 1200, 1.2), ("1.200", 1.2, 1200)])
def test_a_number_with_two_readings_needs_the_flag(saved, cell, point, comma):
    links, demands = saved("l.csv", f"from;to;km\nA;B;{cell}\n"), saved("d.csv", "from,to,width\nA,B,1\n")
    with pytest.raises(InputError, match="--decimal"):
        slotproof.read_instance(demands, network=links)
    for mark, km in (("point", point), ("comma", comma)):
        assert float(slotproof.read_instance(demands, network=links, decimal=mark).links[0].km) == km


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "d-m-yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write(0, 0, "A title")
            for number, row in enumerate(rows, 2):
                sheet.write_row(number, 1, row)
    return path


HEADER = ["id", "route", "start", "width"]


def test_one_workbook_holds_the_instance_and_the_plan(judged):
    links, demands = [["from", "to"], [1, 2], [2, 3]], [["id", "from", "to", "width"], [7, 1, 3, 4]]
    for width, rules in ((4.0, []), (3, ["width"])):
        book = workbook("all.xlsx", Links=links, Demands=demands, Plan=[HEADER, [7, "1-2-3", 0, width]])
        assert judged(book)["rules"] == rules


def test_like_sheets_need_a_choice(judged, refused):
    book = workbook("two.xlsx", May=[HEADER, ["d", "A-B", 0, 2]], June=[HEADER, ["d", "A-B", 0, 5]])
    assert "--sheet" in refused("check", book)
    assert judged(book, "--sheet", "June")["span"] == 5


def test_a_merged_cell_fills_what_it_covers(judged):
    with xlsxwriter.Workbook("grid.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:E1", "Spectrum in May")
        sheet.write_row("A2", ["link", 0, 1, 2, 3])
        sheet.write_column("A3", ["A->B", "B->C"])
        sheet.merge_range("C3:E4", "d")
    assert slotproof.read_plan("grid.xlsx").lightpaths == (slotproof.Lightpath("d", ["A", "B", "C"], 1, 3),)


def test_a_failed_formula_is_no_empty_cell(refused):
    with xlsxwriter.Workbook("failed.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADER)
        sheet.write_row("A2", ["d", "A-B", 0])
        sheet.write_formula("D2", "=1/0", None, "#DIV/0!")
    assert "'#DIV/0!' is not a number" in refused("check", "failed.xlsx")


def test_a_route_that_became_a_date_is_refused(refused):
    book = workbook("date.xlsx", Plan=[HEADER, ["d", datetime.date(2003, 2, 1), 0, 2]])
    assert "row 4, column 'route': the spreadsheet has turned" in refused("check", book)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("../metro.json", slotproof.read_instance),
        ("../metro.plan.json", slotproof.read_plan),
        ("graph.json", slotproof.read_instance),
        ("sndlib.xml", slotproof.read_instance),
        ("gnpy/response.json", slotproof.read_plan),
    ],
)
def test_json_and_xml_cut_short_anywhere_are_errors(saved, name, read):
    whole = (ROOT / "examples/formats" / name).read_bytes().rstrip()
    for size in range(0, len(whole), 1 + len(whole) // 300):
        with pytest.raises(InputError):
            read(saved("cut", whole[:size]))


@pytest.mark.parametrize("name", ["plan.csv", "hops.csv", "demands.csv"])
def test_a_table_cut_short_anywhere_never_passes(cli, saved, name):
    whole, instance = Path(name).read_bytes().rstrip(), name == "demands.csv"
    for size in range(len(whole)):
        files = (
            (saved("cut", whole[:size]), "plan.csv")
            if instance
            else ("demands.csv", saved("cut", whole[:size]))
        )
        try:
            verdict = slotproof.check(slotproof.read_instance(files[0], network="links.csv"), files[1])
        except InputError:
            continue
        assert not verdict.valid, whole[:size]


def test_a_number_that_may_be_cut_short_is_reported(judged, saved):
    assert "is whole" in judged(saved("p.csv", "id,route,start,width\nd,A-B,0,1"))["notes"]


def test_counted_lines_and_workbooks_cut_short_are_errors(refused, saved):
    lines = Path("rsa-demands.txt").read_text().splitlines(keepends=True)
    assert "cut short" in refused("solve", saved("cut", "".join(lines[:-1])), "--network", "rsa-topology.txt")
    book = Path(workbook("b.xlsx", Plan=[HEADER, ["d", "A-B", 0, 2]])).read_bytes()
    assert "cut short" in refused("check", saved("cut", book[:-40]))


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("../metro.json", '"guard"', '"gaurd"', "Did you mean 'guard'?"),
        ("../metro.json", '"capacity"', '"Capacity"', "Did you mean 'capacity'?"),
        ("../metro.json", '"duplex"', '"duplx"', "demands[3]: the key 'duplx'"),
        ("../metro.json", '"guard": 1', '"guard": 1, "guard": 0', "appears twice"),
        ("../metro.json", "instance/1", "instance/4", "later slotproof"),
        ("graph.json", '"name": "north"', '"gaurd": 1', "Did you mean 'guard'?"),
        ("../metro.json", '{\n "format"', '// draft\n{\n "format"', "starts with a comment"),
        ("graph.json", '"directed"', '"directd"', "Did you mean 'directed'?"),
        ("graph.json", '"2": 250.0', '"1": 250.0', "appears twice"),
        ("sndlib.xml", "demandValue>", "demandValu>", "not known here"),
    ],
)
def test_a_misspelt_or_repeated_key_is_an_error(refused, saved, name, old, new, words):
    text = (ROOT / "examples/formats" / name).read_text("utf-8")
    assert words in refused("solve", saved("instance", text.replace(old, new)))


@pytest.mark.parametrize(
    "content",
    [
        "",
        "\ufeff\n",
        "{}",
        "[]",
        json.dumps({"lightpaths": []}),
        json.dumps({"traOut": []}),
        json.dumps({"response": []}),
        "id,route,start\n",
        "link,0,1\nLe Mans->Nantes,,\n",
        "id,lower,upper,size,offset\n",
    ],
)
@pytest.mark.parametrize("given", [(), ("--network", "links.csv"), ("demands.csv", "--network", "links.csv")])
def test_an_empty_plan_never_passes(cli, saved, content, given):
    assert cli("check", *given, saved("empty", content), "--allow-blocked").exit_code in (1, 2)
