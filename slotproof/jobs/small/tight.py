"""Tight instances, in which every link is equally full. With no slot to spare, they are hard to pack."""

from random import Random

from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof.jobs.small.traffic import MOST_SLOTS

TRIES = 20
MOST_LAYERS = 4
HANDOVER_WEIGHT = 0.03
"""How seldom a demand begins where one of its width ends. It could just take over that one's slots."""


class TightDraws:
    """Draws tight instances of a catalogue. Where a demand has several routes, its first counts."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._arcs = [choice[0] for choice in catalogue.space.routes]
        self._ends = [(kind.demand.source, kind.demand.target) for kind in catalogue.kinds]
        self._kinds_on: dict[int, list[int]] = {}
        for kind, arcs in enumerate(self._arcs):
            for arc in arcs:
                self._kinds_on.setdefault(arc, []).append(kind)
        self._beside = {
            arc: sorted({other for kind in kinds for other in self._arcs[kind]})
            for arc, kinds in self._kinds_on.items()
        }

    def draw(self, random: Random) -> Demands | None:
        """None if no try gave one within the limits."""
        limits = self.catalogue.limits
        widest = random.choice([1, 2, 2, 2, 3, 3, 4, random.randint(1, limits.max_width)])
        widest = min(widest, limits.max_width, MOST_SLOTS)
        for _ in range(TRIES):
            layers = [random.randint(1, widest) for _ in range(random.randint(1, MOST_LAYERS - 1))]
            load = sum(width + limits.guard for width in [widest, *layers])
            if (demands := self._filled(load, widest, random)) is not None:
                return demands
        return None

    def _filled(self, load: int, widest: int, random: Random) -> Demands | None:
        """Fill one arc after another, until all that the demands can reach from the first are full."""
        pairs, guard = self.catalogue.space.pairs, self.catalogue.limits.guard
        room = dict.fromkeys(self._kinds_on, load)
        reached = [random.choice(list(room))]
        demands: list[tuple[int, int]] = []
        starting: set[tuple[str, int]] = set()
        ending = starting if self.catalogue.limits.duplex else set()
        for arc in reached:
            reached += [other for other in self._beside[arc] if other not in reached]
            while room[arc]:
                taken = {pairs[kind] for kind, _ in demands} if pairs else ()
                fitting, weights = [], []
                for kind in self._kinds_on[arc]:
                    spare = min(map(room.__getitem__, self._arcs[kind])) - guard
                    if spare <= 0 or (pairs and pairs[kind] in taken):
                        continue
                    (source, target), most = self._ends[kind], min(widest, spare)
                    for width in (most, random.randint(1, most)):
                        handovers = ((source, width) in ending) + ((target, width) in starting)
                        fitting.append((kind, width))
                        weights.append(HANDOVER_WEIGHT**handovers)
                if not fitting or len(demands) == self.catalogue.most_demands:
                    return None
                ((kind, width),) = random.choices(fitting, weights)
                demands.append((kind, width))
                starting.add((self._ends[kind][0], width))
                ending.add((self._ends[kind][1], width))
                for held in self._arcs[kind]:
                    room[held] -= width + guard
        random.shuffle(demands)
        return demands
