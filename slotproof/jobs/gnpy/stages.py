"""A plan that GNPy carries, where the best plan of the model is not one.

The first stage routes each group of requests as a whole. The second packs the labels on those routes, in a
network that books exactly what GNPy does.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

from attrs import evolve, frozen

from slotproof.formats.gnpy import hops, labels
from slotproof.formats.gnpy.carried import Carried, Terms
from slotproof.formats.gnpy.hops import Hop
from slotproof.formats.gnpy.labels import Share
from slotproof.formats.gnpy.orders import Order
from slotproof.formats.gnpy.response import with_unlit
from slotproof.formats.gnpy.topology import Line, Lines
from slotproof.judge.gnpy import rules
from slotproof.judge.gnpy.wishes import has_wishes, missed_wishes
from slotproof_verify.intervals import too_close
from slotproof_verify.model import Demand, Disjoint, Instance, Link, Route
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import Interval

Routes = dict[str, list[Line]]
Solver = Callable[[Instance, float], Plan | None]
"""Solves an instance within a share of the time that is left."""


def _span(carried: Carried) -> int:
    return max((booking.slots[1] for booking in carried.bookings.values()), default=0)


@frozen
class Stages:
    """`unlit` are routes that requests of no bandwidth had before, and `read` puts a plan in GNPy's terms."""

    terms: Terms
    orders: list[Order]
    unlit: Mapping[str, Route]
    read: Callable[[Plan], Carried]
    solve: Solver

    def best(self, plans: Sequence[Plan], *, keep_routes: bool) -> Plan | None:
        """`plans` are valid in the model, the best first. Wishes are met where that costs no slot."""
        for order in self.orders:
            order.require_wide_enough()
        known = [with_unlit(plan, self.unlit) if self.unlit else plan for plan in plans]
        found = [plan for plan in known if self._is_carried(plan)]
        wishing = not keep_routes and has_wishes(self.terms, self.orders)
        if known[0] not in found[:1]:
            routes = (
                self.read(known[0]).routes if keep_routes else self._routed(0.25 if wishing else 0.5, False)
            )
            found += self._packed(routes, 0.33 if wishing else 1)
        if wishing and (not found or missed_wishes(self.read(min(found, key=self._cost)))):
            found += self._packed(self._routed(0.5, True), 1)
        return min(found, key=self._cost, default=None)

    def _cost(self, plan: Plan) -> tuple[int, int, int]:
        carried = self.read(plan)
        return len(plan.blocked), _span(carried), len(missed_wishes(carried))

    def _is_carried(self, plan: Plan) -> bool:
        carried, own = self.read(plan), {order.group.id for order in self.orders}
        for order in (order for order in carried.orders if order.group.id in own and not order.group.blocked):
            unrouted = self._needs_route(order) and order.group.id not in carried.routes
            if unrouted or order.shares.keys() != order.group.lightpaths.keys():
                return False
        return not carried.in_doubt() and not rules.of_carried(carried, plan)

    def _needs_route(self, order: Order) -> bool:
        """GNPy can be left to route a request that holds nothing, unless it is constrained."""
        ids = {request.id for request in order.group.requests}
        tied = any(not ids.isdisjoint(vector.requests) for vector in self.terms.vectors)
        is_held = self.terms.routes_of(order) is not None or any(r.strict for r in order.group.requests)
        return bool(order.shares or order.spare or tied or is_held)

    def _instance(self, links: list[Link], demands: list[Demand], disjoint: list[Disjoint]) -> Instance:
        keys = {key: getattr(self.terms.rules, key) for key in ("capacity", "guard", "align", "padding")}
        return Instance(links, demands, disjoint=disjoint, **keys)

    def _closed(self, lines: list[Line]) -> list[Interval]:
        return [*self.terms.gaps, *(gap for line in lines for gap in (*line.unusable, *line.doubtful))]

    def _slots(self, share: Share) -> Interval:
        assert share.low is not None
        return share.low - self.terms.first, share.low - self.terms.first + share.width

    def _pins(self, order: Order) -> list[Interval]:
        return [self._slots(share) for share in order.shares.values() if share.low is not None]

    def _routed(self, share: float, wishes: bool) -> Routes | None:
        """Further lines add little room, so only requests that are constrained may take them."""
        topology, orders = self.terms.topology, [order for order in self.orders if self._needs_route(order)]
        owners = list(dict.fromkeys(topology.owner.values()))
        links = [
            evolve(link, unusable=self._closed(topology.booked([line])))
            for line, link in zip(owners, topology.links(named=owners), strict=True)
        ]
        pairs = [found for found in self.terms.synchronised(orders) if found[0] is not found[1]]
        apart = [
            (a.group.id, b.group.id, "node" if wishes and "node" in v.asked else "link") for a, b, v in pairs
        ]
        tied = {label for pair in apart for label in pair[:2]}
        further = [line for lines in topology.between.values() for line in lines[1:]]
        demands = []
        for order in orders:
            request, pins = order.group.requests[0], self._pins(order)
            passed = max((r.hops if wishes else r.strict for r in order.group.requests), key=len)
            named = {hop.place for hop in passed}
            avoided = [line for line in further if order.group.id not in tied and line not in named]
            avoided += [line for line in owners if not all(self.terms.is_offered(p, [line]) for p in pins)]
            keys: dict[str, Any] = hops.limits(passed, request.source, request.target, topology)
            keys |= {"avoid": dict.fromkeys(line.name for line in avoided), "duplex": True}
            if (allowed := self.terms.routes_of(order)) is not None:
                keys = {"routes": self._among(allowed, passed, avoided), "duplex": True}
            keys["start"] = pins[0][0] if pins and len(order.shares) == 1 and pins[0][0] >= 0 else None
            width = sum(share.width for share in order.shares.values()) or 1
            demands.append(Demand(order.group.id, request.source, request.target, width, **keys))
        groups = [Disjoint(pair[:2], pair[2]) for pair in dict.fromkeys([*apart, *self._clashing(orders)])]
        plan = self.solve(self._instance(links, demands, groups), share)
        return None if plan is None else self._on_lines(plan, orders, wishes)

    def _among(self, allowed: Sequence[Lines], passed: Sequence[Hop], avoided: list[Line]) -> list[Route]:
        """Those of the allowed routes that pass the hops and avoid the lines, as far as any do."""
        passing = [lines for lines in allowed if not hops.missed(passed, lines)] or allowed
        kept = [lines for lines in passing if {*lines}.isdisjoint(avoided)] or passing
        return [hops.route_of(lines, self.terms.topology) for lines in kept]

    def _clashing(self, orders: list[Order]) -> Iterator[tuple[str, str, str]]:
        """A group of several labels is routed without its pins, so it avoids those that they meet."""
        pinned, guard = (
            [(order, pins) for order in orders if (pins := self._pins(order))],
            self.terms.rules.guard,
        )
        for (first, mine), (second, theirs) in combinations(pinned, 2):
            several = len(first.shares) + len(second.shares) > 2
            if several and any(too_close(one, other, guard) for one in mine for other in theirs):
                yield first.group.id, second.group.id, "link"

    def _on_lines(self, plan: Plan, orders: list[Order], wishes: bool) -> Routes:
        """Pick among parallel lines. Traffic both ways can share slots only if neither takes a first line."""
        topology, by_id = self.terms.topology, {order.group.id: order for order in orders}
        partners: dict[str, list[str]] = {}
        for first, second, _ in self.terms.synchronised(orders):
            partners.setdefault(first.group.id, []).append(second.group.id)
            partners.setdefault(second.group.id, []).append(first.group.id)
        hops_of = {path.demand: Route(path.route, path.links).hops for path in plan.lightpaths}
        crossed = {hop[:2] for route in hops_of.values() for hop in route}
        named = {
            label: {
                hop.place for r in by_id[label].group.requests for hop in (r.hops if wishes else r.strict)
            }
            for label in hops_of
        }
        routes: Routes = {}
        for label in sorted(hops_of, key=lambda label: not any(isinstance(p, Line) for p in named[label])):
            taken = {
                topology.owner[line] for other in partners.get(label, ()) for line in routes.get(other, ())
            }
            pins, routes[label] = self._pins(by_id[label]), []
            for tail, head, link in hops_of[label]:
                lines = topology.between[tail, head]
                both_ways = (head, tail) in crossed and len(topology.between.get((head, tail), ())) > 1
                ranks = [
                    (
                        line not in named[label],
                        topology.owner[line] in taken,
                        not all(self.terms.is_offered(pin, [line]) for pin in pins),
                        label in partners and topology.owner[line].name != link,
                        sum(high - low for low, high in line.doubtful or line.unusable),
                        (line is lines[0]) == both_ways,
                        line.km,
                    )
                    for line in lines
                ]
                routes[label].append(lines[ranks.index(min(ranks))])
            allowed = self.terms.routes_of(by_id[label])
            if allowed is not None and tuple(routes[label]) not in allowed:
                nodes = [hops_of[label][0][0], *(head for _, head, _ in hops_of[label])]
                routes[label] = topology.lines_of(nodes, [link for *_, link in hops_of[label]]) or []
        return routes

    def _with_spares(self, orders: list[Order], routes: Routes) -> dict[str, dict[int, Share]]:
        """A spare label is kept unless a fixed one is in its way. GNPy then leaves out those after it too."""
        topology, guard = self.terms.topology, self.terms.rules.guard
        booked = {order.group.id: set(topology.booked(routes[order.group.id])) for order in orders}
        pinned = [(pin, booked[order.group.id]) for order in orders for pin in self._pins(order)]
        shares = {}
        for order in orders:
            label = order.group.id
            shares[label] = {n: share for n, share in order.shares.items() if n not in order.unlisted}
            for share in (labels.stated_share(spare) for spare in order.spare if spare.m is not None):
                if share.low is not None:
                    slots = self._slots(share)
                    met = any(too_close(slots, pin, guard) and booked[label] & lines for pin, lines in pinned)
                    if met or not self.terms.is_offered(slots, routes[label]):
                        break
                    pinned.append((slots, booked[label]))
                shares[label][max(shares[label], default=-1) + 1] = share
        return shares

    def _packed(self, routes: Routes | None, share: float) -> list[Plan]:
        """Parallel lines get a middle node: a route comes on its line, and leaves on the way back."""
        if routes is None:
            return []
        topology, orders = self.terms.topology, [order for order in self.orders if order.group.id in routes]
        links: dict[Line, Link] = {}
        shares, demands = self._with_spares(orders, routes), []
        groups = {order.group.id: order.group for order in orders}
        for label in shares:
            nodes, ids = [routes[label][0].tail], []
            for line in routes[label]:
                if topology.is_parallel(line):
                    middle = " between ".join(["", *sorted([line.tail, line.head])])
                    for held in topology.booked([line]):
                        links[held] = Link(held.tail, middle, id=held.name, unusable=self._closed([held]))
                        ids.append(held.name)
                    nodes.append(middle)
                else:
                    owner, closed = topology.owner[line], self._closed(topology.booked([line]))
                    links[owner] = Link(owner.tail, owner.head, id=owner.name, unusable=closed)
                    ids.append(owner.name)
                nodes.append(line.head)
            for number, part in shares[label].items():
                start = None if part.low is None else max(self._slots(part)[0], 0)
                keys: dict[str, Any] = {"routes": [Route(nodes, ids)], "start": start, "duplex": True}
                demands.append(
                    Demand(groups[label].label_id(number), nodes[0], nodes[-1], part.width, **keys)
                )
        packed = self.solve(self._instance(list(links.values()), demands, []), share) if demands else None
        plans = [] if packed is None else [self._plan(packed, routes, shares)]
        return [plan for plan in plans if plan.lightpaths and self._is_carried(plan)]

    def _plan(self, packed: Plan, routes: Routes, shares: dict[str, dict[int, Share]]) -> Plan:
        """A request is blocked as a whole, or not at all."""
        placed = {path.demand: path for path in packed.lightpaths}
        lightpaths, blocked, unlit = list[Lightpath](), list[str](), dict[str, Route]()
        for order in self.orders:
            label, ids = order.group.id, [order.group.label_id(n) for n in shares.get(order.group.id, ())]
            if label not in routes or not all(part in placed for part in ids):
                blocked += order.ids or [label] * self._needs_route(order)
                continue
            route = hops.route_of(routes[label], self.terms.topology)
            lightpaths += [evolve(placed[part], route=route.nodes, links=route.links) for part in ids]
            unlit |= {} if ids else {label: route}
        return with_unlit(Plan(lightpaths, blocked), unlit)
