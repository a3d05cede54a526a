"""The arguments of `check` as objects, for callers that go on to show them."""

from slotproof.arguments import loaded_pair
from slotproof.checking import posed
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


def judged_pair(instance: object, plan: object) -> tuple[Instance | None, Plan]:
    """The plan and the instance that it is judged by. One argument alone is the plan."""
    problem, answer = loaded_pair(None, instance) if plan is None else loaded_pair(instance, plan)
    return posed(problem, answer), answer
