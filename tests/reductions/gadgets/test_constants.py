"""Gadgets whose widths add a constant. They do not scale, so what holds at one B may fail at another."""

from fractions import Fraction

import pytest

from slotproof import InputError, check, generate_partition, prove_gadget
from slotproof.formats.gadget import read_gadget
from slotproof.partition import partition_to_plan, plan_to_partition, target_span
from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.gadgets import gaps
from tests.conftest import ROOT
from tests.reductions.second_opinion import cvc5_answer

SEPARATOR = ROOT / "examples" / "gadgets" / "separator.json"


def fibres(span, *widths):
    """Items choose among parallel fibres. Each has one task of the width given."""
    return {
        "format": "slotproof-gadget/1",
        "links": [{"source": "x", "target": "y", "id": f"f{i}"} for i in range(len(widths))],
        "demands": [
            {"id": f"T{i}", "width": width, "route": {"nodes": ["x", "y"], "links": [f"f{i}"]}}
            for i, width in enumerate(widths)
        ],
        "items": {"source": "x", "target": "y"},
        "span": span,
    }


def test_the_example_is_proved_and_cvc5_agrees():
    finding = prove_gadget(SEPARATOR)
    assert (finding.verdict, "1 B + 1" in finding.statement) == ("proved", True)
    beyond_the_cases = [query for query in finding.queries if query.role != "case"]
    assert {query.role for query in beyond_the_cases} >= {"proof", "hypotheses", "control"}
    assert [cvc5_answer(query.smtlib) for query in beyond_the_cases] == [q.answer for q in beyond_the_cases]


@pytest.mark.parametrize(
    ("gadget", "numbers", "splits_evenly"),
    [
        # Each fibre has room for B/2 + 1, a fault that scaling would hide.
        (fibres("B+1", "B/2", "B/2"), (2,), False),
        # The second fibre has room for B/2 - 1.
        (fibres("B+1", "B/2+1", "B/2+2"), (1, 1), True),
        # The second fibre has room for 101 B/200, and B is a multiple of 200.
        (fibres("B+1", "B/2+1", "99B/200+1"), (99, 101), False),
    ],
)
def test_a_fault_that_only_the_constant_makes_is_found(gadget, numbers, splits_evenly):
    found = prove_gadget(gadget).counterexample
    assert (found.numbers, found.splits_evenly) == (numbers, splits_evenly)
    assert found.instance == generate_partition(numbers, gadget=gadget)
    assert (check(found.instance, found.plan).span <= found.target) != splits_evenly


def test_room_that_lasts_only_up_to_some_sum_is_no_proof():
    gadget = read_gadget(fibres("B+100", "B/2+100", "B"))
    assert gaps.obstacle(Inquiry(), gadget, "it") == "no schedule has room for two halves of 101"


def test_the_witness_maps_work_at_any_sum():
    numbers = [700, 300, 999, 1]
    plan = partition_to_plan(numbers, [0, 1], gadget=SEPARATOR)
    assert check(generate_partition(numbers, gadget=SEPARATOR), plan).span == 2001
    assert target_span(numbers, gadget=SEPARATOR) == 2001
    assert plan_to_partition(numbers, plan, gadget=SEPARATOR) == ((0, 1), (2, 3))


def test_small_numbers_are_multiplied_until_every_width_is_positive():
    instance = generate_partition([1, 2], gadget=fibres("B", "B/2-6"))
    assert [demand.width for demand in instance.demands] == [3, 6, 12]


@pytest.mark.parametrize(
    ("text", "share", "slots"),
    [
        ("B/2+1", "1/2", 1),
        (" 3B/2 - 2 ", "3/2", -2),
        ("1 + 3*B/4", "3/4", 1),
        ("3/2 B", "3/2", 0),
        ("0.5B", "1/2", 0),
        ("0B+4", "0", 4),
        ("1", "1", 0),
    ],
)
def test_a_width_is_a_share_and_some_slots(text, share, slots):
    (task,) = read_gadget(fibres(2, text)).tasks
    assert (task.width, task.slots) == (Fraction(share), slots)


@pytest.mark.parametrize("text", ["1/2+1", "B+1/2", "B+0.5", "B/0", "B+B", "1-B", "0B", "0B-1", "(B+1)/2"])
def test_a_width_that_could_be_read_two_ways_or_none_is_refused(text):
    with pytest.raises(InputError, match=r"demands\[0\].width: .*B/2\+1"):
        read_gadget(fibres(2, text))
