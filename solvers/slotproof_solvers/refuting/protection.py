"""What disjointness and shared backups mean for the search."""

from collections.abc import Iterator, Sequence

from slotproof_solvers.refuting.items import Item, Option, common, union
from slotproof_solvers.refuting.state import Branch, SearchNode
from slotproof_solvers.refuting.tree import ClosedError, Proof
from slotproof_solvers.refuting.work import Work
from slotproof_solvers.view.constraints import set_bits
from slotproof_solvers.view.scheduling import Workload


class Protection:
    """Disjointness and the sharing of backups, among the items of one search.

    Attributes:
        pairs: Two items that must be disjoint, with the bits of exposure that count.
        working: The working item of each shared backup, or None if that is not among the items.
    """

    def __init__(self, items: Sequence[Item], workload: Workload, work: Work) -> None:
        self.work = work
        self.sharing = workload.sharing
        place: dict[int | None, int] = {item.task: j for j, item in enumerate(items)}
        self.pairs: list[tuple[int, int, int]] = []
        self.working: dict[int, int | None] = {}
        for j, item in enumerate(items):
            for other, mask in workload.partners.get(item.task, ()):
                if other in place:
                    self.pairs.append((j, place[other], mask))
            if item.shared:
                self.working[j] = place.get(self.sharing.working[item.task])

    def branch(self, state: SearchNode) -> Branch | None:
        """Give a forced move, if there is one. Raises `ClosedError` where two items cannot be disjoint."""
        forced: list[Branch] = []
        for j, other, mask in self.pairs:
            if state.unchecked & (1 << j | 1 << other):
                forced += self._forced(state, j, other, mask)
        if forced:
            return forced[0]
        state.unchecked = 0
        return None

    def _forced(self, state: SearchNode, j: int, other: int, mask: int) -> Iterator[Branch]:
        """Processors that the item needs, or cannot have, in all options that leave the other a route."""
        options = state.options[j]
        theirs = {option.exposure & mask for option in state.options[other]}
        self.work.spend(2 + len(options) + len(theirs) / 4)
        viable = [option for option in options if self._leaves_room(option, theirs)]
        if not viable:
            raise ClosedError(Proof(("disjoint", j, other)), state.why[j] | state.why[other])
        if len(viable) == len(options):
            return
        # The case that leaves no viable option comes first, since it closes at once.
        for needed in set_bits(common(viable) & ~common(options)):
            yield ("holds", j, needed), False
        for barred in set_bits(union(options) & ~union(viable)):
            yield ("holds", j, barred), True

    def _leaves_room(self, option: Option, theirs: set[int]) -> bool:
        """Whether an option is disjoint from one of these exposures."""
        if any(not option.exposure & bits for bits in theirs):
            return True
        self.work.spend(len(theirs) / 16)
        return False

    def tie_backups(self, state: SearchNode) -> None:
        """Once routes are chosen, what is known of a shared backup rests on its working item's route too."""
        before = state.why[:]
        for backup, working in self.working.items():
            if working is not None:
                state.why[backup] |= before[working]

    def may_share(self, state: SearchNode, i: int, j: int) -> bool:
        """Whether two items may hold the same slots, once routes are chosen. An unknown working route may."""
        if i not in self.working or j not in self.working:
            return False
        mine = self.working[i]
        theirs = self.working[j]
        if mine is None or theirs is None:
            return True
        return self.sharing.may_share(state.options[mine][0].exposure, state.options[theirs][0].exposure)
