"""What each violation says, word for word, and how reports stay small."""

from fractions import Fraction

import pytest
from attrs import evolve

from slotproof import Demand, Instance, Lightpath, Link, Modulation, Plan, Route, check
from slotproof.report.text import verdict_lines
from slotproof_verify.rules import words

ABC = ["A", "B", "C"]
LINE = Instance(
    [Link("A", "B", km=60), Link("B", "C", km=40.5, unusable=[(10, 12), (14, 15)])],
    [Demand("x", "A", "C", 2), Demand("y", "B", "C", 2)],
    capacity=20,
    guard=1,
    modulations=[Modulation("16QAM", 100, 50), Modulation("QPSK", 100.5, 25)],
)
Y = Lightpath("y", ["B", "C"], 17, 2)


def witnesses(instance, *paths, blocked=()):
    return [
        (v.rule, v.demands, v.link, v.slots, v.message)
        for v in check(instance, Plan(paths, blocked)).violations
    ]


@pytest.mark.parametrize(
    ("fields", "rule", "link", "slots", "message"),
    [
        (
            {"slots": [1, 4]},
            "contiguity",
            None,
            (2, 4),
            "holds slots 1 and 4, but not slots 2 to 3 between them",
        ),
        (
            {"slots_per_link": [[1, 3], [1, 3]]},
            "contiguity",
            ("A", "B"),
            (2, 3),
            "holds slots 1 and 3 on link A -> B, but not slot 2 between them",
        ),
        ({"slots": [1, 2, 2]}, "contiguity", None, (2, 3), "lists slot 2 twice"),
        (
            {"slots_per_link": [[1, 2], [2, 3]]},
            "continuity",
            ("B", "C"),
            (2, 4),
            "changes from slots 1 to 2 to slots 2 to 3 on link B -> C",
        ),
        (
            {"slots_per_link": [[1, 2]]},
            "continuity",
            None,
            (1, 3),
            "gives slots for 1 link, but its route has 2",
        ),
        ({"slots": [1, 2], "start": 0}, "continuity", None, (1, 3), "has start 0, but holds slots 1 to 2"),
        ({"slots": [1, 2], "width": 3}, "continuity", None, (1, 3), "has width 3, but holds slots 1 to 2"),
        (
            {"slots": [1, 2], "start": 4, "width": 2},
            "continuity",
            None,
            (4, 6),
            "is given both as slots 1 to 2 and as slots 4 to 5",
        ),
        ({"start": 3, "width": 1}, "width", None, (3, 4), "holds 1 slot, but needs 2"),
        ({"start": 3, "width": 0}, "width", None, None, "holds 0 slots, but needs 2"),
        ({"start": -1}, "range", None, (-1, 0), "holds slot -1, but slots count from 0"),
        ({"start": 20}, "range", None, (20, 22), "holds slots 20 to 21, but the band ends with slot 19"),
        ({"start": 9}, "range", ("B", "C"), (10, 11), "holds unusable slot 10 on link B -> C"),
        (
            {"start": 0, "modulation": "16QAM"},
            "reach",
            None,
            (0, 2),
            "runs 100.5 km, but 16QAM reaches 100 km",
        ),
        (
            {"start": 0, "modulation": "OOK"},
            "unknown",
            None,
            None,
            "uses OOK, which is not a modulation of the instance",
        ),
        (
            {"start": 0, "route": ["A", "C"]},
            "route",
            ("A", "C"),
            (0, 2),
            "runs from A to C, but no link does",
        ),
        ({"start": 0, "route": ["A"]}, "route", None, (0, 2), "has a route of fewer than two nodes"),
        (
            {"start": 0, "route": ["A", "B"]},
            "route",
            None,
            (0, 2),
            "runs from A to B, but the demand is from A to C",
        ),
        ({"start": 0, "links": [None]}, "route", None, (0, 2), "names 1 link for 2 hops"),
        (
            {"start": 0, "links": ["L9", None]},
            "route",
            ("A", "B"),
            (0, 2),
            "runs from A to B, but no link of that id does",
        ),
    ],
)
def test_one_lightpath(fields, rule, link, slots, message):
    path = Lightpath("x", **{"route": ABC, **fields})
    assert witnesses(LINE, path, Y) == [(rule, ("x",), link, slots, f"x {message}")]


def test_overlap_and_guard():
    assert witnesses(LINE, Lightpath("x", ABC, 16, 2), Y) == [
        ("overlap", ("x", "y"), ("B", "C"), (17, 18), "x and y overlap in slot 17 on link B -> C")
    ]
    message = "x (slots 15 to 16) and y (slots 17 to 18) have 0 free slots between them on link B -> C"
    assert witnesses(LINE, Lightpath("x", ABC, 15, 2), Y) == [
        ("guard", ("x", "y"), ("B", "C"), (17, 18), f"{message}, but the guard band is 1")
    ]


@pytest.mark.parametrize("start", [0, 8, 12])
def test_no_guard_is_needed_at_an_edge_or_a_gap(start):
    assert check(LINE, Plan([Lightpath("x", ABC, start), evolve(Y, start=18)])).span == 20
    assert witnesses(LINE, Lightpath("x", ABC, start), evolve(Y, start=18)) == []


