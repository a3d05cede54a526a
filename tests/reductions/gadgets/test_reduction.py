"""A user's gadget: its file, and each verdict that it can get."""

import json
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slotproof import (
    InputError,
    Link,
    Route,
    check,
    generate_partition,
    prove_gadget,
    read_instance,
    read_plan,
)
from slotproof.formats.gadget import read_gadget
from slotproof.partition import partition_to_plan, plan_to_partition, target_span
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.gadgets import counterexamples, gaps
from slotproof_reductions.gadgets.definition import GADGETS, Gadget, GadgetTask, Place
from tests.conftest import ROOT
from tests.reductions.second_opinion import cvc5_answer

EXAMPLES, PINNED = ROOT / "examples" / "gadgets", ROOT / "tests/fixtures/gadget-1.json"


def bins(*rooms):
    """Items choose among parallel fibres, each with this much room in units of B."""
    span = max(rooms) + 1
    return {
        "format": "slotproof-gadget/1",
        "links": [{"source": "x", "target": "y", "id": f"f{i}"} for i in range(len(rooms))],
        "demands": [
            {"id": f"T{i}", "width": span - room, "route": {"nodes": ["x", "y"], "links": [f"f{i}"]}}
            for i, room in enumerate(rooms)
        ],
        "items": {"source": "x", "target": "y"},
        "span": span,
    }


def fractions(text):
    return [Fraction(word) for word in text.split()]


@pytest.mark.parametrize("name", GADGETS)
def test_the_examples_are_the_gadgets_of_the_audit(name):
    assert read_gadget(EXAMPLES / f"{name.lower()}.json") == GADGETS[name]


def test_version_1_of_the_format_reads_as_it_always_did():
    half, quarter = Fraction(1, 2), Fraction(1, 4)
    links = (Link("X", "Y", id="upper"), Link("X", "Y", id="lower"), Link("Y", "Z"))
    tasks = (
        GadgetTask("wall", half, Place("Y", "X", (Route(["Y", "X"], ["upper"]),))),
        GadgetTask("duplex", quarter, Place("Y", "Z", (Route(["Y", "Z"]),), duplex=True)),
        GadgetTask("listed", quarter, Place("Z", "X", (Route(["Z", "X"]), Route(["Z", "Y", "X"])))),
        GadgetTask("free", quarter, Place("Y", "Z", None)),
    )
    expected = Gadget("every key", (*links, Link("Z", "X", one_way=True)), tasks, Place("X", "Y", None), half)
    assert read_gadget(PINNED) == expected


def test_a_gadget_that_is_no_ring_is_proved_with_controls():
    finding = prove_gadget(PINNED)
    assert (finding.verdict, bool(finding), finding.counterexample) == ("proved", True, None)
    answers = {(query.role, query.answer) for query in finding.queries}
    assert answers >= {("proof", "unsat"), ("hypotheses", "sat"), ("control", "sat")}


def test_the_wrong_example_passes_every_small_case_and_is_refuted(cli):
    result = cli("prove", "--gadget", EXAMPLES / "wrong.json", "--save", "out", "--smtlib", "q", "--json")
    (finding,) = json.loads(result.stdout)["claims"]
    assert (result.exit_code, finding["verdict"]) == (1, "refuted")
    assert "agrees with subset sum on all" in finding["evidence"][0]
    found = finding["counterexample"]
    assert (found["numbers"], found["splits_evenly"], found["target"]) == ([12, 13], False, 150)
    assert read_instance("out/instance.json") == generate_partition([12, 13], gadget=EXAMPLES / "wrong.json")
    assert check("out/instance.json", read_plan("out/plan.json"), max_span=150)
    assert "<svg" in Path("out/plan.svg").read_text(encoding="utf-8")
    for path in sorted(Path("q").iterdir())[69:]:
        assert f":status {cvc5_answer(path.read_text())})" in path.read_text()


@pytest.mark.parametrize(
    ("rooms", "numbers"),
    [
        ("1", (1,)),
        ("1/2 1/2 1/2", (1, 1, 1)),
        ("1/2 500001/1000000", (250_000, 250_001)),
    ],
)
def test_the_smallest_list_that_fits_without_a_partition(rooms, numbers):
    finding = prove_gadget(bins(*fractions(rooms)))
    found = finding.counterexample
    assert (finding.verdict, bool(finding), found.numbers) == ("refuted", False, numbers)
    assert check(found.instance, found.plan, max_span=found.target)
    assert max(map(len, finding.evidence)) < 200


def test_a_gadget_without_room_fails_on_1_1():
    found = prove_gadget(bins(*fractions("1/2 499/1000"))).counterexample
    assert (found.numbers, found.splits_evenly, found.span) == ((1, 1), True, found.target + 1)
    assert check(found.instance, found.plan).span == found.span


def fits(numbers, rooms):
    if not numbers:
        return True
    left = ([room - numbers[0] * (i == k) for i, room in enumerate(rooms)] for k in range(len(rooms)))
    return any(min(after) >= 0 and fits(numbers[1:], after) for after in left)


def first_failure(rooms):
    for count in (1, 2, 3):
        for numbers in sorted(combinations_with_replacement(range(1, 13), count), key=sum):
            sides = (side for size in range(count) for side in combinations(numbers, size))
            splits = any(2 * sum(side) == sum(numbers) for side in sides)
            if not splits and fits(numbers, [room * sum(numbers) for room in rooms]):
                return numbers
    return None


