"""Cheap routes for many demands at once, from the distances between all pairs of nodes.

A short route may be narrower than a cheap one, so several mixes of price and km are tried. That finds most of
the routes that `Router.cheap_paths` does, in a tenth of the time.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.params import ALL_PAIRS
from slotproof_solvers.view.paths import Path
from slotproof_solvers.view.router import Router
from slotproof_verify.model import Demand

Reals = NDArray[np.float64]
Numbers = NDArray[np.int64]


class AllPairs:
    """Routes free, unrestricted demands, of which all are duplex or none is.

    Attributes:
        tail, head, km: For each arc. One more arc, of number -1, stands for none.
        leaving: For each node, its arcs, filled up with -1.
        source, target: For each demand.
        duration, reach: For each demand and modulation. Lengths are in shares of the longest arc.
    """

    def __init__(self, router: Router, demands: Sequence[Demand]) -> None:
        network = router.network
        duplex = demands[0].duplex
        number = {node: index for index, node in enumerate(network.leaving)}
        self.held = [network.held(arc, duplex) for arc in range(len(network.arcs))]
        self.tail = np.array([number[arc.tail] for arc in network.arcs] + [0])
        self.head = np.array([number[arc.head] for arc in network.arcs] + [0])
        self.leaving = np.full((len(number), max(map(len, network.leaving.values()))), -1)
        for node, arcs in enumerate(network.leaving.values()):
            self.leaving[node, : len(arcs)] = arcs
        self.source, self.target = np.array([(number[d.source], number[d.target]) for d in demands]).T
        adaptive = any(map(network.is_adaptive, demands))
        sizes = router.kms(duplex) if adaptive else [1] * len(network.arcs)
        longest = max(1, *sizes)
        self.km = np.array([size / longest for size in sizes] + [0])
        self.km_weights = np.array(ALL_PAIRS.km_weights if adaptive else ALL_PAIRS.km_weights[:1])
        formats = [
            [
                (duration, min(reach, longest * len(number)) / longest)
                for duration, reach in router.durations(d)
            ]
            if network.is_adaptive(d)
            else [(1, np.inf)] * max(1, len(network.modulations))
            for d in demands
        ]
        self.duration, self.reach = np.array(formats, float).transpose(2, 0, 1)
        self.random = np.random.default_rng(0)

    def cheap_paths(self, prices: Sequence[float], turns: Mapping[tuple[int, int], float]) -> list[Path]:
        """Find a cheap path for each demand, or an empty one. A node costs the mean price of its turns."""
        price = np.array(
            [sum(map(prices.__getitem__, held)) if held else np.inf for held in self.held] + [np.inf]
        )
        passing = np.zeros(len(self.leaving))
        exits = (self.leaving >= 0).sum(1)
        for (_, left), cost in turns.items():
            passing[self.tail[left]] += cost / max(1, exits[self.tail[left]] * (exits[self.tail[left]] - 1))
        price += passing[self.tail]
        mean = float(price[np.isfinite(price)].sum() / len(price)) or 1.0
        weights = self.km_weights * self.random.lognormal(0, ALL_PAIRS.jitter, len(self.km_weights))
        lengths = price + mean * (weights[:, None] * self.km / (self.km.mean() or 1) + ALL_PAIRS.least_length)
        arcs = np.stack([self._shortest(by_arc) for by_arc in lengths])
        in_reach = self.km[arcs].sum(1)[..., None] <= self.reach * (1 + 1e-12)
        paid = (
            np.where(arcs >= 0, price[arcs] + mean * ALL_PAIRS.least_length, 0).sum(1) - passing[self.source]
        )
        costs = np.where(in_reach, self.duration * paid[..., None], np.inf).min(2)
        best = arcs[costs.argmin(0), :, np.arange(len(self.source))]
        return [
            tuple(row[:hops]) for row, hops in zip(best.tolist(), (best >= 0).sum(1).tolist(), strict=True)
        ]

    def _shortest(self, lengths: Reals) -> Numbers:
        """Find the arcs of the shortest routes, by hop and then by demand, after Floyd and Warshall."""
        nodes = len(self.leaving)
        distance = np.full((nodes, nodes), np.inf)
        np.minimum.at(distance, (self.tail, self.head), lengths)
        np.fill_diagonal(distance, 0)
        for middle in range(nodes):
            np.minimum(distance, distance[:, middle, None] + distance[middle], out=distance)
        arcs = np.full((nodes, len(self.source)), -1)
        at = self.source.copy()
        moving = np.flatnonzero(np.isfinite(distance[at, self.target]))
        for hop in range(nodes):
            if not len(moving):
                break
            exits = self.leaving[at[moving]]
            target = self.target[moving]
            onward = lengths[exits] + distance[self.head[exits], target[:, None]]
            arcs[hop, moving] = taken = exits[np.arange(len(moving)), onward.argmin(1)]
            at[moving] = self.head[taken]
            moving = moving[at[moving] != target]
        arcs[:, moving] = -1
        return arcs
