"""Seeded instances with all keys mixed, and for each some plans and certificates, honest and forged.

The Python checker steers the drawing, so that many plans are valid and many claims lie just at or just past
what the evidence proves. That is where two checkers are most likely to differ.
"""

import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from random import Random

from attrs import evolve

from slotproof_verify import checker
from slotproof_verify.bounds.replay import RejectedError
from slotproof_verify.certificates import (
    ArcWeight,
    Clique,
    DemandWeight,
    DemandWeights,
    Failure,
    Junction,
    LinkWeights,
    MostCarried,
    ProtectionWeights,
    Refutation,
    Tolls,
)
from slotproof_verify.model import Band, Demand, Disjoint, Instance, Link, Modulation, Route
from slotproof_verify.plan import Lightpath, Plan

MODULATIONS = (Modulation("dense", 2, 100), Modulation("middle", 3.5, 50), Modulation("far", 7, 37.5))
TIMES = (0, Fraction(1, 3), 1, 2, 3)
KEYS = (
    *("one_way", "unusable", "risks", "cores", "core_switching", "capacity", "guard", "padding", "align"),
    *("bands", "modulations", "disjoint", "routes", "duplex", "start", "via", "avoid", "max_km"),
    *("protects", "shared", "lifetimes", "parallel"),
)
CASES_PER_SEED = 10


