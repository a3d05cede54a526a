"""Reductions from PARTITION as data, and the one builder that makes instances of them."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm

from attrs import evolve, frozen

from slotproof_reductions.evidence.ring_instances import ring_links, ring_route
from slotproof_solvers.rings.orders import parse, stretched
from slotproof_verify.model import Demand, Instance, Link, Route


@frozen
class Place:
    """Where a demand runs.

    Attributes:
        source: The node at which it starts.
        target: The node at which it ends.
        routes: The routes that it may take, or None for any.
        duplex: Whether it holds both directions.
    """

    source: str
    target: str
    routes: tuple[Route, ...] | None
    duplex: bool = False

    def demand(self, name: str, width: int) -> Demand:
        """A demand of this id and width that runs here."""
        return Demand(name, self.source, self.target, width, routes=self.routes, duplex=self.duplex)


@frozen
class GadgetTask:
    """One of the fixed demands of a gadget.

    Attributes:
        name: The demand's id.
        width: Its width, in units of B, the sum of the numbers.
        place: Where it runs.
        slots: A constant that is added to its width. It may be negative.
    """

    name: str
    width: Fraction
    place: Place
    slots: int = 0


@frozen
class Gadget:
    """Fixed demands that leave room for a list of numbers only if it splits into two equal sums.

    Attributes:
        name: What it is called.
        links: The network.
        tasks: The fixed demands.
        items: Where the demand for each number runs.
        span: The target span, in units of B, the sum of the numbers.
        span_slots: A constant that is added to it. It may be negative.
    """

    name: str
    links: tuple[Link, ...]
    tasks: tuple[GadgetTask, ...]
    items: Place
    span: Fraction
    span_slots: int = 0

    @property
    def scales(self) -> bool:
        """Whether it has no constant, so that a plan for one B gives a plan for any."""
        return not self.span_slots and not any(task.slots for task in self.tasks)

    @property
    def unit(self) -> int:
        """The least B that makes B/2, every width and the span whole."""
        return lcm(2, self.span.denominator, *(task.width.denominator for task in self.tasks))

    @property
    def least_sum(self) -> int:
        """The least multiple of the unit at which every width and the span are above 0."""
        sizes = [(self.span, self.span_slots), *((task.width, task.slots) for task in self.tasks)]
        units = (-slots // (share * self.unit) + 1 for share, slots in sizes if slots < 0)
        return self.unit * max(units, default=1)

    def scale(self, numbers: Sequence[int]) -> int:
        """The least factor on the numbers that makes their sum a multiple of the unit, and not too small."""
        step = self.unit // gcd(self.unit, sum(numbers))
        return step * -(-self.least_sum // (step * sum(numbers)))

    def target(self, numbers: Sequence[int]) -> int:
        """The span that can be reached exactly if the numbers split into two equal sums."""
        return int(self.span * self.scale(numbers) * sum(numbers)) + self.span_slots

    def instance(self, numbers: Sequence[int]) -> Instance:
        """The gadget's tasks, then the items a1, a2, ... in the order of the numbers."""
        scale = self.scale(numbers)
        whole = scale * sum(numbers)
        demands = [task.place.demand(task.name, int(task.width * whole) + task.slots) for task in self.tasks]
        demands += [self.items.demand(f"a{i}", scale * value) for i, value in enumerate(numbers, 1)]
        name = f"PARTITION gadget {self.name}, with a target span of {self.target(numbers)}"
        return Instance(self.links, demands, name=name)

    def with_width(self, name: str, width: Fraction) -> "Gadget":
        """A copy in which the task of this name has another width."""
        tasks = tuple(evolve(task, width=width) if task.name == name else task for task in self.tasks)
        return evolve(self, tasks=tasks)


Table = Sequence[tuple[str, int, str]]
"""Rows of a task's name, its width in units of B/2, and its clockwise links."""

# fmt: off
TABLE_A: Table = [
    ("Ta", 2, "12"), ("Tb", 1, "34"), ("Tc", 2, "23"), ("Td", 1, "41"), ("Te", 1, "341"),
    ("T1", 2, "1"), ("T2", 2, "3"), ("T3", 3, "4"),
]
TABLE_B: Table = [
    ("Ta", 3, "12"), ("Tb", 5, "23"), ("Tc", 1, "34"), ("Td", 2, "45"), ("Te", 4, "51"),
    ("T1", 3, "1"), ("T2", 4, "3"), ("T3", 7, "4"), ("T4", 4, "5"),
]
TABLE_C: Table = [
    ("Ta", 1, "234"), ("Tb", 2, "41"), ("Tc", 1, "23"), ("Td", 2, "12"), ("Te", 1, "341"), ("Tf", 6, "34"),
    ("T1", 1, "1"), ("T2", 3, "3"), ("T3", 2, "4"), ("T4", 6, "412"), ("T5", 6, "123"),
]
# fmt: on


def _on_ring(
    name: str, table: Table, span: int, size: int, *, grown_to: int = 0, free: bool = False
) -> Gadget:
    """A gadget from one of the paper's tables.

    Args:
        name: What it is called.
        table: Its tasks. The items run on link 2.
        span: The target span, in units of B.
        size: The nodes of the ring that the table is for.
        grown_to: The nodes of a larger ring, over which its links are split evenly.
        free: Whether demands may go either way round.
    """
    nodes = grown_to or size

    def place(links: str) -> Place:
        route = ring_route(stretched(parse(links)[0], size, nodes), nodes)
        return Place(route.nodes[0], route.nodes[-1], None if free else (route,))

    tasks = tuple(GadgetTask(task, Fraction(halves, 2), place(links)) for task, halves, links in table)
    return Gadget(name, ring_links(nodes), tasks, place("2"), Fraction(span))


def gadget_b(nodes: int) -> Gadget:
    """On more than five nodes its links are split evenly, which keeps every route shortest."""
    return _on_ring("B", TABLE_B, 5, 5, grown_to=nodes)


GADGETS = {
    "A": _on_ring("A", TABLE_A, 3, 4),
    "B": gadget_b(5),
    "C": _on_ring("C", TABLE_C, 3, 4, free=True),
}
