"""Sorting the lightpaths of an old plan into the valid, the broken, and those that have lost their demand."""

from collections.abc import Iterable

from attrs import evolve, frozen

from slotproof.jobs.live.stage import Stage
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation

Lightpaths = dict[str, tuple[Lightpath, ...]]


@frozen(eq=False)
class Standing:
    """`sound` has the lightpaths that break no rule by themselves, each with `start` and `width`.

    `causes` has a broken rule for each demand that is not valid. `stage` holds the whole old plan.
    """

    old: Lightpaths
    sound: Lightpaths
    causes: dict[str, str]
    stage: Stage

    @property
    def valid(self) -> Lightpaths:
        return {label: paths for label, paths in self.sound.items() if label not in self.causes}


def by_demand(paths: Iterable[Lightpath]) -> Lightpaths:
    grouped: dict[str, list[Lightpath]] = {}
    for path in paths:
        grouped.setdefault(path.demand, []).append(path)
    return {label: tuple(own) for label, own in grouped.items()}


def standing_of(instance: Instance, plan: Plan, faults: Iterable[Violation] = ()) -> Standing:
    """A clash counts only between two sound lightpaths, so no fault of one makes its neighbour fair game."""
    stage, old = Stage(instance, plan.first_slot), by_demand(plan.lightpaths)
    booked = {label: stage.booked(paths) for label, paths in old.items()}
    known = Plan(path for path in plan.lightpaths if path.demand in stage.demands)
    causes: dict[str, str] = {}

    def blame(violations: Iterable[Violation]) -> None:
        for violation in violations:
            for label in violation.demands:
                causes.setdefault(label, f"{violation.rule}: {violation.message}")

    blame(faults)
    blame(coverage.unknown(instance, known, stage.demands))
    blame(coverage.once_each(known, stage.demands))
    for label, bookings in booked.items():
        stage.route(label, bookings)
        blame(stage.faults(bookings) if label in stage.demands else ())
    sound = {label: booked[label] for label in old if label in stage.demands and label not in causes}
    for label, bookings in sound.items():
        blame(stage.clashes(bookings))
        stage.hold(label, bookings)
    for members, by in dict.fromkeys(group for groups in stage.groups.values() for group in groups):
        blame(stage.protection.disjoint(tuple(label for label in members if label in sound), by))
    for label in booked.keys() - sound.keys():
        stage.hold(label, booked[label])
    spelt = {label: tuple(map(_spelt_out, bookings)) for label, bookings in sound.items()}
    return Standing(old | spelt, spelt, causes, stage)


def _spelt_out(booking: Booking) -> Lightpath:
    assert booking.extent is not None
    path, (low, high) = booking.lightpath, booking.extent
    if path.slots is None and path.slots_per_link is None and path.width is not None:
        return path
    return evolve(path, start=low - booking.shift, width=high - low, slots=None, slots_per_link=None)
