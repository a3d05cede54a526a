"""What each group of requests must hold: beside a plan, or before there is one."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, field, frozen

from slotproof.formats.gnpy import labels, merging
from slotproof.formats.gnpy.common import Label
from slotproof.formats.gnpy.equipment import Equipment
from slotproof.formats.gnpy.labels import Need, Share
from slotproof.formats.gnpy.merging import Group
from slotproof.formats.gnpy.requests import MOST_LABELS, Request
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules.words import count


@frozen
class Order:
    """A group with a share for each of its labels, by number. One of no bandwidth may have none.

    `spare` are labels beyond its need that have no share, and `unlisted` lightpaths that have no label. It is
    `loose` if GNPy could serve it with other shares, which might be smaller. Beside a plan, its `mode` is the
    one that its requests name, or else the plan.
    """

    group: Group
    rate: Fraction | None
    shares: dict[int, Share]
    spare: list[Label] = field(factory=list)
    unlisted: list[int] = field(factory=list)
    loose: bool = False
    mode: str | None = None

    @property
    def ids(self) -> list[str]:
        return [self.group.label_id(number) for number in self.shares]

    def too_narrow(self) -> Iterator[str]:
        """GNPy counts whole channels in each label, and in each request before it merges any."""
        for request in self.group.requests if self.rate else ():
            held = labels.channels_in(request.labels, request.channel_slots)
            if self.rate and held is not None and held < (needed := merging.channels([request], self.rate)):
                holding = f"hold {count(held, 'channel')} of {request.channel_slots} slots"
                yield f"the fixed labels of request {request.id} {holding}, but it needs {needed:,}"

    def require_wide_enough(self) -> None:
        for cause in self.too_narrow():
            raise self.group.requests[0].error(
                cause, "GNPy refuses it too. Raise M, add a label, or leave M open."
            )


def held_by(lightpath: Lightpath) -> Share:
    """The width is 0 where the lightpath leaves it to its demand."""
    slots = min(lightpath.slots_per_link or [lightpath.slots or ()], key=len)
    width = len(slots) if lightpath.width is None else lightpath.width
    return Share(width, min(slots, default=0) if lightpath.start is None else lightpath.start)


@frozen
class Ordering:
    """`band` are the first step and the one past the last, and `alike` is what GNPy merges by."""

    equipment: Equipment
    alike: Mapping[str, Hashable]
    band: tuple[int, int | None]

    def rate(self, request: Request, chosen_mode: str | None = None) -> Fraction | None:
        if self.equipment.modes is None or (mode := request.mode or chosen_mode) is None:
            return None
        if (found := self.equipment.modes.get((request.transceiver, mode))) is None:
            has = f"request {request.id!r} has {request.transceiver!r} in {mode!r}"
            raise request.error(f"{has}, which the equipment lacks", "Is it the right --equipment file?")
        return found.bit_rate

    def need(self, requests: Sequence[Request], rate: Fraction | None) -> Need:
        listed = [label for request in requests for label in request.labels]
        if not any(request.bandwidth for request in requests):
            return Need(0, listed)
        return Need(merging.channels(requests, rate) * requests[0].channel_slots if rate else None, listed)

    def beside(self, group: Group, chosen_mode: str | None) -> Order:
        """The order of a group as a plan has it."""
        mode = next((request.mode for request in group.requests if request.mode), chosen_mode)
        return evolve(self._beside(group, mode), mode=mode)

    def _beside(self, group: Group, chosen_mode: str | None) -> Order:
        rate, channel = self.rate(group.requests[0], chosen_mode), group.requests[0].channel_slots
        needs = [self.need(like, rate) for like in merging.classes(group.requests, self.alike)]
        if not group.lightpaths:
            order = self._unanswered(group, rate)
            shares = {number: order.shares.get(number, Share(channel)) for number in sorted(group.blocked)}
            return Order(group, rate, shares) if shares else order
        held = {number: held_by(path) for number, path in group.lightpaths.items()}
        in_steps = {n: Share(share.width, (share.low or 0) + self.band[0]) for n, share in held.items()}
        shares, unused, unlisted = labels.matched(needs, in_steps, channel)
        shares |= {number: Share(channel) for number in group.blocked - shares.keys()}
        stated = sum(share.width for share in shares.values() if share.label.m is not None)
        left = max(sum(need.slots or 0 for need in needs) - stated, 0)
        loose = rate is not None and sum(share.width for share in shares.values()) - stated > left
        return Order(group, rate, shares, unused, unlisted, loose)

    def _unanswered(self, group: Group, rate: Fraction | None) -> Order:
        """Like requests might be carried apart, so what their labels leave over is in single channels."""
        (slots, listed), channel = self.need(group.requests, rate), group.requests[0].channel_slots
        if slots is None:
            stated = [labels.stated_share(label) for label in listed if label.m is not None]
            return Order(group, rate, dict(enumerate(stated or [Share(channel)])))
        shares, spare, left, forced = labels.divided(slots, listed, channel, self.band)
        several, (whole, odd) = len(group.requests) > 1, divmod(left, channel)
        if Label() in listed and left:
            apart = several and whole + len(shares) < MOST_LABELS
            shares += [Share(width) for width in ([*[channel] * whole, odd] if apart else [left]) if width]
        centred = any(label.n is not None and label.m is None for label in listed)
        return Order(group, rate, dict(enumerate(shares)), spare, loose=not forced or (several and centred))

    def planned(self, like: list[Request], chosen_mode: str | None) -> list[Order]:
        """Like requests stay apart, free to take different routes, unless merging can save a slot."""
        rate = self.rate(like[0], chosen_mode)
        for request in like if rate is None else ():
            if request.bandwidth and labels.channels_in(request.labels, 1) is None:
                raise request.error(
                    f"the width of request {request.id!r} depends on its mode's bit rate",
                    "Give GNPy's response with --from, or the --equipment file and either a trx_mode or "
                    "--signal-quality.",
                )
        apart = [self._unanswered(Group.of([request]), rate) for request in like]
        if rate is None or len(like) == 1:
            return apart
        saves = sum(merging.channels([request], rate) for request in like) > merging.channels(like, rate)
        if not saves and all(self._is_plain(request, rate) for request in like):
            return apart
        if any(labels.in_turn(request.labels) for request in like):
            return [self._unanswered(Group.of(like), rate)]
        channel = like[0].channel_slots
        return [
            Order(
                Group.of(group),
                rate,
                {n: Share(k * channel) for n, k in enumerate(merging.blocks(group, rate))},
            )
            for group in merging.packed(like, rate)
        ]

    def _is_plain(self, request: Request, rate: Fraction) -> bool:
        """Its labels are open, or hold exactly what it needs."""
        stated = labels.channels_in(request.labels, 1)
        return not labels.in_turn(request.labels) or stated == self.need([request], rate).slots

    def unmerged(self, orders: Sequence[Order]) -> list[Request]:
        """The first of some like requests that are carried apart, and might need fewer slots together."""
        parts: dict[Hashable, list[list[Request]]] = {}
        for order in orders:
            for like in merging.classes(order.group.requests, self.alike):
                parts.setdefault(self.alike[like[0].id], []).append(like)
        for apart in (found for found in parts.values() if len(found) > 1):
            like, rate = [request for part in apart for request in part], self.rate(apart[0][0])
            if all(labels.channels_in(request.labels, 1) is not None for request in like):
                continue
            if rate is None or sum(merging.channels(p, rate) for p in apart) > merging.channels(like, rate):
                return like
        return []
