"""Lightpaths that come and go, and demands that are moved."""

from fractions import Fraction
from itertools import combinations, permutations, product

import pytest

from slotproof import Instance, Lightpath, Link, Plan, check
from slotproof_verify.network import Network
from slotproof_verify.periods import in_order
from slotproof_verify.rules import occupancy, words
from slotproof_verify.rules.booking import book
from tests.verify.samples import SQUARE, carried, faults, verdict_on, witness


def test_a_departure_comes_before_an_arrival():
    first = carried("x", "AB", arrives=0.1, departs=0.3)
    assert faults(carried("y", "AB", arrives=Fraction(3, 10)), first) == []
    late = carried("y", "AB", arrives=Fraction(3, 10) - Fraction(1, 10**30))
    expected = (
        "overlap: x and y overlap in slot 0 on link A -> B (ab) from time 0.2" + "9" * 29 + " until 0.3"
    )
    assert faults(late, first) == [expected]


def test_the_witness_in_time():
    pair = carried("x", "AB", 1, 3, departs=5), carried("y", "AB", 2, 4, arrives=-2, departs=7)
    assert witness(*pair) == (("x", "y"), ("A", "B"), "ab", (2, 4), (-2, 5), None, None)
    assert witness(carried("x", "AB", departs=5), carried("y", "AB"))[4] == (None, 5)
    assert witness(carried("x", "AB", -1, arrives=5))[4] == (5, None)
    assert faults(carried("x", "AB", 3, arrives=0), carried("y", "AB", 0, 2, arrives=1), guard=2) == [
        "guard: y (slots 0 to 1) and x (slot 3) have 1 free slot between them on link A -> B (ab), "
        "but the guard band is 2 from time 1"
    ]


def test_a_lightpath_that_lives_for_no_time_holds_nothing():
    assert faults(carried("x", "AB", arrives=0), carried("y", "AB", arrives=1, departs=1)) == []


@pytest.mark.parametrize("guard", [0, 1])
def test_every_clashing_pair_is_found(guard):
    blocks = [(start, width) for start in range(5) for width in (1, 4)]
    lives = [(0, 2), (1, 4), (2, 3), (3, 5)]
    held = {f"d{n}": both for n, both in enumerate(product(blocks, lives))}
    pairs = [carried(name, "AB", *block, arrives=a, departs=b) for name, (block, (a, b)) in held.items()]
    expected = {
        frozenset([x, y])
        for (x, ((s, w), (a, b))), (y, ((t, v), (c, d))) in combinations(held.items(), 2)
        if s < t + v + guard and t < s + w + guard and max(a, c) < min(b, d)
    }
    found = [frozenset(violation.demands) for violation in verdict_on(*pairs, guard=guard).violations]
    assert (set(found), len(found)) == (expected, len(expected))


def test_past_the_limit_each_lightpath_gets_one_clash(monkeypatch):
    assert occupancy.MOST_PAIRS == 100_000
    monkeypatch.setattr(occupancy, "MOST_PAIRS", 4)
    assert len(faults(*(carried(name, "AB", arrives=0) for name in "uvwxyz"))) == 1 + 2 + 2 + 1 + 1


def moved(*lives, **keys):
    paths = [{"arrives": arrives, "departs": departs} for arrives, departs in lives]
    return [carried("x", "AB", number, path=path, **keys) for number, path in enumerate(paths)]


@pytest.mark.parametrize(
    ("lives", "expected"),
    [
        ([(None, 3), (3, None)], []),
        ([(3, 9), (1, 2), (2, 3)], []),
        ([(1, 9)], []),
        ([(2, None)], ["has no lightpath from time 1 until 2"]),
        ([(None, 8)], ["has no lightpath from time 8 until 9"]),
        ([(0, None)], ["has not arrived, but holds slots from time 0 until 1"]),
        ([(None, 10)], ["has departed, but holds slots from time 9 until 10"]),
        ([(1, 3), (4, 9)], ["has no lightpath from time 3 until 4"]),
        ([(1, 5), (4, 9)], ["has two lightpaths from time 4 until 5"]),
        ([(1, 9), (4, 5)], ["has two lightpaths from time 4 until 5"]),
        ([(1, 9), (10, 11)], ["has departed, but holds slots from time 9 until 11"]),
        (
            [(10, 11)],
            ["has no lightpath from time 1 until 9", "has departed, but holds slots from time 9 until 11"],
        ),
        (
            [(5, 4)],
            ["has a lightpath that departs before it arrives, and so runs backwards from time 4 until 5"],
        ),
        ([(1, 1), (1, 9)], []),
    ],
)
def test_lightpaths_tile_their_demands_life(lives, expected):
    assert faults(*moved(*lives, arrives=1, departs=9)) == [f"lifetime: x {what}" for what in expected]


def test_two_lightpaths_for_one_period_are_duplicates():
    assert faults(*moved((1, 9), (None, None), arrives=1, departs=9)) == ["duplicate: x has 2 lightpaths"]
    assert witness(*moved((None, 3))) == (("x",), None, None, None, (3, None), None, None)


