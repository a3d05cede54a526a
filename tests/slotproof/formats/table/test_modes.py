"""Tables of transceivers' modes, the links' noise, and the sites of regenerators."""

import json
from fractions import Fraction

import pytest
import xlsxwriter

import slotproof
from slotproof import InputError, Modulation
from slotproof.formats.common import noise
from slotproof.formats.common.reading import reading_of
from slotproof_verify.model import Transceiver

DEMANDS = "id,source,target,gbps\nx,A,C,100\n"
LINKS = "source,target,km\nA,B,100\nB,C,100\n"


@pytest.fixture
def read(saved):
    def read(modes=None, links=LINKS, flag="transceivers", **options):
        given = {} if modes is None else {flag: saved("modes.txt", modes)}
        network = saved("links.csv", links)
        return slotproof.read_instance(saved("demands.csv", DEMANDS), network=network, **given, **options)

    return read


@pytest.mark.parametrize("flag", ["transceivers", "modulations"])
@pytest.mark.parametrize(
    "modes",
    [
        "name,gbps,slots,reach_km,cost\nm,400,6,600,2.5\n",
        "Mode;Line rate (Tb/s);Spacing [GHz];Max. reach (m);Price (EUR)\nm;0,4;68,75;600000;2,5\n",
        "transponder,data rate,bandwidth (GHz),transparent reach,relative cost\nm,400G,75,600 km,$2.5\n",
        "Our modes\n\nname,modulation,capacity,slots,GHz,reach,cost,notes\nm,16QAM,400,6,69,600,2.5,new\n",
        '[{"name": "m", "gbps": 400, "slots": 6, "reach_km": 600, "cost": "5/2"}]',
        '{"transceivers": [{"name": "m", "rate": 400, "width_ghz": 75, "reach_km": 600, "cost": 2.5}]}',
    ],
)
def test_headers_as_people_write_them(read, modes, flag):
    instance = read(modes, flag=flag)
    assert (instance.transceivers, instance.unmodelled) == ((Transceiver("m", 400, 6, 600, cost=2.5),), ())


@pytest.mark.parametrize(
    ("modes", "names"),
    [
        ("modulation,gbps,slots\nQPSK,100,3\nQPSK,200,6\n", ["QPSK at 100 Gb/s", "QPSK at 200 Gb/s"]),
        ("transponder,mode,gbps,slots\nT,a,1,1\nT,b,2,1\nU,a,3,1\n", ["T a", "T b", "U a"]),
        ("gbps,slots\n100,3\n", ["3 slots at 100 Gb/s"]),
    ],
)
def test_modes_without_names_of_their_own(read, modes, names):
    assert [mode.name for mode in read(modes).transceivers] == names


@pytest.mark.parametrize(
    ("modes", "place", "words"),
    [
        ("name,slots,reach_km\nm,4,100\n", "line 1", "is the gbps"),
        ("name,gbps,reach_km\nm,100,100\n", "line 1", "widths"),
        ("name,gbps,slots\nm,100,4\nm,200,4\n", "line 3", "used twice"),
        ("name,gbps,slots\nm,100,0\n", "line 2", "slots is not positive"),
        ("name,gbps,slots\nm,fast,4\n", "line 2, column 'gbps'", "not a number"),
        ("name,gbps,slots\nm,100e9,4\n", "line 2, column 'gbps'", "too much for Gb/s"),
        ("name,gbps,slots,cost\nm,100,4,-1\n", "line 2", "cost is negative"),
        ("name,gbps,slots,cost\nm,100,4,3\nn,100,4,\n", "line 3", "cost is missing"),
        ("name,gbps,slots,reach\nm,100,4,\n", "line 2", "reach_km is missing"),
        ("name,gbps,slots,reach\nm,100,4,n/a\n", "line 2", "reach_km is missing"),
        ("name,gbps,width\nm,100,50\nn,400,75\n", "line 1", "GHz or in slots"),
        ("name,gbps,slots,width_ghz\nm,100,3,50\n", "line 2", "do not fit"),
        ("name,gbps,slots,reach (ms)\nm,100,3,5\n", "line 1", "is in ms"),
        ("name,gbps,slots,max_noise (dB)\nm,100,3,5\n", "line 1", "is in dB"),
        ("name,gbps,slots\n", "", "lists no modes"),
        ("name,reach_km,gbps_per_slot\nQPSK,100,25\n", "", "--modulations"),
        ("colour,size\nred,4\n", "", "A table of modes has a header"),
    ],
)
def test_a_bad_table_of_modes(read, modes, place, words):
    with pytest.raises(InputError, match=words) as caught:
        read(modes)
    assert (caught.value.file.endswith("modes.txt"), caught.value.place) == (True, place)


