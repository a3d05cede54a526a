"""Past the sizes that can be listed: many climbers at once, each changing its instance towards a breach."""

from collections.abc import Iterator
from random import Random

import numpy as np
from attrs import frozen

from slotproof.jobs.conjecture.subjects import Readings, Subject
from slotproof.jobs.small.catalogue import Catalogue, Demands
from slotproof.jobs.small.tight import TightDraws
from slotproof_solvers.small.engine import Engine
from slotproof_solvers.small.space import Rows


@frozen
class GuidedParams:
    """The tuning of the guided search.

    Attributes:
        climbers: The instances that change side by side.
        slow_climbers: The same, where each takes an algorithm's run or plain Python.
        generations: The changes that each tries before all start afresh. One of these is drawn.
        steps: The most that the packing of one instance may take. One that needs more is passed over.
        effort_weight: What a doubling of the packing's effort is worth. Most instances pack at their load,
            so the excess alone is flat, and those that are hard to pack lie next to those that do not.
        temperature: The mean of the loss that a climber accepts.
        held_share: The share of climbers that may not exceed their first load. The others drift to high
            loads, at which one slot more is a small ratio.
        drawing_work: The tight starts, times the arcs of all routes. The other starts are random.
    """

    climbers: int = 256
    slow_climbers: int = 4
    generations: tuple[int, ...] = (40, 40, 100, 400)
    steps: int = 2_000
    effort_weight: float = 0.02
    temperature: float = 0.005
    held_share: float = 0.7
    drawing_work: int = 100_000


GUIDED = GuidedParams()


def climb(
    catalogue: Catalogue, subject: Subject, engine: Engine, climbers: int, seed: str
) -> Iterator[Demands | None]:
    """Start from tight instances. After each generation, yield an instance that breaks the claim, or None."""
    random = Random(seed)
    generator = np.random.default_rng(random.getrandbits(64))
    rows = _starts(catalogue, climbers, random)
    widest = np.minimum(
        rows.widths.max(axis=1) + generator.integers(0, 3, climbers), catalogue.limits.max_width
    )
    scores = np.full(climbers, -np.inf)
    changed, highest_loads = rows, None
    for _ in range(random.choice(GUIDED.generations)):
        readings = subject.read(catalogue, changed, engine, GUIDED.steps)
        breaking = [changed.demands(row) for row in np.flatnonzero(readings.breaks)]
        yield min(breaking, key=len, default=None)
        changed_scores = _scores(readings, changed)
        if highest_loads is None:
            highest_loads = np.where(generator.random(climbers) < GUIDED.held_share, readings.load, np.inf)
        taken = changed_scores >= scores - generator.exponential(GUIDED.temperature, climbers)
        taken &= readings.load <= highest_loads
        rows.kinds[taken], rows.widths[taken] = changed.kinds[taken], changed.widths[taken]
        scores[taken] = changed_scores[taken]
        changed = _changed(catalogue, rows, widest, generator)


def _starts(catalogue: Catalogue, climbers: int, random: Random) -> Rows:
    shape = (climbers, catalogue.most_demands)
    rows = Rows(np.zeros(shape, np.int64), np.zeros(shape, np.int64))
    draws = TightDraws(catalogue)
    tight = GUIDED.drawing_work // len(catalogue.space.tables.arcs)
    for row in range(climbers):
        demands = (draws.draw(random) if row < tight else None) or _loose(catalogue, random)
        rows.kinds[row, : len(demands)], rows.widths[row, : len(demands)] = zip(*demands, strict=True)
    return rows


def _loose(catalogue: Catalogue, random: Random) -> Demands:
    widest, pairs = random.randint(1, catalogue.limits.max_width), catalogue.space.pairs
    kinds = random.choices(range(len(catalogue.kinds)), k=random.randint(1, catalogue.most_demands))
    if pairs is not None:
        kinds = list({pairs[kind]: kind for kind in kinds}.values())
    return [(kind, random.randint(1, widest)) for kind in kinds]


def _scores(readings: Readings, rows: Rows) -> np.ndarray:
    effort = np.log2(1 + readings.effort / np.count_nonzero(rows.widths, axis=1))
    return np.where(readings.settled, readings.excess + GUIDED.effort_weight * effort, -np.inf)


def _changed(catalogue: Catalogue, rows: Rows, widest: np.ndarray, generator: np.random.Generator) -> Rows:
    """In each instance, one or two places get another kind or width, or both. Width 0 drops a demand."""
    climbers, places = rows.kinds.shape
    kinds, widths, each = rows.kinds.copy(), rows.widths.copy(), np.arange(climbers)
    for share in (1.0, 0.4):
        at = (each, generator.integers(0, places, climbers))
        step = np.where(generator.random(climbers) < share, generator.integers(0, 5, climbers), -1)
        is_new = (step == 0) | ((step > 0) & (widths[at] == 0))
        other_kinds = generator.integers(0, len(catalogue.kinds), climbers)
        kinds[at] = np.where(is_new | (step == 1), other_kinds, kinds[at])
        choices = [generator.integers(1, widest + 1), widths[at] + 1, widths[at] - 1, 0]
        other_widths = np.select([is_new, step == 2, step == 3, step == 4], choices, widths[at])
        widths[at] = np.minimum(other_widths, widest)
    is_wrong = ~widths.any(axis=1)
    if catalogue.space.pairs is not None:
        pairs = np.where(widths > 0, np.array(catalogue.space.pairs)[kinds], -1 - np.arange(places))
        is_wrong |= (np.diff(np.sort(pairs, axis=1), axis=1) == 0).any(axis=1)
    kinds[is_wrong], widths[is_wrong] = rows.kinds[is_wrong], rows.widths[is_wrong]
    return Rows(kinds, widths)
