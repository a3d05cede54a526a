"""How the objectives divide the time. A *share* is a fraction of what is left when a step begins."""

from attrs import frozen


@frozen
class StageParams:
    """The steps of `Stages`.

    Attributes:
        later_share: What an objective leaves to those after it, where the user named them.
        shortening_share: The same by default.
        brief_share: By default, the later objectives take at most this share of the time that the first took.
        first_ways_seconds, first_fit_seconds: The first ways and their first fit get this long,
            however short the limit is.
        hurry_share: After this share of that time, first fit tries only each task's cheapest way.
        few_strays: If more tasks than this do not get that way, first fit tries no other order.
        many_tasks: With more, the compiled search makes its own first layout, and passes do not come first.
        most_strays: With that many tasks, first fit seeks other ways for so many, and gives up after leaving
            out as many more.
        few_nodes: In a larger network, an objective that only breaks ties gets no bound unless it was named,
            since the checker takes long over each.
        program_share: For the linear program of a goal.
        urgent_program_share: Of that, where many tasks are still without a plan.
        replay_seconds: Their bound is replayed after the plan, if this much time is left.
        first_passes, first_passes_share: Of first fit on its advice, before the compiled search is loaded.
        passes_to_fit: The most of those while tasks are left out.
        fruitless_passes: So many without a gain end the passes, where there is no compiled search.
        passes_per_advice, spare_step: While tasks are left out, the program is asked after so many passes to
            leave this share more of the band spare.
        most_spare: Where that stops.
        cheap_ways_share: If the search for the first objective has not placed all tasks by then, that for
            the span takes over until it has.
        carry_all_share: With blocking allowed, for trying to carry everything.
        carry_most_share: Then for carrying most. What is left goes to the objectives, for what is carried.
        undivided_share: For the span method, where a plan with no regeneration is a good start.
        repacking_share: For the span method, on the legs of the best layout.
        few_tasks: Up to this many, every bound is worth a linear program.
        settling_share, settling_efforts: For the search for the exact answer, which takes a few tasks only.
        most_carriers: With more in all, the instance is refused.
    """

    later_share: float = 0.25
    shortening_share: float = 0.03
    brief_share: float = 0.09
    first_ways_seconds: float = 3.0
    first_fit_seconds: float = 1.5
    few_strays: int = 10
    hurry_share: float = 0.15
    many_tasks: int = 1_000
    most_strays: int = 40
    few_nodes: int = 50
    program_share: float = 0.4
    urgent_program_share: float = 0.3
    replay_seconds: float = 1.0
    first_passes: int = 2
    passes_to_fit: int = 15
    first_passes_share: float = 0.25
    fruitless_passes: int = 60
    passes_per_advice: int = 3
    spare_step: float = 0.025
    most_spare: float = 0.2
    cheap_ways_share: float = 0.5
    carry_all_share: float = 0.4
    carry_most_share: float = 0.8
    undivided_share: float = 0.5
    repacking_share: float = 0.5
    few_tasks: int = 30
    settling_share: float = 0.5
    settling_efforts: tuple[int, ...] = (4, 40)
    most_carriers: int = 2_000_000


STAGES = StageParams()
