"""The five rules on guesses, for tables."""

from contextlib import nullcontext

import pytest

import slotproof
from slotproof import InputError, Modulation

ROW = "id,path,first_slot,width"
TWO = "id,source,target,width\nd,A,B,4\ne,A,B,4\n"
FORMATS = [Modulation("QPSK", 2000, 25), Modulation("16QAM", 600, 50)]


@pytest.mark.parametrize(
    ("plan", "flag"),
    [
        ("id,route,first_slot,last_slot\nd,A-B,0,4\ne,A-B,4,8\n", {"end": "exclusive"}),
        ("id,route,slots\nd,A-B,0-4\ne,A-B,4-8\n", {"end": "exclusive"}),
    ],
)
def test_a_header_that_is_outvoted_does_not_stand_under_strict(checked, plan, flag):
    [assumption] = [found for found in checked(plan, TWO).verdict.assumptions if found.flag == "--end"]
    assert (assumption.read_as, assumption.other_readings) == ("exclusive", ("inclusive",))
    assert [checked(plan, TWO, strict=True, **told).rules for told in ({}, flag)] == ["undecided", ""]


@pytest.mark.parametrize("band", ["37.5,75", "50,100", "50 GHz,75 GHz", "100G,400G", "25e9,5e10"])
def test_a_number_under_band_hides_no_clash(checked, band):
    first, second = band.split(",")
    plan = f"{ROW},band\nd,A-B,0,3,{first}\ne,A-B,2,6,{second}\n"
    assert checked(plan).rules == "overlap"
    assert checked(plan, columns={"band": "band"}).rules == ""


@pytest.mark.parametrize(
    ("column", "cells", "rules"),
    [
        ("band_type", "C L", ""),
        ("band_type", "C C", "overlap"),
        ("Spectrum window", "C-band L-band", ""),
        ("Bereich", "C L", "undecided"),
        ("fibre_pair", "1 2", "undecided"),
        ("core_name", "x y", "undecided"),
        ("time_slot", "1 2", "undecided"),
        ("customer_group", "x y", "overlap"),
    ],
)
def test_a_column_that_sets_rows_apart(checked, column, cells, rules):
    first, second = cells.split()
    assert checked(f"{ROW},{column}\nd,A-B,0,2,{first}\ne,A-B,0,2,{second}\n").rules == rules


@pytest.mark.parametrize("cell", ["no", "N", "FALSE", "none", "-", ""])
@pytest.mark.parametrize(
    "column",
    [
        "diversity",
        "protection",
        "disjoint",
        "disjoint_with",
        "backup",
        "backup_path",
        "via",
        "max_hops",
        "max_km",
    ],
)
def test_a_column_that_asks_for_nothing(checked, column, cell):
    demands = f"id,source,target,width,{column}\nd,A,B,2,{cell}\ne,A,B,2,{cell}\n"
    plan = f"{ROW},{column}\nd,A-B,0,2,{cell}\ne,A-B,2,2,{cell}\n"
    assert checked(plan, demands, strict=True).verdict.holds


@pytest.mark.parametrize(
    ("file", "column", "within", "beyond"),
    [
        ("links", "wavelengths", "8", "7"),
        ("links", "Capacity (GHz)", "100", "99"),
        ("links", "capacity_gbps", "200", "199"),
        ("links", "band", "C+L", "L"),
        ("demands", "max_hops", "2", "1"),
        ("demands", "max_slot", "7", "6"),
        ("demands", "min_slot", "0", "1"),
        ("demands", "band", "C", "L"),
        ("plan", "hop_limit", "2", "1"),
        ("plan", "guard_band", "2", "3"),
    ],
)
def test_a_limit_casts_doubt_only_on_a_plan_beyond_it(checked, file, column, within, beyond):
    files = {
        "links": ["source,target", "A,B", "B,C"],
        "demands": ["id,source,target,gbps", "d,A,C,100", "e,A,B,100"],
        "plan": [f"{ROW},band_name", "d,A-B-C,0,3,C", "e,A-B,5,3,C"],
    }

    def rules(value):
        header, *rows = files[file]
        changed = files | {file: [f"{header},{column}", *(f"{row},{value}" for row in rows)]}
        return checked(**{name: "\n".join(lines) + "\n" for name, lines in changed.items()}).rules

    assert (rules(within), rules(beyond)) == ("", "undecided")


