"""`check_batch` and `solve_batch`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike, require_writable, write_atomically
from slotproof.base.installation import require_solvers
from slotproof.base.isolation import usable_cores
from slotproof.formats.common.options import FILE_OPTIONS, Options, equipment_files
from slotproof.formats.common.source import Source
from slotproof.jobs.arguments import DEFAULT_SECONDS, objectives_in, require_amount, require_whole
from slotproof.jobs.batch.campaign import Campaign, Listener, Run
from slotproof.jobs.batch.cases import Case, Listing, RingGrid, of_grid, of_mapping, several
from slotproof.jobs.batch.journal import Journal
from slotproof.jobs.batch.plan_folder import PlanFolder
from slotproof.jobs.batch.summary import summary_plot
from slotproof.jobs.batch.tasks import Task, settings
from slotproof_verify.model import Instance
from slotproof_verify.values import Number, exact

if TYPE_CHECKING:
    from slotproof.jobs.batch.algorithms import Commands, Functions

UNTIMED_SECONDS = 600.0
"""The timeout of a case that has no time limit of its own."""
GRACE_SECONDS = 60.0


def check_batch(
    folder: PathLike,
    output: PathLike,
    *,
    plans: PathLike | None = None,
    instance: PathLike | None = None,
    match: str | None = None,
    allow_blocked: bool = False,
    keep_routes: bool = False,
    max_span: int | None = None,
    max_gap: Number | None = None,
    max_blocking: Number | None = None,
    require_optimal: bool = False,
    timeout: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    on_progress: Listener | None = None,
    format: str | None = None,
    plan_format: str | None = None,
    minimise: str | Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Campaign:
    """Judge every plan in a folder, and write a line of JSON for each.

    Args:
        folder: The folder, in which `X.plan.*` is the plan of `X.*`.
        output: The file of results, from which a later run resumes.
        plans: The folder of the plans, if it is another.
        instance: One instance, for which every file of the folder is a plan.
        match: Take only the names that are like this, such as "*.csv".
        allow_blocked: As for `check`.
        keep_routes: As for `check`.
        max_span: As for `check`.
        max_gap: As for `check`.
        max_blocking: As for `check`.
        require_optimal: As for `check`.
        timeout: The seconds after which a case is ended, and recorded as a timeout.
        workers: The local processes. The default is one a core.
        scheduler: The address of a Dask scheduler, to run the cases on its workers.
        retry: Run again what was an error, a crash, a timeout or undecided.
        on_progress: Called with the `Campaign` as cases end.
        format: The instances' format. By default that is told from each file's content.
        plan_format: The same for the plans.
        minimise: As for `check`.
        **options: How to read the files, as docs/formats.md lists them.

    Returns:
        The `Campaign`. After Ctrl-C it has what is done. A case that fails is a record, and raises nothing.

    Raises:
        InputError: An argument is wrong, there is no case, or `output` cannot be written.
    """
    require_whole("max_span", max_span, 0)
    require_amount("max_gap", max_gap, positive=False)
    require_amount("max_blocking", max_blocking, positive=False)
    require_amount("timeout", timeout, positive=True)
    if instance is not None:
        if plans is not None:
            raise InputError("with --instance, the folder holds the plans", "Leave out --plans.")
        Source.open(instance)
    arguments = {
        "allow_blocked": allow_blocked,
        "keep_routes": keep_routes,
        "max_span": max_span,
        "max_gap": None if max_gap is None else exact(max_gap),
        "max_blocking": None if max_blocking is None else exact(max_blocking),
        "require_optimal": require_optimal,
        "minimise": objectives_in(minimise) or None,
    }
    formats = {"format": format, "plan_format": plan_format}
    shared = settings("check", arguments, formats, options, float(timeout or UNTIMED_SECONDS))
    listing = _listing(match, options, output, _default_plans(output), plans, instance)
    cases = list(listing.to_check(folder, plans, instance))
    return _run(cases, shared, output, None, listing, on_progress).carry_out(
        cases, _workers(workers), scheduler, retry
    )


def solve_batch(
    instances: PathLike | RingGrid | Mapping[str, Instance | PathLike],
    output: PathLike,
    *,
    plans: PathLike | None = None,
    match: str | None = None,
    method: str | Iterable[str] = "auto",
    time_limit: float | None = None,
    moves: int | None = None,
    seed: int = 0,
    allow_blocked: bool = False,
    timeout: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    on_progress: Listener | None = None,
    format: str | None = None,
    minimise: str | Iterable[str] | None = None,
    algorithm: "Functions | None" = None,
    command: "Commands | None" = None,
    plot: PathLike | None = None,
    **options: Unpack[Options],
) -> Campaign:
    """Solve many instances, each on one core, and write a line of JSON for each.

    Args:
        instances: A folder, a `RingGrid`, or instances or their paths by name.
        output: The file of results, from which a later run resumes.
        plans: The folder to write the plans to. By default it is beside `output`.
        match: Take only the names that are like this, such as "*.csv".
        method: One method of `solve`, or several, each of which makes a case of its own.
        time_limit: As for `solve`, for each case.
        moves: As for `solve`.
        seed: As for `solve`.
        allow_blocked: As for `solve`.
        timeout: The seconds after which a case is ended, and recorded as a timeout.
        workers: The local processes. The default is one a core.
        scheduler: The address of a Dask scheduler, to run the cases on its workers.
        retry: Run again what was an error, a crash, a timeout or undecided.
        on_progress: Called with the `Campaign` as cases end.
        format: The instances' format. By default that is told from each file's content.
        minimise: As for `solve`.
        algorithm: Your own function as `fuzz` takes it, a list of such, or a dict of them by name. Each runs
            on every instance, beside our methods.
        command: The same for programs.
        plot: The SVG file for a plot of the gaps. With your own algorithm, the default is beside `output`.
        **options: How to read the files, as docs/formats.md lists them.

    Returns:
        The `Campaign`. After Ctrl-C it has what is done. A case that fails is a record, and raises nothing.

    Raises:
        InputError: An argument is wrong, there is no case, or `output` cannot be written.
    """
    require_solvers("solving a batch")
    from slotproof.jobs.batch.algorithms import algorithms_in
    from slotproof_solvers.methods import METHODS

    require_amount("time_limit", time_limit, positive=True)
    require_amount("timeout", timeout, positive=True)
    require_whole("moves", moves, 0)
    require_whole("seed", seed, 0)
    methods = several(method)
    for name in methods or [""]:
        if name not in METHODS:
            raise InputError(f"{name!r} is not a method", f"Use one of: {', '.join(METHODS)}.")
    if scheduler is not None and (algorithm or command):
        raise InputError("your own algorithm runs on this machine alone", "Leave out --scheduler.")
    own = algorithms_in(algorithm, command, taken=METHODS)
    plot = plot or (Path(output).with_suffix(".gaps.svg") if own else None)
    if plot is not None:
        require_writable(plot)
        if Path(plot).suffix.lower() != ".svg" or Path(plot).resolve() == Path(output).resolve():
            raise InputError("the plot is an SVG file of its own", "End its name with .svg.", str(plot))
    limit = float(time_limit or DEFAULT_SECONDS) if time_limit or moves is None else None
    patience = float(timeout or (UNTIMED_SECONDS if limit is None else 2 * limit + GRACE_SECONDS))
    arguments = {"time_limit": limit, "moves": moves, "seed": seed, "allow_blocked": allow_blocked}
    objectives = {"minimise": objectives_in(minimise) or None}
    shared = evolve(
        settings("solve", arguments | objectives, {"format": format}, options, patience), algorithms=own
    )
    plan_folder = PlanFolder(Path(plans or _default_plans(output)))
    listing = _listing(match, options, output, plan_folder.folder)
    cases = [
        evolve(case, method=name)
        for case in _to_solve(instances, listing, shared)
        for name in (*methods, *own)
    ]
    campaign = _run(cases, shared, output, plan_folder, listing, on_progress).carry_out(
        cases, _workers(workers), scheduler, retry
    )
    if plot is not None:
        write_atomically(plot, summary_plot(campaign, [*methods, *own]))
        campaign.plot = Path(plot)
    return campaign


def _to_solve(instances: object, listing: Listing, shared: Task) -> Iterable[Case]:
    if isinstance(instances, str | os.PathLike):
        return listing.to_solve(instances)
    if isinstance(instances, Mapping):
        return (case for case in of_mapping(instances) if listing.wanted(case.name))
    if not isinstance(instances, RingGrid):
        cause = f"got {type(instances).__name__} where instances are needed"
        raise InputError(cause, "Pass a folder, a RingGrid, or a dict from names to instances.")
    for name in sorted({*shared.reading, *shared.files} - {"capacity", "guard", "paths"}):
        cause = f"--{name.replace('_', '-')} is for files, and a grid has none"
        raise InputError(cause, "Of those options, a grid takes --capacity, --guard and --paths.")
    return (case for case in of_grid(instances) if listing.wanted(case.name))


def _default_plans(output: PathLike) -> Path:
    return Path(output).parent / f"{Path(output).stem}.plans"


def _listing(match: str | None, options: Options, *apart: PathLike | None) -> Listing:
    named = [*apart, *map(options.get, FILE_OPTIONS), *equipment_files(options)]
    return Listing(match, [path for path in named if isinstance(path, str | os.PathLike)])


def _workers(workers: int | None) -> int:
    require_whole("workers", workers, 1)
    return workers or usable_cores()


def _run(
    cases: Sequence[Case],
    shared: Task,
    output: PathLike,
    plan_folder: PlanFolder | None,
    listing: Listing,
    on_progress: Listener | None,
) -> Run:
    if not cases:
        remedy = "Check the folder." if listing.match is None else f"None has a name like {listing.match!r}."
        raise InputError(f"there is nothing to {shared.action}", remedy)
    campaign = Campaign(action=shared.action, output=Path(output), total=len(cases), skipped=listing.skipped)
    return Run(
        campaign=campaign,
        settings=shared,
        journal=Journal(Path(output)),
        plan_folder=plan_folder,
        on_progress=on_progress,
    )
