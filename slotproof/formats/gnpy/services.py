"""What GNPy's services say beyond an instance. It is the `detail` of their reading."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Self

from attrs import evolve, field, frozen

from slotproof.formats.common.reading import reading_of
from slotproof.formats.gnpy import common, labels, merging
from slotproof.formats.gnpy.carried import Carried, Choice, Terms
from slotproof.formats.gnpy.orders import Order, Ordering
from slotproof.formats.gnpy.requests import Request, Vector
from slotproof.formats.gnpy.response import answers_of
from slotproof.formats.gnpy.sections import File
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
        file: The file's name and JSON, whose form a written file keeps.
        gaps: The slots that the options make unusable.
        ignore: The fields that the options pass over.
        choices: What requests are held to for the sake of their signal, by id.
        settlement: How the instance's demands came from the requests, once they are settled.
    """

    requests: dict[str, Request]
    vectors: Sequence[Vector]
    topology: Topology
    file: File
    gaps: tuple[Interval, ...]
    ignore: str | Iterable[str] | None
    choices: Mapping[str, Choice] = field(factory=dict)
    settlement: Settlement | None = None

    def terms(self, instance: Instance) -> Terms:
        """What a plan for this instance is held to."""
        assert instance.grid is not None
        first = common.first_step(instance.grid)
        return Terms(instance, self.topology, self.vectors, first, self.gaps, self.choices)

    def ordering(self, instance: Instance) -> Ordering:
        """What works out the labels that each group of requests must hold."""
        first = self.terms(instance).first
        past_last = None if instance.capacity is None else first + instance.capacity
        alike = merging.likeness(self.requests.values(), self.vectors)
        return Ordering(self.topology.equipment, alike, (first, past_last))

    def carried(self, instance: Instance, plan: Plan, modes: Mapping[str, str] | None = None) -> Carried:
        """A plan in GNPy's terms. `modes` are those of the response that the plan was made from."""
        answers, ordering = answers_of(plan), self.ordering(instance)
        modes = modes or self.modes_in(plan)
        groups = merging.groups_in(plan, self.requests, answers.unlit)
        orders = [ordering.beside(group, modes.get(group.id)) for group in groups]
        return Carried.of(self.terms(instance), orders, answers.unlit)

    def modes_in(self, plan: Plan | None) -> dict[str, str]:
        """The mode of each group, by its id: that of `choices`, or of a response, or of its lightpaths."""
        modes = {label: choice.mode for label, choice in self.choices.items()}
        if plan is None:
            return modes
        answers = answers_of(plan)
        for group in merging.groups_in(plan, self.requests, answers.unlit):
            mode = modes.get(group.requests[0].id) or answers.modes.get(group.id) or self.mode_named_by(group)
            modes |= {group.id: mode} if mode else {}
        return modes

    def mode_named_by(self, group: merging.Group) -> str | None:
        """The mode that all a group's lightpaths name, if its transceiver has that one."""
        names = {path.transceiver for path in group.lightpaths.values()}
        name = names.pop() if len(names) == 1 else None
        return (
            name if (group.requests[0].transceiver, name) in (self.topology.equipment.modes or {}) else None
        )

    def modes_for(self, requests: Sequence[Request], within_slots: int | None = None) -> list[str]:
        """The modes in which requests can be carried as one: the one that they name, or all that fit.

        A mode fits if their spacing is wide enough for it, and their labels and `within_slots` hold its
        channels. Those of fewest channels come first, then the cheapest, then those that bear most noise.
        """
        first, known = requests[0], self.topology.equipment.modes or {}
        if all(kind != first.transceiver for kind, _ in known):
            has = f"request {first.id!r} has {first.transceiver!r}"
            raise first.error(f"{has}, which the equipment lacks", "Is it the right --equipment file?")
        if named := [request.mode for request in requests if request.mode]:
            return named[:1]
        fixed = labels.channels_in([label for each in requests for label in each.labels], first.channel_slots)
        limits = [fixed, None if within_slots is None else within_slots // first.channel_slots]
        ranks = {}
        for (kind, name), mode in known.items():
            channels = merging.channels(requests, mode.bit_rate)
            has_room = all(most is None or channels <= most for most in limits)
            if kind == first.transceiver and mode.min_spacing <= first.spacing and has_room:
                ranks[name] = (channels, channels * mode.cost, mode.osnr_db or 0)
        return sorted(ranks, key=ranks.__getitem__)

    def without(self, ids: Container[str]) -> Self:
        """The services without these requests."""
        return evolve(
            self,
            requests={label: request for label, request in self.requests.items() if label not in ids},
            vectors=[
                vector._replace(requests=tuple(label for label in vector.requests if label not in ids))
                for vector in self.vectors
            ],
        )


def services_of(instance: Instance | None) -> Services | None:
    """The services that the instance was read from, or None if it is not GNPy's."""
    detail = reading_of(instance).detail
    return detail if isinstance(detail, Services) else None
