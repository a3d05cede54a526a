"""A plot of how far each method's plans lie above the certified bounds."""

from collections.abc import Mapping
from itertools import count
from statistics import fmean
from typing import NamedTuple

from slotproof.report.markup import render, shortened
from slotproof.report.text import percent

WIDTH, LEFT, RIGHT, ROW = 860, 150, 200, 44
MOST_TICKS = 8
LANES = 7
"""Dots take turns in so many lanes of their row, so that equal gaps can be told apart."""


class Dot(NamedTuple):
    x: float
    lane: int
    title: str


class Strip(NamedTuple):
    """One method's row. `mean` is the place of its mean gap, or None if it has no gaps."""

    label: str
    dots: list[Dot]
    mean: float | None
    words: str


def gap_plot(gaps: Mapping[str, Mapping[str, float]], cases: int, objective: str) -> str:
    """An SVG with a row for each method, and in it a dot for each case. `gaps` are by method and by case."""
    worst = max((gap for own in gaps.values() for gap in own.values()), default=0)
    steps = (digit * 10.0**power for power in count(-1) for digit in (1, 2, 5))
    step = next(step for step in steps if step * MOST_TICKS >= worst)
    ticks = [step * number for number in range(int(worst // step) + 2)]

    def x(gap: float) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * gap / ticks[-1]

    strips = []
    for method, own in gaps.items():
        in_order = sorted(own.items(), key=lambda item: item[1])
        dots = [
            Dot(x(gap), (number + LANES // 2) % LANES - LANES // 2, f"{case}: {percent(gap)}")
            for number, (case, gap) in enumerate(in_order)
        ]
        mean = fmean(own.values()) if own else None
        words = "no gaps" if mean is None else f"mean {percent(mean)}, {len(own):,} of {cases:,} cases"
        strips.append(Strip(shortened(method, 20), dots, None if mean is None else x(mean), words))
    labels = [(x(tick), f"{tick:g}") for tick in ticks]
    return render(
        "gaps.svg",
        strips=strips,
        ticks=labels,
        objective=objective,
        width=WIDTH,
        left=LEFT,
        right=RIGHT,
        row=ROW,
    )
