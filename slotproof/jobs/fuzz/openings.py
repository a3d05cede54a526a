"""The instances with which each round of a hunt opens: the next smallest ones, and then tight ones."""

from collections.abc import Iterator
from itertools import islice
from random import Random

import numpy as np

from slotproof.jobs.fuzz.shapes import Shape
from slotproof.jobs.small.catalogue import Catalogue, Demands, up_to_symmetry
from slotproof.jobs.small.shrinking import shrunk
from slotproof.jobs.small.sizes import in_order
from slotproof.jobs.small.tight import TightDraws
from slotproof.jobs.small.traffic import MOST_SLOTS
from slotproof_solvers.small.engine import PLAIN
from slotproof_solvers.small.measuring import NO
from slotproof_solvers.small.space import Rows
from slotproof_verify.model import Instance

SMALLEST, TIGHT, HARD = 40, 20, 2
"""In a round: the most instances of each sort. Hard ones are tight, and do not fit within their load."""
SIFTING_STEPS = 300
_OPTIMUM_IS_LOAD = np.array([[1, -1, 0, 0, 0]], np.int64)


class Openings:
    """They need no compiled code, so a hunt starts at once."""

    def __init__(self, shape: Shape) -> None:
        topologies = shape.topologies if shape.guard <= MOST_SLOTS else ()
        catalogues = [part for one in topologies for part in up_to_symmetry(one, shape, in_parts=True)]
        self._smallest = in_order(catalogues)
        self._draws = [TightDraws(catalogue) for catalogue in catalogues]

    def of_a_round(self, sifted: int, random: Random) -> Iterator[Instance | None]:
        """Few tight instances are hard, so `sifted` are packed to find those. The others give None."""
        for catalogue, demands in islice(self._smallest, SMALLEST):
            yield _disguised(catalogue, demands, random)
        hard = 0
        for number in range(TIGHT + sifted if self._draws else 0):
            draws = random.choice(self._draws)
            catalogue, tight = draws.catalogue, draws.draw(random)
            if tight is not None and number < TIGHT:
                yield catalogue.instance(tight)
            elif tight is not None and _is_hard(catalogue, tight):
                yield catalogue.instance(_hard_core(catalogue, tight))
                if (hard := hard + 1) == HARD:
                    return
            else:
                yield None


def _is_hard(catalogue: Catalogue, demands: Demands) -> bool:
    rows = Rows.of(*zip(*demands, strict=True))
    return bool(PLAIN.judged(catalogue.space, rows, _OPTIMUM_IS_LOAD, SIFTING_STEPS)[0] == NO)


def _hard_core(catalogue: Catalogue, demands: Demands) -> Demands:
    """An exact algorithm may need long for all the demands, and that would pass for a hang."""
    return shrunk(demands, lambda fewer: _is_hard(catalogue, fewer))


def _disguised(catalogue: Catalogue, demands: Demands, random: Random) -> Instance:
    """The enumeration has one image of an instance, in one order, but an algorithm may fail on any."""
    image = random.choice([range(len(catalogue.kinds)), *catalogue.space.symmetries])
    return catalogue.instance(random.sample([(image[kind], width) for kind, width in demands], len(demands)))
