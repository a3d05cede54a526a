"""A right reduction: 3-PARTITION to spectrum assignment on one link with unusable slots.

An input is a sum T and 3m numbers that add up to mT, each between T/4 and T/2. Are they m triples of sum T?
"""

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement

from slotproof import Demand, Instance, Link

Input = tuple[int, tuple[int, ...]]


def inputs() -> Iterator[Input]:
    """Every input of two triples, with T up to 18."""
    for total in range(3, 19):
        allowed = [number for number in range(total) if total < 4 * number < 2 * total]
        for numbers in combinations_with_replacement(allowed, 6):
            if sum(numbers) == 2 * total:
                yield total, numbers


def decide(given: Input) -> bool:
    """With two triples, one of the right sum leaves another."""
    total, numbers = given
    return any(sum(triple) == total for triple in combinations(numbers, 3))


def build(given: Input) -> tuple[Instance, int]:
    """Unusable slots part the band into m stretches of T. Only three numbers can fill one."""
    total, numbers = given
    triples = len(numbers) // 3
    walls = [(k * (total + 1) - 1, k * (total + 1)) for k in range(1, triples)]
    demands = [Demand(f"a{index}", "x", "y", number) for index, number in enumerate(numbers, 1)]
    return Instance([Link("x", "y", unusable=walls)], demands), triples * (total + 1) - 1
