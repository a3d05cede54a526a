"""The rules `overlap` and `guard` for lightpaths that stay for all time, by one sweep up each spectrum."""

from collections import defaultdict
from collections.abc import Container, Iterator
from operator import itemgetter

from attrs import define

from slotproof_verify.network import Network, SpectrumKey
from slotproof_verify.rules import clashes
from slotproof_verify.rules.booking import Booking
from slotproof_verify.rules.clashes import HeldRun
from slotproof_verify.rules.words import Spectrum
from slotproof_verify.verdict import Violation

_Pair = tuple[HeldRun, HeldRun]


class SlotSweep:
    """Gathers what is held on each spectrum, and then finds all clashes at once.

    Args:
        network: The instance's network.
        first_slot: The number of the first slot in the plan's file, for messages.
        divided: The ids of the demands that may hold several lightpaths at once.
    """

    def __init__(self, network: Network, first_slot: int, divided: Container[str] = ()) -> None:
        self._divided = divided
        self._network = network
        self._first_slot = first_slot
        self._held: defaultdict[SpectrumKey, list[HeldRun]] = defaultdict(list)

    def add(self, booking: Booking) -> None:
        """Note the slots that a lightpath holds."""
        for (low, high), spectra in booking.blocks:
            run = (low, high, booking.lightpath.demand)
            for key in spectra:
                self._held[key].append(run)

    def violations(self) -> Iterator[Violation]:
        """The clashes among all that was added, in order of arc and core."""
        guard = self._network.instance.guard
        for key in sorted(self._held, key=itemgetter(0, 1)):
            pairs = _close_pairs(sorted(self._held[key], key=itemgetter(0)), guard)
            where = Spectrum.of(key, self._network)
            for contest in _contests(pairs):
                yield clashes.overlap(where, contest.demands, (contest.low, contest.high), self._first_slot)
            for lower, upper in pairs:
                _, lower_end, lower_demand = lower
                upper_start, _, upper_demand = upper
                # Two runs of one lightpath with a gap between them are for the rule `contiguity`.
                are_two_lightpaths = lower_demand != upper_demand or lower_demand in self._divided
                if lower_end <= upper_start and are_two_lightpaths:
                    yield clashes.narrow_guard(where, lower, upper, guard, self._first_slot)


def _close_pairs(held: list[HeldRun], guard: int) -> list[_Pair]:
    """Each run that is too close to an earlier one, paired with the earlier one that ends highest.

    The runs are sorted by start. So a run is too close to an earlier one exactly if it starts below that
    one's end plus the guard band, and if that holds for any earlier run, it holds for the one that ends
    highest. The loop keeps that run in `highest`. The claims `checker-overlap` and `checker-guard` prove it.
    """
    pairs = []
    highest = held[0]
    for run in held[1:]:
        if run[0] < highest[1] + guard:
            pairs.append((highest, run))
        if run[1] > highest[1]:
            highest = run
    return pairs


@define
class _Contest:
    """A maximal run of slots that are each held twice or more, and the demands that hold them."""

    low: int
    high: int
    demands: list[str]


def _contests(pairs: list[_Pair]) -> list[_Contest]:
    """The overlaps among the close pairs, joined so that n demands on a slot make one violation, not n²."""
    contests: list[_Contest] = []
    for (_, lower_end, lower_demand), (start, end, demand) in pairs:
        if start >= lower_end:
            continue
        overlap_end = min(end, lower_end)
        if not contests or start > contests[-1].high:
            contests.append(_Contest(start, overlap_end, []))
        contest = contests[-1]
        contest.high = max(contest.high, overlap_end)
        contest.demands += [lower_demand, demand]
    return contests