@pytest.mark.parametrize(
    "flags", [["ignore=Source", "ignore=Target"], ["ignore=plan.csv:Source", "ignore=Target"]]
)
def test_a_flag_that_would_take_the_ends_of_links_is_meant_for_the_plan(checked, flags):
    plan = "id,Source,Target,path,first_slot,width\nd,Pine,Rock,A-B,0,4\ne,Pine,Rock,A-B,4,4\n"
    assert checked(plan, TWO, columns=flags).rules == ""


def test_a_flag_is_never_overruled(checked):
    plan = f"{ROW},Kanal\nd,A-B,0,1,5\ne,A-B,1,1,5\n"
    assert checked(plan, columns={"wavelength": "Kanal"}).rules == "overlap"
    with pytest.raises(InputError, match="--column names 'Kanal' as the holding_time"):
        checked(plan, columns={"holding_time": "Kanal"})


@pytest.mark.parametrize(("header", "first"), [("index", 1), ("No.", 1), ("#", 1), ("", 0), ("customer", 1)])
@pytest.mark.parametrize("counted_from", [0, 1])
def test_demands_that_are_only_numbered(checked, header, first, counted_from):
    demands = f"{header},source,target,width\n{first},A,B,2\n{first + 1},B,C,5\n"
    plan = f"{ROW}\n{counted_from},A-B,0,2\n{counted_from + 1},B-C,0,5\n"
    assert checked(plan, demands).rules == ""
    assert checked(plan.replace("0,5", "0,4"), demands).rules == "width"


def test_ids_that_both_files_give_are_never_shifted(checked):
    demands = "id,source,target,width\n1,A,B,2\n2,B,C,5\n"
    assert "unknown" in checked(f"{ROW}\n0,A-B,0,2\n1,B-C,0,5\n", demands).rules


@pytest.mark.parametrize("name", ["slices", "num_slices", "FSUs", "Frequency slots"])
def test_slices_are_slots(checked, name):
    plan = f"id,path,first_slice,{name}\nd,A-B,6,4\n"
    assert checked(plan, links=f"source,target,{name}\nA,B,8\n").rules == "range"
    assert checked(plan, f"id,source,target,{name}\nd,A,B,5\n").rules == "width"


@pytest.mark.parametrize("delimiter", ["\t", "|", " "])
def test_a_point_that_may_part_thousands(checked, delimiter):
    links = "source,target,km\nA,B,1.200\nB,C,300\n".replace(",", delimiter)
    plan, demands = f"{ROW}\nd,A-B,0,2\n", "id,source,target,gbps\nd,A,B,100\n"
    with pytest.raises(InputError, match="--decimal"):
        checked(plan, demands, links, modulations=FORMATS)
    assert checked(plan, demands, links, modulations=FORMATS, decimal="comma").rules == "width"
    assert checked(plan, links=links, strict=True).rules == ""
    limited = f"{ROW},max_reach\nd,A-B,0,2,500\n"
    assert [checked(limited, links=links, strict=flag).rules for flag in (False, True)] == ["", "undecided"]


@pytest.mark.parametrize(("backup", "rules"), [("A,B,2", ""), ("A,B,1", "undecided"), ("A,C,2", "undecided")])
def test_a_backup_that_is_unlike_its_working_demand(checked, backup, rules):
    demands = f"id,source,target,width,protects\nw,A,B,2,\nb,{backup},w\n"
    plan = f"{ROW}\nw,A-B,0,2\nb,A-D-{backup[2]},0,2\n"
    assert checked(plan, demands, strict=True).rules == rules


