"""Spectrum assignment on a routed ring, and the words for what it guarantees."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import ceil

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.packers.chain import Highest, Width
from slotproof_solvers.rings import cut
from slotproof_solvers.rings.layouts import Algorithm, list_schedule
from slotproof_solvers.rings.loads import Picks
from slotproof_solvers.rings.ring import Direction, Ring, Routing
from slotproof_solvers.view.scheduling import Placement, makespan


def by_layout(job: Job, ring: Ring, picks: Picks, algorithm: Algorithm) -> Fraction | None:
    """Offer the algorithm's schedule, and give its ratio."""
    routing = ring.routing(picks)
    durations = {j: mode.duration for j, mode in routing.items()}
    starts: dict[int, int] = {}
    for direction in ring.directions(picks):
        starts |= layout_starts(direction, durations, algorithm)
    length = _offer(job, routing, starts)
    if not algorithm.to_load:
        return algorithm.ratio
    return _confirmed(job, length, algorithm.ratio, ring.loading.peak(picks))


def layout_starts(
    direction: Direction, durations: Mapping[int, Width], algorithm: Algorithm, latest: Highest = max
) -> dict[int, Width]:
    """The start of each task of one direction, in the best layout. The audit runs it on symbols."""
    widths = {c: sum(durations[j] for j in direction.get(c, ())) for c in algorithm.classes}
    proved = algorithm.layouts(widths)
    # Others wait for a class even if it has no demand, so try each layout without the empty ones too.
    thinned = [tuple(filter(None, (tuple(filter(direction.get, o)) for o in one))) for one in proved]
    timings = (list_schedule(layout, widths, latest) for layout in dict.fromkeys([*thinned, *proved]))
    best = min(timings, key=lambda timing: timing.end)
    starts = {}
    for links, tasks in direction.items():
        top = best.starts[links]
        for j in tasks:
            starts[j], top = top, top + durations[j]
    return starts


def by_packer(job: Job, ring: Ring, picks: Picks, packer: cut.Packer) -> Fraction | None:
    """Offer the schedule of cutting the ring and running a packer, and give its ratio."""
    cuts = cut.cut_open(ring, ring.loading.picked(picks))
    return _offer_cuts(job, ring, ring.routing(picks), cuts, [one.pack(packer) for one in cuts])


def by_boxing(job: Job, ring: Ring, picks: Picks) -> Fraction | None:
    """Offer the schedule of cutting the ring and boxing, and give its ratio."""
    cuts = cut.cut_open(ring, ring.loading.picked(picks))
    ratios = [cut.in_boxes(one, job.budget.share(1 / (len(cuts) + 1))) for one in cuts]
    if any(ratio != cut.CHAIN_RATIO for ratio in ratios):
        fallback = cut.best_packer(ring.size - 1).name
        job.notes.append(f"boxing left a chain above {_chain_limit()}, so the ratio is that of {fallback}")
    return _offer_cuts(job, ring, ring.routing(picks), cuts, ratios)


def by_cut(job: Job, ring: Ring, picks: Picks, spare: Budget) -> Fraction | None:
    """Offer the best packer's schedule, improved in the `spare` time, and give its ratio."""
    cuts = cut.cut_open(ring, ring.loading.picked(picks))
    routing = ring.routing(picks)
    packer = cut.best_packer(ring.size - 1)
    ratios = [one.pack(packer) for one in cuts]
    for index, one in enumerate(cuts):
        budget = spare.share(1 / (len(cuts) - index))
        cut.by_first_fit(one, job.workload, routing, budget)
        if ratios[index] > cut.CHAIN_RATIO:
            cut.search(one, job.workload, routing, budget)
            if one.near_load:
                ratios[index] = cut.CHAIN_RATIO
            else:
                job.notes.append(f"no chain packing within {_chain_limit()} was found in the time")
    if packed_by := " and ".join(dict.fromkeys(one.packed_by for one in cuts if one.items)):
        job.notes.append(f"what the cut left was packed best by {packed_by}")
    return _offer_cuts(job, ring, routing, cuts, ratios)


def _chain_limit() -> str:
    return f"{decimal(cut.CHAIN_RATIO)} times the load"


def _offer_cuts(
    job: Job, ring: Ring, routing: Routing, cuts: Sequence[cut.Cut], ratios: Sequence[Fraction]
) -> Fraction | None:
    length = _offer(job, routing, {j: start for one in cuts for j, start in one.task_starts().items()})
    if not cuts:
        return None
    return _confirmed(job, length, max(ratios) + ring.closed, cuts[0].ring_load)


def _confirmed(job: Job, length: int, ratio: Fraction, load: int) -> Fraction | None:
    """A proof says that this holds. It is measured all the same, so that no fault makes a guarantee false."""
    if length <= ratio * load:
        return ratio
    job.notes.append(f"no ratio is guaranteed: by a fault, the span is over {decimal(ratio)} times the load")
    return None


def _offer(job: Job, routing: Routing, starts: Mapping[int, int]) -> int:
    workload = job.workload
    schedule = [Placement(routing[j], starts[j]) if j in starts else None for j in range(len(workload.tasks))]
    length = makespan(schedule)
    if workload.horizon is not None and length > workload.horizon:
        needs = f"{job.method} needs {length - workload.guard:,} slots, which is over the capacity"
        job.notes.append(f"{needs}; --method auto may need fewer")
    job.offer(schedule)
    return length


def guarantee(ratio: Fraction, guard: int) -> str:
    """Ratios hold for span + guard, which for the span alone leaves (ratio - 1) guard bands over."""
    if ratio == 1:
        return "no plan has a smaller span"
    ratio = Fraction(ceil(100 * ratio), 100)
    words = f"the span is at most {decimal(ratio)} times the least possible"
    return f"{words}, plus {decimal((ratio - 1) * guard)} for the guard band" if guard else words


def decimal(value: Fraction) -> str:
    """Rounded up to hundredths, so that a bound stays true."""
    whole, hundredths = divmod(ceil(100 * value), 100)
    return f"{whole}.{hundredths:02}".rstrip("0") if hundredths else f"{whole}"
