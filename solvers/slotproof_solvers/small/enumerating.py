"""Listing the instances of one size, one of each set that symmetries turn into each other.

A demand is an item, the number (widest - width) * kinds + kind. An instance is a sorted list of items, and is
listed if no symmetry turns it into a list that comes earlier in the dictionary. So the first of each set is
listed. If a symmetry makes the beginning of a list earlier, it makes the whole list earlier, since more items
can only lower each place of a sorted list. The walk therefore leaves out all that begins so.

These functions run as they stand, or compiled by `engine`.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.small.space import Longs, Space

DEPTH, TURN = 0, 1


class Walk(NamedTuple):
    """A walk through the instances of one size, which can be taken up again.

    Attributes:
        images: Where each symmetry takes each kind.
        pairs: The pair of each kind, or nothing if a pair may have many demands.
        widest: The width of the widest demand of each instance.
        share: Which of the `shares` this walk lists. Together they list each instance once.
        shares: The number of walks that divide the work.
        items: The instance at which it stands.
        image: Room for the image of that.
        state: The place in `items` that changes next, or -1 at the end; and the count that deals out shares.
    """

    images: Longs
    pairs: Longs
    widest: int
    share: int
    shares: int
    items: Longs
    image: Longs
    state: Longs

    @classmethod
    def through(cls, space: Space, demands: int, widest: int, share: int = 0, shares: int = 1) -> "Walk":
        pairs = np.array(space.pairs or (), np.int64)
        items = np.full(demands, -1, np.int64)
        return cls(space.images, pairs, widest, share, shares, items, items.copy(), np.zeros(2, np.int64))

    @property
    def ended(self) -> bool:
        return bool(self.state[DEPTH] < 0)


def list_some(walk: Walk, kinds: Longs, widths: Longs, work: int) -> int:
    """Write the next instances into the rows, and return how many. It pauses after `work` steps."""
    items = walk.items
    last = len(items) - 1
    kind_count = walk.images.shape[1]
    dealt_at = max(0, last - 2)
    depth = walk.state[DEPTH]
    rows = 0
    while depth >= 0 and rows < len(kinds) and work > 0:
        work -= 1
        items[depth] += 1
        # The first demand is a widest one.
        if items[depth] >= kind_count * (walk.widest if depth else 1):
            depth -= 1
            continue
        if repeats_a_pair(walk, depth) or has_earlier_image(walk, depth + 1):
            continue
        if depth == dealt_at:
            walk.state[TURN] += 1
            if walk.state[TURN] % walk.shares != walk.share:
                continue
        if depth < last:
            depth += 1
            items[depth] = items[depth - 1] - 1
            continue
        for place in range(last + 1):
            kinds[rows, place] = items[place] % kind_count
            widths[rows, place] = walk.widest - items[place] // kind_count
        rows += 1
    walk.state[DEPTH] = depth
    return rows


def repeats_a_pair(walk: Walk, depth: int) -> bool:
    kind_count = len(walk.pairs)
    if kind_count:
        pair = walk.pairs[walk.items[depth] % kind_count]
        for place in range(depth):
            if walk.pairs[walk.items[place] % kind_count] == pair:
                return True
    return False


def has_earlier_image(walk: Walk, length: int) -> bool:
    """Whether a symmetry turns the first items into an earlier list."""
    items, image = walk.items, walk.image
    kind_count = walk.images.shape[1]
    for symmetry in range(len(walk.images)):
        # The image begins with one of the widest demands, and most symmetries are settled by that.
        first = kind_count
        for place in range(length):
            if items[place] >= kind_count:
                break
            first = min(first, walk.images[symmetry, items[place]])
        if first < items[0]:
            return True
        if first > items[0]:
            continue
        for place in range(length):
            kind = items[place] % kind_count
            item = items[place] - kind + walk.images[symmetry, kind]
            gap = place
            while gap > 0 and image[gap - 1] > item:
                image[gap] = image[gap - 1]
                gap -= 1
            image[gap] = item
        for place in range(length):
            if image[place] < items[place]:
                return True
            if image[place] > items[place]:
                break
    return False


STEPS = (repeats_a_pair, has_earlier_image)