class Drawing(Random):
    """One instance, and what is drawn for it. Each instance uses its own random part of the keys."""

    def __init__(self, seed):
        super().__init__(seed)
        share = self.choice([0.15, 0.35, 0.6, 0.9])
        self.keys = {key for key in KEYS if self.random() < share}
        self.grain = self.choice([1, 1, 1, 2, 3])
        self.links = self._links()
        self.arcs = [(*ends, link.id) for link in self.links for ends in link.directions]
        self.instance = self._instance()

    def chance(self, probability):
        return self.random() < probability

    def uses(self, key, probability=1.0):
        return key in self.keys and self.chance(probability)

    def some(self, items, least, most):
        return self.sample(items, min(len(items), self.randint(least, most)))

    # Instances

    def _links(self):
        nodes = "ABCDEF"[: self.randint(2, 6)]
        ends = [(self.choice(nodes[:number]), nodes[number]) for number in range(1, len(nodes))]
        for _ in range(self.randint(0, 4)):
            pair = tuple(self.sample(nodes, 2))
            if "parallel" in self.keys or not {pair, pair[::-1]} & {*ends}:
                ends.append(pair)
        times, links = Counter(map(frozenset, ends)), []
        everywhere = self._ranges() if self.chance(0.3) else None
        for pair in ends:
            one_way = self.uses("one_way", 0.4)
            for source, target in [pair, pair[::-1]] if one_way and self.chance(0.7) else [pair]:
                named = times[frozenset(pair)] > 1 or self.chance(0.5)
                link = Link(
                    source,
                    target,
                    id=f"L{len(links)}" if named else None,
                    km=Fraction(self.randint(0, 6), 2),
                    one_way=one_way,
                    unusable=self._ranges() if everywhere is None else everywhere,
                    risks=self.some(["duct", "bridge", "pole"], 1, 2) if self.uses("risks", 0.4) else (),
                    cores=self.randint(1, 3) if self.uses("cores", 0.25) else None,
                )
                links.append(link)
        if links[0].id and self.chance(0.1):
            links[0] = evolve(links[0], id=nodes[-1])
        return links

    def _ranges(self):
        lows = [self.randint(0, 8) for _ in range(self.randint(1, 3) if self.uses("unusable", 0.5) else 0)]
        return [(low * self.grain, (low + self.randint(1, 2)) * self.grain) for low in lows]

    def path(self, source, target):
        """The arcs of a random simple path, or None if the walk gets stuck."""
        path, seen = [], [source]
        while seen[-1] != target:
            onward = [arc for arc in self.arcs if arc[0] == seen[-1] and arc[1] not in seen]
            if not onward:
                return None
            path.append(self.choice(onward))
            seen.append(path[-1][1])
        return path

    def route(self, source, target):
        path = next(filter(None, (self.path(source, target) for _ in range(4))), None)
        return path and Route([source, *(head for _, head, _ in path)], [link for _, _, link in path])

    def _demand(self, label, earlier):
        nodes = sorted({end for link in self.links for end in (link.source, link.target)})
        ids = [link.id for link in self.links if link.id]
        working = self.choice(earlier) if earlier and self.uses("protects", 0.5) else None
        like = working if working and self.chance(0.5) else None
        source, target = (like.source, like.target) if like else self.sample(nodes, 2)
        routes = [route for _ in range(self.randint(1, 3)) if (route := self.route(source, target))]
        passed = [name for hop in (routes[0].hops if routes else ()) for name in hop[:0:-1] if name]
        via = [name for name in [source, *passed] if self.chance(0.4)] or [self.choice(nodes + ids)]
        avoidable = sorted(set(nodes) ^ set(ids))
        arrives = self.choice(TIMES[:3]) if self.uses("lifetimes", 0.6) else None
        rate = self.chance(0.8 if "modulations" in self.keys else 0.2)
        listed = [route if self.chance(0.5) else Route(route.nodes) for route in routes]
        return Demand(
            label,
            source,
            target,
            None if rate else self.randint(1, 4) * self.grain,
            gbps=self.choice([12.5, 40, 100, 150, 200]) if rate else None,
            routes=listed if listed and self.uses("routes", 0.7) else None,
            duplex=self.uses("duplex", 0.7),
            start=self.randint(0, 6) * self.grain if self.uses("start", 0.2) else None,
            via=via if self.uses("via", 0.3) else (),
            avoid=[self.choice(avoidable)] if self.uses("avoid", 0.15) else (),
            max_km=Fraction(self.randint(3, 12), 2) if self.uses("max_km", 0.3) else None,
            align=self.randint(2, 4) if self.uses("align", 0.4) else 1,
            protects=working and working.id,
            shared=bool(working) and self.uses("shared", 0.8),
            arrives=arrives,
            departs=(arrives or 0) + self.choice(TIMES) if self.uses("lifetimes", 0.5) else None,
        )

    def _instance(self):
        demands = []
        # A crowd on few links makes the verified checker cut its search for clashes.
        for number in range(self.randint(40, 70) if self.chance(0.01) else self.randint(1, 6)):
            demands.append(self._demand(f"d{number}", demands))
        ids, gap = [demand.id for demand in demands], self.randint(0, 2)
        groups = self.randint(1, 2) if "disjoint" in self.keys and len(ids) > 1 else 0
        kinds = ["link", "node", "risk"]
        return Instance(
            self.links,
            demands,
            capacity=self.randint(3, 16) if self.uses("capacity") else None,
            guard=self.randint(1, 2) * self.grain if self.uses("guard") else 0,
            padding=self.grain if self.uses("padding") else 0,
            align=self.randint(2, 3) if self.uses("align", 0.4) else 1,
            cores=self.randint(1, 3) if self.uses("cores", 0.7) else None,
            core_switching=self.uses("core_switching"),
            bands=[Band("L", 7 + gap, 12), Band("C", gap % 2, 6)] if self.uses("bands") else (),
            modulations=MODULATIONS if self.uses("modulations") else (),
            disjoint=[Disjoint(self.some(ids, 2, 3), self.choice(kinds)) for _ in range(groups)],
        )

    # Plans

    def _lightpath(self, demand, highest):
        route = self.route(demand.source, demand.target) or Route([demand.source, demand.target])
        if demand.routes and route.nodes not in [listed.nodes for listed in demand.routes]:
            route = self.choice(demand.routes)
        step = self.instance.align * demand.align
        start = self.randint(0, highest) // step * step if demand.start is None else demand.start
        cores = [self.randint(0, 1) for _ in pairwise(route.nodes)]
        core = (cores if self.uses("core_switching") else cores[0]) if self.uses("cores", 0.5) else None
        return Lightpath(demand.id, route.nodes, start, links=route.links, core=core)

    def _lightpaths(self, demand, highest):
        """One, or several in turn for a demand that is moved."""
        moves = sorted(self.some(TIMES, 1, 2)) if self.uses("lifetimes", 0.3) else []
        periods = pairwise([None, *moves, None])
        return [evolve(self._lightpath(demand, highest), arrives=a, departs=d) for a, d in periods]

    def valid_plan(self):
        """Each demand goes where it first fits, of a few places tried, or is blocked."""
        plan = Plan([], [demand.id for demand in self.instance.demands])
        crowd = len(self.instance.demands) > 10
        for demand in self.instance.demands:
            blocked = [other for other in plan.blocked if other != demand.id]
            for highest in (30, 120) if crowd else (0, 3, 6, 10, 16, 24):
                more = Plan([*plan.lightpaths, *self._lightpaths(demand, highest)], blocked)
                if checker.check(self.instance, more, allow_blocked=True).valid:
                    plan = more
                    break
        return plan

    def _respelt(self, path):
        """Its slots said in another way, with a width that may or may not be enough."""
        start, width = path.start or 0, self.randint(1, 5) * self.grain
        slots = self.sample(range(start, start + width), width)
        ways = {"start": start, "slots": slots, "slots_per_link": [slots] * max(len(path.route) - 1, 0)}
        kept = self.some(sorted(ways), 1, 3)
        spelling = {key: value if key in kept else None for key, value in ways.items()}
        return evolve(path, **spelling, width=self.choice([width, None]))

    def _disturbed(self, path):
        hops = max(len(path.route) - 1, 0)
        slots = [self.randint(-1, 5) for _ in range(self.randint(0, 3))]
        demand = self.choice(self.instance.demands)
        other = self.route(*path.route[:: hops or 1][:2]) if hops else None
        changes = [
            {"demand": self.choice([demand.id, "stranger"])},
            {"route": self.choices("ABCDX", k=self.randint(0, 4)), "links": None},
            {"route": [*path.route, *path.route[-2:]], "links": None},
            {"route": other.nodes, "links": other.links} if other else {"route": path.route[::-1]},
            {"start": self.randint(-1, 9)},
            {"start": (path.start or 0) + self.choice([-2, -1, 1, 2])},
            {"width": self.randint(-1, 6)},
            {"slots": slots},
            {"slots_per_link": [*(path.slots_per_link or ())[1:], slots]},
            {"links": self.choice([None, self.choices([None, "L0", "L1"], k=hops + self.randint(0, 1))])},
            {"modulation": self.choice(["dense", "middle", "far", "magic"])},
            {"duplex": True},
            {"core": self.choice([self.randint(-1, 2), self.choices([0, 1], k=hops + self.randint(0, 1))])},
            {self.choice(["arrives", "departs"]): self.choice(TIMES)},
            {"band": self.choice("CLS"), "start": self.randint(-1, 4)},
        ]
        return evolve(path, **self.choice(changes))

    def changed(self, plan):
        """One small change, after which the plan may or may not be valid."""
        paths, blocked = list(plan.lightpaths), list(plan.blocked)
        number, roll = self.randrange(len(paths) or 1), self.random()
        if roll < 0.2 or not paths:
            demand = self.choice(
                [d for d in self.instance.demands if d.id in blocked] or self.instance.demands
            )
            paths += self._lightpaths(demand, 6)
            blocked = [other for other in blocked if other != demand.id]
        elif roll < 0.25:
            blocked += [paths.pop(number).demand] * self.randint(0, 2)
        elif roll < 0.28:
            blocked.append(self.choice([paths[number].demand, "stranger"]))
        elif roll < 0.31:
            paths = [evolve(path, band=self.choice("CCL")) for path in paths]
        elif roll < 0.45:
            paths[number] = self._respelt(paths[number])
        elif roll < 0.55:
            paths[number] = evolve(paths[number], start=self.choice(paths).start or 0)
        else:
            paths[number] = self._disturbed(paths[number])
        return Plan(paths, blocked)

    # Certificates

    def _weights(self):
        values = [0, 1, 1, 2, 3, Fraction(1, 2), Fraction(7, 3), *[-1] * self.chance(0.05)]
        arcs = self.some(self.arcs, 0 if self.chance(0.2) else 1, 10) * (2 if self.chance(0.02) else 1)
        return [ArcWeight(tail, head, self.choice(values), id=link) for tail, head, link in arcs]

    def _junctions(self):
        hubs = [tail for tail, count in Counter(arc[0] for arc in self.arcs).items() if count > 2]
        stars = [[arc for arc in self.arcs if arc[0] == hub] for hub in hubs * 2 if self.chance(0.5)]
        stars += [self.arcs] * self.chance(0.02)
        return [Junction(map(_arc_name, self.some(star, 3, 5)), self.randint(0, 6)) for star in stars]

    def _members(self, most):
        ids = self.some([demand.id for demand in self.instance.demands], 1 if self.chance(0.2) else 2, most)
        return [*ids, self.choice([ids[0], "stranger"])] if self.chance(0.03) else ids

    def _link_weights(self, plan, scope):
        weights = None if self.chance(0.15) else self._weights()
        unit = self.randint(0, 5) if self.chance(0.3) else 1
        return LinkWeights(0, weights, junctions=self._junctions(), unit=unit, **scope)

    def _whole_weights(self, most):
        arcs = self.some(self.arcs, 0, most)
        return [ArcWeight(tail, head, self.randint(0, 4), id=link) for tail, head, link in arcs]

    def _protection_weights(self, plan, scope):
        instance = self.instance
        groups = [group.demands for group in instance.disjoint if group.by != "risk" or self.chance(0.1)]
        groups += [(demand.protects, demand.id) for demand in instance.demands if demand.protects]
        groups += [self._members(3)] * self.chance(0.03)
        tolls = [Tolls(group, self._whole_weights(3)) for group in groups if self.chance(0.7)]
        faults = [{"link": _arc_name(arc)} for arc in self.arcs]
        faults += [{"risk": risk} for risk in ("duct", "bridge", "pole") if "risks" in self.keys]
        failures = [
            Failure(self._whole_weights(10), **fault, junctions=self._junctions() if self.chance(0.2) else ())
            for fault in self.some(faults, 0, 4)
        ]
        weights = self._weights() if self.chance(0.05) else self._whole_weights(10)
        evidence = {"junctions": self._junctions(), "tolls": tolls, "failures": failures}
        return ProtectionWeights(0, weights, **evidence, unit=self.choice([1, 1, 1, 2, 3]), **scope)

    def _clique(self, plan, scope):
        tries = [Clique(0, self._members(4), **scope) for _ in range(3)]
        return next((clique for clique in tries if self._replay(clique, plan)), tries[0])

    def _demand_weights(self, plan, scope):
        weights = [DemandWeight(member, self.randint(self.chance(0.98), 3)) for member in self._members(5)]
        tries = (DemandWeights(0, weights, cap, **scope) for cap in range(1, 16))
        least = next((tried.cap for tried in tries if self._replay(tried, plan)), 1)
        return DemandWeights(0, weights, least + self.choice([-1, 0, 0, 0, 1]), **scope)

    def _step(self, count, span, leaf):
        demand, other = (
            self.sample(range(max(count, 2)), 2) if self.chance(0.97) else (0, self.randint(-1, 0))
        )
        arc, demands = self.randrange(len(self.arcs)), self.some(range(count), 2, 4)
        if not leaf:
            slot = self.randint(-1, max(span, 0))
            return self.choice(
                [
                    ("holds", demand, arc),
                    ("core", demand, arc, self.randint(0, 1)),
                    ("start", demand, slot),
                    *[("below", demand, other)] * 2,
                ]
            )
        arcs = self.some(range(len(self.arcs)), 1, 6)
        leaves = [
            ("unusable", demand, arc),
            ("edge", demand),
            ("disjoint", demand, other),
            ("clique", *demands),
            ("demand-weights", *(n for member in demands for n in (member, self.randint(1, 3)))),
            ("link-weights", *(n for arc in arcs for n in (arc, self.randint(1, 3)))),
        ]
        return self.choice(leaves) if self.chance(0.9) else (self.choice(["empty", "magic"]),)

    def _refutation(self, plan, scope, span=None):
        """A tree grown at random, keeping each step that the Python checker lets pass."""
        members, arcs = self._members(4), [*map(_arc_name, self.arcs)]
        span = span or self.choice([self.randint(-1, 5) * self.grain, self.randint(2, 9) * self.grain, 90])
        edges = [band.end + self.chance(0.03) for band in self.instance.bands if self.chance(0.6)]
        proof = Refutation(0, span, members, arcs, [], edges=edges, **scope)
        for turn in range(30):
            longer = evolve(proof, steps=[*proof.steps, self._step(len(members), span, leaf=turn % 5 < 4)])
            error = self._replay(longer, plan).error
            if error is None or "end before" in error:
                proof = longer
            if error is None or not re.search(r"steps\[|end before", error):
                break
        if proof.steps and self.chance(0.3):
            steps = list(proof.steps)
            steps[self.randrange(len(steps))] = self._step(len(members), span, leaf=self.chance(0.7))
            return evolve(proof, steps=steps)
        return evolve(proof, span=span + 1) if self.chance(0.2) else proof

    def _replay(self, certificate, plan):
        return checker.check_certificate(self.instance, evolve(certificate, bound=-99), plan)

    def certificate(self, plan):
        scope = {"keep_routes": self.chance(0.2), "carried_only": self.chance(0.3)}
        kinds = [
            self._link_weights,
            self._clique,
            self._demand_weights,
            self._refutation,
            self._protection_weights,
        ]
        certificate = self.choices(kinds, [7, 3, 3, 3, 6 if self.keys & {"protects", "disjoint"} else 1])[0](
            plan, scope
        )
        proved = self._replay(certificate, plan).proved
        return evolve(certificate, bound=(5 if proved is None else proved) + self.choice([-1, 0, 0, 0, 1]))

    def most_carried(self):
        capped = self.instance.capacity or self.instance.bands or self.chance(0.1)
        scale = self.choice([1, 25, Fraction(1, 4)])
        weights = [evolve(entry, weight=entry.weight * scale) for entry in self._weights()] if capped else []
        proofs = [self._refutation(None, {}, self.instance.capacity) for _ in range(3 * self.chance(0.15))]
        proofs = [proof for proof in proofs if self._replay(proof, None).infeasible or self.chance(0.05)]
        claim = MostCarried(10**9, weights, junctions=self._junctions() if capped else (), refutations=proofs)
        try:
            most = checker.carried_at_most(self.instance, claim)
        except RejectedError:
            return claim
        return evolve(claim, at_most=most - self.choice([0, 0, Fraction(1, 2)]))


def _arc_name(arc):
    return arc if arc[2] else arc[:2]


def cases(seed):
    """Each is an instance, a plan with its certificates, and the flags to check it with."""
    drawing = Drawing(seed)
    valid = drawing.valid_plan()
    for number in range(CASES_PER_SEED):
        plan = valid
        for _ in range(0 if number < 2 else drawing.choice([1, 1, 1, 2])):
            plan = drawing.changed(plan)
        most_carried = drawing.most_carried() if number < 2 or drawing.chance(0.2) else None
        plan = evolve(plan, certificate=drawing.certificate(plan), most_carried=most_carried)
        flags = {"allow_blocked": drawing.chance(0.95 if plan.blocked else 0.4)}
        yield drawing.instance, plan, {**flags, "keep_routes": drawing.chance(0.5)}
