"""gzip, JSON Lines, edge lists and old workbooks give the same rows as plain CSV."""

import gzip
import json
import random
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

import slotproof
from slotproof.formats.common.source import Source
from slotproof.formats.loading import network_in
from slotproof.formats.rows.packed import PackedRows
from tests.conftest import ROOT

XLS = ROOT / "examples/formats/log.xls"

RECORDS = [
    {"id": "d1", "path": ["A", "B"], "first_slot": 0, "width": 4},
    {"id": 2, "path": "A-B-C", "first_slot": 3, "width": 2, "duplex": True},
    {"id": "d3", "path": None, "first_slot": None},
]
CSV = "id,path,first_slot,width,duplex\nd1,A-B,0,4,\n2,A-B-C,3,2,true\nd3,,,,\n"
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("text", [CSV, LINES, json.dumps(RECORDS), json.dumps(RECORDS, indent=2)])
def test_every_source_gives_the_same_plan(tmp_path, text, packed):
    (tmp_path / "plain").write_text(CSV)
    (tmp_path / "other").write_bytes(gzip.compress(text.encode()) if packed else text.encode())
    assert slotproof.read_plan(tmp_path / "other") == slotproof.read_plan(tmp_path / "plain")


def test_one_record_is_a_table_where_the_suffix_says_so(tmp_path):
    (tmp_path / "plan.jsonl").write_text(json.dumps(RECORDS[0]))
    assert slotproof.check(tmp_path / "plan.jsonl").span == 4


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (LINES[:-9].encode(), "ends too soon"),
        (json.dumps(RECORDS)[:-1].encode(), "ends too soon"),
        ((LINES + "7\n").encode(), "line 4: this is not a record"),
        ((LINES + '{"id": 1, "id": 2}').encode(), "twice"),
        (b'{"a": 1}\n{"a": 2}\n', "--column"),
        (gzip.compress(CSV.encode())[:-9], "ends too soon"),
        (gzip.compress(CSV.encode())[:-8] + bytes(8), "damaged"),
        (gzip.compress(b" " * 2**23), "packed size"),
    ],
    ids=range(8),
)
def test_a_damaged_source_is_refused(refused, content, words):
    Path("damaged").write_bytes(content)
    assert words in refused("check", "damaged")


def test_packed_rows_give_back_what_they_took():
    rows = [(n + 2, [str(n), "a\0b" if n == 5000 else "", "x"]) for n in range(9000)]
    packed = PackedRows([(1, ["short"]), *rows])
    assert list(packed) == [(1, ["short", "", ""]), *rows]
    assert (packed[-1], packed[4000:4200]) == (rows[-1], rows[3999:4199])
    assert list(packed.column(2)) == ["", *["x"] * 9000]


def links_in(path):
    return [(k.source, k.target, k.km) for k in network_in(Source.open(path), None).links]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("A B 100\nB C 50\n", ("A", "B", 100)),
        ("A,B\nB,C\n", ("A", "B", None)),
        ("C;D;1,5\nA;B;2\n", ("C", "D", 1.5)),
        ("# a line\n0\t1\t1000\t \n1\t0\t1000\n1\t2\t5\n", ("0", "1", 1000)),
        ("0 1\n1 2\n", ("0", "1", None)),
        ("New York\tBoston\t300\nBoston\tAlbany\t270\n", ("New York", "Boston", 300)),
        ("a b {'weight': 7.5}\nb c {'weight': 2}\n", ("a", "b", 7.5)),
        ("u,v\nA,B\nB,C\n", ("A", "B", None)),
        ("from,to,length\n-,-,[m]\nA,B,1500\nB,C,2\n", ("A", "B", 1.5)),
        ("from,to,km\n,,km\nA,B,15\nB,C,2\n", ("A", "B", 15)),
        ("from,to\nm,s\n1,m\n", ("m", "s", None)),
    ],
)
def test_edge_lists_and_rows_of_units(saved, text, first):
    links = links_in(saved("net.txt", text))
    assert (links[0], len(links)) == (first, 2)


def test_a_unit_under_the_header_counts(saved):
    network = saved("net.txt", "A B 100\n")
    demands = "id,source,target,bandwidth\n,,,{}\nd,A,B,4000\n"
    for unit, size in (("Mb/s", (None, 4)), ("(Gbit/s)", (None, 4000)), ("slots", (4000, None))):
        [demand] = slotproof.read_instance(saved("d.csv", demands.format(unit)), network=network).demands
        assert (demand.width, demand.gbps) == size
    with pytest.raises(slotproof.InputError, match="GBd"):
        slotproof.read_instance(saved("d.csv", demands.format("GBd")), network=network)


@pytest.mark.parametrize(("slot_ghz", "rate"), [(None, 25), (12.5, 25), (6.25, 12.5)])
def test_a_spectral_efficiency_becomes_a_rate(saved, slot_ghz, rate):
    instance = slotproof.read_instance(
        saved("d.csv", "id,source,target,gbps\nd,A,B,100\n"),
        network=saved("net.txt", "A B 100\n"),
        modulations=saved("m.csv", "name,maximum_length,spectral_efficiency,inband_xt\nQPSK,2500,2,-17\n"),
        slot_ghz=slot_ghz,
    )
    assert instance.modulations == (slotproof.Modulation("QPSK", 2500, rate),)
    assert any("--slot-ghz" in caveat for caveat in instance.caveats) == (slot_ghz is None)
    assert not instance.unmodelled


def test_workbooks_old_and_new_with_date_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        sheet, date, hours = (
            book.add_worksheet(),
            *(book.add_format({"num_format": f}) for f in (22, "[h]:mm")),
        )
        sheet.write_row(0, 0, ["id", "path", "first_slot", "width", "arrives", "holding_time"])
        for number, (row, arrives, days) in enumerate(
            [(["r1", "A-B-C", 0, 4], (8, 0), 0.0625), (["r2", "B-C", 2, 4], (9, 30), 1.5)], 1
        ):
            sheet.write_row(number, 0, row)
            sheet.write_datetime(number, 4, datetime(2025, 3, 1, *arrives), date)
            sheet.write_number(number, 5, days, hours)
    for path in (tmp_path / "log.xlsx", XLS):
        lifetimes = [(p.arrives, p.departs - p.arrives) for p in slotproof.read_plan(path).lightpaths]
        assert lifetimes == [(1740816000, 5400), (1740821400, 129600)]
    assert links_in(XLS) == [("A", "B", 80.5), ("B", "C", 120)]


def test_a_damaged_xls_file_is_read_or_refused(saved):
    rng, data, refused = random.Random(0), XLS.read_bytes(), 0
    for _ in range(100):
        damaged = bytearray(data)
        for _ in range(3):
            damaged[rng.randrange(8, len(data))] = rng.randrange(256)
        try:
            slotproof.check(saved("log.xls", bytes(damaged)))
        except slotproof.InputError:
            refused += 1
    assert 0 < refused < 100
