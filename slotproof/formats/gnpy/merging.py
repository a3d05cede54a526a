"""Requests that are carried as one.

GNPy merges like requests, and rounds the sum of their bandwidths up to whole channels.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil

from attrs import evolve, field, frozen

from slotproof.formats.gnpy.label_ids import JOINT, label_id, splits
from slotproof.formats.gnpy.requests import MOST_LABELS, Request, Vector
from slotproof_verify.carriers import joined
from slotproof_verify.plan import Lightpath, Plan


@frozen
class Group:
    """Requests with a lightpath for each of their labels, by its number. `blocked` are numbers too."""

    id: str
    requests: list[Request]
    lightpaths: dict[int, Lightpath] = field(factory=dict)
    blocked: set[int] = field(factory=set)

    @classmethod
    def of(cls, requests: list[Request]) -> "Group":
        return cls(JOINT.join(request.id for request in requests), requests)

    def add(self, number: int, lightpath: Lightpath) -> None:
        """A label that is regenerated has its first stretch's slots here, and the route of them all."""
        first = self.lightpaths.setdefault(number, lightpath)
        if first is not lightpath and first.route[-1:] == lightpath.route[:1]:
            whole = joined([first, lightpath])
            self.lightpaths[number] = evolve(first, route=whole.nodes, links=whole.links)

    def label_id(self, number: int) -> str:
        return label_id(self.id, number, self.requests[-1].mark)


def likeness(requests: Iterable[Request], vectors: Sequence[Vector]) -> dict[str, Hashable]:
    """GNPy merges the requests that have the same value here."""
    partners: dict[str, set[str]] = {}
    for vector in vectors:
        for member in vector.requests:
            partners.setdefault(member, set()).update(other for other in vector.requests if other != member)
    return {
        r.id: r.id
        if r.mode is None
        else (
            *(r.transceiver, r.mode, r.spacing, r.signal),
            tuple((hop.uid, hop.strict) for hop in r.hops),
            frozenset(partners[r.id]) if r.id in partners else None,
        )
        for r in requests
    }


def classes(requests: Iterable[Request], alike: Mapping[str, Hashable]) -> list[list[Request]]:
    found: dict[Hashable, list[Request]] = {}
    for request in requests:
        found.setdefault(alike[request.id], []).append(request)
    return list(found.values())


def channels(requests: Iterable[Request], rate: Fraction) -> int:
    return ceil(sum(request.bandwidth for request in requests) / rate)


def packed(requests: list[Request], rate: Fraction) -> list[list[Request]]:
    """Small groups that need no more channels than one merged group: by first fit, the largest rest first."""
    groups, room = list[list[Request]](), list[Fraction]()
    for request in sorted(requests, key=lambda request: -(request.bandwidth % rate)):
        rest = request.bandwidth % rate
        at = next((n for n, free in enumerate(room) if rest <= free), len(room)) if rest else len(room)
        if at == len(room):
            groups.append([])
            room.append(rate if rest else rest)
        groups[at].append(request)
        room[at] -= rest
    return (
        groups if sum(channels(group, rate) for group in groups) == channels(requests, rate) else [requests]
    )


def blocks(requests: list[Request], rate: Fraction) -> list[int]:
    """Runs of channels that like requests hold, whichever of them are merged. Their bounds hold for all."""
    whole = [count for request in requests if (count := request.bandwidth // rate)]
    found = whole + [1] * (channels(requests, rate) - sum(whole))
    return found if len(found) <= MOST_LABELS else [sum(found)]


def groups_in(plan: Plan, requests: Mapping[str, Request], unlit: Iterable[str] = ()) -> list[Group]:
    """An id that names no requests, or some that another has taken, is left for the checker to report."""
    groups: dict[str, Group] = {}
    taken: set[str] = set()
    answers = [(path.demand, path) for path in plan.lightpaths]
    for label, lightpath in [*answers, *((label, None) for label in (*plan.blocked, *unlit))]:
        numbered = () if label in requests else splits(label)
        name, number = next((split for split in numbered if _members(split[0], requests)), (label, 0))
        if number and _members(label, requests):
            name, number = label, 0
        members = [] if name in groups else _members(name, requests)
        if members and taken.isdisjoint(request.id for request in members):
            groups[name] = Group(name, members)
            taken.update(request.id for request in members)
        if name in groups and lightpath is not None:
            groups[name].add(number, lightpath)
        elif name in groups and label not in unlit:
            groups[name].blocked.add(number)
    return [*groups.values(), *(Group.of([r]) for r in requests.values() if r.id not in taken)]


def _members(name: str, requests: Mapping[str, Request]) -> list[Request]:
    """A request that slotproof wrote may itself have a merged id, so the longest id is tried first.

    Requests that differ only in hops, partners or an open mode become alike once all that is fixed.
    """
    pieces, members = name.split(JOINT), list[Request]()
    while pieces:
        sizes = [len(pieces), *range(min(len(pieces), 50), 0, -1)]
        size = next((n for n in sizes if JOINT.join(pieces[:n]) in requests), 0)
        if not size:
            return []
        members.append(requests[JOINT.join(pieces[:size])])
        del pieces[:size]
    alike = {(r.source, r.target, r.transceiver, r.spacing) for r in members}
    are_alike = len(alike) == 1 and len({r.mode for r in members} - {None}) <= 1
    return members if are_alike and len({r.id for r in members}) == len(members) else []
