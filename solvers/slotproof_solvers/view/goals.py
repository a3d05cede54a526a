"""What one stage of the work on ways minimises, in the form that its linear program and searches take."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from slotproof_solvers.view.layouts import SUMS
from slotproof_solvers.view.params import WAYS
from slotproof_solvers.view.resources import Resources
from slotproof_solvers.view.valuation import Tariff, Valuation, tariff_for
from slotproof_solvers.view.ways import Way, Ways


class Goal(NamedTuple):
    """One objective, with the others as ties.

    Attributes:
        name: "span", "blocked", "traffic" (the least left out), or one of the `SUMS`.
        tariff: What legs pay. The goal's own objective counts about 1 for a short leg, or for a task.
        unit: What a value of 1 is in that objective's own unit.
        ceiling: The time by which every leg must end.
        losses: What each task pays if it is left out, or None if all must be carried.
        follows_sum: Whether it is the span, and one of the `SUMS` comes before it.
    """

    name: str
    tariff: Tariff
    unit: float
    ceiling: float
    losses: tuple[float, ...] | None = None
    follows_sum: bool = False


def goal_for(ways: Ways, objectives: Sequence[str], name: str, ceiling: int | None) -> Goal:
    """The goal of minimising `name`, where the objectives before it come first and the others last."""
    limit = inf if ceiling is None else ceiling
    tariff = tariff_for(ways, objectives)
    if name in SUMS:
        tariff = tariff.scaled(1 / tariff.share_of(ways, name))
        unit = {"cost": ways.cost_unit, "km": ways.km_unit, "slot-hops": Fraction(1)}[name]
        return Goal(name, tariff, float(unit) / (tariff.weight(name) or 1), limit)
    if name != "span":
        amounts = ways.workload.traffic if name == "traffic" else [Fraction(1)] * len(ways.need)
        mean = sum(amounts, Fraction()) / len(amounts)
        losses = tuple(float(amount / mean) for amount in amounts)
        return Goal(name, tariff.scaled(WAYS.tie_weight), float(mean), limit, losses)
    if earlier := [each for each in objectives[: objectives.index(name)] if each in SUMS]:
        tariff = tariff.scaled(WAYS.widest_range / tariff.share_of(ways, earlier[-1]))
        return Goal(name, tariff, 1.0, limit, follows_sum=True)
    return Goal(name, tariff.scaled(WAYS.tie_weight), 1.0, limit)


class Advice(NamedTuple):
    """What a linear program says of a goal.

    Attributes:
        ways: One for each task, or None for a task that had best be left out.
        resources: What the prices are of.
        prices: For a slot of each resource.
        fullness: The share of each resource's room that the program uses.
        overfull: Whether the program could not make all tasks fit.
        is_sampled: Whether it was solved on a sample. `ways` are then those that take no heed of prices.
        with_spare: Gives the advice for a band that is narrower by a share, within so many seconds.
    """

    ways: list[Way | None]
    resources: Resources
    prices: list[float]
    fullness: list[float]
    overfull: bool = False
    is_sampled: bool = False
    with_spare: "Callable[[float, float], Advice] | None" = None


def valuation_at(ways: Ways, tariff: Tariff, resources: Resources, prices: Sequence[float]) -> Valuation:
    """A tariff with a price for each resource."""
    return Valuation(ways, tariff, resources.arc_prices(prices), resources.turn_prices(prices))
