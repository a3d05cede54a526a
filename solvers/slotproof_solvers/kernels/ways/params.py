"""The tuning numbers inside the search over ways."""

from typing import NamedTuple


class WayMoveParams(NamedTuple):
    """How moves are drawn, and how a leg's slots are chosen.

    Attributes:
        left_out_share: Of the moves, those that begin with a task that is left out, while there is one.
        window_share: Of the others, those that clear a window of slots on one hop.
        widest_window: In durations of the leg at its middle.
        most_in_window: The tasks that it lifts.
        tournament: A move begins with the task that is furthest from its ideal among up to so many.
        most_forced: Tasks that one move may put in by lifting those in their way.
        forced_noise: The most by which a forced task's options are made dearer at random, as a share.
        few_waiting: No task is forced in while more than so many wait, since such a move seldom succeeds.
        weight_per_leg: What each of its legs adds to the weight of a task that is in the way.
        most_tried: The routes along which a carrier is sought, once one has been found.
        blink: The chance that an option is passed over.
        sliver: What a gap too narrow for any leg costs beside a leg, where a wider gap costs 1.
        low_bias: What the top of the band costs more than its bottom, in the same units.
        slot_noise: The most that is added to that at random.
    """

    left_out_share: float = 0.5
    window_share: float = 0.6
    widest_window: float = 2.0
    most_in_window: int = 6
    tournament: int = 4
    most_forced: int = 3
    forced_noise: float = 0.2
    few_waiting: int = 2
    weight_per_leg: float = 1.0
    most_tried: int = 4
    blink: float = 0.03
    sliver: float = 1.5
    low_bias: float = 0.3
    slot_noise: float = 0.2


WAY_MOVES = WayMoveParams()
