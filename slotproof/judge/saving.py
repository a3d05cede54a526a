"""A case as an instance and a plan in our own JSON, which get the same verdict without any other reader."""

from pathlib import Path
from typing import get_args

from attrs import evolve

from slotproof.base.files import PathLike, made_folder
from slotproof.formats.common import stretches
from slotproof.formats.common.export import Export
from slotproof.formats.native.writer import instance_text, plan_text
from slotproof.judge import implied
from slotproof.judge.case import Case
from slotproof_verify.model import Demand, Instance, Link, Transceiver
from slotproof_verify.network import width_with
from slotproof_verify.plan import Plan
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.verdict import Rule, Verdict

STAND_IN_ENDS = ("(unknown source)", "(unknown target)")
STAND_IN_MODE = "(unknown mode)"


def self_contained(case: Case, verdict: Verdict) -> tuple[Instance, Plan]:
    """The case with a demand for every id that its plan names, and without what was not judged."""
    instance, plan = case.instance, evolve(case.plan, reading=None)
    if instance is None:
        instance, plan = implied.by_plan(plan, None)
    if case.given is None:
        instance = _with_stand_ins(_with_stand_in_modes(instance, plan), plan)
        plan = evolve(plan, certificate=None, prices=(), most_carried=None)
    elif case.given is not instance:
        # The plan's rows have changed the instance, which might let a bound pass that did not.
        accepted = [replay.certificate for replay in verdict.replays if replay]
        plan = evolve(plan, certificate=None, prices=(), most_carried=None).with_claims(accepted)
    if case.inputs.strict:
        plan = evolve(plan, unmodelled=[*plan.unmodelled, *_unsettled_as_fields(verdict)])
    return instance, plan


def save(case: Case, verdict: Verdict, folder: PathLike, *inputs: PathLike | None) -> list[Path]:
    """Write `instance.json` and `plan.json` in a folder, which is made if need be. Gives the two paths.

    Raises:
        InputError: A file cannot be written, or would replace one of the `inputs`.
    """
    instance, plan = self_contained(case, verdict)
    export = Export(made_folder(folder), "slotproof")
    export.files[Path(folder, "instance.json")] = instance_text(instance)
    export.files[Path(folder, "plan.json")] = plan_text(plan)
    export.save(*inputs)
    return list(export.files)


def _with_stand_in_modes(instance: Instance, plan: Plan) -> Instance:
    """Only transceivers let a demand have several carriers. Those that stand in for them ask for nothing."""
    known = {demand.id for demand in instance.demands}
    nodes = set(instance.nodes)
    divided = {
        label: paths
        for label, paths in stretches.by_demand(plan.lightpaths).items()
        if label not in known
        and implied.has_carriers(paths)
        and len(nodes & {*stretches.ends_of(paths)}) == 2
    }
    if not divided:
        return instance
    names = dict.fromkeys(
        [STAND_IN_MODE, *(path.transceiver for path in plan.lightpaths if path.transceiver)]
    )
    demands = [
        evolve(demand, width=width_with(demand, None), gbps=None) if demand.gbps else demand
        for demand in instance.demands
    ]
    for label, paths in divided.items():
        (source, target), (arrives, departs) = stretches.ends_of(paths), implied.whole_life(paths)
        demands.append(Demand(label, source, target, gbps=1, arrives=arrives, departs=departs))
    return evolve(instance, demands=demands, transceivers=[Transceiver(name, 1, 1, cost=0) for name in names])


def _with_stand_ins(instance: Instance, plan: Plan) -> Instance:
    """A demand whose ends are not known gets two nodes of its own, which no route of the plan touches."""
    known = {demand.id for demand in instance.demands}
    named = dict.fromkeys([*(path.demand for path in plan.lightpaths), *plan.blocked])
    stand_ins = [Demand(label, *STAND_IN_ENDS, 1) for label in named if label not in known]
    if not stand_ins:
        return instance
    links = [*instance.links, Link(*STAND_IN_ENDS, km=0, noise=0 if instance.transceivers else None)]
    return evolve(instance, links=links, demands=[*instance.demands, *stand_ins])


def _unsettled_as_fields(verdict: Verdict) -> list[Unmodelled]:
    """An assumption that left the verdict undecided keeps doing so, as a field that might mean anything."""
    return [
        Unmodelled("assumption", str(assumption), "both", excuses=get_args(Rule))
        for assumption in verdict.assumptions
        if assumption.may_change_verdict
    ]
