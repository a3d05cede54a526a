"""Tasks of one mode each, as the arrays of `kernels.skyline`, in parts that share no processor."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.kernels.base import Floats, Ints
from slotproof_solvers.kernels.skyline_state import Tasks
from slotproof_solvers.search.params import SKYLINE
from slotproof_solvers.view.scheduling import Mode

CHUNK = 512
"""The tasks whose neighbours are worked out at once, which bounds the memory for that."""


def independent_parts(modes: Sequence[Mode]) -> list[list[int]]:
    """Group the tasks that are joined by shared processors, by union-find. Small groups become one."""
    joined: dict[int, int] = {}

    def root(processor: int) -> int:
        while (parent := joined.get(processor, processor)) != processor:
            joined[processor] = joined.get(parent, parent)
            processor = parent
        return processor

    for first, second in set(chain.from_iterable(pairwise(mode.processors) for mode in modes)):
        joined[root(first)] = root(second)
    parts = defaultdict(list)
    for task, mode in enumerate(modes):
        parts[root(mode.processors[0])].append(task)
    large = [part for part in parts.values() if len(part) >= SKYLINE.small_part * len(modes)]
    rest = [task for part in parts.values() if len(part) < SKYLINE.small_part * len(modes) for task in part]
    return [*large, rest] if rest else large


def to_tasks(modes: Sequence[Mode], processors: int, unit: int) -> tuple[Tasks, Floats]:
    """Build the kernel's arrays, with durations rounded up to the unit, and each task's neighbours' time."""
    duration = np.array([-(-mode.duration // unit) for mode in modes], np.int32)
    uses = np.zeros((processors, len(modes)), np.float32)
    held = np.fromiter(chain.from_iterable(mode.processors for mode in modes), np.int64)
    uses[held, np.repeat(np.arange(len(modes)), [len(mode.processors) for mode in modes])] = 1
    kept = _essential(uses)
    uses = uses[kept]
    neighbours, conflict_time = _neighbours(uses, duration)
    arrays = Tasks(
        duration=duration,
        first_processor=np.cumsum([0, *uses.sum(0)]).astype(np.int32),
        processors=np.nonzero(uses.T)[1].astype(np.int32),
        uses=uses > 0,
        neighbours=neighbours,
        beside=_beside(modes, kept.tolist()),
    )
    return arrays, conflict_time


def _essential(uses: Floats) -> NDArray[np.intp]:
    """Find the processors that matter. One adds nothing if all its tasks share another one too."""
    within = uses @ uses.T == uses.sum(1, keepdims=True)
    return np.flatnonzero(~(within & ~np.triu(within.T)).any(1))


def _neighbours(uses: Floats, duration: Ints) -> tuple[NDArray[np.uint8], Floats]:
    """Find a bit for each pair of tasks that meet, and for each task the time that its neighbours take."""
    bits, conflict_time = [], []
    for first in range(0, len(duration), CHUNK):
        meet = uses.T[first : first + CHUNK] @ uses > 0
        np.fill_diagonal(meet[:, first:], False)
        bits.append(np.packbits(meet, axis=1, bitorder="little"))
        conflict_time.append(meet @ duration.astype(np.float32))
    return np.concatenate(bits), np.concatenate(conflict_time)


def _beside(modes: Sequence[Mode], kept: list[int]) -> Ints:
    """At each end of a task, the processor that other routes most often go on to; -1 for none."""
    row_of = {processor: row for row, processor in enumerate(kept)}
    chains = [[row_of[held] for held in mode.processors if held in row_of] for mode in modes]
    onward = defaultdict(list)
    for (first, second), _ in Counter(chain.from_iterable(map(pairwise, chains))).most_common():
        onward[first].append(second)
        onward[second].append(first)
    beside = np.full((len(modes), 2), -1, np.int32)
    for task, rows in enumerate(chains):
        for side, end in enumerate((rows[0], rows[-1])):
            beside[task, side] = found = next((row for row in onward[end] if row not in rows), -1)
            rows.append(found)
    return beside
