"""Link weights for a large mesh, by the method of multipliers on exponential prices.

It reaches the linear program's bound, rounded up, in a few dozen passes of shortest paths.
"""

from collections.abc import Sequence

import numpy as np

from slotproof_solvers.bounds.params import BALANCING
from slotproof_solvers.bounds.weights import Prices, offer_prices, whole_bound
from slotproof_solvers.compiling import tiny_workload
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.kernels import balance
from slotproof_solvers.view.mesh import to_mesh
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.scheduling import Workload, aligned_grain


class Balancer:
    """A fractional routing of a mesh, with a price on each fibre. Loads are in `unit` slots on each core."""

    def __init__(self, workload: Workload) -> None:
        self.mesh = mesh = to_mesh(workload)
        modes = [task.modes[0] for task in workload.tasks]
        self.unit = aligned_grain(workload, modes)
        self.nodes = nodes = len(mesh.first_edge) - 1
        pairs, pair_of_task = np.unique(
            mesh.source.astype(np.int64) * nodes + mesh.target, return_inverse=True
        )
        sizes = [-(-mode.duration // self.unit) for mode in modes]
        shape = len(pairs), BALANCING.paths_per_pair
        self.used = np.bincount(mesh.fibre, minlength=workload.processors) > 0
        self.flows = balance.Flows(
            source=(pairs // nodes).astype(np.int32),
            target=(pairs % nodes).astype(np.int32),
            volume=np.bincount(pair_of_task, sizes).astype(np.float64) / workload.network.cores[0],
            paths=np.zeros((*shape, nodes), np.int32),
            hops=np.zeros(shape, np.int32),
            flow=np.zeros(shape),
            load=np.zeros(workload.processors),
            price=np.ones(workload.processors),
        )
        heap = len(mesh.tail) + 2
        self.tree = balance.Tree(
            distance=np.zeros(nodes),
            via=np.zeros(nodes, np.int32),
            heap_key=np.zeros(heap),
            heap_node=np.zeros(heap, np.int32),
            mark=np.zeros(workload.processors, np.int32),
        )
        self.shift(1.0)

    def shift(self, sharpness: float) -> None:
        """Move flow towards the cheapest paths, raising prices with this sharpness as it goes."""
        balance.sweep(self.mesh, self.flows, self.tree, float(sharpness), True)

    def worth(self, prices: Prices) -> float:
        """The bound that these prices give, before rounding."""
        cost = balance.sweep(self.mesh, self.flows._replace(price=prices), self.tree, 1.0, False)
        return cost / float(prices.sum())

    def distances(self, lengths: Sequence[float] | Prices) -> Prices:
        """The distance between every two nodes, under a length for each fibre."""
        table = np.zeros((self.nodes, self.nodes))
        balance.distances(self.mesh, np.array(lengths, np.float64), self.tree, table)
        return table

    def smooth_prices(self, ceiling: float, budget: Budget) -> Prices:
        """Prices that rise gently with load, and further where it passes the ceiling. They average 1.

        A search needs those: the best link weights ignore all but a cut.
        """
        load, price = self.flows.load, self.flows.price
        multiplier = np.ones(len(load))
        mean = np.ones(len(load))
        for done in range(BALANCING.smooth_rounds):
            slope = (
                BALANCING.smooth_sharpness
                * min(1, (done + 1) / BALANCING.warming_rounds)
                / max(ceiling, load.max() / 2)
            )
            if done > BALANCING.warming_rounds:
                multiplier = np.clip(
                    multiplier * np.exp(BALANCING.multiplier_rate * slope * (load - ceiling)),
                    1,
                    BALANCING.largest_multiplier,
                )
            price[:] = multiplier * np.exp(slope * (load - load.max()))
            self.shift(slope)
            self.shift(slope)
            mean += (price / price[self.used].mean() - mean) * min(1, BALANCING.averaged_rounds / (done + 1))
            if budget.expired():
                break
        return np.where(self.used, mean, 0)


def run(job: Job, budget: Budget) -> None:
    """Offer the link weights of a mesh. Stop once a fractional routing fits within their bound."""
    balancer = Balancer(job.workload)
    load, price = balancer.flows.load, balancer.flows.price
    best = price * balancer.used
    lower = 0.0
    upper = float("inf")
    sharpness = BALANCING.first_sharpness
    if job.makespan is not None:
        upper = -(-job.makespan // balancer.unit)
    for done in range(BALANCING.most_rounds):
        slope = sharpness / load.max()
        price *= np.exp(slope * (load - load.max()))
        price[:] = np.maximum(price / price.max(), BALANCING.least_price)
        # Prices that swing mean that the flows lag behind them, so late rounds sweep more often.
        for _ in range(2 + done // BALANCING.rounds_per_extra_sweep):
            balancer.shift(slope)
        for prices in (price * balancer.used, np.round(price / price.max() * 2) * balancer.used):
            if prices.any() and (worth := balancer.worth(prices)) > lower:
                best, lower = prices, worth
        upper = min(upper, load.max())
        sharpness = min(BALANCING.last_sharpness, sharpness * BALANCING.sharpening)
        if max(whole_bound(lower), job.lower / balancer.unit) >= upper * (1 - 2e-5) or budget.expired():
            break
    if whole_bound(lower) * balancer.unit > job.lower:
        offer_prices(
            job, Resources(job.workload, pairs=False), best, lambda p: balancer.worth(p) * balancer.unit
        )


def warm_up() -> None:
    """Run the kernels once, so that they are compiled or loaded."""
    Balancer(tiny_workload()).distances([1.0, 1.0])
