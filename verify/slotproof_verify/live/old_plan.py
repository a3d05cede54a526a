"""Sorting the lightpaths of an old plan into the valid and the broken."""

from collections.abc import Iterable

from attrs import evolve, frozen

from slotproof_verify.failures import separations
from slotproof_verify.live.state import NetworkState
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation

Lightpaths = dict[str, tuple[Lightpath, ...]]
"""The lightpaths of each demand, by its id."""


@frozen(eq=False)
class OldPlan:
    """An old plan, judged demand by demand against today's instance.

    Attributes:
        lightpaths: All its lightpaths, those of demands that the instance has lost too.
        sound: Those that break no rule by themselves, each rewritten with `start` and `width`.
        valid: The sound ones that also agree with all other sound ones.
        causes: A rule that is broken, for each of the instance's demands whose lightpaths are not valid.
        bookings: The bookings of all its lightpaths.
        state: The network with the whole plan held. A `Migration` takes it over and changes it.
    """

    lightpaths: Lightpaths
    sound: Lightpaths
    valid: Lightpaths
    causes: dict[str, Violation]
    bookings: dict[str, list[Booking]]
    state: NetworkState


def judge_old_plan(instance: Instance, plan: Plan, file_faults: Iterable[Violation] = ()) -> OldPlan:
    """Find which lightpaths of a plan are valid, and so may not change freely.

    A clash counts only between two sound lightpaths, and then against both. So a fault in one lightpath never
    makes its neighbour free to move.

    Args:
        instance: The network and the demands as they are today.
        plan: The old plan, however wrong.
        file_faults: What is wrong in the plan's file itself. The demands that these name are not sound.
    """
    state = NetworkState(instance, plan.first_slot, plan.dates)
    lightpaths = by_demand(plan.lightpaths)
    bookings = {demand: state.booked(own) for demand, own in lightpaths.items()}
    known = [demand for demand in lightpaths if demand in state.demands]
    causes: dict[str, Violation] = {}

    def blame(violations: Iterable[Violation]) -> None:
        for violation in violations:
            for demand in violation.demands:
                causes.setdefault(demand, violation)

    # First the rules that a demand breaks by itself.
    known_part = Plan([path for demand in known for path in lightpaths[demand]], dates=plan.dates)
    blame(file_faults)
    blame(coverage.unknown(instance, known_part, state.demands))
    for demand in known:
        blame(state.own_violations(bookings[demand]))
    sound = {demand: tuple(map(_as_range, bookings[demand])) for demand in known if demand not in causes}

    # Then those between sound demands. A backup's right to share rests on its working route, sound or not.
    for demand in known:
        state.set_routes(demand, bookings[demand])
    for demand in sound:
        blame(state.clashes(bookings[demand]))
        state.hold(demand, bookings[demand])
    for members, by in separations(instance):
        blame(state.not_disjoint(tuple(member for member in members if member in sound), by))

    for demand in lightpaths:
        if demand not in sound:
            state.hold(demand, bookings[demand])
    valid = {demand: own for demand, own in sound.items() if demand not in causes}
    return OldPlan(lightpaths | sound, sound, valid, causes, bookings, state)


def by_demand(lightpaths: Iterable[Lightpath]) -> Lightpaths:
    """These lightpaths, grouped by the demand that they name."""
    grouped: dict[str, list[Lightpath]] = {}
    for lightpath in lightpaths:
        grouped.setdefault(lightpath.demand, []).append(lightpath)
    return {demand: tuple(own) for demand, own in grouped.items()}


def _as_range(booking: Booking) -> Lightpath:
    """A sound lightpath, with its slots given by `start` and `width` alone."""
    lightpath = booking.lightpath
    if lightpath.slots is None and lightpath.slots_per_link is None and lightpath.width is not None:
        return lightpath
    assert booking.extent is not None
    low, high = booking.extent
    return evolve(lightpath, start=low - booking.shift, width=high - low, slots=None, slots_per_link=None)
