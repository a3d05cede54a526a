"""Halving: pack the two halves of a chain, then stack what crosses the middle link on top of both.

Three links pack at their load, and each doubling adds one load. The middle links are those of a chain of
2^k - 1 links, so the whole recursion is one sort.
"""

from collections.abc import Sequence

from slotproof_solvers.packers.chain import Highest, Item, Width, settle

# Each item as (first, end) within its three links. This order meets their load.
THREE_LINKS = [(0, 3), (0, 2), (0, 1), (1, 2), (2, 3), (1, 3)]


def ratio(links: int) -> int:
    """Up to 2^k - 1 links pack within k - 1 times their load."""
    return max(1, links.bit_length() - 1)


def level(item: Item) -> int:
    """The highest power of 2 that divides the number of one of its links, counted from 1."""
    return (item.first ^ item.end).bit_length() - 1


def middle_link(item: Item) -> int:
    """The link of that level, which is the first at which halving the chain cuts the item."""
    return (item.end >> level(item) << level(item)) - 1


def rank(item: Item) -> tuple[int, int, int]:
    """Items on the same links have the same rank, so they lie together as one of their total width."""
    first, end, _ = item
    if (its_level := level(item)) <= 1:
        return 1, THREE_LINKS.index((first % 4, end % 4)), first
    return its_level, end - first, first


def pack(items: Sequence[Item], highest: Highest = max) -> list[Width]:
    """Give each item a start, within `ratio` times the load."""
    ranks = [rank(item) for item in items]
    return settle(items, sorted(range(len(items)), key=ranks.__getitem__), highest)
