"""Rules on which demands a plan serves, and when: missing, duplicate, lifetime, unknown."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping

from slotproof_verify.carriers import lifetime_of
from slotproof_verify.model import Demand, Instance
from slotproof_verify.periods import Period, witness
from slotproof_verify.plan import Plan
from slotproof_verify.rules import words
from slotproof_verify.verdict import Violation


def missing(instance: Instance, plan: Plan, allow_blocked: bool) -> Iterator[Violation]:
    """Each demand has a lightpath or, with `allow_blocked`, is listed as blocked.

    A plan that accounts for no demand at all is refused too, since it is more likely a file read wrongly.
    """
    accounted_for = {lightpath.demand for lightpath in plan.lightpaths}
    blocked = set(plan.blocked)
    if allow_blocked:
        accounted_for |= blocked
    for demand in instance.demands:
        if demand.id not in accounted_for:
            fault = "is blocked, which needs --allow-blocked" if demand.id in blocked else "has no lightpath"
            ends = f"{demand.source} to {demand.target}"
            yield Violation("missing", f"{demand.id} ({ends}) {fault}", (demand.id,))
    if not accounted_for:
        yield Violation("missing", "the plan has no lightpaths at all")


def once_each(plan: Plan, demands: Mapping[str, Demand], divided: Container[str] = ()) -> Iterator[Violation]:
    """Each demand that the plan names is blocked once, or has lightpaths whose lifetimes tile its own.

    Args:
        plan: The plan.
        demands: The instance's demands by id. A demand that is not among them has no lifetime of its own.
        divided: The ids of the demands whose lightpaths are for `serving` to judge.
    """
    mentions = Counter(_named_demands(plan))
    repeated: dict[str, list[Period]] = {label: [] for label, times in mentions.items() if times > 1}
    for lightpath in plan.lightpaths:
        label = lightpath.demand
        if label in repeated:
            repeated[label].append(lifetime_of(lightpath, demands.get(label)))
        elif (lightpath.arrives is not None or lightpath.departs is not None) and label not in divided:
            demand = demands.get(label)
            if demand is None or (lightpath.arrives, lightpath.departs) != (demand.arrives, demand.departs):
                yield from lifetime(label, demand, [lifetime_of(lightpath, demand)], plan.dates)

    for label, periods in repeated.items():
        times_blocked = mentions[label] - len(periods)
        if label in divided and not times_blocked:
            continue
        if times_blocked or len(set(periods)) < len(periods):
            message = f"{label} has {words.count(len(periods), 'lightpath')}"
            if times_blocked:
                message += f" and is listed as blocked {words.count(times_blocked, 'time')}"
            yield Violation("duplicate", message, (label,))
        else:
            yield from lifetime(label, demands.get(label), sorted(periods), plan.dates)


def lifetime(label: str, demand: Demand | None, periods: list[Period], dates: bool) -> Iterator[Violation]:
    """The periods of a demand's lightpaths tile its lifetime, with no gap, no overlap and nothing outside.

    Args:
        label: The demand's id.
        demand: The demand. With None, it lives from the first of the periods to the last.
        periods: One or more periods, sorted.
        dates: Whether messages give times as dates.
    """

    def fault(what: str, when: Period) -> Violation:
        message = f"{label} {what}{words.during(when, dates)}"
        return Violation("lifetime", message, (label,), time=witness(when))

    for start, end in periods:
        if end < start:
            yield fault("has a lightpath that departs before it arrives, and so runs backwards", (end, start))
            return

    if demand is None:
        arrives = periods[0][0]
        departs = max(end for _, end in periods)
    else:
        arrives, departs = demand.lifetime

    # All before `covered_until` is accounted for, so the next period must start exactly there.
    covered_until = arrives
    for number, (start, end) in enumerate(periods):
        if covered_until < start and covered_until < departs:
            yield fault("has no lightpath", (covered_until, min(start, departs)))
        elif start < covered_until:
            what = "has not arrived, but holds slots" if number == 0 else "has two lightpaths"
            yield fault(what, (start, min(end, covered_until)))
        covered_until = max(covered_until, end)
    if covered_until < departs:
        yield fault("has no lightpath", (covered_until, departs))
    elif covered_until > departs:
        yield fault("has departed, but holds slots", (departs, covered_until))


def unknown(instance: Instance, plan: Plan, known: Container[str]) -> Iterator[Violation]:
    """The plan names only demands whose ids are `known`, and only the instance's formats, modes and bands.

    An instance that lists no modulations, no transceivers or no bands allows any name for them.
    """
    strangers = [label for label in _named_demands(plan) if label not in known]
    for label in dict.fromkeys(strangers):
        yield Violation("unknown", f"{label} is not a demand of the instance", (label,))
    yield from _unknown_names(plan, "modulation", {modulation.name for modulation in instance.modulations})
    yield from _unknown_names(plan, "transceiver", {mode.name for mode in instance.transceivers})
    yield from _unknown_names(plan, "band", {band.name for band in instance.bands})


def _unknown_names(plan: Plan, key: str, names: set[str]) -> Iterator[Violation]:
    if not names:
        return
    for lightpath in plan.lightpaths:
        name = getattr(lightpath, key)
        if name is not None and name not in names:
            message = f"{lightpath.demand} uses {name}, which is not a {key} of the instance"
            yield Violation("unknown", message, (lightpath.demand,))


def _named_demands(plan: Plan) -> list[str]:
    """The demand of each lightpath, then each that is blocked."""
    return [lightpath.demand for lightpath in plan.lightpaths] + list(plan.blocked)
