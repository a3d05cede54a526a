"""Holding an instance to what the rows of its plan state: backups, limits on routes, and disjoint groups."""

from collections.abc import Mapping, Sequence
from math import lcm
from typing import Any

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.formats.common.parts import backup_id, backup_of, new_backup
from slotproof.formats.common.reading import reading_of
from slotproof.formats.common.sites import BEYOND_THE_INSTANCE
from slotproof_verify.model import Demand, Disjoint, Instance
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import ModelError


def held_to_rows(instance: Instance, plan: Plan) -> Instance:
    """The instance with the backups that only the plan lists, and the limits that only its rows give.

    A row can narrow a demand of the instance, and never widen it. The one thing that the rows can allow is a
    regenerator, where the instance lists none; their reader states that as an assumption. Where the rows add
    nothing, the result is the very instance that was passed in.

    Raises:
        InputError: A row contradicts the instance, or names something that does not exist.
    """
    stated = reading_of(plan).stated
    if stated.sites and not instance.regenerators:
        nodes = set(instance.nodes)
        instance = evolve(instance, regenerators=[site for site in stated.sites if site in nodes])
    if not stated.demands and not stated.disjoint:
        return instance
    instance = _with_backups_as_named(instance, plan)
    demands = {demand.id: demand for demand in instance.demands}
    groups: list[Disjoint] = []
    for of_row in stated.demands:
        if of_row.id in demands:
            own = demands[of_row.id]
            demands[of_row.id] = _narrowed(own, of_row)
            if of_row.protects is not None and own.protects not in (None, of_row.protects):
                groups += [Disjoint([of_row.protects, of_row.id], by) for by in ("link", "risk")]
        elif of_row.protects is not None and of_row.protects in demands:
            backup = backup_of(demands[of_row.protects], id=of_row.id, shared=of_row.shared)
            demands[of_row.id] = _narrowed(backup, of_row)
    groups += stated_groups(plan, demands)
    known = {(frozenset(group.demands), group.by) for group in instance.disjoint}
    new_groups = [group for group in groups if (frozenset(group.demands), group.by) not in known]
    if not new_groups and tuple(demands.values()) == instance.demands:
        return instance
    try:
        return evolve(instance, demands=demands.values(), disjoint=[*instance.disjoint, *new_groups])
    except ModelError as fault:
        raise error_in_rows(fault, list(demands)) from None


def with_sites_in_doubt(plan: Plan, instance: Instance, *, strict: bool) -> Plan:
    """A plan that was read without its instance does not bring regenerators to it unseen."""
    kind = BEYOND_THE_INSTANCE
    is_stated = any(field.why == kind.why for field in plan.unmodelled)
    if not reading_of(plan).stated.sites or instance.regenerators or is_stated:
        return plan
    doubt = Unmodelled("regenerators", "the plan's rows", "both" if strict else kind.effect, why=kind.why)
    return evolve(plan, unmodelled=[*plan.unmodelled, doubt])


def _with_backups_as_named(instance: Instance, plan: Plan) -> Instance:
    """`--protect` and the column `protection` ask for a backup, and leave its name to the plan."""
    demands = {demand.id: demand for demand in instance.demands}
    carried = {path.demand for path in plan.lightpaths}
    names: dict[str, str] = {}
    for of_row in reading_of(plan).stated.demands:
        if of_row.id in demands or of_row.id not in carried or of_row.protects not in demands:
            continue
        made = demands.get(backup_id(of_row.protects))
        if made is None or made.id in carried or made.id in plan.blocked:
            continue
        if made == new_backup(demands[of_row.protects], shared=made.shared):
            names.setdefault(made.id, of_row.id)
    if not names or any(demand.protects in names for demand in instance.demands):
        return instance
    return evolve(
        instance,
        demands=[evolve(demand, id=names.get(demand.id, demand.id)) for demand in instance.demands],
        disjoint=[
            Disjoint([names.get(member, member) for member in group.demands], group.by)
            for group in instance.disjoint
        ],
    )


def stated_groups(plan: Plan, demands: Mapping[str, Demand]) -> list[Disjoint]:
    """The disjoint groups that the plan's rows ask for, cut down to the `demands` that exist.

    Raises:
        InputError: A group names an id that is no demand and no row. A misspelt id would switch its rule off.
    """
    groups = reading_of(plan).stated.disjoint
    unknown = {name for group in groups for name in group.demands} - demands.keys()
    if unknown:
        unknown = unknown.difference(plan.blocked, (path.demand for path in plan.lightpaths))
    if unknown:
        cause = f"the plan asks for a route that is disjoint from {min(unknown)!r}, which is not a demand"
        raise InputError(cause, "Check the spelling, or add it.")
    kept = []
    for group in groups:
        members = [name for name in group.demands if name in demands]
        if len(members) > 1:
            kept.append(Disjoint(members, group.by))
    return kept


def error_in_rows(fault: ModelError, labels: Sequence[str]) -> InputError:
    """The fault of a demand that was made from a row, laid to that row. `labels` are the demands' ids."""
    number = fault.place.removeprefix("demands[").partition("]")[0]
    place = f"the plan's row for {labels[int(number)]}" if number.isdecimal() else ""
    return InputError(fault.cause, fault.remedy, place=place)


def _narrowed(own: Demand, of_row: Demand) -> Demand:
    """The instance's `own` demand, with each limit that its row makes tighter."""
    changes: dict[str, Any] = {}
    if not _is_subsequence(of_row.via, own.via):
        if not _is_subsequence(own.via, of_row.via):
            cause = f"the plan's row and the instance give {own.id} different nodes to pass"
            raise InputError(cause, "Make them agree, or give --column ignore=via.")
        changes["via"] = of_row.via
    also_avoided = [name for name in of_row.avoid if name not in own.avoid]
    if also_avoided:
        changes["avoid"] = (*own.avoid, *also_avoided)
    if of_row.max_km is not None and (own.max_km is None or of_row.max_km < own.max_km):
        changes["max_km"] = of_row.max_km
    if own.align % of_row.align:
        changes["align"] = lcm(own.align, of_row.align)
    if of_row.gbps is not None and own.gbps is not None and of_row.gbps > own.gbps:
        changes["gbps"] = of_row.gbps
    if own.protects is None and of_row.protects is not None:
        changes["protects"] = of_row.protects
    return evolve(own, **changes) if changes else own


def _is_subsequence(part: Sequence[str], whole: Sequence[str]) -> bool:
    """Whether `whole` has the names of `part` in their order."""
    rest = iter(whole)
    return all(name in rest for name in part)
