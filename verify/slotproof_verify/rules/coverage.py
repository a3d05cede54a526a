"""Rules on which demands a plan serves: missing, duplicate, unknown."""

from collections import Counter
from collections.abc import Iterator

from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules import words
from slotproof_verify.verdict import Violation


def missing(instance: Instance, plan: Plan, allow_blocked: bool) -> Iterator[Violation]:
    carried, blocked = {lightpath.demand for lightpath in plan.lightpaths}, set(plan.blocked)
    for demand in instance.demands:
        if demand.id not in carried and not (allow_blocked and demand.id in blocked):
            fate = "is blocked, which needs --allow-blocked" if demand.id in blocked else "has no lightpath"
            yield Violation(
                "missing", f"{demand.id} ({demand.source} to {demand.target}) {fate}", (demand.id,)
            )
    if not carried:
        yield Violation("missing", "the plan has no lightpaths at all")


def duplicate(plan: Plan) -> Iterator[Violation]:
    carried, blocked = Counter(lightpath.demand for lightpath in plan.lightpaths), Counter(plan.blocked)
    for demand, times in (carried + blocked).items():
        if times > 1:
            how = words.count(carried[demand], "lightpath")
            how += f" and is listed as blocked {words.count(blocked[demand], 'time')}" * (demand in blocked)
            yield Violation("duplicate", f"{demand} has {how}", (demand,))


def unknown(instance: Instance, plan: Plan) -> Iterator[Violation]:
    known = {demand.id for demand in instance.demands}
    for demand in dict.fromkeys([*(lightpath.demand for lightpath in plan.lightpaths), *plan.blocked]):
        if demand not in known:
            yield Violation("unknown", f"{demand} is not a demand of the instance", (demand,))
    formats = {None, *(modulation.name for modulation in instance.modulations)}
    for lightpath in plan.lightpaths if instance.modulations else ():
        if lightpath.modulation not in formats:
            what = (
                f"{lightpath.demand} uses {lightpath.modulation}, which is not a modulation of the instance"
            )
            yield Violation("unknown", what, (lightpath.demand,))
