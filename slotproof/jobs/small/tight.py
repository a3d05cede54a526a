"""Tight instances, in which every link is equally full. With no slot to spare, they are hard to pack."""

from random import Random

from slotproof.jobs.small.catalogue import Catalogue, Demands

TRIES = 20
MOST_LAYERS = 4


class TightDraws:
    """Draws tight instances of a catalogue. Where a demand has several routes, its first counts."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._arcs = [choice[0] for choice in catalogue.space.routes]
        self._kinds_on: dict[int, list[int]] = {}
        for kind, arcs in enumerate(self._arcs):
            for arc in arcs:
                self._kinds_on.setdefault(arc, []).append(kind)

    def draw(self, random: Random) -> Demands | None:
        """None if no try gave one within the limits."""
        limits = self.catalogue.limits
        widest = min(
            limits.max_width, random.choice([1, 2, 2, 2, 3, 3, 4, random.randint(1, limits.max_width)])
        )
        for _ in range(TRIES):
            load = sum(
                random.randint(1, widest) + limits.guard for _ in range(random.randint(2, MOST_LAYERS))
            )
            if (demands := self._filled(load, widest, random)) is not None:
                return demands
        return None

    def _filled(self, load: int, widest: int, random: Random) -> Demands | None:
        """Fill one arc after another, until all that the demands can reach from the first are full."""
        pairs, guard = self.catalogue.space.pairs, self.catalogue.limits.guard
        room = dict.fromkeys(self._kinds_on, load)
        reached = [random.choice(list(room))]
        demands: list[tuple[int, int]] = []
        for arc in reached:
            beside = {other for kind in self._kinds_on[arc] for other in self._arcs[kind]}
            reached += sorted(beside.difference(reached))
            while room[arc]:
                taken = {pairs[kind] for kind, _ in demands} if pairs else ()
                fitting = [
                    (kind, spare)
                    for kind in self._kinds_on[arc]
                    if (spare := min(map(room.__getitem__, self._arcs[kind])) - guard) > 0
                    and not (pairs and pairs[kind] in taken)
                ]
                if not fitting or len(demands) == self.catalogue.most_demands:
                    return None
                kind, spare = random.choice(fitting)
                demands.append((kind, random.randint(1, min(widest, spare))))
                for held in self._arcs[kind]:
                    room[held] -= demands[-1][1] + guard
        random.shuffle(demands)
        return demands
