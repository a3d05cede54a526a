"""Certificates as data. They may be forged: `bounds` decides whether one holds."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, ClassVar

from attrs import field, frozen
from attrs.converters import optional

from slotproof_verify import values


@frozen
class Certificate:
    """The claim that no valid plan has a span below `bound`. Each subclass adds one kind of evidence.

    Attributes:
        kind: The name of the kind, as files give it.
        bound: The span that is claimed to be needed.
        keep_routes: The claim is only for plans on the routes of the plan that it comes with.
        carried_only: The claim is only for plans for just the demands which that plan carries.
    """

    kind: ClassVar[str] = ""

    bound: int = field(converter=values.whole)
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
class MostCarried:
    """The claim that no valid plan, whatever it blocks, carries more traffic than `at_most`.

    Attributes:
        at_most: The traffic, in Gb/s if every demand has a rate, and otherwise in slots.
        weights: The evidence, as in `LinkWeights`.
        junctions: More evidence, as in `LinkWeights`.
    """

    at_most: Fraction = field(converter=values.exact)
    weights: tuple[ArcWeight, ...] = field(converter=values.records)
    junctions: tuple[Junction, ...] = field(default=(), converter=values.records, kw_only=True)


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
    """

    kind: ClassVar[str] = "refutation"

    span: int = field(converter=values.whole)
    demands: tuple[str, ...] = field(converter=values.names)
    arcs: tuple[tuple[str, ...], ...] = field(converter=_arcs)
    steps: tuple[Step, ...] = field(converter=_steps, repr=False)
