"""What can be minimised, and what a plan and each of its lightpaths have of it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from slotproof_verify.model import Instance, Transceiver
from slotproof_verify.network import Network
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import Booking, book
from slotproof_verify.rules.figures import Figures, Tally
from slotproof_verify.values import ModelError

NAMES = ("span", "cost", "km", "slot-hops", "blocked")


def default_order(instance: Instance | None) -> tuple[str, ...]:
    """The objectives where none are named: the cost if there is one, or else the span, and then any km."""
    if instance is None:
        return ("span",)
    first = "cost" if instance.transceivers else "span"
    return (first, "km") if _has_lengths(instance) else (first,)


def require_defined(names: Sequence[str], instance: Instance | None) -> None:
    """Raise a `ModelError` if the instance does not give what one of these objectives is made of."""
    if "cost" in names and (instance is None or not instance.transceivers):
        raise ModelError("there are no transceivers, and so no cost", "Give them with --transceivers.")
    if "km" in names and (instance is None or not _has_lengths(instance)):
        raise ModelError("km are only defined if every link has a length", "Give km for every link.")


def _has_lengths(instance: Instance) -> bool:
    return bool(instance.links) and all(link.km is not None for link in instance.links)


def figures(instance: Instance, plan: Plan) -> Figures:
    """The plan's sums, whether or not it is valid."""
    network = Network(instance)
    tally = Tally(network)
    for booking in _bookings(network, plan):
        tally.add(booking)
    return tally.figures()


class LightpathFigures(NamedTuple):
    """One lightpath as the checker takes it. A part that is not defined is None.

    Attributes:
        lightpath: As the plan gives it.
        mode: The mode that it names, or else the one that it is given.
        km: The length of its route.
        noise: The noise along it, as a plain ratio.
        width: The slots that it holds.
        regenerated: Whether it starts at a regenerator, and not at its demand's source.
    """

    lightpath: Lightpath
    mode: Transceiver | None
    km: Fraction | None
    noise: Fraction | None
    width: int
    regenerated: bool

    @property
    def spare_km(self) -> Fraction | None:
        """How much further its mode would reach. None if that has no reach."""
        if self.mode is None or self.mode.reach_km is None or self.km is None:
            return None
        return self.mode.reach_km - self.km

    @property
    def spare_noise(self) -> Fraction | None:
        """How many times its noise its mode would bear. None if that has no limit, or there is no noise."""
        if self.mode is None or self.mode.max_noise is None or not self.noise:
            return None
        return self.mode.max_noise / self.noise


def lightpath_figures(instance: Instance, plan: Plan) -> list[LightpathFigures]:
    """The figures of each lightpath, in the plan's order."""
    network = Network(instance)
    has_lengths = _has_lengths(instance)
    has_noise = all(link.noise is not None for link in instance.links)
    found = []
    for booking in _bookings(network, plan):
        path, demand = booking.path, booking.demand
        low, high = booking.extent or (0, 0)
        found.append(
            LightpathFigures(
                lightpath=booking.lightpath,
                mode=booking.mode,
                km=network.km(path, booking.duplex) if path and has_lengths else None,
                noise=network.noise(path, booking.duplex) if path and has_noise else None,
                width=high - low,
                regenerated=demand is not None and booking.lightpath.route[:1] != (demand.source,),
            )
        )
    return found


def _bookings(network: Network, plan: Plan) -> Iterator[Booking]:
    demands = {demand.id: demand for demand in network.instance.demands}
    for lightpath in plan.lightpaths:
        yield book(lightpath, demands.get(lightpath.demand), network)
