"""What follows at once in a case of a refutation."""

import pytest

from slotproof import Demand, Instance, Link
from slotproof_verify.bounds.refutation import Rules, whole_case
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.network import Network


def test_both_ends_of_a_window_move_in_to_aligned_starts():
    demands = [Demand("x", "A", "B", 1)]
    network, steps = Network(Instance([Link("A", "B")], demands, align=4)), Steps()
    halves = Rules(network, [], 0, steps).apply(whole_case(demands, 11, 0, network, steps), "start", [0, 0])
    assert [(case.first, case.last) for case in halves] == [([0], [0]), ([4], [8])]


def line_of(count, unusable=()):
    demands = [Demand(number, "A", "B", 1) for number in range(count)]
    network, steps = Network(Instance([Link("A", "B", unusable=unusable)], demands)), Steps()
    return Rules(network, [0], 0, steps), whole_case(demands, 9, 0, network, steps)


def test_a_higher_start_pushes_up_a_whole_chain():
    rules, case = line_of(3)
    for lower in (0, 1):
        case = rules.apply(case, "below", [lower, lower + 1])[0]
    assert rules.apply(case, "start", [0, 3])[1].first == [4, 5, 6]


@pytest.mark.parametrize(("unusable", "closes"), [((0, 9), True), ((1, 9), False), ((0, 8), False)])
def test_an_unusable_range_closes_a_case_only_if_it_meets_both_ends_of_the_window(unusable, closes):
    rules, case = line_of(1, [unusable])
    assert rules.unusable(case, [0, 0]) == closes
