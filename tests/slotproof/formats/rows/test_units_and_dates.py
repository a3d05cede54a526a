"""A unit is converted or refused by name, and a date is read where it has one meaning."""

from fractions import Fraction

import pytest

import slotproof
from slotproof import InputError
from slotproof.formats.rows.dates import Dates

ROW = "id,path,first_slot,width"
MARCH_13 = 1773360000


@pytest.mark.parametrize(
    ("header", "cell", "flag", "gbps"),
    [
        ("Rate (Tb/s)", "1.2", None, 1200),
        ("rate_tbps", "1", None, 1000),
        ("Bandwidth [Tbit/s]", "1", None, 1000),
        ("trafficTbps", "1", None, 1000),
        ("Tb/s", "1", None, 1000),
        ("rate in kb/s", "5000000", None, 5),
        ("bitrate_bps", "1e11", None, 100),
        ("gbps", "1.6T", None, 1600),
        ("rate", "400 Mb/s", None, Fraction(2, 5)),
        ("Rate (Tb/s)", "1", "gbps", 1000),
        ("Last (Mbit/s)", "500", "gbps", Fraction(1, 2)),
        ("Last (Gb/s)", "500", "mbps", 500),
        ("Last (100G)", "4", "gbps", 400),
        ("Terabits", "1", "gbps", 1000),
        ("Last", "500", "mbps", Fraction(1, 2)),
        ("Last [Tbps]", "2", "amount", 2000),
    ],
)
def test_rates(demands_in, header, cell, flag, gbps):
    instance = demands_in(f"id,source,target,{header}\nd,A,B,{cell}\n", columns=flag and {flag: header})
    assert instance.demands[0].gbps == gbps


@pytest.mark.parametrize(
    ("header", "cell", "flag", "km"),
    [
        ("Length (mi)", "1000", None, "1609.344"),
        ("distance_miles", "1000", None, "1609.344"),
        ("miles", "1000", None, "1609.344"),
        ("length", "1000 mi", None, "1609.344"),
        ("Fibre length [m]", "1500", None, "1.5"),
        ("length_m", "1500", "km", "1.5"),
        ("Strecke in miles", "1000", "km", "1609.344"),
        ("Strecke", "1500", "metres", "1.5"),
        ("Strecke", "1500", "km", "1500"),
    ],
)
def test_lengths(saved, header, cell, flag, km):
    demands, links = (
        saved("d.csv", "from,to,width\nA,B,1\n"),
        saved("l.csv", f"from,to,{header}\nA,B,{cell}\n"),
    )
    instance = slotproof.read_instance(demands, network=links, columns=flag and {flag: header})
    assert instance.links[0].km == Fraction(km)


def test_limits_and_reaches_in_miles(demands_in, saved):
    formats = saved("m.csv", "name,Reach (miles),gbps_per_slot\nQPSK,1000,25\n")
    instance = demands_in("source,target,gbps,Max length (mi)\nA,B,100,1000\n", modulations=formats)
    assert instance.demands[0].max_km == instance.modulations[0].reach_km == Fraction("1609.344")


@pytest.mark.parametrize(
    ("header", "flag", "unit"),
    [("Rate (Gb/s)", "width", "Gb/s"), ("Size (slots)", "gbps", "slots"), ("Symbols (GBd)", "gbps", "GBd")],
)
def test_a_flag_drops_no_unit(demands_in, header, flag, unit):
    with pytest.raises(InputError, match=f"is in {unit}, which cannot be read as the {flag}"):
        demands_in(f"id,source,target,{header}\nd,A,B,50\n", columns={flag: header})


def test_a_width_in_ghz_takes_the_slots_that_cover_it(checked, demands_in):
    assert demands_in("id,source,target,Width (GHz)\nd,A,B,40\n").demands[0].width == 4
    assert checked("id,path,first_slot,Width (GHz)\nd,A-B,0,50\ne,A-B,3,50\n").rules == "overlap"


