"""Ejection search for tasks of one duration that may take any path: routing and wavelength assignment.

Time is cut into lanes (wavelengths). A move finds the cheapest path in every lane at once, by relaxing the
edges near the shortest path with one vector operation each, so it needs no pool of routes.
"""

from typing import NamedTuple

import numpy as np

from slotproof_solvers.kernels.base import Floats, Ints, Words, kernel, part, signed, uniform
from slotproof_solvers.kernels.vector import COST, FAR, MET, VECTOR, VIA, relax
from slotproof_solvers.mesh import Mesh


class Atlas(NamedTuple):
    """Lengths by edge, distances from and to each node, and each node's edges in order of those distances.

    `corridors` keeps each task's usual corridor once it is worked out.
    """

    length: Floats
    distance_from: Floats
    distance_to: Floats
    outward: Ints
    inward: Ints
    corridors: Ints


class Lanes(NamedTuple):
    """`owner` and `price` (the owner's weight) are by fibre and lane; `waiting[0]` counts those after it."""

    owner: Ints
    price: Floats
    lane: Ints
    path: Ints
    hops: Ints
    weight: Floats
    waiting: Ints


class Scratch(NamedTuple):
    """`paths` is by node, block of lanes, field and lane. The two clocks order the building of a corridor."""

    paths: Floats
    corridor: Ints
    node_clock: Ints
    edge_clock: Ints
    dice: Words


class Style(NamedTuple):
    """A path pays `toll` for each unit of length, and is at most `detour` (rarely `far_detour`) too long."""

    toll: float
    detour: float
    far_detour: float
    far_chance: float


@kernel
def search(
    mesh: Mesh, atlas: Atlas, lanes: Lanes, scratch: Scratch, style: Style, ceiling: int, moves: int
) -> int:
    """Place waiting tasks in the lanes below `ceiling`, until none waits. Gives the number of moves made."""
    waiting = lanes.waiting
    for task in range(len(lanes.lane)):
        if lanes.lane[task] >= ceiling:
            _lift(mesh, lanes, task)
    for move in range(moves):
        if waiting[0] == 0:
            return move
        pick = 1 + int(uniform(scratch.dice) * waiting[0])
        task, waiting[pick] = waiting[pick], waiting[waiting[0]]
        waiting[0] -= 1
        far = uniform(scratch.dice) < style.far_chance
        corridor = atlas.corridors[task]
        if far or corridor[0] == 0:
            _survey(mesh, atlas, scratch, task, style.far_detour if far else style.detour)
            if not far and scratch.corridor[0] < len(corridor):
                for index in range(scratch.corridor[0] + 1):
                    corridor[index] = scratch.corridor[index]
            corridor = scratch.corridor
        _relax_all(mesh, atlas, lanes.price, scratch.paths, corridor, task, style.toll, ceiling)
        lane = _cheapest_lane(scratch.paths[mesh.target[task]], ceiling)
        lanes.weight[task] += 0.9 + 0.2 * uniform(scratch.dice)
        _place(mesh, lanes, scratch.paths, task, lane)
    return moves


@part
def _lift(mesh: Mesh, lanes: Lanes, task: int) -> None:
    lane = lanes.lane[task]
    for hop in range(lanes.hops[task]):
        fibre = mesh.fibre[lanes.path[task, hop]]
        lanes.owner[fibre, lane], lanes.price[fibre, lane] = -1, 0
    lanes.lane[task] = -1
    lanes.waiting[0] += 1
    lanes.waiting[lanes.waiting[0]] = task


@part
def _place(mesh: Mesh, lanes: Lanes, paths: Floats, task: int, lane: int) -> None:
    """Walk back from the target, lifting whoever is in the way. The path is stored from its end."""
    node, hops = mesh.target[task], 0
    while node != mesh.source[task]:
        edge = int(paths[node, lane // VECTOR, VIA, lane % VECTOR])
        fibre = mesh.fibre[edge]
        if lanes.owner[fibre, lane] >= 0:
            _lift(mesh, lanes, signed(lanes.owner[fibre, lane]))
        lanes.owner[fibre, lane], lanes.price[fibre, lane] = task, lanes.weight[task]
        lanes.path[task, hops] = edge
        node, hops = mesh.tail[edge], hops + 1
    lanes.lane[task], lanes.hops[task] = lane, hops


@part
def _survey(mesh: Mesh, atlas: Atlas, scratch: Scratch, task: int, detour: float) -> None:
    """List the edges within `detour`: outward from the source, then again, where needed, in to the target.

    A corridor is a count, then the edges to relax: each doubled, plus 1 if it is the first to reach its head.
    """
    source, target, count = mesh.source[task], mesh.target[task], 1
    behind, ahead = atlas.distance_from[source], atlas.distance_to[target]
    limit, reached, relaxed = behind[target] * 1.0001 + detour, scratch.node_clock, scratch.edge_clock
    for node in range(len(reached)):
        reached[node] = node == source
    for again in range(2):
        for edge in atlas.inward[target] if again else atlas.outward[source]:
            tail, head = mesh.tail[edge], mesh.head[edge]
            if behind[tail] + atlas.length[edge] + ahead[head] > limit or tail == target or head == source:
                continue
            if not again:
                relaxed[edge] = 0
            if reached[tail] > relaxed[edge] and (not again or ahead[head] < ahead[tail]):
                scratch.corridor[count] = 2 * edge + (reached[head] == 0)
                count += 1
                reached[head] = relaxed[edge] = count
    scratch.corridor[0] = count - 1


@part
def _relax_all(
    mesh: Mesh,
    atlas: Atlas,
    price: Floats,
    paths: Floats,
    corridor: Ints,
    task: int,
    toll: float,
    ceiling: int,
) -> None:
    blocks, stride = (ceiling + VECTOR - 1) // VECTOR, paths.shape[1]
    for block in range(blocks):
        for lane in range(VECTOR):
            paths[np.uint32(mesh.source[task]), block, COST, lane] = 0
            paths[np.uint32(mesh.source[task]), block, MET, lane] = 0
    for index in range(1, corridor[0] + 1):
        edge, fresh = np.uint32(corridor[index] >> 1), (corridor[index] & 1) == 1
        tail, head, row = mesh.tail[edge] * stride, mesh.head[edge] * stride, mesh.fibre[edge] * stride
        fee, label = np.float32(toll) * atlas.length[edge], np.float32(edge)
        for block in range(blocks):
            relax(paths, price, 3 * (tail + block), 3 * (head + block), row + block, fee, label, fresh)


@part
def _cheapest_lane(arrivals: Floats, ceiling: int) -> int:
    best, least = 0, np.float32(FAR)
    for lane in range(ceiling):
        cost = arrivals[np.uint32(lane) // VECTOR, COST, np.uint32(lane) % VECTOR]
        best, least = (lane, cost) if cost < least else (best, least)
    return best
