"""The counterexample to the open step of the ratio 3+eps."""

from benchmarks.paper_conjectures import against_the_open_step
from slotproof import Demand, Instance, Link


def test_the_chain_that_is_left_can_need_more_than_the_ring():
    stretches = [(1, 2, 2), (1, 3, 2), (4, 6, 2), (5, 6, 2), (2, 4, 1), (2, 5, 1), (3, 5, 1)]
    demands = [
        Demand(f"d{first}{last}", first, last, width, routes=[range(first, last + 1)])
        for first, last, width in stretches
    ]
    chain = Instance([Link(node, node + 1) for node in range(1, 6)], demands)
    assert against_the_open_step(chain, load=4) == (9, 9, 10)