@pytest.mark.parametrize(
    ("column", "same", "other"),
    [
        ("channel", "C34", "C35"),
        ("channel", "H34", "34"),
        ("ITU channel", "Ch 34", "Ch 35"),
        ("wavelength", "1550.12", "1549.32"),
        ("Wavelength (nm)", "1550.12", "1549.72"),
        ("lambda", "1550.12 nm", "1550.92 nm"),
        ("channel", "193.4", "193.5"),
    ],
)
def test_channels_by_name_and_by_wavelength(checked, column, same, other):
    grid = {"slot_ghz": 100} if same == "193.4" else {}
    plan = f"id,path,{column}\nd,A-B-C,{same}\ne,B-C,{{}}\n"
    assert [checked(plan.format(cell), **grid).rules for cell in (same, other)] == ["overlap", ""]


def test_channels_keep_to_a_capacity_and_to_their_widths(checked):
    plan = "id,path,channel\nd,A-B,C21\ne,A-B,C60\n"
    assert [checked(plan, capacity=slots).rules for slots in (40, 39)] == ["", "range"]
    wide = "id,path,channel,width_ghz\nd,A-B,C34,{}\ne,A-B,H34,50\n"
    assert [checked(wide.format(ghz)).rules for ghz in (50, 75)] == ["", "overlap"]


@pytest.mark.parametrize(
    ("rows", "agree"),
    [
        ("C34,193.4 C35,193.5", True),
        ("1,196.1 2,196.05 4,195.95", True),
        ("C34,193.4 C35,193.6", False),
        ("34,193.4 35,193.4", False),
        ("34,193.4 35,193.5 36,193.9", False),
    ],
)
def test_a_channel_and_a_frequency_must_agree(checked, rows, agree):
    plan = "id,path,channel,frequency\n" + "".join(f"d{n},A-B,{row}\n" for n, row in enumerate(rows.split()))
    if agree:
        assert checked(plan).rules == ""
    else:
        with pytest.raises(InputError, match="'channel' and 'frequency' disagree"):
            checked(plan)


@pytest.mark.parametrize(("nanometres", "agree"), [("1550.12", True), ("1549.32", False)])
def test_a_wavelength_and_a_frequency_must_agree(checked, nanometres, agree):
    plan = f"id,path,channel,wavelength,Frequency (THz)\nd,A-B,C34,{nanometres},193.4\n"
    with nullcontext() if agree else pytest.raises(InputError, match="disagree"):
        assert checked(plan).rules == ""


def test_a_flag_that_no_file_can_follow_is_refused(checked):
    with pytest.raises(InputError, match="--column names 'Begin', which is none of"):
        checked(f"{ROW},Beginn\nd,A-B,0,4,4\ne,A-B,4,4,4\n", TWO, columns={"first_slot": "Begin"})
    with pytest.raises(InputError, match=r"links\.csv.*--column names 'Strecke'"):
        checked(f"{ROW}\nd,A-B,0,4\n", columns={"km": "Strecke"})


@pytest.mark.parametrize("name", ["max_reach", "reach", "Reach (km)", "length limit"])
def test_a_demands_reach_limits_its_route(demands_in, name):
    assert demands_in(f"source,target,slots,{name}\nA,C,2,160\n").demands[0].max_km == 160


def test_a_written_plan_stands_alone(demands_in, tmp_path):
    instance = demands_in("id,source,target,width,arrives,departs\nd,A,B,2,0,1\ne,A,B,2,1,2\n")
    plan = slotproof.Plan([slotproof.Lightpath(label, ["A", "B"], 0, 2) for label in "de"])
    slotproof.write_plan(plan, tmp_path / "plan.csv", instance=instance)
    assert slotproof.check(tmp_path / "plan.csv").valid
