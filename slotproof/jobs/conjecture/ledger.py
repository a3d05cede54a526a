"""What a search has found out so far, and the report that follows from it."""

import time
from typing import NamedTuple

from attrs import define, evolve, field

from slotproof.base.errors import SolverError
from slotproof.jobs.conjecture.findings import ConjectureReport, Counterexample, Coverage
from slotproof.jobs.fuzz.findings import FuzzFailure
from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof.jobs.small.sizes import Frontier, Size
from slotproof_verify.rules.words import count


class Found(NamedTuple):
    size: Size
    example: Counterexample


@define
class Ledger:
    """The record of a search.

    Attributes:
        claim: In words.
        catalogues: All that is to be searched, the smaller networks first.
        frontier: The sizes that were gone through.
        in_doubt: Those of them in which some instance was not settled.
        queries: The proof for each catalogue that has one.
        obstacles: Why each other one that was tried has none.
        beyond: A certified counterexample outside the limits, in words.
    """

    claim: str
    catalogues: list[Catalogue]
    seed: int
    began: float
    notes: set[str] = field(factory=set)
    frontier: Frontier = field(init=False)
    total: int = field(init=False)
    in_doubt: list[Size] = field(factory=list)
    queries: dict[Catalogue, str] = field(factory=dict)
    obstacles: dict[Catalogue, str] = field(factory=dict)
    beyond: str | None = None
    found: Found | None = None
    failure: FuzzFailure | None = None
    listed: int = 0
    guided: int = 0
    unsettled: int = 0

    def __attrs_post_init__(self) -> None:
        self.frontier = Frontier(self.catalogues)
        self.total = self.frontier.left

    @property
    def proved(self) -> bool:
        return len(self.queries) == len(self.catalogues)

    def note(self, size: Size, unsettled: int, *, is_whole: bool) -> None:
        """Record a pass through a size that gave no counterexample."""
        self.unsettled += unsettled
        if unsettled:
            self.in_doubt.append(size)
        if is_whole:
            self.frontier.finish(size)

    def refute(self, catalogue: Catalogue, demands: Demands, example: Counterexample) -> None:
        """Record a certified counterexample. One that Z3 gave may lie outside the limits."""
        size = Size(catalogue, len(demands), max(width for _, width in demands))
        pairs = catalogue.space.pairs
        if pairs is not None and len({pairs[kind] for kind, _ in demands}) < len(demands):
            self.beyond = f"on {catalogue.topology.name} the claim is false with several demands a pair"
        elif size.demands > catalogue.most_demands or size.widest > catalogue.limits.max_width:
            larger = f"{count(size.demands, 'demand')} of widths up to {size.widest}"
            self.beyond = f"past these limits the claim is false: on {catalogue.topology.name}, with {larger}"
        else:
            if catalogue in self.queries or size.widest <= self._covered(catalogue)[size.demands - 1]:
                if "span" not in example.values:
                    raise SolverError("a counterexample was found where the claim was taken to hold")
                self.in_doubt.append(size)
                self.notes.add("the algorithm gave two spans for one instance, so it may be random")
            if self.found is None or self.is_smaller(size):
                self.found = Found(size, example)

    def is_smaller(self, size: Size) -> bool:
        """Whether an instance of this size would be a smaller counterexample than the one that was found."""

        def rank(size: Size) -> tuple[int, int, int]:
            return size.demands, size.widest, len(size.catalogue.topology.links)

        return self.found is not None and rank(size) < rank(self.found.size)

    def report(self, *, interrupted: bool) -> ConjectureReport:
        example = None
        if self.found is not None:
            is_open = self.frontier.next(self.is_smaller) or any(map(self.is_smaller, self.in_doubt))
            example = evolve(self.found.example, smallest=not is_open)
        stands = example is None and self.failure is None
        by_topology: dict[str, list[Catalogue]] = {}
        for catalogue in self.catalogues:
            by_topology.setdefault(catalogue.topology.name, []).append(catalogue)
        return ConjectureReport(
            claim=self.claim,
            traffic=self.catalogues[0].limits.words,
            counterexample=example,
            failure=self.failure,
            proved=stands and self.proved,
            exhausted=stands and not self.in_doubt and self.frontier.next() is None,
            coverage=tuple(self._coverage(name, parts) for name, parts in by_topology.items()),
            listed=self.listed,
            guided=self.guided,
            total=self.total,
            unsettled=self.unsettled,
            notes=(*sorted(self.notes), *([self.beyond] if self.beyond and stands else [])),
            seed=self.seed,
            seconds=time.monotonic() - self.began,
            interrupted=interrupted,
        )

    def _covered(self, catalogue: Catalogue) -> list[int]:
        """For each number of demands, the width up to which every instance keeps the claim."""
        widths = list(self.frontier.done[catalogue])
        for size in self.in_doubt:
            if size.catalogue is catalogue:
                first = size.demands - 1
                widths[first:] = [min(width, size.widest - 1) for width in widths[first:]]
        # With one demand a pair, no instance has more demands than there are pairs.
        return widths + widths[-1:] * (catalogue.limits.max_demands - len(widths))

    def _coverage(self, topology: str, parts: list[Catalogue]) -> Coverage:
        widths = [min(in_parts) for in_parts in zip(*map(self._covered, parts), strict=True)]
        steps = enumerate(zip(widths, [*widths[1:], 0], strict=True), 1)
        proved = all(part in self.queries for part in parts)
        return Coverage(
            topology=topology,
            sizes=tuple((demands, width) for demands, (width, following) in steps if width > following),
            proved=proved,
            obstacle=next((self.obstacles[part] for part in parts if part in self.obstacles), None),
            queries=tuple(self.queries[part] for part in parts) if proved else (),
        )
