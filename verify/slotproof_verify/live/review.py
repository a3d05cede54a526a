"""Reviewing somebody else's change: two plans that may be written differently, and the steps between them."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from slotproof_verify.live.changes import Changes
from slotproof_verify.live.migration import Migration, Step
from slotproof_verify.live.old_plan import OldPlan, by_demand
from slotproof_verify.live.state import place_of
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking


def with_own_judgement(old: OldPlan, own: OldPlan) -> OldPlan:
    """Count as valid too what is valid by the old plan's `own` instance.

    A plan's rows may state demands and their sizes. A new plan that asks for more must not thereby make an
    old lightpath broken, and so free to change.
    """
    causes = {demand: cause for demand, cause in old.causes.items() if demand not in own.valid}
    return evolve(old, valid=own.valid | old.valid, causes=causes)


def in_old_words(new: Plan, old: OldPlan) -> Plan:
    """The new plan, with each sound lightpath that has not changed written as the old plan writes it."""
    lightpaths: list[Lightpath] = []
    for demand, own in by_demand(new.lightpaths).items():
        is_unchanged = demand in old.sound and _are_alike(old.bookings[demand], old.state.booked(own))
        lightpaths += old.sound[demand] if is_unchanged else own
    return evolve(new, lightpaths=lightpaths)


def _are_alike(first: Sequence[Booking], second: Sequence[Booking]) -> bool:
    """Whether they take the same slots in the same modes, and do not name different modulations."""
    if len(first) != len(second):
        return False
    places = {place_of(booking): booking.lightpath.modulation for booking in first}
    for booking in second:
        if place_of(booking) not in places:
            return False
        modulations = {places.pop(place_of(booking)), booking.lightpath.modulation}
        if len(modulations - {None}) > 1:
            return False
    return True


def replay_steps(old: OldPlan, new: Plan, steps: Iterable[Step]) -> tuple[Migration, str | None]:
    """Take these steps from the old plan, as far as the rules allow.

    Args:
        old: The old plan, whose state is taken over.
        new: The new plan, `in_old_words`.
        steps: The steps. A set-up or a move that has no lightpaths goes to those of the new plan.

    Returns:
        The migration, and why the steps do not lead to the new plan, or None if they do.
    """
    migration = Migration(old)
    wanted = by_demand(new.lightpaths)
    for number, step in enumerate(steps, start=1):
        lightpaths = _lightpaths_after(step, wanted.get(step.demand, ()), old)
        reason = _misnamed(step, lightpaths, holds=step.demand in migration.lightpaths)
        if reason is None and (objections := migration.attempt(step.demand, lightpaths)):
            reason = f"{objections[0].rule}: {objections[0].message}"
        if reason is not None:
            return migration, f"step {number} ({step.action} {step.demand}) is refused: {reason}"

    held = migration.lightpaths
    astray = [demand for demand in held | wanted if held.get(demand) != wanted.get(demand)]
    if astray:
        return (
            migration,
            f"after the last step, the network differs from the new plan in {words.listed(astray)}",
        )
    return migration, None


def _lightpaths_after(step: Step, wanted: tuple[Lightpath, ...], old: OldPlan) -> tuple[Lightpath, ...]:
    """Where a step leads to the new plan's place, it takes that plan's words for it."""
    if step.action == "release":
        return step.lightpaths
    if not step.lightpaths:
        return wanted
    stated = old.state.booked(step.lightpaths)
    is_sound = {path.demand for path in step.lightpaths} == {step.demand}
    is_sound = is_sound and not list(old.state.own_violations(stated))
    return wanted if is_sound and _are_alike(stated, old.state.booked(wanted)) else step.lightpaths


def _misnamed(step: Step, lightpaths: tuple[Lightpath, ...], *, holds: bool) -> str | None:
    """Why the step's action is not what would happen."""
    if step.action == "release":
        return "a release has no lightpaths" if lightpaths else None
    if not lightpaths:
        return "it has no lightpaths, and neither has the new plan"
    if any(path.demand != step.demand for path in lightpaths):
        return "its lightpaths are those of another demand"
    if step.action == "move" and not holds:
        return "the demand holds nothing, so it needs a set-up"
    if step.action == "set-up" and holds:
        return "the demand still holds a lightpath, so it needs a move, or a release first"
    return None


def failed_gates(changes: Changes, max_outages: int | None) -> list[str]:
    """A sentence for each of the two limits that the change passes."""
    sentences = []
    if not changes.within_limit:
        sentences.append(f"{words.count(changes.count, 'valid lightpath')} changed, above {changes.limit}")
    if max_outages is not None and len(changes.outages) > max_outages:
        outages = words.count(len(changes.outages), "outage")
        sentences.append(f"{outages} ({words.listed(changes.outages)}), above {max_outages}")
    return sentences