def test_a_plan_alone_shows_gaps_and_times_that_run_backwards():
    def rules(*lives):
        paths = [
            Lightpath("x", ["A", "B"], 0, arrives=arrives, departs=departs) for arrives, departs in lives
        ]
        return [found.rule for found in check(Plan(paths)).violations]

    assert rules((2, 3), (1, 2)) == rules((1, 2)) == []
    assert rules((1, 2), (3, 4)) == rules((2, 1)) == ["lifetime"]
    assert rules((1, 5), (2, 3)) == ["lifetime", "overlap"]


@pytest.mark.parametrize("text", ["7", "-7", "0.5", "-0.05", "10.125", "1/3", "-1.0000001"])
def test_an_instant_is_spelt_in_full(text):
    assert words.instant(Fraction(text)) == text


def test_the_key_of_an_instant_sorts_as_it_does():
    times = [
        float("-inf"),
        Fraction(-3, 2),
        Fraction(0),
        Fraction(1, 10**30),
        Fraction(1, 3),
        Fraction(1, 2),
        Fraction(2),
        float("inf"),
    ]
    assert all(in_order(earlier) < in_order(later) for earlier, later in combinations(times, 2))


def test_a_clash_is_found_before_a_move_that_the_plan_lists_earlier():
    assert faults(*moved((None, 5), (5, None)), carried("y", "AB", arrives=1, departs=2)) == [
        "overlap: x and y overlap in slot 0 on link A -> B (ab) from time 1 until 2"
    ]


def test_the_earliest_lightpath_that_runs_backwards_is_named():
    assert witness(*moved((8, 7), (3, 2)))[4] == (2, 3)


def test_what_has_departed_takes_no_more_room_in_memory():
    network = Network(Instance(SQUARE, []))
    held = occupancy.Occupancy(network, lambda *pair: False)
    for departs in (1, 2):
        held.hold(book(Lightpath("x", ["A", "B"], departs, departs=departs), None, network))
    held.advance(Fraction(1))
    assert [low for entries in held.held.values() for low, *_ in entries] == [2]


@pytest.mark.parametrize(
    ("time", "text"),
    [
        (Fraction(1772355600), "2026-03-01 09:00:00"),
        (Fraction(-1, 4), "1969-12-31 23:59:59.75"),
        (Fraction(1, 3), "1970-01-01 00:00:00 and 1/3 s"),
        (Fraction(10**20), str(10**20)),
    ],
)
def test_an_instant_as_a_date(time, text):
    assert words.instant(time, dates=True) == text


def test_every_message_gives_dates_where_the_files_do():
    life = {"arrives": 0, "departs": 60}
    pairs = [carried("x", "AB", **life), carried("y", "AB", protects="x", path={"departs": 30}, **life)]
    instance = Instance([Link("A", "B", unusable=[(0, 1)])], [demand for demand, _ in pairs])
    found = check(instance, Plan([path for _, path in pairs], dates=True)).violations
    assert {violation.rule for violation in found} == {"lifetime", "range", "disjoint", "overlap"}
    assert all(violation.message.count(" 1970-01-01 00:0") == 2 for violation in found)


def test_a_clash_counts_slots_from_zero_unless_told_otherwise():
    network = Network(Instance(SQUARE, []))
    held = occupancy.Occupancy(network, lambda *pair: False)
    first, second = (book(Lightpath(name, ["A", "B"], 3), None, network) for name in "xy")
    held.enter(first)
    assert [found.message for found in held.clashes(second)] == [
        "x and y overlap in slot 3 on link A -> B (ab)"
    ]


@pytest.mark.parametrize("order", list(permutations([(0, 9), (2, 3), (20, 21), (20, 22)])))
def test_a_wide_run_is_found_under_narrow_ones_in_whatever_order_they_came(order):
    network = Network(Instance(SQUARE, []))
    held = occupancy.Occupancy(network, lambda *pair: False)
    for low, high in order:
        held.enter(book(Lightpath(low, ["A", "B"], low, high - low), None, network))
    for start, holders in ((8, [("0", "x")]), (9, [])):
        found = held.clashes(book(Lightpath("x", ["A", "B"], start), None, network))
        assert [violation.demands for violation in found] == holders


@pytest.mark.parametrize("order", list(permutations([(0, 1), (10**9, 10**9 + 9), (10**9 + 2, 10**9 + 3)])))
def test_the_first_overlap_on_a_spectrum_is_noticed_from_either_side(order):
    network = Network(Instance(SQUARE, []))
    held = occupancy.Occupancy(network, lambda *pair: False)
    for low, high in order:
        held.enter(book(Lightpath(low, ["A", "B"], low, high - low), None, network))
    assert len(list(held.clashes(book(Lightpath("x", ["A", "B"], 10**9 + 8), None, network)))) == 1


def test_a_run_that_covers_only_the_start_of_the_next_may_hide_a_later_one():
    network = Network(Instance(SQUARE, []))
    held = occupancy.Occupancy(network, lambda *pair: False)
    for low, high in [(4, 6), (0, 6), (5, 6), (1, 2)]:
        held.enter(book(Lightpath(low, ["A", "B"], low, high - low), None, network))
    assert len(list(held.clashes(book(Lightpath("x", ["A", "B"], 3), None, network)))) == 1
