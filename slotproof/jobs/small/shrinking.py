"""Making an instance smaller while it keeps some property."""

from collections.abc import Callable, Iterator
from itertools import combinations

from slotproof.jobs.small.catalogue import Demands


def shrunk(demands: Demands, has_property: Callable[[Demands], bool]) -> Demands:
    """An instance that still has the property, and that no small step makes smaller."""
    while (smaller := next(filter(has_property, filter(None, _smaller(demands))), None)) is not None:
        demands = smaller
    return demands


def _smaller(demands: Demands) -> Iterator[Demands]:
    def less(cuts: dict[int, int]) -> Demands:
        cut = [(kind, width - cuts.get(place, 0)) for place, (kind, width) in enumerate(demands)]
        return [(kind, width) for kind, width in cut if width > 0]

    widths = {place: width for place, (_, width) in enumerate(demands)}
    yield from (less({place: width}) for place, width in widths.items())
    if max(widths.values()) > 1:
        yield less({place: width // 2 for place, width in widths.items()})
        yield less({place: 1 for place, width in widths.items() if width > 1})
    yield from (less({place: width // 2}) for place, width in widths.items() if width > 3)
    for size in (1, 2):
        yield from (less(dict.fromkeys(group, 1)) for group in combinations(widths, size))