def test_the_options_in_python(read):
    mode = Transceiver("m", 100, 3)
    assert read(transceivers=iter([mode])).transceivers == read(modulations=[mode]).transceivers == (mode,)
    assert read(transceivers=[{"name": "m", "gbps": 100, "slots": 3}]).transceivers == (mode,)
    with pytest.raises(InputError, match="no list of modes"):
        read(transceivers=[Modulation("QPSK", 100, 25)])
    with pytest.raises(InputError, match="both given"):
        read(transceivers=[mode], modulations=[Modulation("QPSK", 100, 25)])


def test_the_width_of_a_slot_and_named_columns(read):
    modes = "Typ,Datenrate,Raster\nm,100,50\n"
    columns = {"name": "Typ", "gbps": "Datenrate", "width_ghz": "Raster"}
    assert read(modes, columns=columns, slot_ghz=6.25).transceivers == (Transceiver("m", 100, 8),)


def test_the_transponder_types_of_net2plan(read):
    first, second = read("10 1 1 9600 1; 100 2.5 2 -1 2.5;").transceivers
    assert (first.gbps, first.slots, first.reach_km, second.cost, second.reach_km) == (10, 1, 9600, 2.5, None)
    assert [field.effect for field in read("10 1 1 9600 -1", regenerators="any").unmodelled] == ["narrows"]


@pytest.mark.parametrize("db", ["14", "13.37", "-2.5", "31.999"])
def test_decibels_are_rounded_to_the_safe_side(db):
    most, least = noise.noise_at(Fraction(db)), noise.limit_at(Fraction(db), [])
    steps = Fraction(db) / 10
    assert least**steps.denominator < Fraction(10) ** -steps.numerator < most**steps.denominator
    assert most / least < 1 + Fraction(1, 10**9)


@pytest.mark.parametrize(
    ("links", "limit", "rules"),
    [
        (["14"], "14", ""),
        (["24"] * 10, "14", ""),
        (["24"] * 11, "14", "signal"),
        (["13.999999"], "14", "signal"),
        (["17.0103"] * 2, "14", ""),
        (["17.0102"] * 2, "14", "signal"),
    ],
)
def test_a_limit_that_is_just_met(checked, saved, links, limit, rules):
    rows = "".join(f"n{at},n{at + 1},{db}\n" for at, db in enumerate(links))
    route = "-".join(f"n{at}" for at in range(len(links) + 1))
    modes = saved("modes.csv", f"name,gbps,slots,min_snr_db\nm,100,1,{limit}\n")
    plan = f"id,path,first_slot,transceiver\nx,{route},0,m\n"
    assert checked(plan, links=f"source,target,snr_db\n{rows}", transceivers=modes).rules == rules


def test_an_osnr_is_no_snr(read):
    in_band, in_tenth_nm = (f"source,target,{name}\nA,B,20\nB,C,20\n" for name in ("GSNR (dB)", "OSNR (dB)"))
    modes = "name,gbps,slots,Required OSNR (dB)\nm,100,4,20\n"
    with pytest.raises(InputError, match="symbol rates"):
        read(modes, in_band)
    assert read(modes, in_tenth_nm).transceivers[0].max_noise == Fraction(1, 100)
    with_baud = "name,gbps,slots,{},Baud rate (GBd)\nm,100,4,20,50\n"
    assert read(with_baud.format("min_osnr_db"), in_band).transceivers[0].max_noise == Fraction(4, 100)
    assert read(with_baud.format("min_snr_db"), in_tenth_nm).transceivers[0].max_noise == Fraction(1, 400)