@settings(max_examples=settings().max_examples // 6)
@given(st.lists(st.integers(1, 6).map(lambda sixths: Fraction(sixths, 6)), min_size=2, max_size=3))
def test_the_search_and_the_proof_agree_with_brute_force(rooms):
    gadget, expected = read_gadget(bins(*rooms)), first_failure(rooms)
    found = counterexamples.smallest(Inquiry(), gadget)
    assert (found and found.numbers) == expected
    assert expected is None or gaps.obstacle(Inquiry(), gadget, "bins") is not None


def test_a_right_gadget_beyond_the_gap_argument_is_only_checked(cli, saved):
    """Narrowing T1 lets a schedule leave a third gap, yet no uneven list fits."""
    gadget = json.loads((EXAMPLES / "b.json").read_text(encoding="utf-8"))
    gadget["demands"][5]["width"] = 1.45
    result = cli("prove", "--gadget", saved("b.json", gadget), "--save", "out")
    assert result.exit_code == 3
    assert "gadget: checked (all lists of up to 5 numbers, of any size)" in result.stdout
    assert "a schedule leaves three gaps" in result.stdout
    assert list(Path("out").iterdir()) == []


def test_running_out_of_time_is_unknown(cli):
    result = cli("prove", "--gadget", EXAMPLES / "c.json", "--time-limit", "0.01")
    assert (result.exit_code, result.stdout.split()[:2]) == (3, ["gadget:", "unknown"])


def test_the_builder_and_the_witness_maps_take_a_file(cli):
    assert cli("generate", "partition", 1, 2, 3, "--gadget", PINNED, "-o", "hard.json").exit_code == 0
    plan = partition_to_plan([1, 2, 3], [2], gadget=PINNED)
    assert check("hard.json", plan).span == target_span([1, 2, 3], gadget=PINNED) == 6
    assert plan_to_partition([1, 2, 3], plan, gadget=PINNED) == ((0, 1), (2,))
    with pytest.raises(InputError, match="prove --gadget"):
        partition_to_plan([1, 1], [0], gadget=bins(Fraction(1, 2)))


GOOD = json.loads((EXAMPLES / "a.json").read_text(encoding="utf-8"))


def test_a_number_may_be_quoted_like_a_fraction():
    assert read_gadget({**GOOD, "span": "3"}) == read_gadget({**GOOD, "span": "3.0"}) == GADGETS["A"]


def with_demand(**keys):
    return {**GOOD, "demands": [{"id": "T", "width": 1, "route": [1, 2], **keys}]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("links: 1 2", "not a JSON object"),
        ('{"format": "slotproof-gadget/1",', "ends too soon"),
        ({**GOOD, "format": None}, "format: it is missing"),
        ({**GOOD, "format": "slotproof-gadget/2"}, "'slotproof-gadget/2' is not slotproof-gadget/1"),
        ({**GOOD, "span": None}, "'span' is missing"),
        ({**GOOD, "span": "3b"}, "span: '3b' is not a number. Give it in units of B"),
        ({**GOOD, "guard": 1}, "the key 'guard' is not known"),
        ({**GOOD, "links": [[1, 2, 3]]}, "links[0]: a link has 2 ends"),
        ({**GOOD, "links": [*GOOD["links"], [2, 1]]}, "links[4]: another link already joins"),
        ({**GOOD, "items": {"route": [2]}}, "items.route: a route needs two nodes"),
        ({**GOOD, "items": {"route": [2, 4]}}, "items.routes[0]: no link runs from '2' to '4'"),
        ({**GOOD, "items": {"source": 2}}, "items: it has no route"),
        ({**GOOD, "items": {"source": 2, "target": 2}}, "items: source and target are the same"),
        ({**GOOD, "links": [*GOOD["links"], [5, 6]], "items": {"source": 1, "target": 5}}, "items: no route"),
        (
            {**GOOD, "links": list(combinations(range(15), 2)), "items": {"source": 1, "target": 2}},
            "items: it has over 32 routes",
        ),
        ({**GOOD, "demands": GOOD["demands"][:1] * 2}, "demands[1]: 'Ta' is used twice"),
        ({**GOOD, "demands": GOOD["demands"] * 13}, "demands: there are 104"),
        (with_demand(width=0), "demands[0].width: 0 is not positive"),
        (with_demand(width="1/0"), "demands[0].width: '1/0' is not a number"),
        (with_demand(id="a2"), "demands[0].id: 'a2' is the id of an item"),
        (with_demand(routes=[[1, 2]]), "demands[0]: it has both route and routes"),
        (with_demand(target=3), "demands[0].routes[0]: the route does not run from '1' to '3'"),
    ],
)
def test_a_bad_file_is_explained(cli, saved, content, words):
    result = cli("prove", "--gadget", saved("mine.json", content))
    assert result.exit_code == 2
    assert "mine.json: " in result.stderr
    assert words in result.stderr


@pytest.mark.parametrize("gadget", [None, 3, {"span": object()}, "no such file"])
def test_what_is_no_gadget_is_an_input_error(gadget):
    with pytest.raises(InputError):
        prove_gadget(gadget)


def test_saving_never_replaces_the_gadget(cli, saved):
    result = cli("prove", "--gadget", saved("plan.json", GOOD), "--save", ".")
    assert (result.exit_code, "would replace an input" in result.stderr) == (2, True)
