"""Times in tables: as numbers and dates, as `start` and `end`, and as events."""

from fractions import Fraction

import pytest

from slotproof import InputError
from slotproof.formats.common.times import rounding

ROW = "id,path,first_slot,width"
EVENTS = "time,event,id,path,first_slot,width\n"


@pytest.mark.parametrize(
    ("header", "first", "second", "rules"),
    [
        ("arrival_time,holding_time", "0.1,0.2", "0.3,1", ""),
        ("arrival_time,holding_time", "0.1,0.2000000000000000000001", "0.3,1", "overlap"),
        ("arrives,departs", ",5", "5,", ""),
        ("arrives,departs", "1,inf", "5,6", "overlap"),
        ("arrives,departs", "1,2", "6,5", "lifetime"),
        ("time,duration", "1,4", "5,1", ""),
        ("start,end", "1,5", "5,9", ""),
        ("start,end", "1,6", "5,9", "overlap"),
        ("Start (h),Duration (min)", "1,60", "2,5", ""),
        ("Start (h),Duration (min)", "1,61", "2,5", "overlap"),
        ("start,end", "2025-03-01,2025-03-02", "2025-03-02T00:00,", ""),
        ("arrives,departs", "2025-03-01T08:00Z,2025-03-01T12:00+02:00", "2025-03-01T10:00:00Z,", ""),
        (
            "arrives,departs",
            "2025-03-01T08:00Z,2025-03-01T10:00:00.000000001Z",
            "2025-03-01T10:00Z,",
            "overlap",
        ),
        ("arrives,holding_time", "2025-03-01 08:00,PT2H", "2025-03-01 10:00,0:30:00", ""),
        ("arrives,holding_s", "2025-03-01 08:00,7201", "2025-03-01 10:00,1", "overlap"),
        ("arrival_time,departure_time", "0.0,5", "0.0,3", "undecided"),
        ("holding_time,note", "5,", "3,", "undecided"),
    ],
)
def test_two_requests_on_the_same_slots(checked, header, first, second, rules):
    assert checked(f"{ROW},{header}\nr1,A-B,0,4,{first}\nr2,A-B,0,4,{second}\n").rules == rules


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("arrives,departs", "01/02/2025,", "may be 2025-01-02 or 2025-02-01"),
        ("arrives,departs", "2025-02-30,", "not a date"),
        ("arrives,departs", "2025-03-01,7", "in one way"),
        ("arrives,departs", "2025-03-01T08:00Z,2025-03-01T09:00", "without a zone"),
        ("arrives,holding_time", "2025-03-01,60", "holding_s"),
        ("arrives,departs,holding_time", "1,5,3", "not the arrival plus"),
    ],
)
def test_a_doubtful_time_is_refused(checked, header, cells, words):
    with pytest.raises(InputError, match=words):
        checked(f"{ROW},{header}\nr1,A-B,0,4,{cells}\n")


def test_arrivals_that_are_all_0_come_with_the_remedy(checked):
    plan = f"{ROW},arrival_time,departure_time\nr1,A-B,0,4,0,5\nr2,A-B,4,4,0,3\n"
    assert "absolute times" in checked(plan).verdict.undecided[0]
    assert checked(plan, "id,source,target,width,arrives,departs\nr1,A,B,4,0,5\nr2,A,B,4,0,3\n").rules == ""


@pytest.mark.parametrize(("second", "rules"), [("5,9", ""), ("6,9", "lifetime"), ("4,9", "lifetime")])
@pytest.mark.parametrize("demands", [None, "id,source,target,width,arrives,departs\nr,A,C,2,1,9\n"])
def test_a_demand_that_is_moved(checked, demands, second, rules):
    assert checked(f"{ROW},arrives,departs\nr,A-B-C,0,3,1,5\nr,A-C,4,2,{second}\n", demands).rules == rules


@pytest.mark.parametrize(
    ("text", "lifetime", "pin"),
    [
        ("width,start,end\nd,A,B,4,0.5,9", (0.5, 9), None),
        ("width,start,end,pinned\nd,A,B,4,1,9,2", (1, 9), 2),
        ("width,start,duration\nd,A,B,4,1,9", (1, 10), None),
        ("width,start,arrives\nd,A,B,4,1,9", (9, None), 1),
        ("width,arrives,end\nd,A,B,4,1,9", (1, 9), None),
        ("width,start\nd,A,B,4,1", (None, None), 1),
    ],
)
def test_other_columns_settle_start_and_end(demands_in, text, lifetime, pin):
    [demand] = demands_in(f"id,source,target,{text}\n").demands
    assert ((demand.arrives, demand.departs), demand.start) == (lifetime, pin)


