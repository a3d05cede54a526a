"""Seeded instances with all keys mixed."""

from collections import Counter
from fractions import Fraction
from random import Random

from attrs import evolve

from slotproof_verify.model import Band, Demand, Disjoint, Instance, Link, Modulation, Route, Transceiver

MODULATIONS = (Modulation("dense", 2, 100), Modulation("middle", 3.5, 50), Modulation("far", 7, 37.5))
TIMES = (0, Fraction(1, 3), 1, 2, 3)
MODES = ("first", "second", "third", "fourth")
KEYS = (
    *("one_way", "unusable", "risks", "cores", "core_switching", "capacity", "guard", "padding", "align"),
    *("bands", "modulations", "disjoint", "routes", "duplex", "start", "via", "avoid", "max_km"),
    *("protects", "shared", "lifetimes", "parallel", "noise"),
)


class InstanceDrawing(Random):
    """One instance, and what is drawn for it. Each instance uses its own random part of the keys."""

    def __init__(self, seed):
        super().__init__(seed)
        share = self.choice([0.15, 0.35, 0.6, 0.9])
        self.keys = {key for key in KEYS if self.random() < share}
        self.keys |= {key for key in ("transceivers", "regenerators") if self.chance(0.35)}
        if "transceivers" in self.keys:
            self.keys.discard("modulations")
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
                    noise=Fraction(self.randint(0, 4), 30) if "noise" in self.keys else None,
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
        rate = self.chance(0.8 if self.keys & {"modulations", "transceivers"} else 0.2)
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

    def _transceivers(self):
        """Ties in rate, slots and cost are common, since they matter to a lightpath that names no mode."""
        return [
            Transceiver(
                name,
                self.choice([37.5, 50, 100, 100, 200]),
                self.randint(1, 3) * self.grain,
                self.choice([None, 2, 3.5, 3.75, 7]),
                max_noise=Fraction(self.randint(1, 5), 20) if self.uses("noise", 0.7) else None,
                cost=self.choice([0, 1, 1, 2, Fraction(5, 3)]),
            )
            for name in MODES[: self.randint(1, 4)]
        ]

    def _instance(self):
        demands = []
        # A crowd on few links makes the verified checker cut its search for clashes.
        for number in range(self.randint(40, 70) if self.chance(0.01) else self.randint(1, 6)):
            demands.append(self._demand(f"d{number}", demands))
        ids, gap = [demand.id for demand in demands], self.randint(0, 2)
        groups = self.randint(1, 2) if "disjoint" in self.keys and len(ids) > 1 else 0
        kinds = ["link", "node", "risk"]
        nodes = [end for link in self.links for end in (link.source, link.target)]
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
            transceivers=self._transceivers() if self.uses("transceivers") else (),
            regenerators=self.some(nodes, 1, 8) if self.uses("regenerators") else (),
        )
