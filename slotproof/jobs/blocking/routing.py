"""An exact search, over every allowed route, for a lightpath on free slots.

An A* search finds a shortest walk that passes the waypoints, for all starts at once. Its states are a
node and the number of waypoints passed. If there is no such walk, there is no route. If the walk visits a
node in two states, it is no simple path; but any simple path leaves out at least one of those two states. So
the search is repeated without the one, and without the other.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from math import floor, inf, lcm
from typing import NamedTuple

from slotproof.formats.common.rate_tables import serving
from slotproof.jobs.blocking.distances import Distances
from slotproof.jobs.blocking.free_slots import FreeSlots
from slotproof_verify.failures import Exposure, exposure, in_common
from slotproof_verify.model import Demand
from slotproof_verify.network import Network, passed_at_source, width_with
from slotproof_verify.plan import Lightpath

MOST_SEARCHES = 2_000
"""The repeats for one width and choice of cores, after which a request is left unexplained."""

KeepOff = Sequence[tuple[Exposure, tuple[str, ...]]]
"""The routes that a demand must be disjoint from, each with what it may not share with it."""
_State = tuple[str, int]


class GaveUpError(Exception):
    """The search was not finished, so it proves nothing."""


class _Walk(NamedTuple):
    """Its arcs, and the starts that are free on all of them."""

    arcs: tuple[int, ...]
    starts: int


class _Question(NamedTuple):
    """What one search is for.

    Attributes:
        demand: The demand.
        starts: The starts that it may have on any route.
        free_on: Gives the starts that are free on an arc.
        distances: The lengths of arcs, and the distances that follow from them.
        longest: The greatest length of a route, or None for any.
    """

    demand: Demand
    starts: int
    free_on: Callable[[int], int]
    distances: Distances
    longest: int | None


class RouteSearch:
    """Finds free lightpaths on a network. Once `is_late` answers True, it gives up."""

    def __init__(self, network: Network, is_late: Callable[[], bool]) -> None:
        self._network = network
        self._is_late = is_late
        arcs = range(len(network.arcs))
        # Lengths are counted in whole ticks, because integers are far quicker than fractions.
        self._ticks_per_km = lcm(*(arc.link.km.denominator for arc in network.arcs if arc.link.km))
        self._in_ticks = {
            duplex: Distances(network, [int(network.km([arc], duplex) * self._ticks_per_km) for arc in arcs])
            for duplex in (False, True)
        }
        self._in_hops = Distances(network, [1] * len(arcs))
        self._exposures = [exposure(network, [arc], ()) for arc in arcs]

    def free_lightpath(
        self, demand: Demand, free: FreeSlots, keep_off: KeepOff, closed: Container[int] = ()
    ) -> Lightpath | None:
        """The narrowest lightpath that the demand could have off the `closed` arcs, or None if there is none.

        Raises:
            GaveUpError: The time or `MOST_SEARCHES` ran out.
        """
        network = self._network
        all_cores = range(max(network.cores))
        core_choices = [all_cores] if network.instance.core_switching else [[core] for core in all_cores]
        is_open = cache(lambda arc: arc not in closed and self.is_open(arc, demand, keep_off))
        for width, reach in _widths(demand, network):
            if reach is None:
                # Any length will do, so the fewest hops are sought.
                distances = self._in_hops
                longest = None
            else:
                distances = self._in_ticks[demand.duplex]
                longest = floor(reach * self._ticks_per_km)
            starts = free.anywhere(width)
            for cores in core_choices:
                free_on = _free_starts(free, cores, width, is_open)
                walk = self._allowed_route(_Question(demand, starts, free_on, distances, longest))
                if walk is not None:
                    return self._lightpath(demand, free, walk, width, cores)
        return None

    def route_over(self, demand: Demand, has_room: Callable[[int], bool]) -> tuple[int, ...] | None:
        """The arcs of the shortest allowed route on which each has room, whichever slots those are.

        Raises:
            GaveUpError: The time or `MOST_SEARCHES` ran out.
        """
        longest = None if demand.max_km is None else floor(demand.max_km * self._ticks_per_km)
        has_lengths = all(arc.link.km is not None for arc in self._network.arcs)
        distances = self._in_ticks[demand.duplex] if has_lengths else self._in_hops
        # With just one start, a set of starts is whether that one is free.
        walk = self._allowed_route(
            _Question(demand, 1, cache(lambda arc: int(has_room(arc))), distances, longest)
        )
        return None if walk is None else walk.arcs

    def is_open(self, arc: int, demand: Demand, keep_off: KeepOff) -> bool:
        """Whether `avoid` and disjointness let the demand take this arc."""
        if demand.avoid and self._network.not_avoided(demand, [arc], demand.duplex):
            return False
        if not keep_off:
            return True
        mine = self._exposures[arc]._replace(ends=frozenset((demand.source, demand.target)))
        return not any(in_common(mine, theirs, by) for theirs, by in keep_off)

    def _allowed_route(self, question: _Question) -> _Walk | None:
        routes = question.demand.routes
        if routes is None:
            return self._simple_path(question)
        for route in routes:
            own_arcs = {arc for arcs in self._network.choices(route.nodes, route.links) for arc in arcs}
            walk = self._shortest_walk(question._replace(free_on=_only_on(own_arcs, question.free_on)))
            if walk is not None:
                return walk
        return None

    def _simple_path(self, question: _Question) -> _Walk | None:
        cases: list[frozenset[_State]] = [frozenset()]
        for _ in range(MOST_SEARCHES):
            left_out = cases.pop()
            walk = self._shortest_walk(question, left_out)
            if walk is not None:
                twice = self._node_in_two_states(question.demand, walk)
                if twice is None:
                    return walk
                cases += [left_out | {state} for state in twice]
            if not cases:
                return None
        raise GaveUpError

    def _shortest_walk(self, question: _Question, left_out: frozenset[_State] = frozenset()) -> _Walk | None:
        """A state is left again only with starts that no shorter walk has brought to it.

        Walks are taken in order of their length plus the least that they still have to go. That sum never
        falls along a walk, so those that reach one state do so shortest first.
        """
        if self._is_late():
            raise GaveUpError
        network = self._network
        demand, starts, free_on, distances, longest = question
        reached: dict[_State, int] = {}
        first = (demand.source, passed_at_source(demand.via, demand.source))
        still_to_go = distances.still_to_go(demand.via, demand.target)
        queue: list[tuple[float, int, tuple[int, ...], _State, int]] = [(0, 0, (), first, starts)]
        while queue:
            _, length, arcs, state, starts = heappop(queue)
            starts &= ~reached.get(state, 0)
            if not starts:
                continue
            reached[state] = reached.get(state, 0) | starts
            node, passed = state
            if node == demand.target:
                if passed == len(demand.via):
                    return _Walk(arcs, starts)
                continue
            for arc in network.leaving[node]:
                head = network.arcs[arc].head
                further = length + distances.lengths[arc]
                onward = (head, network.passed(demand.via, passed, arc) if demand.via else 0)
                to_next_stop, from_there = still_to_go[onward[1]]
                in_all = further + to_next_stop.get(head, inf) + from_there
                is_too_long = in_all == inf or (longest is not None and in_all > longest)
                if head == demand.source or is_too_long or onward in left_out:
                    continue
                new_starts = starts & ~reached.get(onward, 0)
                still_free = new_starts & free_on(arc) if new_starts else 0
                if still_free:
                    heappush(queue, (in_all, further, (*arcs, arc), onward, still_free))
        return None

    def _node_in_two_states(self, demand: Demand, walk: _Walk) -> tuple[_State, _State] | None:
        """Those of the last node that the walk comes back to. For a dead end, that is its mouth."""
        found = None
        seen: dict[str, _State] = {}
        for state in self._states(demand, walk):
            node, _ = state
            if node in seen:
                found = (seen[node], state)
            seen[node] = state
        return found

    def _states(self, demand: Demand, walk: _Walk) -> Iterator[_State]:
        passed = passed_at_source(demand.via, demand.source)
        for arc in walk.arcs:
            passed = self._network.passed(demand.via, passed, arc)
            yield self._network.arcs[arc].head, passed

    def _lightpath(
        self, demand: Demand, free: FreeSlots, walk: _Walk, width: int, cores: Sequence[int]
    ) -> Lightpath:
        """The lightpath at the walk's lowest start, on the lowest of these cores that is free on each hop."""
        network = self._network
        start = (walk.starts & -walk.starts).bit_length() - 1
        chosen = [next(c for c in cores if free.on_hop(arc, c, width) >> start & 1) for arc in walk.arcs]
        core: int | list[int] | None = None
        if max(network.cores) > 1:
            core = chosen[0] if len(set(chosen)) == 1 else chosen
        arcs = [network.arcs[arc] for arc in walk.arcs]
        has_parallel = any(len(network.between[arc.tail, arc.head]) > 1 for arc in arcs)
        links = [arc.link.id for arc in arcs] if has_parallel else None
        route = [demand.source, *(arc.head for arc in arcs)]
        return Lightpath(demand.id, route, start, width, links=links, core=core, band=free.band)


def _free_starts(
    free: FreeSlots, cores: Sequence[int], width: int, is_open: Callable[[int], bool]
) -> Callable[[int], int]:
    """A function from an arc to the starts that are free on any of these cores of it."""

    @cache
    def free_on(arc: int) -> int:
        starts = 0
        if is_open(arc):
            for core in cores:
                starts |= free.on_hop(arc, core, width)
        return starts

    return free_on


def _only_on(arcs: set[int], free_on: Callable[[int], int]) -> Callable[[int], int]:
    return lambda arc: free_on(arc) if arc in arcs else 0


def _widths(demand: Demand, network: Network) -> list[tuple[int, Fraction | None]]:
    """Each width that would do, the narrowest first, with the longest route that it would do for."""
    if not network.is_adaptive(demand):
        return [(width_with(demand, None) + network.padding, demand.max_km)]
    reaches: dict[int, Fraction] = {}
    for modulation in serving(network.modulations, demand.gbps):
        width = width_with(demand, modulation) + network.padding
        reach = modulation.reach_km if demand.max_km is None else min(modulation.reach_km, demand.max_km)
        reaches[width] = max(reach, reaches.get(width, reach))
    return sorted(reaches.items())
