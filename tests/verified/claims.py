"""Certificates for a seeded instance, whose claims lie just at or just past what the evidence proves."""

import re
from collections import Counter
from fractions import Fraction

from attrs import evolve

from slotproof_verify import checker, objectives
from slotproof_verify.bounds.replay import OutOfStepsError, RejectedError
from slotproof_verify.certificates import (
    ArcWeight,
    Clique,
    DemandWeight,
    DemandWeights,
    Enumeration,
    Failure,
    Junction,
    LinkWeights,
    MostCarried,
    Prices,
    ProtectionWeights,
    Refutation,
    Subtotal,
    Tolls,
)
from tests.verified.instances import TIMES
from tests.verified.plans import PlanDrawing


class Drawing(PlanDrawing):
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

    def _tolls(self):
        instance = self.instance
        groups = [group.demands for group in instance.disjoint if group.by != "risk" or self.chance(0.1)]
        groups += [(demand.protects, demand.id) for demand in instance.demands if demand.protects]
        groups += [self._members(3)] * self.chance(0.03)
        return [Tolls(group, self._whole_weights(3)) for group in groups if self.chance(0.7)]

    def _protection_weights(self, plan, scope):
        faults = [{"link": _arc_name(arc)} for arc in self.arcs]
        faults += [{"risk": risk} for risk in ("duct", "bridge", "pole") if "risks" in self.keys]
        failures = [
            Failure(self._whole_weights(10), **fault, junctions=self._junctions() if self.chance(0.2) else ())
            for fault in self.some(faults, 0, 4)
        ]
        weights = self._weights() if self.chance(0.05) else self._whole_weights(10)
        evidence = {"junctions": self._junctions(), "tolls": self._tolls(), "failures": failures}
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

    def _instant(self):
        return self.choice([None, *TIMES]) if "lifetimes" in self.keys else None

    def _enumeration(self, plan, scope):
        """About the greatest span that it refutes."""
        proof = Enumeration(0, self._members(3), at=self._instant(), **scope)
        if self.chance(0.15):
            return proof
        span = 0
        while span < 12 and self._replay(evolve(proof, span=span + 1), plan):
            span += 1
        return evolve(proof, span=span + self.choice([-1, 0, 0, 0, 1]))

    def _replay(self, certificate, plan):
        return checker.check_certificate(self.instance, evolve(certificate, bound=-99), plan)

    def certificate(self, plan):
        scope = {"keep_routes": self.chance(0.2), "carried_only": self.chance(0.3)}
        kinds = [
            self._link_weights,
            self._clique,
            self._demand_weights,
            self._refutation,
            self._enumeration,
            self._protection_weights,
        ]
        certificate = self.choices(kinds, [7, 3, 3, 3, 3, 6 if self.keys & {"protects", "disjoint"} else 1])[
            0
        ](plan, scope)
        proved = self._replay(certificate, plan).proved
        return evolve(certificate, bound=(5 if proved is None else proved) + self.choice([-1, 0, 0, 0, 1]))

    def _objectives(self):
        return [name for name in objectives.NAMES if name != "cost" or self.instance.transceivers]

    def minimise(self, plan):
        named = [claim.objective for claim in plan.prices if claim.objective in self._objectives()]
        return self.choice([[], [], named[:1], self.some(self._objectives(), 1, 2)])

    def _subtotals(self, is_accepted, step):
        """Each claims about the most that is accepted of it alone, in whole steps. Two may overlap."""
        ids = self._members(4)
        subtotals = []
        for group in filter(None, self.choice([[ids[:3]], [ids[:2], ids[2:]], [ids[:2], ids[1:3]]])):
            subtotal = Subtotal(group, 0, at=self._instant())
            for more in (32, 16, 8, 4, 2, 1):
                higher = evolve(subtotal, at_least=subtotal.at_least + more * step)
                subtotal = higher if is_accepted(higher) else subtotal
            subtotals.append(evolve(subtotal, at_least=subtotal.at_least + step * self.chance(0.15)))
        return subtotals

    def prices(self, plan):
        objective = self.choice(self._objectives()[1:] if self.chance(0.95) else ["span", "cost", "magic"])
        scope = {
            "keep_routes": self.chance(0.2),
            "carried_only": self.chance(0.3 - 0.25 * (objective == "blocked")),
        }
        bare = claim = Prices(objective, -1, **scope)

        def replay(claim):
            return checker.check_prices(self.instance, claim, plan)

        if self.chance(0.7 if self.instance.capacity or self.instance.bands else 0.03):
            scale = self.choice([1, Fraction(1, 10)])
            weights = [evolve(entry, weight=entry.weight * scale) for entry in self._weights()]
            claim = evolve(claim, weights=weights, junctions=self._junctions())
        if self.chance(0.6):
            scale = self.choice([1, 1, Fraction(1, 3), Fraction(1, 10)])
            tolls = [
                Tolls(group.demands, [evolve(toll, weight=toll.weight * scale) for toll in group.links])
                for group in self._tolls()
            ]
            claim = evolve(claim, tolls=tolls)
        if self.chance(0.15):
            step = Fraction(1, 2) if objective in ("km", "cost") else 1
            claim = evolve(
                claim, subtotals=self._subtotals(lambda one: replay(evolve(bare, subtotals=[one])), step)
            )
        proved = replay(claim).proved
        return evolve(
            claim, bound=(5 if proved is None else proved) + self.choice([-1, 0, 0, 0, Fraction(1, 99)])
        )

    def _carried_at_most(self, claim):
        try:
            return checker.carried_at_most(self.instance, claim)
        except (RejectedError, OutOfStepsError):
            return None

    def most_carried(self):
        capped = self.instance.capacity or self.instance.bands or self.chance(0.1)
        scale = self.choice([1, 25, Fraction(1, 4)])
        weights = [evolve(entry, weight=entry.weight * scale) for entry in self._weights()] if capped else []
        proofs = [self._refutation(None, {}, self.instance.capacity) for _ in range(3 * self.chance(0.15))]
        proofs = [proof for proof in proofs if self._replay(proof, None).infeasible or self.chance(0.05)]
        claim = MostCarried(10**9, weights, junctions=self._junctions() if capped else (), refutations=proofs)
        if self.chance(0.15):
            subtotals = self._subtotals(
                lambda one: self._carried_at_most(MostCarried(10**9, [], subtotals=[one])) is not None,
                self.choice([1, Fraction(25, 2)]),
            )
            claim = evolve(claim, subtotals=subtotals)
        most = self._carried_at_most(claim)
        if most is None:
            return claim
        return evolve(claim, at_most=most - self.choice([0, 0, Fraction(1, 2)]))


def _arc_name(arc):
    return arc if arc[2] else arc[:2]
