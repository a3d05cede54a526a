"""What GNPy's services say beyond an instance. It is the `detail` of their reading."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from attrs import frozen

from slotproof.formats.common.reading import reading_of
from slotproof.formats.gnpy import common, merging
from slotproof.formats.gnpy.carried import Carried, Terms
from slotproof.formats.gnpy.orders import Order, Ordering
from slotproof.formats.gnpy.requests import Request, Vector
from slotproof.formats.gnpy.response import answers_of
from slotproof.formats.gnpy.topology import Topology
from slotproof_verify.model import Instance, Route
from slotproof_verify.plan import Plan
from slotproof_verify.values import Interval


@frozen(kw_only=True, eq=False)
class Settlement:
    """How the requests were made into demands.

    Attributes:
        as_read: The instance before that, with one demand for each request.
        orders: The groups of requests, each with its labels.
        modes: The modes that the response chose, by request.
        unlit: The routes that it gave the requests of no bandwidth.
    """

    as_read: Instance
    orders: list[Order]
    modes: Mapping[str, str]
    unlit: Mapping[str, Route]


@frozen(kw_only=True, eq=False)
class Services:
    """GNPy's requests, and the network that they are for.

    Attributes:
        requests: The requests, by id.
        vectors: The synchronisations: groups of requests whose routes must be disjoint.
        topology: The network, with its equipment.
        document: The file's JSON, whose form a written file keeps.
        gaps: The slots that the options make unusable.
        ignore: The fields that the options pass over.
        settlement: How the instance's demands came from the requests, once they are settled.
    """

    requests: dict[str, Request]
    vectors: Sequence[Vector]
    topology: Topology
    document: dict[str, Any]
    gaps: tuple[Interval, ...]
    ignore: str | Iterable[str] | None
    settlement: Settlement | None = None

    def terms(self, instance: Instance) -> Terms:
        """What a plan for this instance is held to."""
        assert instance.grid is not None
        return Terms(instance, self.topology, self.vectors, common.first_step(instance.grid), self.gaps)

    def ordering(self, instance: Instance) -> Ordering:
        """What works out the labels that each group of requests must hold."""
        first = self.terms(instance).first
        past_last = None if instance.capacity is None else first + instance.capacity
        alike = merging.likeness(self.requests.values(), self.vectors)
        return Ordering(self.topology.equipment, alike, (first, past_last))

    def carried(self, instance: Instance, plan: Plan, modes: Mapping[str, str] | None = None) -> Carried:
        """A plan in GNPy's terms. `modes` are those of the response that the plan was made from."""
        answers, ordering = answers_of(plan), self.ordering(instance)
        modes = modes or answers.modes
        groups = merging.groups_in(plan, self.requests, answers.unlit)
        orders = [ordering.beside(group, modes.get(group.id)) for group in groups]
        return Carried.of(self.terms(instance), orders, answers.unlit)


def services_of(instance: Instance | None) -> Services | None:
    """The services that the instance was read from, or None if it is not GNPy's."""
    detail = reading_of(instance).detail
    return detail if isinstance(detail, Services) else None