def test_coverage():
    assert [w[-1] for w in witnesses(LINE, Y, evolve(Y, start=0), evolve(Y, demand="z", start=4))] == [
        "x (A to C) has no lightpath",
        "z is not a demand of the instance",
        "y has 2 lightpaths",
    ]
    assert witnesses(LINE, Y, blocked=["x"])[0][-1] == "x (A to C) is blocked, which needs --allow-blocked"


def test_a_plan_may_block_every_demand_but_must_account_for_some():
    verdict = check(LINE, Plan([], ["x", "y"]), allow_blocked=True)
    assert (verdict.holds, verdict.span) == (True, 0)
    assert check(Plan([], ["x"]), allow_blocked=True)
    assert not check(LINE, Plan([], ["x", "y"]))
    assert not check(LINE, Plan([], ["x"]), allow_blocked=True)
    assert not check(Plan([]), allow_blocked=True)
    assert not check(Plan([]))


@pytest.mark.parametrize(("gbps", "slots"), [(10, 1), (40, 1), (100, 2), (400, 8), (1000, 20), (50.5, 2)])
def test_the_papers_widths(gbps, slots):
    instance = Instance([Link("A", "B")], [Demand("x", "A", "B", gbps=gbps)])
    assert check(instance, Plan([Lightpath("x", ["A", "B"], 0)])).span == slots


def test_reach_is_exact_and_the_best_format_sets_the_width():
    def verdict(km, width):
        formats = [Modulation("near", 0.3, 100), Modulation("far", 0.4, 50)]
        links = [Link("A", "B", km=0.1), Link("B", "C", km=km)]
        instance = Instance(links, [Demand("x", "A", "C", gbps=100)], modulations=formats)
        return [w[-1] for w in witnesses(instance, Lightpath("x", ABC, 0, width))]

    assert verdict(0.2, 1) == []
    assert verdict(0.21, 1) == ["x holds 1 slot, but needs 2"]
    assert verdict(0.31, 2) == ["x runs 0.41 km, but far, the furthest of all, reaches 0.4 km"]


def test_parallel_and_one_way_links():
    links = [Link("A", "B", id="p"), Link("A", "B", id="q"), Link("B", "C", one_way=True)]
    instance = Instance(links, [Demand("x", "A", "C", 1, routes=[Route(ABC, ["p", None])])])

    def said(**fields):
        return [w[-1] for w in witnesses(instance, Lightpath("x", ABC, 0, **fields))]

    assert said(links=["p", None]) == []
    assert said() == ["x runs from A to B, but 2 parallel links do, and its `links` does not say which"]
    assert said(links=["q", None]) == ["x takes A -> B -> C, which is not one of its allowed routes"]
    assert said(links=["p", None], duplex=True) == [
        "x runs from B to C, but it is duplex, and that one-way link has no way back"
    ]


def test_a_plan_alone_tells_parallel_links_apart_only_by_their_ids():
    def alone(*ids):
        return check(Plan([Lightpath(n, ["A", "B"], 0, 1, links=[link]) for n, link in enumerate(ids)]))

    assert alone("p", "q").valid
    assert not alone("p", "p").valid
    assert not alone("p", None).valid
    assert any("every demand is carried" in note for note in alone("p").not_checked)


def test_huge_widths():
    wide = 10**18
    instance = Instance([Link("A", "B")], [Demand(name, "A", "B", wide) for name in "xy"], guard=wide)
    paths = [Lightpath("x", ["A", "B"], 0, wide), Lightpath("y", ["A", "B"], 2 * wide, wide)]
    assert check(instance, Plan(paths)).span == 3 * wide
    assert witnesses(instance, paths[0], evolve(paths[1], start=wide - 1))[0][3] == (wide - 1, wide)


def test_ten_thousand_demands_on_one_slot_are_one_violation():
    verdict = check(Plan([Lightpath(f"d{n}", ["A", "B"], 0, 1) for n in range(10_000)]))
    (violation,) = verdict.violations
    assert len(violation.demands) == 10_000
    assert violation.message == "d0, d1, d2, d3, d4 and 9,995 more overlap in slot 0 on link A -> B"


def test_a_long_report_is_cut_short_unless_all_is_asked_for():
    verdict = check(Plan([Lightpath(n, ["A", "B"], n // 2 * 2, 1) for n in range(200)]))
    assert len(list(verdict_lines(verdict))) < 20 < 100 < len(list(verdict_lines(verdict, show_all=True)))


def test_slots_count_from_zero_unless_told_otherwise():
    assert [words.slots((3, 5)), words.slots((3, 5), first=1)] == ["slots 3 to 4", "slots 4 to 5"]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("-0.5", "-0.5"),
        ("-12.25", "-12.25"),
        ("-1e-9", "-0.000000001"),
        ("-1e-12", "0"),
        ("2/3", "0.666666667"),
    ],
)
def test_a_decimal_has_nine_places_at_most_on_either_side_of_zero(number, text):
    assert words.decimal(Fraction(number)) == text
