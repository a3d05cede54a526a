"""Ejection search for tasks that may take any path, each on a fixed number of adjacent wavelengths.

A move finds the cheapest path for every first wavelength at once, by relaxing the edges near the shortest
path (its corridor) with vector operations, so it needs no pool of routes. Costs are kept by edge and not by
node, because a task in the way is paid for once, however far the path runs along it.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Floats, Ints, Words, inlined, kernel, signed, uniform
from slotproof_solvers.kernels.vector import FAR, VECTOR, relax
from slotproof_solvers.view.mesh import Mesh


class Distances(NamedTuple):
    """The lengths by which paths are chosen.

    Attributes:
        length: For each edge.
        distance_from, distance_to: For each node, those from it and to it.
        outward, inward: For each node, all edges in order of those distances.
        corridors: For each task, its usual corridor, once that is worked out.
    """

    length: Floats
    distance_from: Floats
    distance_to: Floats
    outward: Ints
    inward: Ints
    corridors: Ints


class Assignment(NamedTuple):
    """A partial assignment of paths and wavelengths, in which a task that has none waits.

    Attributes:
        owner, price: By fibre and wavelength, the task there and its weight. The last row is a fibre that is
            always free, which stands for both ends of a path.
        wavelength, width: For each task, the first that it holds, or -1, and how many.
        stride: For each task, the number that a move makes its first wavelength a multiple of.
        path, hops: For each task, its edges from the target back, and their number.
        weight, gain: For each task, what ejecting it costs, and what that gains each time that it is placed.
        waiting: The number of tasks that wait, followed by those tasks.
    """

    owner: Ints
    price: Floats
    wavelength: Ints
    width: Ints
    stride: Ints
    path: Ints
    hops: Ints
    weight: Floats
    gain: Floats
    waiting: Ints


class Scratch(NamedTuple):
    """The working memory of one move.

    Attributes:
        cost, fibre: For each entry of the corridor. Entry 0 is the source.
        sibling: For each entry, the one before it into the same node, or -1.
        arrival: For each node, the last entry into it.
        corridor: The number of its edges, followed by those edges.
        node_clock, edge_clock: They order the building of a corridor.
        generator: The state of the random sequence.
    """

    cost: Floats
    fibre: Ints
    sibling: Ints
    arrival: Ints
    corridor: Ints
    node_clock: Ints
    edge_clock: Ints
    generator: Words


class Detours(NamedTuple):
    """How far a path may stray from the shortest.

    Attributes:
        penalty: What it pays for each unit of length.
        stretch: The share by which it may be too long, since errors in the lengths add up along a path.
        usual, far: The length by which it may be too long beyond that, in most moves and in a few.
        far_chance: The share of the moves that go far.
    """

    penalty: float
    stretch: float
    usual: float
    far: float
    far_chance: float


@kernel
def search(
    mesh: Mesh,
    distances: Distances,
    state: Assignment,
    scratch: Scratch,
    detours: Detours,
    ceiling: int,
    moves: int,
) -> int:
    """Place waiting tasks below `ceiling`, until none waits. Gives the number of moves made."""
    waiting = state.waiting
    for task in range(len(state.wavelength)):
        if state.wavelength[task] >= 0 and state.wavelength[task] + state.width[task] > ceiling:
            _eject(mesh, state, task)
    for move in range(moves):
        if waiting[0] == 0:
            return move
        pick = 1 + int(uniform(scratch.generator) * waiting[0])
        task = waiting[pick]
        waiting[pick] = waiting[waiting[0]]
        waiting[0] -= 1
        far = uniform(scratch.generator) < detours.far_chance
        corridor = distances.corridors[task]
        if far or corridor[0] == 0:
            slack = detours.stretch * distances.distance_from[mesh.source[task], mesh.target[task]]
            _build_corridor(mesh, distances, scratch, task, slack + (detours.far if far else detours.usual))
            if not far and scratch.corridor[0] < len(corridor):
                for index in range(scratch.corridor[0] + 1):
                    corridor[index] = scratch.corridor[index]
            corridor = scratch.corridor
        starts = ceiling - state.width[task] + 1
        _relax_all(mesh, distances, state, scratch, corridor, task, detours.penalty, starts)
        wavelength = _cheapest_wavelength(scratch.cost[corridor[0] + 1], starts, state.stride[task])
        _trace(mesh, state, scratch, corridor, task, wavelength)
        state.weight[task] += (0.9 + 0.2 * uniform(scratch.generator)) * state.gain[task]
        _place(mesh, state, task, wavelength)
    return moves


@inlined
def _eject(mesh: Mesh, state: Assignment, task: int) -> None:
    for wavelength in range(state.wavelength[task], state.wavelength[task] + state.width[task]):
        for hop in range(state.hops[task]):
            fibre = mesh.fibre[state.path[task, hop]]
            state.owner[fibre, wavelength], state.price[fibre, wavelength] = -1, 0
    state.wavelength[task] = -1
    state.waiting[0] += 1
    state.waiting[state.waiting[0]] = task


@inlined
def _place(mesh: Mesh, state: Assignment, task: int, first: int) -> None:
    for wavelength in range(first, first + state.width[task]):
        for hop in range(state.hops[task]):
            fibre = mesh.fibre[state.path[task, hop]]
            if state.owner[fibre, wavelength] >= 0:
                _eject(mesh, state, signed(state.owner[fibre, wavelength]))
            state.owner[fibre, wavelength], state.price[fibre, wavelength] = task, state.weight[task]
    state.wavelength[task] = first


@inlined
def _build_corridor(mesh: Mesh, distances: Distances, scratch: Scratch, task: int, detour: float) -> None:
    """List the edges within `detour`: outward from the source, then again, where needed, in to the target.

    A corridor is a count, then the edges to relax: each doubled, plus 1 if it is the first to reach its head.
    """
    source = mesh.source[task]
    target = mesh.target[task]
    count = 1
    behind = distances.distance_from[source]
    ahead = distances.distance_to[target]
    limit = behind[target] * 1.0001 + detour
    reached = scratch.node_clock
    relaxed = scratch.edge_clock
    for node in range(len(reached)):
        reached[node] = node == source
    for again in range(2):
        for edge in distances.inward[target] if again else distances.outward[source]:
            tail, head = mesh.tail[edge], mesh.head[edge]
            if (
                behind[tail] + distances.length[edge] + ahead[head] > limit
                or tail == target
                or head == source
            ):
                continue
            if not again:
                relaxed[edge] = 0
            if reached[tail] > relaxed[edge] and (not again or ahead[head] < ahead[tail]):
                scratch.corridor[count] = 2 * edge + (reached[head] == 0)
                count += 1
                reached[head] = relaxed[edge] = count
    scratch.corridor[0] = count - 1


@inlined
def _relax_all(
    mesh: Mesh,
    distances: Distances,
    state: Assignment,
    scratch: Scratch,
    corridor: Ints,
    task: int,
    penalty: float,
    starts: int,
) -> None:
    """Fill in the cost of each entry, and of one more after them, which is the target."""
    price = state.price
    width = signed(state.width[task])
    blocks = (starts + VECTOR - 1) // VECTOR
    free = len(price) - 1
    rate = np.float32(penalty * width)
    scratch.arrival[mesh.source[task]], scratch.sibling[0], scratch.fibre[0] = 0, -1, free
    for entry in range(1, corridor[0] + 1):
        edge = np.uint32(corridor[entry] >> 1)
        fresh = corridor[entry] & 1
        scratch.fibre[entry], head = mesh.fibre[edge], np.uint32(mesh.head[edge])
        _extend(price, scratch, mesh.tail[edge], entry, rate * distances.length[edge], blocks, width)
        scratch.sibling[entry] = -1 if fresh else scratch.arrival[head]
        scratch.arrival[head] = entry
    scratch.fibre[corridor[0] + 1] = free
    _extend(price, scratch, mesh.target[task], corridor[0] + 1, np.float32(0), blocks, width)


@inlined
def _extend(
    price: Floats, scratch: Scratch, tail: int, entry: int, fee: np.float32, blocks: int, width: int
) -> None:
    before = scratch.arrival[np.uint32(tail)]
    first = True
    stride = price.shape[1] // VECTOR
    row = scratch.fibre[np.uint32(entry)] * stride
    while before >= 0:
        came = scratch.fibre[np.uint32(before)] * stride
        old, new = before * stride, entry * stride
        # Apart, so that the compiler drops the loop over the width where that is 1.
        if width == 1:
            for n in range(blocks):
                relax(scratch.cost, price, old + n, new + n, came + n, row + n, fee, first, signed(1))
        else:
            for n in range(blocks):
                relax(scratch.cost, price, old + n, new + n, came + n, row + n, fee, first, width)
        before = scratch.sibling[np.uint32(before)]
        first = False


@inlined
def _cheapest_wavelength(arrivals: Floats, starts: int, stride: int) -> int:
    best, least = 0, np.float32(FAR)
    for wavelength in range(0, starts, stride):
        cost = arrivals[np.uint32(wavelength)]
        best, least = (wavelength, cost) if cost < least else (best, least)
    return best


@inlined
def _trace(
    mesh: Mesh, state: Assignment, scratch: Scratch, corridor: Ints, task: int, wavelength: int
) -> None:
    """Store the path from its end. Of equal costs the earliest entry is taken, so no node comes twice."""
    entry = corridor[0] + 1
    node = mesh.target[task]
    hops = 0
    while node != mesh.source[task]:
        before = scratch.arrival[node]
        best, least = before, np.float32(FAR)
        while before >= 0:
            paid = _paid(state, scratch.fibre[before], scratch.fibre[entry], wavelength, state.width[task])
            if before < entry and scratch.cost[before, wavelength] + paid <= least:
                best = before
                least = scratch.cost[before, wavelength] + paid
            before = scratch.sibling[before]
        state.path[task, hops] = edge = corridor[best] >> 1
        entry = best
        node = mesh.tail[edge]
        hops = hops + 1
    state.hops[task] = hops


@inlined
def _paid(state: Assignment, came: int, fibre: int, first: int, width: int) -> np.float32:
    """What `relax` adds for a fibre, for one first wavelength."""
    price = state.price[fibre, first]
    paid = np.float32(0) if state.price[came, first] == price else price
    for wavelength in range(first + 1, first + width):
        below = price
        price = state.price[fibre, wavelength]
        paid += np.float32(0) if (state.price[came, wavelength] == price) | (below == price) else price
    return paid
