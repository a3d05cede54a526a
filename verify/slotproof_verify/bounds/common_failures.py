"""In a case of a refutation, which demands are sure to have a link, a node or a risk in common."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from slotproof_verify.bounds.case import Case
from slotproof_verify.bounds.footprints import arcs_in
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.failures import PROTECTION, Exposure, exposure, in_common, separations
from slotproof_verify.model import Demand
from slotproof_verify.network import Network


class CommonFailures:
    """Answers questions on disjointness and sharing, over the routes that a case leaves.

    Args:
        network: The instance's network.
        demands: The demands that the refutation lists. The methods know them by their positions.
        steps: The count of work.
    """

    def __init__(self, network: Network, demands: Sequence[Demand], steps: Steps) -> None:
        self._network = network
        self._demands = demands
        self._steps = steps
        self._exposures: dict[tuple[int, int], Exposure] = {}

        # For each shared backup, the position of its working demand, or None if that is not listed.
        position: dict[str | None, int] = {demand.id: number for number, demand in enumerate(demands)}
        self._working: dict[int, int | None] = {}
        for number, demand in enumerate(demands):
            if demand.shared:
                self._working[number] = position.get(demand.protects)

        self._groups: dict[str, list[tuple[set[str], tuple[str, ...]]]] = {}
        for members, by in separations(network.instance):
            group = (set(members), by)
            for member in members:
                self._groups.setdefault(member, []).append(group)

    def is_shared_backup(self, demand: int) -> bool:
        """Whether the demand is a backup that may share slots with others."""
        return demand in self._working

    def never_disjoint(self, case: Case, demand: int, other: int) -> bool:
        """Whether two demands must be disjoint, and no two routes that are left to them are."""
        groups = self._groups.get(self._demands[demand].id, [])
        self._steps.spend(len(groups))
        by: set[str] = set()
        for members, kinds in groups:
            if self._demands[other].id in members:
                by.update(kinds)
        return self._always_meet(case, demand, other, by)

    def may_share(self, case: Case, demands: Iterable[int]) -> bool:
        """Whether some two of these might share slots in a plan of the case. False is a proof that none can.

        Two shared backups cannot if they protect the same demand, or if their working demands are sure to
        have a link or a risk in common. Nothing is known of a working demand that is not listed.
        """
        working = [self._working[demand] for demand in demands if self.is_shared_backup(demand)]
        for mine, theirs in combinations(working, 2):
            if mine is None or theirs is None:
                return True
            if mine != theirs and not self._always_meet(case, mine, theirs, PROTECTION):
                return True
        return False

    def _always_meet(self, case: Case, demand: int, other: int, by: Iterable[str]) -> bool:
        self._steps.spend(50 * len(case.options[demand]) * len(case.options[other]))
        mine = [self._exposure(demand, option.arcs) for option in case.options[demand]]
        theirs = [self._exposure(other, option.arcs) for option in case.options[other]]
        return all(in_common(first, second, by) for first in mine for second in theirs)

    def _exposure(self, demand: int, bits: int) -> Exposure:
        if (demand, bits) not in self._exposures:
            self._steps.spend(200 + bits.bit_length())
            ends = (self._demands[demand].source, self._demands[demand].target)
            self._exposures[demand, bits] = exposure(self._network, arcs_in(bits, self._network), ends)
        return self._exposures[demand, bits]
