"""How replanning shares out its time. These numbers never change what is valid or proved."""

from attrs import frozen


@frozen
class ReplanParams:
    """Each share is of the time that is left when its stage begins.

    Attributes:
        first_fit_share: For further orders of first fit, once there is a first plan.
        free_share_without_limit: For solving without regard to the old plan, where anything may change.
        free_share_for_many: The same, where many lightpaths may change.
        free_share_for_few: The same, where few may change or suffer an outage. It then serves mostly for
            its bound.
        many: The part of the valid lightpaths that counts as many.
        large: From this many demands, and with few changes, only the bound is sought in that stage.
        bound_seconds_per_demand: That stage gets at least this, since a bound needs it,
        most_for_bound: but no more than this share.
        pinned_share: For solving with the valid lightpaths pinned, where none may change.
        carried_bound_share: Kept for a bound on the demands that are carried, where some may be blocked.
        finish_seconds: Kept back to check and write any plan,
        seconds_per_hop: with this for each hop of it,
        hops_per_lightpath: a lightpath counting as so many hops more,
        slow_check_factor: and all times this where lightpaths have lifetimes or may share slots.
        step_factor: Ordering a step takes this many times as long as checking and writing a lightpath.
        most_kept_back: The largest share that is kept back for all that.
        least_ordering_seconds: The steps are ordered with care for this long, however late it is.
        moves_per_step: A step of the live search prices every position of a lightpath, and counts as so many
            of the moves that `--moves` allows.
    """

    first_fit_share: float = 0.1
    free_share_without_limit: float = 0.7
    free_share_for_many: float = 0.4
    free_share_for_few: float = 0.15
    many: float = 1 / 3
    large: int = 1000
    bound_seconds_per_demand: float = 3.5e-4
    most_for_bound: float = 0.85
    pinned_share: float = 0.3
    carried_bound_share: float = 0.05
    finish_seconds: float = 0.1
    seconds_per_hop: float = 3e-6
    hops_per_lightpath: int = 20
    slow_check_factor: float = 2.0
    step_factor: float = 1.5
    most_kept_back: float = 0.6
    least_ordering_seconds: float = 0.5
    moves_per_step: int = 100


REPLAN = ReplanParams()


@frozen
class RefitParams:
    """The same for `Refitting`.

    Attributes:
        first_share: For carrying the new demands around the valid lightpaths, and as much for new carriers.
        free_share: For solving without regard to the limit,
        free_share_without_limit: or this where anything may change.
        round_share: For each round.
        most_rounds: The rounds end after so many,
        patience: or after so many in a row without a gain.
        most_released: The most demands that one round releases.
        worth_of_carrying: To carry the largest demand counts as much as the value of so many others.
        sharpness_at_the_top: For the span, a demand's gain is its height as a share of it, to this power.
        check_seconds_per_lightpath: An estimate of the time that it takes to check and write a plan.
    """

    first_share: float = 0.2
    free_share: float = 0.4
    free_share_without_limit: float = 0.95
    round_share: float = 0.25
    most_rounds: int = 40
    patience: int = 5
    most_released: int = 15
    worth_of_carrying: float = 100.0
    sharpness_at_the_top: int = 16
    check_seconds_per_lightpath: float = 4e-4


REFIT = RefitParams()
