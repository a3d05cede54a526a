"""From prices in floating point to link weights in small whole numbers."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.bounds.quick import link_weights
from slotproof_solvers.job import Job

Prices = NDArray[np.float64]

SCALES = (1, 2, 3, 4, 6, 12, 60, 840, 720_720, 720_720 * 10**6)
"""Largest weights to try. They have many divisors, so a simple fraction comes out exact."""


def whole_bound(value: float) -> float:
    """The bound that a fractional load gives, forgiving rounding error."""
    return float(np.ceil(value - 1e-7 - 1e-14 * value))


def offer_prices(job: Job, prices: Prices, worth: Callable[[Prices], float]) -> None:
    """Offer the simplest rounding that is worth as much as any: a cut of weights 1 explains itself."""
    roundings: Sequence[Prices] = [np.round(prices / prices.max() * scale) for scale in SCALES]
    best = max(roundings, key=lambda weights: whole_bound(worth(weights)))
    job.offer_bound(link_weights(job.workload, {arc: int(weight) for arc, weight in enumerate(best)}))
