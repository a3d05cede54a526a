"""Plans for a seeded instance: valid ones, and ones with a small change."""

from itertools import pairwise

from attrs import evolve

from slotproof_verify import checker
from slotproof_verify.model import Route
from slotproof_verify.plan import Lightpath, Plan
from tests.verified.instances import MODES, TIMES, InstanceDrawing


class PlanDrawing(InstanceDrawing):
    def _lightpath(self, demand, highest):
        route = self.route(demand.source, demand.target) or Route([demand.source, demand.target])
        if demand.routes and route.nodes not in [listed.nodes for listed in demand.routes]:
            route = self.choice(demand.routes)
        step = self.instance.align * demand.align
        start = self.randint(0, highest) // step * step if demand.start is None else demand.start
        cores = [self.randint(0, 1) for _ in pairwise(route.nodes)]
        core = (cores if self.uses("core_switching") else cores[0]) if self.uses("cores", 0.5) else None
        return Lightpath(demand.id, route.nodes, start, links=route.links, core=core)

    def _cut(self, path, joints):
        """The stretches of a lightpath between these positions on its route."""
        cores = path.core if isinstance(path.core, tuple) else None
        return [
            evolve(
                path,
                route=path.route[first : last + 1],
                links=path.links and path.links[first:last],
                core=path.core if cores is None else cores[first:last],
            )
            for first, last in pairwise([0, *joints, len(path.route) - 1])
        ]

    def _carrier(self, demand, highest, number):
        """It is regenerated at some of the sites that it passes, and may change its slots and mode there."""
        whole = self._lightpath(demand, highest)
        inner = enumerate(whole.route[1:-1], 1)
        joints = [place for place, node in inner if node in self.instance.regenerators and self.chance(0.6)]
        names = [mode.name for mode in self.instance.transceivers]
        return [
            evolve(
                stretch,
                carrier=number,
                start=self._lightpath(demand, highest).start,
                transceiver=self.choice(names) if names and self.chance(0.4) else None,
            )
            for stretch in self._cut(whole, joints)
        ]

    def _serving(self, demand, highest):
        """Lightpaths that may serve the demand together, in any order."""
        count = self.choice([1, 1, 2, 2, 3, 4]) if self.instance.has_modes_for(demand) else 1
        numbers = self.sample(range(-1, 4), count) if self.instance.divides(demand) else [0]
        paths = [
            path for number in numbers for path in self._carrier(demand, highest + 3 * count - 3, number)
        ]
        return self.sample(paths, len(paths))

    def _lightpaths(self, demand, highest):
        """Those of one period, or of several in turn for a demand that is moved. A period may be empty."""
        moves = sorted(self.choices(TIMES, k=self.randint(1, 2))) if self.uses("lifetimes", 0.3) else []
        periods = pairwise([None, *moves, None])
        paths = [
            evolve(path, arrives=a, departs=d) for a, d in periods for path in self._serving(demand, highest)
        ]
        if self.instance.divides(demand) and self.uses("lifetimes", 0.2):
            paths += self._moved_alone(paths.pop())
        return paths

    def _moved_alone(self, path):
        time = self.choice(TIMES)
        return [evolve(path, departs=time), evolve(path, arrives=time, start=self.randint(0, 20))]

    def valid_plan(self):
        """Each demand goes where it first fits, of a few places tried, or is blocked."""
        plan = Plan([], [demand.id for demand in self.instance.demands])
        crowd = len(self.instance.demands) > 10
        for demand in self.instance.demands:
            blocked = [other for other in plan.blocked if other != demand.id]
            for highest in (
                (30, 120) if crowd else (0, 3, 6, 10, 16, 24) + (24,) * self.instance.divides(demand) * 4
            ):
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

    def _reequipped(self, path):
        """What stands in its place, after a change to its mode, its carrier, its joints or its periods."""
        time = self.choice(TIMES)
        ways = [
            [evolve(path, transceiver=self.choice([*MODES, None, None]))],
            [evolve(path, transceiver=None, width=self.randint(1, 4) * self.grain)],
            [evolve(path, carrier=self.randint(-1, 2))],
            [path, evolve(path, carrier=self.randint(-1, 5), start=self.randint(0, 40))],
            [path, evolve(path, arrives=time, departs=time)],
            self._moved_alone(path),
            [*self._moved_alone(path), evolve(path, arrives=time, departs=time)],
            self._cut(path, [self.randrange(len(path.route) or 1)]),
            [],
        ]
        return self.choice(ways)

    def changed(self, plan):
        """One small change, after which the plan may or may not be valid."""
        paths, blocked = list(plan.lightpaths), list(plan.blocked)
        number, roll = self.randrange(len(paths) or 1), self.random()
        if paths and self.chance(0.4 if self.keys & {"transceivers", "regenerators"} else 0.05):
            paths[number : number + 1] = self._reequipped(paths[number])
        elif roll < 0.2 or not paths:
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
