"""Routing and spectrum assignment in SMT-LIB, written apart from the solvers' encoding.

It takes plain instances only: widths in slots, and no guard band, pin or unusable range.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from slotproof_reductions.smt.smtlib import Model, Script, all_of, any_of, number
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan

Path = tuple[int, ...]


class Block(NamedTuple):
    """A demand to place.

    Attributes:
        name: What its constants are called after.
        width: Its width, as a term.
        paths: The routes that it may take.
        arcs: The arcs that it holds on each of those.
    """

    name: str
    width: str
    paths: tuple[Path, ...]
    arcs: tuple[frozenset[int], ...]

    @property
    def start(self) -> str:
        """The constant for its first slot."""
        return f"start_{self.name}"

    @property
    def end(self) -> str:
        """The term for the slot above its last."""
        return f"(+ {self.start} {self.width})"

    def takes(self, route: int) -> str:
        """The formula that it takes the route with this number."""
        return f"route_{self.name}_{route}" if len(self.paths) > 1 else "true"

    def route_in(self, model: Model) -> int:
        """The number of the route that it takes in a model."""
        return max(range(len(self.paths)), key=lambda route: model.get(self.takes(route), 0))

    def meets(self, arcs: frozenset[int]) -> str:
        """The formula that it holds one of these arcs."""
        return any_of(self.takes(route) for route, held in enumerate(self.arcs) if held & arcs)


def each_path(network: Network, demand: Demand) -> Iterator[Path]:
    """Every route that the demand may take. None is slow to come, so that a caller can stop early."""

    def usable(arcs: Iterable[int]) -> list[int]:
        return [arc for arc in arcs if network.held(arc, demand.duplex)]

    def leads_on(node: str, visited: set[str]) -> bool:
        seen = visited | {node}
        queue = [node]
        for tail in queue:
            heads = {network.arcs[arc].head for arc in usable(network.leaving[tail])} - seen
            seen |= heads
            queue += heads
        return demand.target in queue

    def onward(node: str, visited: set[str]) -> Iterator[Path]:
        if node == demand.target:
            yield ()
            return
        for arc in usable(network.leaving[node]):
            head = network.arcs[arc].head
            if head not in visited and leads_on(head, visited):
                yield from ((arc, *rest) for rest in onward(head, visited | {head}))

    if demand.routes is None:
        yield from onward(demand.source, {demand.source})
    for route in demand.routes or ():
        yield from product(*(usable(network.matching(*hop)) for hop in route.hops))


def blocks_of(instance: Instance) -> list[Block]:
    """A block for each demand, with its routes shortest first. Raises ValueError unless it is plain."""
    plain = not instance.guard and not any(link.unusable for link in instance.links)
    network = Network(instance)
    blocks = []
    for index, demand in enumerate(instance.demands):
        if not plain or demand.width is None or demand.start is not None:
            raise ValueError("this encoding has no rates, guard bands, pins or unusable ranges")
        paths = sorted(set(each_path(network, demand)), key=lambda path: (len(path), path))
        held = []
        for path in paths:
            held.append(frozenset(one for arc in path for one in network.held(arc, demand.duplex)))
        blocks.append(Block(str(index), number(demand.width), tuple(paths), tuple(held)))
    return blocks


def pack(script: Script, blocks: Sequence[Block], span: str) -> Script:
    """Add that each block takes one route, lies within the span, and overlaps no other."""
    for block in blocks:
        script.declare(block.start)
        script.add(f"(<= 0 {block.start})", f"(<= {block.end} {span})")
        if len(block.paths) != 1:
            routes = [script.declare(block.takes(route), "Bool") for route in range(len(block.paths))]
            script.add(any_of(routes))
            script.add(*(f"(not (and {one} {other}))" for one, other in combinations(routes, 2)))

    for first, second in combinations(blocks, 2):
        meetings = [(first.takes(route), second.meets(arcs)) for route, arcs in enumerate(first.arcs)]
        meet = any_of(all_of(pair) for pair in meetings if "false" not in pair)
        apart = f"(or (<= {first.end} {second.start}) (<= {second.end} {first.start}))"
        if meet == "true":
            script.add(apart)
        elif meet != "false":
            script.add(f"(=> {meet} {apart})")
    return script


def within(instance: Instance, span: int) -> Script:
    """Satisfiable exactly if the instance has a plan of at most this span."""
    return pack(Script("Int"), blocks_of(instance), number(span))


def lightpath_on(network: Network, demand: Demand, path: Path, start: int) -> Lightpath:
    """The demand's lightpath on these arcs, from this slot."""
    arcs = [network.arcs[arc] for arc in path]
    ids = [arc.link.id for arc in arcs]
    route = [demand.source, *(arc.head for arc in arcs)]
    return Lightpath(demand.id, route, start, demand.width, links=ids if any(ids) else None)


def plan_of(instance: Instance, model: Model) -> Plan:
    """The plan in a model of `within`."""
    network = Network(instance)
    lightpaths = []
    for demand, block in zip(instance.demands, blocks_of(instance), strict=True):
        route = block.route_in(model)
        lightpaths.append(lightpath_on(network, demand, block.paths[route], int(model.get(block.start, 0))))
    return Plan(lightpaths)


def slot_by_slot(instance: Instance, span: int) -> Script:
    """The same question as `within`, with no notion of time: no slot of an arc is taken twice."""
    script = Script("Bool")
    takers: dict[tuple[int, int], list[str]] = {}
    for block in blocks_of(instance):
        width = int(block.width)
        choices = []
        for (route, arcs), first in product(enumerate(block.arcs), range(span - width + 1)):
            choices.append(script.declare(f"demand{block.name}_route{route}_slot{first}"))
            for cell in product(sorted(arcs), range(first, first + width)):
                takers.setdefault(cell, []).append(choices[-1])
        script.add(any_of(choices))
    clashes = dict.fromkeys(pair for names in takers.values() for pair in combinations(names, 2))
    script.add(*(f"(not (and {a} {b}))" for a, b in clashes))
    return script
