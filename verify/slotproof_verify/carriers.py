"""How the lightpaths of one demand belong together: in time, side by side, and end to end.

A *carrier* runs from the demand's source to its target, as one lightpath or as several in line. A *stage* is
a period in which the demand holds the same lightpaths. Nothing here judges them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from slotproof_verify.model import Demand, Route
from slotproof_verify.periods import ALWAYS, Period, Time, in_order, period
from slotproof_verify.plan import Lightpath


def lifetime_of(lightpath: Lightpath, demand: Demand | None) -> Period:
    """When a lightpath holds its slots. An end that it does not give is its demand's."""
    arrives = lightpath.arrives
    departs = lightpath.departs
    if arrives is not None and departs is not None:
        return arrives, departs
    return period(arrives, departs, ALWAYS if demand is None else demand.lifetime)


def stages(periods: Sequence[Period]) -> Iterator[tuple[Period, list[int]]]:
    """Each stage, with the positions of the periods that cover it.

    A period that holds no instant is a stage of its own, together with those that equal it.
    """
    if len(set(periods)) == 1:
        yield periods[0], list(range(len(periods)))
        return
    without_instants: defaultdict[Period, list[int]] = defaultdict(list)
    changes: defaultdict[Time, set[int]] = defaultdict(set)
    for position, (start, end) in enumerate(periods):
        if start < end:
            changes[start].add(position)
            changes[end].add(position)
        else:
            without_instants[start, end].append(position)

    held: set[int] = set()
    for start, end in pairwise(sorted(changes, key=in_order)):
        held ^= changes[start]
        if held:
            yield (start, end), sorted(held)
    yield from without_instants.items()


def by_carrier(lightpaths: Sequence[Lightpath], positions: Sequence[int]) -> dict[int, list[int]]:
    """These positions in `lightpaths`, under the numbers of their carriers."""
    carriers: dict[int, list[int]] = {}
    for position in positions:
        carriers.setdefault(lightpaths[position].carrier, []).append(position)
    return carriers


def in_line(lightpaths: Sequence[Lightpath], positions: Sequence[int]) -> list[int] | None:
    """These positions in the order in which each lightpath starts where the one before it ends.

    Returns:
        None unless they form one line, in which no two start at the same node.
    """
    if len(positions) == 1:
        return list(positions)
    starting_at = {lightpaths[position].route[:1]: position for position in positions}
    firsts = starting_at.keys() - {lightpaths[position].route[-1:] for position in positions}
    if len(starting_at) < len(positions) or len(firsts) != 1:
        return None
    (node,) = firsts
    line = []
    while node in starting_at:
        line.append(starting_at.pop(node))
        node = lightpaths[line[-1]].route[-1:]
    return None if starting_at else line


def joined(line: Sequence[Lightpath]) -> Route:
    """The route, from end to end, of lightpaths that are in line."""
    if len(line) == 1:
        return Route(line[0].route, line[0].links)
    nodes = list(line[0].route[:1])
    links: list[str | None] = []
    for lightpath in line:
        nodes += lightpath.route[1:]
        links += lightpath.links or [None] * (len(lightpath.route) - 1)
    return Route(nodes, links if any(link is not None for link in links) else None)


def lines_of(lightpaths: Sequence[Lightpath], demand: Demand | None) -> Iterator[list[Lightpath]]:
    """Each carrier of each stage, as its lightpaths in line. Those that form no line come one by one."""
    for _, held in stages([lifetime_of(lightpath, demand) for lightpath in lightpaths]):
        for positions in by_carrier(lightpaths, held).values():
            line = in_line(lightpaths, positions)
            if line is None:
                yield from ([lightpaths[position]] for position in positions)
            else:
                yield [lightpaths[position] for position in line]
