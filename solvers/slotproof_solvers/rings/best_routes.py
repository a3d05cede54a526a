"""The lightest routes found so far, and how light any can be."""

from collections.abc import Sequence
from fractions import Fraction

from slotproof_solvers.rings.loads import Loading, Picks


class BestRoutes:
    """The best routes and the best bound on their load. It begins with what one pass finds.

    Attributes:
        picks, load: The routes, and the load of their busiest arc.
        lower, by: No routes have a smaller load, and what says so.
        weights: The best known on the arcs, which the checker can replay. An exact search may say more.
    """

    def __init__(self, loading: Loading) -> None:
        self.loading = loading
        self.picks: Picks = loading.lightest()
        self.load = loading.peak(self.picks)
        self.weights: Sequence[int] = loading.bottleneck(self.picks)
        self._weighed = loading.lower_bound(self.weights)
        self.lower = self._weighed
        self.by = "the load on two links"
        self.offer_lower(loading.widest(), "the widest demand")

    @property
    def least(self) -> bool:
        """Whether the routes are known to have the least load."""
        return self.load <= self.lower

    @property
    def loss(self) -> Fraction:
        """The load is at most this many times the least."""
        return Fraction(1) if self.least else Fraction(self.load, self.lower)

    def offer(self, picks: Picks) -> None:
        """Keep routes if they are the lightest so far."""
        if (load := self.loading.peak(picks)) < self.load:
            self.picks = picks
            self.load = load

    def offer_lower(self, lower: int, by: str) -> None:
        """Keep a bound on the load if it is the highest so far."""
        if lower > self.lower:
            self.lower = lower
            self.by = by

    def offer_weights(self, weights: Sequence[int], by: str) -> None:
        """Keep weights on the arcs if they prove the most so far."""
        if any(weights) and (lower := self.loading.lower_bound(weights)) > self._weighed:
            self.weights = weights
            self._weighed = lower
            self.offer_lower(lower, by)