def test_a_limit_on_noise_beside_links_without_any(read):
    instance = read("name,gbps,slots,reach,min_osnr\nm,100,4,900,14\n")
    assert instance.transceivers[0].max_noise is None
    assert any("'min_osnr'" in caveat for caveat in instance.caveats)
    with pytest.raises(InputError, match="line 2: noise is missing"):
        read("name,gbps,slots,min_snr_db\nm,100,4,14\n")


def test_the_links_noise_is_only_an_error_where_it_counts(read):
    links = "source,target,snr\nA,B,good\nB,C,20\n"
    assert any("signal quality" in caveat for caveat in read(links=links).caveats)
    with pytest.raises(InputError, match=r"links\.csv: line 2, column 'snr': 'good' is not a number"):
        read("name,gbps,slots,min_snr_db\nm,100,4,14\n", links)


def test_the_noise_parts_two_directions_only_where_it_counts(read):
    links = "source,target,snr_db\nA,B,20\nB,A,30\nB,C,20\nC,B,20\n"
    assert [link.one_way for link in read(links=links).links] == [False, False]
    judged = read("name,gbps,slots,min_snr_db\nm,100,4,14\n", links)
    assert [1 / link.noise for link in judged.links] == [100, 1000, 100]
    assert not any("signal quality" in caveat for caveat in judged.caveats)


@pytest.mark.parametrize(
    ("given", "sites"), [("any", "ABC"), ("C, B", "CB"), ("B C", "BC"), (["B"], "B"), ("none", "")]
)
def test_the_option_of_regenerators(read, given, sites):
    links = "source,target,regenerator_sites\nA,B,A\nB,C,\n"
    assert (read(links=links).regenerators, read(links=links, regenerators=given).regenerators) == (
        ("A",),
        tuple(sites),
    )


def test_a_misspelt_site_and_a_count_of_regenerators(read):
    with pytest.raises(InputError, match="--regenerators: no link touches node 'Q'"):
        read(regenerators="B,Q")
    counted = read(links="source,target,regenerators\nA,B,1\nB,C,0\nC,1,0\n")
    assert (counted.regenerators, [field.effect for field in counted.unmodelled]) == ((), ["widens"])


def test_a_workbook_with_sheets_of_modes_and_nodes(tmp_path):
    sheets = {
        "Links": [["source", "target", "km"], ["A", "B", 500], ["B", "C", 500]],
        "Demands": [["id", "source", "target", "gbps"], ["x", "A", "C", 100]],
        "Transceivers": [["name", "gbps", "slots"], ["m", 100, 3]],
        "Nodes": [["node", "lat", "lon", "regenerator"], ["A", 50, 8, "no"], ["B", 51.5, 9, "yes"], ["C"]],
    }
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    instance = slotproof.read_instance(tmp_path / "book.xlsx")
    assert (instance.transceivers, instance.regenerators) == ((Transceiver("m", 100, 3),), ("B",))
    assert (instance.unmodelled, reading_of(instance).coordinates) == ((), {"A": (8, 50), "B": (9, 51.5)})


def test_a_flag_takes_the_place_of_the_instances_own_table(saved):
    own = {
        "links": [{"source": "A", "target": "B", "km": 1}],
        "demands": [{"id": "x", "source": "A", "target": "B", "gbps": 1}],
        "modulations": [{"name": "QPSK", "reach_km": 5, "gbps_per_slot": 25}],
    }
    instance = slotproof.read_instance(
        saved("i.json", json.dumps(own)), transceivers=[Transceiver("m", 1, 1)]
    )
    assert (instance.modulations, len(instance.transceivers)) == ((), 1)
