"""How a new plan differs from the old one, worked out from the two plans alone."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve, field, frozen

from slotproof_verify.certificates import Certificate
from slotproof_verify.live.migration import Migration, Step
from slotproof_verify.live.old_plan import OldPlan, by_demand
from slotproof_verify.live.state import not_among
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules.booking import Booking

Kind = Literal["moved", "added", "repaired", "removed", "dropped", "interrupted"]


@frozen
class Change:
    """What happens to one demand.

    Attributes:
        demand: Its id.
        kind: It is "added" if it had no lightpath, "moved" if it had a valid one, and "repaired" if it had a
            broken one. It is "removed" if the instance has lost it, and "dropped" if it is left blocked. It
            is "interrupted" if it ends where it was, but must be released on the way.
        before: Its old lightpaths.
        after: Its new lightpaths.
        cause: A rule that the old ones broke, if they did.
        outage: A lightpath that was valid is released before another carries its traffic.
    """

    demand: str
    kind: Kind
    before: tuple[Lightpath, ...]
    after: tuple[Lightpath, ...]
    cause: str | None = None
    outage: bool = False


@frozen(kw_only=True)
class Changes:
    """The way from an old plan to a new one, and what is proved within the limit on changes.

    Attributes:
        limit: The most valid lightpaths that could change, or None for any number.
        valid: The number of old lightpaths that were valid.
        count: How many of those changed.
        items: What happens to each demand that is touched.
        steps: An order of the changes that the checker has passed, or None if none was found.
        scope: The plans that the next four fields speak of, in words. None where there is no limit.
        lower_bound: No such plan that carries every demand has a lower span.
        bound_kind: The kind of certificate that proves it, or "staying".
        optimal: The new plan is valid, carries every demand, and meets that bound.
        infeasible: No such plan carries every demand.
        certificate: The evidence, where the bound is one for the `pinned` instance.
        pinned: The instance with each valid lightpath pinned. `check_certificate` replays the two.
    """

    limit: int | None
    valid: int
    count: int = 0
    items: tuple[Change, ...] = field(default=(), repr=False)
    steps: tuple[Step, ...] | None = field(default=None, repr=False)
    scope: str | None = None
    lower_bound: int | None = None
    bound_kind: str | None = None
    optimal: bool = False
    infeasible: bool = False
    certificate: Certificate | None = field(default=None, repr=False)
    pinned: Instance | None = field(default=None, repr=False)

    @property
    def outages(self) -> tuple[str, ...]:
        """The ids of the demands that suffer an outage."""
        return tuple(change.demand for change in self.items if change.outage)

    @property
    def within_limit(self) -> bool:
        """Whether no more valid lightpaths changed than could."""
        return self.limit is None or self.count <= self.limit

    def of_kind(self, kind: Kind) -> tuple[str, ...]:
        """The ids of the demands whose change is of this kind."""
        return tuple(change.demand for change in self.items if change.kind == kind)


def no_changes(old: OldPlan, limit: int | None) -> Changes:
    """The record before there is a new plan or a bound."""
    return Changes(limit=limit, valid=sum(len(own) for own in old.valid.values()))


def with_differences(changes: Changes, old: OldPlan, plan: Plan) -> Changes:
    """The record with the `items` in which a new plan differs from the old one, and their `count`."""
    new = by_demand(plan.lightpaths)
    items = []
    for demand in old.lightpaths | new:
        before = old.lightpaths.get(demand, ())
        after = new.get(demand, ())
        if before == after and demand in old.sound:
            continue
        violation = old.causes.get(demand) if before else None
        cause = None if violation is None else f"{violation.rule}: {violation.message}"
        items.append(Change(demand, _kind(demand, old, is_carried=bool(after)), before, after, cause))
    count = sum(len(_given_up(old, change.demand, change.after)) for change in items)
    return evolve(changes, items=tuple(items), count=count)


def _given_up(old: OldPlan, demand: str, lightpaths: Sequence[Lightpath]) -> list[Booking]:
    """The valid lightpaths that change, if a demand goes over from its old ones to these other ones."""
    if demand not in old.valid:
        return []
    return not_among(old.bookings[demand], old.state.booked(lightpaths), old.state.network)


def with_steps(changes: Changes, old: OldPlan, plan: Plan, migration: Migration) -> Changes:
    """The record with the steps of a migration, and the outages that they cause.

    If the migration has not reached the plan, there are no steps, and each change of a valid lightpath counts
    as an outage.

    Args:
        changes: A record that has the differences.
        old: The old plan.
        plan: The new plan.
        migration: A migration from the old plan.
    """
    items = {change.demand: change for change in changes.items}
    if migration.has_reached(plan):
        steps = tuple(migration.steps)
        released = [step.demand for step in steps if step.action == "release"]
    else:
        steps = None
        released = list(items)
    for demand in released:
        if demand not in items:
            held = old.lightpaths.get(demand, ())
            items[demand] = Change(demand, "interrupted", held, held)
        if demand in old.valid:
            items[demand] = evolve(items[demand], outage=True)
    # A lightpath that ends where it was, but lies elsewhere on the way, has changed too.
    given_up: dict[str, set[Booking]] = {}
    for step in steps or ():
        held = old.lightpaths.get(step.demand, ())
        is_listed = step.demand in items and items[step.demand].kind != "interrupted"
        if step.demand in old.valid and step.lightpaths not in ((), held):
            given_up.setdefault(step.demand, set()).update(_given_up(old, step.demand, step.lightpaths))
            if not is_listed:
                items[step.demand] = Change(step.demand, "moved", held, held, outage=step.demand in released)
        items.setdefault(step.demand, Change(step.demand, "interrupted", held, held))
    counted = {change.demand: _given_up(old, change.demand, change.after) for change in changes.items}
    on_the_way = sum(len(own.difference(counted.get(demand, ()))) for demand, own in given_up.items())
    changes = evolve(changes, count=changes.count + on_the_way)
    return evolve(changes, items=tuple(items.values()), steps=steps)


def _kind(demand: str, old: OldPlan, is_carried: bool) -> Kind:
    if demand not in old.lightpaths:
        return "added"
    if demand not in old.state.demands:
        return "removed"
    if not is_carried:
        return "dropped"
    return "moved" if demand in old.valid else "repaired"