def test_start_and_end_are_asked_about_where_nothing_settles_them(checked, demands_in):
    for size in ("width", "gbps"):
        with pytest.raises(InputError, match="times or slots"):
            demands_in(text := f"id,source,target,{size},start,end\nd,A,B,4,10,30\n")
        assert demands_in(text, columns={"arrives": "start"}).demands[0].lifetime == (10, 30)
    with pytest.raises(InputError, match="times or slots"):
        checked("id,path,width,start,end\nd,A-B,4,10,30\n")
    assert checked("id,path,wavelength,start,end\nd,A-B,1,10,30\ne,A-B,1,30,40\n").rules == ""
    assert checked("id,path,slots,start,end\nd,A-B,0-3,10,30\ne,A-B,0-3,30,40\n").rules == ""
    assert checked("id,path,width,start,end,arrives\nd,A-B,4,10,13,1\n").verdict.span == 14


@pytest.mark.parametrize(
    ("rows", "rules"),
    [
        ("1,allocate,a,A-B,0,4\n3,allocate,b,A-B,0,4\n3,release,a,,,", ""),
        ("4,release,a,,,\n1,allocate,a,A-B,0,4\n3,allocate,b,A-B,0,4", "overlap"),
        ("1,allocate,a,A-B,0,4\n3,allocate,b,A-B,2,4", "overlap"),
        ("1,allocate,a,A-B,0,4\n1,release,a,,,\n1,allocate,b,A-B,0,4", ""),
        ("1,allocate,a,A-B,0,4\n2,release,b,,,", "lifetime"),
        ("1,allocate,a,A-B,0,4\n2,release,a,,,\n3,release,a,,,", "lifetime"),
        ("1,allocate,a,A-B,0,4\n2,release,a,A-B,4,4", "lifetime"),
        ("1,allocate,a,A-B,0,4\n2,allocate,a,A-B,0,4\n3,release,a,,,", "duplicate"),
        ("1,allocate,a,A-B,0,4\n2,allocate,a,A-B,4,4\n2,release,a,,,\n2,allocate,b,A-B,0,4", ""),
        ("1,allocate,a,A-B,0,4\n2,release,a,,,\n2,allocate,a,A-B,4,4\n5,allocate,b,A-B,4,4", "overlap"),
        ("1,allocate,a,A-B,0,4\n2,move,a,A-B,4,4\n2,allocate,b,A-B,0,4", ""),
        ("1,Event.ARRIVE,a,A-B,0,4\n2,Event.DEPARTURE,a,,,\n5,Event.ARRIVE,a,B-C,0,4", ""),
        ("1,allocate,a,A-B,0,4\n2,block,b,,,", "missing"),
    ],
)
@pytest.mark.parametrize("column", ["event", "type"])
def test_an_event_log(checked, rows, column, rules):
    assert checked(f"{EVENTS.replace('event', column)}{rows}\n").rules == rules


def test_events_without_times_happen_in_the_order_of_their_rows(checked):
    rows = ["allocate,a,A-B,0,4\n", "release,a,,,\n", "allocate,b,A-B,0,4\n"]
    assert checked(f"event,{ROW}\n{''.join(rows)}").rules == ""
    assert checked(f"event,{ROW}\n{rows[0]}{rows[2]}{rows[1]}").rules == "overlap"


def test_a_release_frees_the_backup_too(checked):
    rows = "1,allocate,a,A-C,0,4,A-D-C,0\n2,release,a,,,,,\n2,allocate,b,A-D,0,4,,\n"
    assert checked(f"{EVENTS.strip()},backup_path,backup_start\n{rows}").rules == ""


@pytest.mark.parametrize(("size", "share"), [("gbps", Fraction(4, 5)), ("note", Fraction(1, 3))])
def test_blocked_rows_are_requests_of_the_log(checked, size, share):
    log = f"{ROW},source,target,arrival,holding,{size}\nr1,A-B,0,4,A,B,1,5,100\nr2,,,2,A,B,2,5,400\n"
    found = checked(log, links="source,target\nA,B\n", capacity=6, explain_blocking=True).verdict.blocking
    assert (found.requests, found.blocked, found.bandwidth_probability) == (2, 1, share)
    assert [(path.demand, path.start, path.width) for path in found.had_room] == [("r2", 4, 2)]
    assert checked(log, links=None, allow_blocked=True).verdict.blocking.bandwidth_probability == share
    with pytest.raises(InputError, match="--network"):
        checked(log, links=None, capacity=6, explain_blocking=True)


@pytest.mark.parametrize(("departs", "noted"), [("2.51", True), ("2.52", False)])
def test_a_clash_within_the_rounding_says_so(checked, departs, noted):
    found = checked(f"{ROW},arrives,departs\nr1,A-B,0,4,1.25,{departs}\nr2,A-B,0,4,2.5,3\n")
    assert (found.rules, "rounding" in "".join(found.verdict.remarks)) == ("overlap", noted)


@pytest.mark.parametrize(
    ("cells", "step"),
    [
        (["1", "20"], None),
        (["0.125", "300.501"], "0.001"),
        (["0.27180064", "83.35486"], "0.000001"),
        (["0.30000000000000004", "0.3"], "1e-15"),
    ],
)
def test_the_rounding_of_times(cells, step):
    assert rounding(cells) == (step and Fraction(step))
