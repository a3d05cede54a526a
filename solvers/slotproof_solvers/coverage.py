"""Which keys of the model an instance really uses, for methods that do not cover them all."""

from collections.abc import Collection, Iterator

from slotproof_solvers.job import Job, NotCoveredError
from slotproof_solvers.view.scheduling import Workload

USE_AUTO = "Use --method auto, which takes any instance."


def require_only(workload: Workload, covered: Collection[str] = ()) -> None:
    """Refuse the first key in use that is not `covered`. Those that only change modes suit every method."""
    for key, use in _keys_in_use(workload):
        if key not in covered:
            raise NotCoveredError(f"{use}, and the method does not cover `{key}`", USE_AUTO)


def require_span_alone(job: Job) -> None:
    """Refuse a job in which a demand may take several lightpaths, or which asks for more than the span."""
    instance = job.workload.instance
    for key, is_used in (("transceivers", instance.transceivers), ("regenerators", instance.regenerators)):
        if is_used:
            raise NotCoveredError(f"the instance has {key}, and the method does not cover `{key}`", USE_AUTO)
    if job.thorough and (others := [name for name in job.objectives if name != "span"]):
        raise NotCoveredError(f"it minimises only the span, and not {others[0]}", USE_AUTO)


def _keys_in_use(workload: Workload) -> Iterator[tuple[str, str]]:
    instance = workload.instance
    demands = [task.demand for task in workload.tasks]
    if shared := next((demand for demand in demands if demand.shared), None):
        yield "shared", f"{shared.id} is a shared backup that `protects` {shared.protects}"
    if backup := next((demand for demand in demands if demand.protects is not None), None):
        yield "protects", f"{backup.id} is the backup of {backup.protects}"
    if instance.disjoint:
        yield "disjoint", f"{' and '.join(instance.disjoint[0].demands[:2])} must be disjoint"
    if workload.constraints.aligned:
        yield "align", "first slots must be aligned"
    if workload.constraints.lifetimes:
        yield "arrives` and `departs", "not all demands are alive at one instant"
    if workload.most_cores > 1:
        yield "cores", "a link has several cores"
    if instance.bands:
        yield "bands", "the spectrum is in bands"
