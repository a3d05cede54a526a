"""Whether some lightpaths, whose routes and widths are given, can all have slots and cores.

Each has a list of the places that are left to it. Invariant: if they can all be placed, then in one of the
open cases each has its place in that packing on its list. The search takes a case, and makes a new one for
each place of one lightpath, in which the others have lost just the places that clash with that. So if no
case is left, there is no packing. `Proofs/Bounds/Packing.lean` proves it.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from slotproof_verify.bounds.footprints import on_every_core
from slotproof_verify.bounds.replay import OutOfStepsError, Steps
from slotproof_verify.model import Demand
from slotproof_verify.network import Network
from slotproof_verify.ways import Stretch

MOST_SLOTS = 100_000
"""Every start is tried, so a search among more slots than this is not begun."""


class Piece(NamedTuple):
    """A lightpath that is to be placed.

    Attributes:
        owner: The position of its demand.
        size: Its width plus the guard band.
        spectra: All the cores of arcs that it may hold, as the bits that `footprints` gives.
        places: For each choice of cores, the bits that it then holds, and a bit for each start that is left.
    """

    owner: int
    size: int
    spectra: int
    places: tuple[tuple[int, int], ...]

    def places_left(self) -> int:
        """How many places are left to it."""
        return sum(starts.bit_count() for _, starts in self.places)


class Packer:
    """Places lightpaths within a span.

    Args:
        network: The network of an instance that has no bands.
        top: No slot is used from this one up. With None there is no top.
        edges: The slots that no lightpath holds together with the slot below.
        steps: The count of work.
    """

    def __init__(self, network: Network, top: int | None, edges: Sequence[int], steps: Steps) -> None:
        self._network = network
        self._top = top
        self._edges = edges
        self._steps = steps
        self._pieces: dict[tuple[int, tuple[int, ...], int], Piece | None] = {}

    def piece(self, owner: int, demand: Demand, stretch: Stretch) -> Piece | None:
        """A lightpath with all its places, or None if it has no pin and no top, so it can lie above all."""
        width = stretch.mode.width
        key = (owner, stretch.arcs, width)
        if key not in self._pieces:
            starts = self._starts(demand, stretch.arcs, width)
            self._pieces[key] = None
            if starts is not None:
                choices = list(on_every_core(stretch.arcs, demand, self._network, self._steps))
                spectra = 0
                for held in choices:
                    spectra |= held
                places = tuple((held, starts) for held in choices if starts)
                self._pieces[key] = Piece(owner, width + self._network.instance.guard, spectra, places)
        return self._pieces[key]

    def _starts(self, demand: Demand, arcs: tuple[int, ...], width: int) -> int | None:
        network = self._network
        if demand.start is not None:
            candidates = range(demand.start, demand.start + 1)
        elif self._top is not None:
            candidates = range(self._top - width + 1)
        else:
            return None
        if candidates.stop + width + network.instance.guard > MOST_SLOTS:
            raise OutOfStepsError

        held = [direction for arc in arcs for direction in network.held(arc, demand.duplex)]
        # An edge is like an unusable range that has no slots: a lightpath must end by it or start from it.
        barriers = {(edge, edge) for edge in self._edges}
        barriers.update(barrier for arc in held for barrier in network.arcs[arc].link.unusable)
        self._steps.spend(100 + len(candidates) * (5 + len(barriers) + len(candidates) // 1000))
        align = network.align(demand)
        starts = 0
        for start in candidates:
            is_within = self._top is None or start + width <= self._top
            is_clear = all(start + width <= low or high <= start for low, high in barriers)
            if is_within and is_clear and start % align == 0:
                starts |= 1 << start
        return starts

    def fit(self, pieces: list[Piece], may_share: Callable[[int, int], bool]) -> bool:
        """Whether they can all be placed. Those of two owners that `may_share` need not keep apart."""
        return all(self._fit_together(group, may_share) for group in self._entangled(pieces))

    def _entangled(self, pieces: list[Piece]) -> list[list[Piece]]:
        """Groups that have no arc in common, and so can be placed one by one."""
        self._steps.spend(5 * len(pieces) ** 2)
        groups: dict[int, list[Piece]] = {}
        for piece in pieces:
            spectra, group = piece.spectra, [piece]
            for other in [other for other in groups if other & piece.spectra]:
                spectra |= other
                group += groups.pop(other)
            groups[spectra] = group
        return list(groups.values())

    def _fit_together(self, pieces: list[Piece], may_share: Callable[[int, int], bool]) -> bool:
        open_cases = [iter([pieces])]
        while open_cases:
            case = next(open_cases[-1], None)
            if case is None:
                open_cases.pop()
            elif not case:
                return True
            else:
                open_cases.append(self._after_one_more(case, may_share))
        return False

    def _after_one_more(
        self, case: list[Piece], may_share: Callable[[int, int], bool]
    ) -> Iterator[list[Piece]]:
        """For each place of the piece that has fewest, the others with the places that it leaves them."""
        work = sum(20 + 5 * len(piece.places) for piece in case)
        self._steps.spend(work)
        chosen, *others = sorted(case, key=lambda piece: (piece.places_left(), -piece.size))
        for held, starts in chosen.places:
            while starts:
                self._steps.spend(work)
                lowest = starts & -starts
                starts -= lowest
                yield [
                    other
                    if not held & other.spectra or may_share(chosen.owner, other.owner)
                    else _beside(other, held, lowest.bit_length() - 1, chosen.size)
                    for other in others
                ]


def _beside(piece: Piece, held: int, start: int, size: int) -> Piece:
    """The piece without the places that clash with another, which holds these spectra from this start."""
    lowest_clash = max(start - piece.size + 1, 0)
    allowed = ~((1 << start + size) - (1 << lowest_clash))
    places = [(own, starts & allowed if own & held else starts) for own, starts in piece.places]
    return Piece(piece.owner, piece.size, piece.spectra, tuple(place for place in places if place[1]))
