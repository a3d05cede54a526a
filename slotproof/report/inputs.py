"""The arguments of `check` as objects, for callers that go on to show them."""

from slotproof.arguments import loaded
from slotproof.files import PathLike
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def loaded_pair(
    instance: Instance | Plan | PathLike | None, plan: Plan | PathLike | None
) -> tuple[Instance | None, Plan]:
    """One argument alone is the plan."""
    if plan is None or instance is None:
        return None, loaded(instance if plan is None else plan, Plan)
    return loaded(instance, Instance), loaded(plan, Plan)
