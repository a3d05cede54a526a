"""Certificates as data. They may be forged: `bounds` decides whether one holds."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, ClassVar

from attrs import field, frozen
from attrs.converters import optional

from slotproof_verify import values


@frozen
class Claim:
    """A lower bound with its evidence, and the plans that it speaks of.

    Attributes:
        kind: The name of the kind, as files give it.
        keep_routes: The claim is only for plans on the routes of the plan that it comes with.
        carried_only: The claim is only for plans for just the demands which that plan carries.
    """

    kind: ClassVar[str] = ""

    keep_routes: bool = field(default=False, converter=values.flag, kw_only=True)
    carried_only: bool = field(default=False, converter=values.flag, kw_only=True)

    @property
    def scope(self) -> str:
        """Words to show beside the bound; empty where it holds for the whole instance."""
        limits = []
        if self.carried_only:
            limits.append("the demands that the plan carries")
        if self.keep_routes:
            limits.append("the plan's own routes")
        return f"only for {' on '.join(limits)}" if limits else ""


@frozen
class Certificate(Claim):
    """The claim that no valid plan has a span below `bound`. Each subclass adds one kind of evidence.

    Attributes:
        bound: The span that is claimed to be needed.
    """

    bound: int = field(converter=values.whole)


@frozen
class ArcWeight:
    """The weight of one direction of a link.

    Attributes:
        source: The node that the arc leaves.
        target: The node that it enters.
        weight: A number that is 0 or more.
        id: The link's id, which picks among parallel links.
    """

    source: str = field(converter=values.name)
    target: str = field(converter=values.name)
    weight: Fraction = field(converter=values.exact)
    id: str | None = field(default=None, converter=optional(values.name), kw_only=True)


def _arcs(arcs: Iterable[Iterable[values.Name]]) -> tuple[tuple[str, ...], ...]:
    return tuple(map(values.names, arcs))


@frozen
class Junction:
    """A weight on the duplex routes that pass through a node on two of some of its links.

    Attributes:
        arcs: Three or more arcs that leave the node. Each is a source, a target and perhaps a link id.
        weight: A number that is 0 or more.
    """

    arcs: tuple[tuple[str, ...], ...] = field(converter=_arcs)
    weight: Fraction = field(converter=values.exact)


@frozen
class LinkWeights(Certificate):
    """Evidence that the demands, on their cheapest routes, need more weighted room than a lower span has.

    Attributes:
        weights: The weights of arcs; those not listed weigh 0. With None, the busiest arc weighs 1.
        junctions: Weights on passing through nodes.
        unit: Sizes and room are counted in whole multiples of this many slots.
    """

    kind: ClassVar[str] = "link-weights"

    weights: tuple[ArcWeight, ...] | None = field(default=None, converter=optional(values.records))
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)
    unit: int = field(default=1, converter=values.whole, kw_only=True)


@frozen
class Tolls:
    """What each of some demands pays for taking a link, where no two of them may take the same one.

    Attributes:
        demands: The ids of two or more demands, of which every two must be disjoint by link or by node.
        links: The toll of each link, which is named by either of its directions.
    """

    demands: tuple[str, ...] = field(converter=values.names)
    links: tuple[ArcWeight, ...] = field(converter=values.records)


@frozen
class Failure:
    """Weights on the lightpaths that hold their slots alone while one link or one risk is down.

    Attributes:
        weights: The weights of arcs; those not listed weigh 0.
        link: The link that fails, as a source, a target and perhaps a link id. Give this or `risk`.
        risk: The shared-risk group that fails.
        junctions: Weights on passing through nodes.
    """

    weights: tuple[ArcWeight, ...] = field(converter=values.records)
    link: tuple[str, ...] | None = field(default=None, converter=optional(values.names), kw_only=True)
    risk: str | None = field(default=None, converter=optional(values.name), kw_only=True)
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)


@frozen
class ProtectionWeights(Certificate):
    """Link weights that know of disjoint routes and shared backups. All weights and tolls are whole numbers.

    Attributes:
        weights: The weights of arcs while nothing has failed; those not listed weigh 0.
        junctions: Weights on passing through nodes, while nothing has failed.
        tolls: Tolls for groups of demands that must be disjoint, in the units of size times weight.
        failures: Single failures, each with weights of its own. Shared backups count only under these.
        unit: Sizes and room are counted in whole multiples of this many slots.
    """

    kind: ClassVar[str] = "protection-weights"

    weights: tuple[ArcWeight, ...] = field(default=(), converter=values.records)
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)
    tolls: tuple[Tolls, ...] = field(default=(), converter=values.records, kw_only=True)
    failures: tuple[Failure, ...] = field(default=(), converter=values.records, kw_only=True)
    unit: int = field(default=1, converter=values.whole, kw_only=True)


@frozen
class Subtotal:
    """The claim that a few demands add at least so much to an objective, however a plan settles them.

    Attributes:
        demands: Their ids. The checker tries every way to carry them together.
        at_least: What they are claimed to add, in the objective's unit.
        at: The instant at which those that are alive compete for slots. With None, it is before any arrival.
    """

    demands: tuple[str, ...] = field(converter=values.names)
    at_least: Fraction = field(converter=values.exact)
    at: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)


@frozen
class Prices(Claim):
    """Evidence that an objective which is a sum is at least `bound` in every valid plan.

    It is at least the sum of each demand's cheapest way under link prices, less the price of all the room.

    Attributes:
        objective: "cost", "km", "slot-hops" or "blocked".
        bound: The value that is claimed to be needed.
        weights: The price of a slot on each arc, in the objective's unit; those not listed are free.
        junctions: Prices on passing through nodes.
        tolls: Tolls for groups of demands that must be disjoint, in the objective's unit.
        subtotals: Evidence of another kind, on groups of a few demands. The higher bound counts.
    """

    kind: ClassVar[str] = "prices"

    objective: str = field(converter=values.name)
    bound: Fraction = field(converter=values.exact)
    weights: tuple[ArcWeight, ...] = field(default=(), converter=values.records)
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)
    tolls: tuple[Tolls, ...] = field(default=(), converter=values.records, kw_only=True)
    subtotals: tuple[Subtotal, ...] = field(default=(), converter=values.records, kw_only=True)


@frozen
class MostCarried:
    """The claim that no valid plan, whatever it blocks, carries more traffic than `at_most`.

    Attributes:
        at_most: The traffic, in Gb/s if every demand has a rate, and otherwise in slots.
        weights: The evidence, as in `LinkWeights`.
        junctions: More evidence, as in `LinkWeights`.
        refutations: More evidence: each shows that its demands do not all fit within the capacity.
        subtotals: More evidence, as in `Prices`, on the traffic that is blocked.
    """

    at_most: Fraction = field(converter=values.exact)
    weights: tuple[ArcWeight, ...] = field(converter=values.records)
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)
    refutations: tuple["Refutation", ...] = field(default=(), converter=values.records, kw_only=True)
    subtotals: tuple[Subtotal, ...] = field(default=(), converter=values.records, kw_only=True)


@frozen
class Clique(Certificate):
    """Evidence that some demands must lie one above another.

    Attributes:
        demands: The ids of demands of which every two share an arc, whatever routes they take.
    """

    kind: ClassVar[str] = "clique"

    demands: tuple[str, ...] = field(converter=values.names)


@frozen
class DemandWeight:
    """The weight of one demand.

    Attributes:
        demand: Its id.
        weight: A positive whole number.
    """

    demand: str = field(converter=values.name)
    weight: int = field(converter=values.whole)


@frozen
class DemandWeights(Certificate):
    """Evidence that some demands need many slots, because few of them can use the same one.

    Attributes:
        weights: The demands, each with its weight. The replay is quickest with neighbours listed together.
        cap: The most that demands which can all use one slot weigh together.
    """

    kind: ClassVar[str] = "demand-weights"

    weights: tuple[DemandWeight, ...] = field(converter=values.records)
    cap: int = field(converter=values.whole)


Step = tuple[str, *tuple[int, ...]]
"""The name of a rule, then its numbers. Demands and arcs are given by their positions, from 0."""


def _steps(steps: Iterable[Iterable[Any]]) -> tuple[Step, ...]:
    return tuple(_step(*step) for step in steps)


def _step(rule: str = "", *numbers: int) -> Step:
    return (values.name(rule), *values.wholes(numbers))


@frozen
class Refutation(Certificate):
    """Evidence, case by case, that some demands alone do not fit within a span.

    Attributes:
        span: The span that is refuted.
        demands: The ids of the demands. Steps refer to them by position.
        arcs: The arcs that steps refer to by position. Each is a source, a target and perhaps a link id.
        steps: The tree of cases in preorder: a branch, the proof of its first case, then that of its second.
        edges: Slots at which one band ends and the next starts, for the leaf `edge`. With any, the bound is
            just `span` + 1: it is not rounded up to the grain.
    """

    kind: ClassVar[str] = "refutation"

    span: int = field(converter=values.whole)
    demands: tuple[str, ...] = field(converter=values.names)
    arcs: tuple[tuple[str, ...], ...] = field(converter=_arcs)
    steps: tuple[Step, ...] = field(converter=_steps, repr=False)
    edges: tuple[int, ...] = field(default=(), converter=values.wholes, kw_only=True)


@frozen
class Enumeration(Certificate):
    """Evidence that a few demands do not fit within a span, in any modes and on any carriers.

    Attributes:
        demands: Their ids. The checker tries every way to carry them together.
        span: The span that is refuted. With None, every span is.
        at: The instant at which those that are alive compete for slots. With None, it is before any arrival.
    """

    kind: ClassVar[str] = "enumeration"

    demands: tuple[str, ...] = field(converter=values.names)
    span: int | None = field(default=None, converter=optional(values.whole), kw_only=True)
    at: Fraction | None = field(default=None, converter=optional(values.exact), kw_only=True)
