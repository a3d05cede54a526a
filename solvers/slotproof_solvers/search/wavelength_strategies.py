"""The strategies of the wavelength search. None suits every network, so they share its time."""

from typing import NamedTuple

from slotproof_solvers.kernels.wavelengths import Detours


class Strategy(NamedTuple):
    """The tuning numbers of one way to search.

    Attributes:
        priced: The share of an edge's length that follows its load. The rest is the same for all edges.
        base_weight, length_weight: A task starts with the first, plus the second for each unit of its length,
            all times its width.
        period, kept: After so many moves for each task, it keeps this share of the weight that it has gained.
        detours: How far a path may stray from the shortest.
        tiled: Whether a task whose width divides the widest starts at a multiple of its width.
    """

    priced: float
    base_weight: float
    length_weight: float
    period: float
    kept: float
    detours: Detours
    tiled: bool = False


BOTTLENECK = Strategy(0.98, 3, 3, 2, 0.97, Detours(20.0, stretch=0.02, usual=0.5, far=2.2, far_chance=0.2))
"""A few cuts are full and the rest has room: light weights soon learn which tasks are awkward."""
DENSE = Strategy(0.997, 17, 10, 0.7, 0.35, Detours(150.0, stretch=0.02, usual=0.2, far=1.5, far_chance=0.04))
"""Nearly every fibre is full: short routes, and a short memory."""
EVEN = Strategy(0.0, 1, 4, 2, 0.95, Detours(45.0, stretch=0.0, usual=0.2, far=2.1, far_chance=0.01))
"""Traffic is so regular that only the fewest hops will do, and prices would break the ties among those."""

WIDE = Strategy(0.85, 0.5, 10, 1, 0.9, Detours(10.0, stretch=0.0, usual=0.8, far=2.1, far_chance=0.01))
"""Tasks differ in width, so that a hole which fits is worth a detour."""
TILED = WIDE._replace(tiled=True)
"""A task whose width divides the widest starts at a multiple of its width, which leaves fewer odd holes."""

ONE_WIDTH, SEVERAL_WIDTHS = (BOTTLENECK, DENSE, EVEN), (TILED, WIDE)
