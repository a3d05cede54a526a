"""The entry to replanning: what it refuses, and why."""

from functools import partial

from slotproof.base.errors import InputError
from slotproof.base.results import Result
from slotproof.jobs.searching import SearchOptions
from slotproof.judge.live import doubts_of, in_known_bands, judged_old_plan
from slotproof_solvers import libraries
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan

METHODS_WITH_LIMIT = ("auto", "search", "first-fit")


def replanned(instance: Instance, start: Plan, options: SearchOptions, limit: int | None) -> Result:
    """Find a plan that adds what an old plan lacks, repairs what is broken, and changes little else.

    Args:
        instance: The network and the demands as they are today.
        start: The old plan, however wrong.
        options: The budget, the method and the scope.
        limit: The most valid lightpaths that may change, or None for any number.

    Returns:
        The result, with its `changes`.

    Raises:
        InputError: The method cannot keep to a limit, or it is not known which old lightpaths are valid.
        SolverError: The checker refused what the search made, which is a bug.
    """
    if limit is not None and options.method not in METHODS_WITH_LIMIT:
        cause = f"method {options.method} cannot keep lightpaths in place"
        raise InputError(cause, f"With --max-changes, use one of: {', '.join(METHODS_WITH_LIMIT)}.")
    if not libraries.load(libraries.NUMPY):
        cause = f"--from needs numpy: {'; '.join(libraries.notes())}"
        raise InputError(cause, "Raise the limit on memory, or install numpy again.")
    from slotproof.jobs.live.refitting import Refitting
    from slotproof.jobs.live.replanning import Replanning

    limited = limit is not None or options.max_outages is not None
    judge_old = partial(judged_old_plan, instance, start, limited=limited)
    start = in_known_bands(instance, start, limited=limited)
    is_equipped = bool(instance.transceivers or instance.regenerators)
    is_for_span = options.minimise[:1] in ((), ("span",))
    search = Replanning if is_for_span and not is_equipped else Refitting
    return search(instance, start, judge_old, doubts_of(instance, start), options, limit).run()
