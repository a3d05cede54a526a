"""A row that is too wide for one mode, read as several carriers side by side."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from heapq import heappop, heappush

from attrs import evolve

from slotproof_verify.model import Transceiver
from slotproof_verify.plan import Lightpath

_MOST_TRIED = 20_000
"""The partial mixes that are tried for one row. One that needs more stays one lightpath."""

Mix = tuple[tuple[int, Transceiver], ...]
"""Modes side by side, each with its offset from the row's first slot."""


@lru_cache(maxsize=4096)
def cheapest_mix(
    modes: tuple[Transceiver, ...], gbps: Fraction, width: int, *, padding: int, guard: int, align: int
) -> Mix | None:
    """The cheapest modes that carry a rate within a width, where each keeps the rules of a lightpath."""
    waiting: list[tuple[Fraction, int, Fraction, tuple[tuple[int, int], ...]]] = [(Fraction(0), 0, gbps, ())]
    least_left: dict[int, Fraction] = {}
    for _ in range(_MOST_TRIED):
        if not waiting:
            break
        cost, offset, left, chosen = heappop(waiting)
        if left <= 0:
            return tuple((at, modes[number]) for at, number in chosen)
        # An earlier mix of the same width was no dearer. If it also left no more, this one is of no use.
        if offset in least_left and least_left[offset] <= left:
            continue
        least_left[offset] = left
        for number, mode in enumerate(modes):
            if (end := offset + mode.slots + padding) <= width:
                following = -(-(end + guard) // align) * align
                heappush(
                    waiting, (cost + mode.cost, following, left - mode.gbps, (*chosen, (offset, number)))
                )
    return None


def side_by_side(path: Lightpath, mix: Mix, guard: int) -> Sequence[Lightpath]:
    """The carriers that take a lightpath's place. They hold all its slots but the guards between them."""
    assert path.start is not None
    assert path.width is not None
    ends = [*(offset - guard for offset, _ in mix[1:]), path.width]
    return [
        evolve(path, start=path.start + offset, width=end - offset, transceiver=mode.name, carrier=number)
        for number, ((offset, mode), end) in enumerate(zip(mix, ends, strict=True))
    ]
