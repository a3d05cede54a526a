"""A workload of free demands as arrays over a graph, for the kernels that find routes themselves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.view.params import MESH
from slotproof_solvers.view.scheduling import Workload


class Mesh(NamedTuple):
    """A network and its tasks' ends, as arrays. Edges are the arcs that tasks can use, sorted by tail.

    Attributes:
        first_edge: For each node, where its edges begin.
        tail, head: For each edge.
        fibre: For each edge, the spectrum that it takes. For duplex tasks, both directions have the same.
        arc: For each edge, its number in the workload's network.
        source, target: For each task.
    """

    first_edge: NDArray[np.int32]
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    fibre: NDArray[np.int32]
    arc: NDArray[np.int32]
    source: NDArray[np.int32]
    target: NDArray[np.int32]


def is_mesh(workload: Workload) -> bool:
    """Whether every task may take any path at one duration, all or none are duplex, and links are alike."""
    network = workload.network
    duplex = workload.tasks[0].demand.duplex
    nodes = len(network.leaving)
    if nodes > MESH.most_nodes or nodes * len(workload.tasks) > MESH.most_cells:
        return False
    if workload.has_downtime or len(set(network.cores)) > 1:
        return False
    return all(
        demand.routes is None
        and demand.duplex == duplex
        and not (demand.restricted or network.is_adaptive(demand))
        for demand, _, _ in workload.tasks
    )


def to_mesh(workload: Workload) -> Mesh:
    """Build the arrays of a workload that `is_mesh`."""
    network = workload.network
    duplex = workload.tasks[0].demand.duplex
    number = {node: index for index, node in enumerate(network.leaving)}
    arcs = [arc for leaving in network.leaving.values() for arc in leaving if network.held(arc, duplex)]
    tails = [number[network.arcs[arc].tail] for arc in arcs]
    columns = (
        np.searchsorted(tails, np.arange(len(number) + 1)),
        tails,
        [number[network.arcs[arc].head] for arc in arcs],
        [min(network.held(arc, duplex)) for arc in arcs],
        arcs,
        [number[task.demand.source] for task in workload.tasks],
        [number[task.demand.target] for task in workload.tasks],
    )
    return Mesh(*(np.array(column, np.int32) for column in columns))
