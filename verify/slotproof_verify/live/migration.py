"""Judging the steps from an old plan to a new one, one at a time.

Invariant: every violation in the network's state was there in the old plan. So from a valid old plan, every
state between two steps passes `check --allow-blocked`, with the demands that hold nothing taken as blocked.

A step changes what one demand holds, so a new violation would have to be one of these. `objections` finds
each, and a step is taken only if there is none.

- The demand's new lightpaths break a rule by themselves.
- They clash with something held, or are not disjoint from it. In a move, the demand's old lightpaths count
  as held, since both are in the network until the traffic has been switched. A carrier or a stretch that
  it keeps is not set up again, and so brings no new clash.
- A shared backup of the demand clashes, since its right to share rests on a route that changes or goes.
"""

from typing import Literal

from attrs import frozen

from slotproof_verify.live.old_plan import OldPlan, by_demand
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.rules import coverage
from slotproof_verify.rules.booking import Booking
from slotproof_verify.verdict import Violation

Action = Literal["release", "set-up", "move"]


@frozen
class Step:
    """One action on a live network.

    Attributes:
        action: A "release" frees what the demand holds. A "set-up" gives lightpaths to a demand that holds
            none. A "move" sets up new ones while the old ones are still held, and then releases those.
        demand: The demand's id.
        lightpaths: What it holds afterwards.
    """

    action: Action
    demand: str
    lightpaths: tuple[Lightpath, ...] = ()


class Migration:
    """A network on its way from an old plan, which takes only steps that the rules allow.

    Args:
        old: The old plan. Its `state` is taken over, so each old plan serves one migration.

    Attributes:
        lightpaths: What each demand holds now.
        steps: The steps taken so far.
    """

    def __init__(self, old: OldPlan) -> None:
        self.lightpaths = dict(old.lightpaths)
        self.steps: list[Step] = []
        self._state = old.state

    def objections(self, demand: str, lightpaths: tuple[Lightpath, ...]) -> list[Violation]:
        """The violations that it would bring about if a demand went over to these lightpaths, or to none."""
        return self._objections(demand, lightpaths, self._state.booked(lightpaths))

    def attempt(self, demand: str, lightpaths: tuple[Lightpath, ...]) -> list[Violation]:
        """Take that step if there is no objection to it, and return the objections otherwise."""
        bookings = self._state.booked(lightpaths)
        objections = self._objections(demand, lightpaths, bookings)
        if objections:
            return objections
        self._state.hold(demand, bookings)
        if not lightpaths:
            del self.lightpaths[demand]
            self.steps.append(Step("release", demand))
        else:
            action: Action = "move" if demand in self.lightpaths else "set-up"
            self.lightpaths[demand] = lightpaths
            self.steps.append(Step(action, demand, lightpaths))
        return []

    def has_reached(self, plan: Plan) -> bool:
        """Whether the network holds just the lightpaths of this plan."""
        return self.lightpaths == by_demand(plan.lightpaths)

    def _objections(
        self, demand: str, lightpaths: tuple[Lightpath, ...], bookings: list[Booking]
    ) -> list[Violation]:
        state = self._state
        if not lightpaths and demand not in self.lightpaths:
            return [Violation("lifetime", f"{demand} is released, but holds nothing", (demand,))]
        own_plan = Plan(lightpaths)
        known = {demand} & state.demands.keys()
        objections = [
            *coverage.unknown(state.network.instance, own_plan, known),
            *state.own_violations(bookings),
        ]

        # A release is not held up by a clash that is there already, or broken lightpaths might never go.
        excused = set() if lightpaths else set(state.clashes_of_backups(demand))
        state.set_routes(demand, bookings)
        objections += state.clashes(state.not_yet_held(demand, bookings))
        objections += state.not_disjoint_from(demand)
        objections += [clash for clash in state.clashes_of_backups(demand) if clash not in excused]
        state.set_routes(demand, state.held.get(demand, ()))
        return objections