@pytest.mark.parametrize(
    ("headers", "holding", "flags"),
    [
        ("arrival_ms,holding_us", "{}", None),
        ("Arrival (ms),Holding time (µs)", "{}", None),
        ("arrival_ms,holding", "{} µs", None),
        ("Beginn [ms],Dauer [us]", "{}", {"arrives": "Beginn [ms]", "holding_time": "Dauer [us]"}),
    ],
)
@pytest.mark.parametrize(("microseconds", "rules"), [(2000, ""), (2001, "overlap")])
def test_times(checked, headers, holding, flags, microseconds, rules):
    held = holding.format(microseconds)
    assert checked(f"{ROW},{headers}\nd,A-B,0,2,1,{held}\ne,A-B,0,2,3,{held}\n", columns=flags).rules == rules


def test_a_plan_in_another_unit_than_its_demands(checked):
    demands = "id,source,target,width,arrival_s,departure_s\nd,A,B,2,1,2\n"
    assert checked(f"{ROW},arrival_ms,departure_ms\nd,A-B,0,2,1000,2000\n", demands).rules == ""
    assert checked(f"{ROW},arrival_ms,departure_ms\nd,A-B,0,2,1,2\n", demands).rules == "lifetime"


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("2026-03-13 9:00", 9),
        ("2026/03/13", 0),
        ("2026.3.13 09:30:00", 9.5),
        ("3/13/2026", 0),
        ("3/13/26 9:00 PM", 21),
        ("13/03/2026 12:00 am", 0),
        ("13.03.2026 9:00", 9),
        ("13-Mar-26", 0),
        ("March 13, 2026 at 9am", 9),
        ("Fri, 13 Mar 2026 09:00:00 GMT", 9),
        ("Fri Mar 13 09:00:00 UTC 2026", 9),
        ("2026-03-13 09:00 GMT+2", 7),
        ("2026-03-13 09:00:00 CET", 8),
        ("2026-03-13T09:00:00-0530", 14.5),
        ("20260313T090000Z", 9),
    ],
)
def test_dates_as_people_write_them(text, hours):
    assert Dates(list)(text).seconds == MARCH_13 + hours * 3600


@pytest.mark.parametrize(
    "text", ["3/1/2026", "13/03/26", "2026-02-30", "2026-03-13 25:00", "2026-03-13 9:00 IST"]
)
def test_a_date_without_one_meaning_is_refused(text):
    with pytest.raises(slotproof.ModelError, match="2025-03-01T14:30:00Z"):
        Dates(lambda: [text])(text)


def test_one_date_shows_the_order_of_all_and_violations_give_dates_back(checked):
    found = checked(f"{ROW},start_date,end_date\nd,A-B,0,2,3/1/2026,3/5/2026\ne,A-B,0,2,3/2/2026,3/13/2026\n")
    assert (found.rules, "2026-03-02" in found.words, "2026-03-05" in found.words) == ("overlap", True, True)


@pytest.mark.parametrize(
    "route",
    ["2-Jan", "Jan-13", "02. Mrz", "1/2/2003", "2003-01-02 00:00:00", "01.02.03", "1-2-2003", "46024"],
)
@pytest.mark.parametrize("links", [None, "source,target\n1,2\n2,3\n"])
def test_a_route_that_became_a_date(checked, route, links):
    with pytest.raises(InputError, match="line 2, column 'path': the spreadsheet has turned"):
        checked(f"{ROW}\nd,{route},0,2\ne,1-2-3,4,2\n", links=links)


@pytest.mark.parametrize("slots", ["7-Apr", "4/7/2026", "2026-04-07", "46119"])
def test_slots_that_became_a_date(checked, slots):
    with pytest.raises(InputError, match="line 2, column 'slots': the spreadsheet has turned"):
        checked(f"id,path,slots\nd,A-B,{slots}\ne,A-B,0-3\n")


def test_nodes_may_be_called_as_months_and_years(checked):
    assert checked(f"{ROW}\nd,2-Jan,0,2\n", links="source,target\n2,Jan\n").rules == ""
    assert checked(f"{ROW}\nd,1-2-2003,0,2\ne,2-2003,0,2\n", links=None).rules == "overlap"
