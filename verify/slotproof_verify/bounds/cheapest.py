"""The cheapest way to carry a demand under arc weights, over every route that the instance allows.

A longer route may need a wider lightpath, so the lightest route need not be the cheapest. Each route is
therefore known by a *label*, its weight and its length. Every function here that returns labels keeps one
promise: each allowed route is at least as heavy and at least as long as one of them. A label that belongs to
no allowed route does no harm, since it can only make a bound lower.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from slotproof_verify.bounds.replay import Steps
from slotproof_verify.bounds.walks import Graph, Label, Turns, WalkSearch
from slotproof_verify.model import Demand, Modulation, Route
from slotproof_verify.network import Network, passed_at_source, width_with


class _Terms(NamedTuple):
    """All that a demand's hops depend on, so that demands on the same terms can share their searches.

    Attributes:
        duplex: A hop needs its way back and pays for it too, and turns have costs.
        measured: Length matters. If it does not, every length counts as 0.
        barred: The arcs that may not be used.
    """

    duplex: bool
    measured: bool
    barred: frozenset[int] = frozenset()


class Pricer:
    """Finds the widths and the weights of the best routes of demands that the instance does not divide.

    Args:
        network: The instance's network.
        weights: The weight of each arc, 0 or more.
        steps: The count of work.
        turns: What a duplex route pays for going on from one arc to another.

    Attributes:
        turns: As given.
    """

    def __init__(
        self, network: Network, weights: Sequence[int], steps: Steps, turns: Turns | None = None
    ) -> None:
        self._network = network
        self._weights = weights
        self._steps = steps
        self.turns = turns or {}

        # Lengths are counted in whole ticks, because integers are far quicker than fractions.
        self._ticks_per_km = lcm(*(arc.link.km.denominator for arc in network.arcs if arc.link.km))
        limits = [modulation.reach_km for modulation in network.modulations]
        limits += [demand.max_km for demand in network.instance.demands if demand.max_km is not None]
        self._longest = self._ticks(max(limits, default=Fraction()))

        self._entering: defaultdict[str, set[int]] = defaultdict(set)
        for number, arc in enumerate(network.arcs):
            self._entering[arc.head].add(number)
        self._hop_tables: dict[tuple[bool, bool], list[Label | None]] = {}
        self._arcs_touching: dict[bool, dict[str | None, set[int]]] = {}
        self._searches: dict[tuple[str, tuple[str, ...], _Terms], WalkSearch] = {}
        self._best_modulations: dict[int, Modulation | None] = {}
        self._tolled_from: tuple[Pricer, int, Mapping[int, int]] | None = None
        self._latest_tolled: dict[tuple[int, int | None], tuple[Mapping[int, int], Pricer]] = {}
        # A search for a whole route may pause at the first walk that is this short.
        self._short_enough = 0

    def longest_for(self, demand: Demand, width: int) -> int:
        """The greatest length, in ticks, of a route on which the demand needs no more than this width."""
        network = self._network
        longest = self._longest if demand.max_km is None else self._ticks(demand.max_km)
        if not network.is_adaptive(demand):
            return longest
        formats = [
            each for each in network.modulations if width_with(demand, each) + network.padding <= width
        ]
        return min(longest, max((self._ticks(each.reach_km) for each in formats), default=0))

    def tolled(self, times: int, tolls: Mapping[int, int], longest: int | None = None) -> "Pricer":
        """A pricer whose weights are `times` these, and where each hop also pays the toll of its own arc.

        With `longest`, it keeps its promise for the weights alone, and only of routes up to that length.
        The latest for each multiple is kept, since a backup often follows a demand with the same tolls.
        """
        latest = self._latest_tolled.get((times, longest))
        if latest is None or latest[0] != tolls:
            self._steps.spend(2 * len(self._network.arcs) + len(self.turns))
            other = copy(self)
            other.turns = {turn: times * weight for turn, weight in self.turns.items()}
            other._hop_tables, other._searches, other._latest_tolled = {}, {}, {}
            other._tolled_from = self, times, tolls
            if longest is not None:
                other._longest = other._short_enough = longest
            latest = self._latest_tolled[times, longest] = tolls, other
        return latest[1]

    def options(self, demand: Demand) -> list[tuple[int, int]]:
        """Pairs of a width and a weight, such that each allowed route is at least as wide and heavy as one.

        Args:
            demand: One of the instance's demands.

        Returns:
            The pairs, with padding in the widths. If there are none, the demand has no route.
        """
        labels = self._labels(demand)
        self._steps.spend(len(labels) * (1 + 10 * len(self._network.modulations)))
        options = []
        for weight, length in labels:
            if demand.max_km is not None and length > self._ticks(demand.max_km):
                continue
            width = self._width(demand, length)
            if width is not None:
                options.append((width, weight))
        return options

    def least_width(self, demand: Demand) -> int | None:
        """A width that none of the demand's routes needs less than, or None if it has no route."""
        return min((width for width, _ in self.options(demand)), default=None)

    def _ticks(self, km: Fraction) -> int:
        """Rounded down. Every route is a whole number of ticks long, so a limit loses nothing by that."""
        return km.numerator * self._ticks_per_km // km.denominator

    def _width(self, demand: Demand, length: int) -> int | None:
        """What the demand needs over this length. It never falls as the length grows."""
        network = self._network
        modulation = None
        if network.is_adaptive(demand):
            if length not in self._best_modulations:
                self._best_modulations[length] = network.best_modulation(Fraction(length, self._ticks_per_km))
            modulation = self._best_modulations[length]
            if modulation is None:
                return None
        return width_with(demand, modulation) + network.padding

    def _labels(self, demand: Demand) -> list[Label]:
        if demand.source in demand.avoid:
            return []
        measured = self._network.is_adaptive(demand) or demand.max_km is not None
        terms = _Terms(demand.duplex, measured, self.avoided_arcs(demand))

        if demand.routes is not None:
            routes = [route for route in demand.routes if self._may_pass(route, demand.via)]
            return [label for route in routes for label in self._along(route, terms)]
        stops = self._stops(demand)
        if stops is not None:
            return self._leg_by_leg(stops, terms)
        walks = self._search(demand.source, demand.via, terms).best_walks(demand.target, self._short_enough)
        return [(walk.weight, walk.length) for walk in walks]

    # The hops that a demand may take.

    def hop_weights(self, duplex: bool) -> dict[int, int]:
        """The weight of each arc as a hop. A duplex hop with no way back is left out."""
        hops = enumerate(self._hops(_Terms(duplex, measured=False)))
        return {arc: hop[0] for arc, hop in hops if hop is not None}

    def _hops(self, terms: _Terms) -> list[Label | None]:
        """The label of each arc, barred or not. It is None for a duplex hop with no way back."""
        key = (terms.duplex, terms.measured)
        if key in self._hop_tables:
            return self._hop_tables[key]
        if self._tolled_from is None:
            table = [self._hop(arc, terms) for arc in range(len(self._network.arcs))]
        else:
            untolled, times, tolls = self._tolled_from
            hops = enumerate(untolled._hops(terms))
            table = [hop and (times * hop[0] + tolls.get(arc, 0), hop[1]) for arc, hop in hops]
        self._hop_tables[key] = table
        return table

    def _hop(self, arc: int, terms: _Terms) -> Label | None:
        held = self._network.held(arc, terms.duplex)
        if not held:
            return None
        weight = sum(self._weights[direction] for direction in held)
        length = self._ticks(self._network.km([arc], terms.duplex)) if terms.measured else 0
        return weight, length

    def avoided_arcs(self, demand: Demand) -> frozenset[int]:
        """The arcs on which the demand would touch a name in its `avoid`."""
        if not demand.avoid:
            return frozenset()
        if demand.duplex not in self._arcs_touching:
            by_name: dict[str | None, set[int]] = {}
            for arc in range(len(self._network.arcs)):
                for name in self._network.touched(arc, demand.duplex):
                    by_name.setdefault(name, set()).add(arc)
            self._arcs_touching[demand.duplex] = by_name
        touching = self._arcs_touching[demand.duplex]
        arcs = [arc for name in demand.avoid for arc in touching.get(name, ())]
        self._steps.spend(len(arcs))
        return frozenset(arcs)

    # Demands that list their routes.

    def _may_pass(self, route: Route, via: Sequence[str]) -> bool:
        """Whether the route passes, in order, those waypoints that are nodes. Links are not tested."""
        position = 0
        for name in via:
            if name in self._network.leaving:
                if name not in route.nodes[position:]:
                    return False
                position = route.nodes.index(name) + 1
        return True

    def _along(self, route: Route, terms: _Terms) -> list[Label]:
        """The labels of a listed route, over every choice that it leaves among parallel links.

        A turn is paid for only between two hops that leave no choice. To leave it out makes a label lower.
        """
        hops = self._hops(terms)
        arcs = self._network.arcs_along(route.nodes, route.links)
        self._steps.spend(len(arcs))

        weight = length = 0
        for arc in arcs:
            if arc is not None:
                hop = hops[arc]
                if hop is None or arc in terms.barred:
                    return []
                weight += hop[0]
                length += hop[1]
        if terms.duplex:
            for entered, left in pairwise(arcs):
                if entered is not None and left is not None:
                    weight += self.turns.get((entered, left), 0)

        labels = [(weight, length)]
        if None in arcs:
            for parallel in self._network.choices(route.nodes, route.links):
                if len(parallel) > 1:
                    choices = [hops[arc] for arc in parallel if arc not in terms.barred]
                    labels = self._joined(labels, [hop for hop in choices if hop is not None])
        return labels

    # Demands that may take any route.

    def _stops(self, demand: Demand) -> list[str] | None:
        """The source, the waypoints and the target, if the legs between them can be searched one by one.

        They cannot where turns have costs, where a waypoint is a link, or where a stop comes twice.
        """
        if demand.duplex and self.turns:
            return None
        waypoints = list(demand.via[passed_at_source(demand.via, demand.source) :])
        if waypoints and waypoints[-1] == demand.target:
            waypoints.pop()
        stops = [demand.source, *waypoints, demand.target]
        all_nodes = all(stop in self._network.leaving for stop in stops)
        return stops if all_nodes and len(set(stops)) == len(stops) else None

    def _leg_by_leg(self, stops: list[str], terms: _Terms) -> list[Label]:
        """A route through the stops is one path for each leg, so its label is the sum of theirs.

        A search from each stop serves all demands, where one through the waypoints would serve only this.
        """
        source = stops[0]
        labels = self._leg(source, stops[1], terms, self._short_enough if len(stops) == 2 else 0)
        for start, goal in pairwise(stops[1:]):
            # A simple path does not come back to its source.
            later = terms._replace(barred=terms.barred | self._entering[source])
            labels = self._joined(labels, self._leg(start, goal, later))
        return labels

    def _leg(self, start: str, goal: str, terms: _Terms, short_enough: int = 0) -> list[Label]:
        """The labels of the paths between two nodes.

        The best walks with no arc barred keep the promise in any case, since they are the best of more. Only
        if one of them takes a barred arc can a search without those arcs find higher labels.
        """
        unbarred = _Terms(terms.duplex, terms.measured)
        walks = self._search(start, (), unbarred).best_walks(goal, short_enough)
        if terms.barred and any(not terms.barred.isdisjoint(walk.arcs()) for walk in walks):
            walks = self._search(start, (), terms).best_walks(goal, max(walks[-1].length, short_enough))
        return [(walk.weight, walk.length) for walk in walks]

    def _search(self, start: str, via: tuple[str, ...], terms: _Terms) -> WalkSearch:
        key = (start, via, terms)
        if key not in self._searches:
            turns = self.turns if terms.duplex else {}
            graph = Graph(self._network, self._hops(terms), terms.barred, turns, self._longest)
            self._searches[key] = WalkSearch(graph, start, via, self._steps)
        return self._searches[key]

    def _joined(self, firsts: list[Label], seconds: list[Label]) -> list[Label]:
        """The sums of one label from each list, less those that another sum is as good as in both parts."""
        self._steps.spend(len(firsts) * len(seconds))
        sums = [(first[0] + second[0], first[1] + second[1]) for first in firsts for second in seconds]
        best: list[Label] = []
        for weight, length in sorted(sums):
            if not best or length < best[-1][1]:
                best.append((weight, length))
        return best
