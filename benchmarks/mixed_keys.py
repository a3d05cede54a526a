"""How often `solve` settles a small instance that mixes the keys, and whether brute force agrees.

Run `python -m benchmarks.mixed_keys [COUNT] [--first SEED] [--brute SECONDS]`. It asks two questions of COUNT
instances each: the least span, and the most traffic carried under a small capacity. Brute force is that of
the tests. The search was tuned on the seeds below 1,000.
"""

import signal
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from importlib import import_module
from itertools import combinations

from attrs import evolve

from benchmarks.mixed_instances import all_keys, crowded
from slotproof import Instance, Result, solve
from slotproof_verify.bounds.link_weights import traffic

FIRST_UNSEEN_SEED = 1_000
SOLVE_SECONDS = 10.0
BRUTE_SECONDS = 0.1
CONTRADICTED = "CONTRADICTED"
OPEN = "open"
ALL_FIT = "all fit"


def agrees(instance: Instance, result: Result) -> bool:
    """The plan is valid by the naive definition, and no plan lies below the bound."""
    naive = import_module("tests.naive")
    brute = import_module("tests.brute")
    if result.plan is not None and naive.span_if_valid(instance, result.plan) != result.span:
        return False
    if result.infeasibility is not None:
        return brute.best_plan(instance) is None
    below = (result.lower_bound or 0) - 1
    return below < 1 or brute.best_plan(evolve(instance, capacity=below)) is None


def none_carries_more(instance: Instance, at_most: Fraction) -> bool:
    """No set of demands with more traffic than this has a plan."""
    brute = import_module("tests.brute")
    amounts = dict(zip(instance.demands, traffic(instance), strict=True))
    for size in range(1, len(amounts) + 1):
        for kept in combinations(instance.demands, size):
            carries_more = sum(amounts[demand] for demand in kept) > at_most
            if carries_more and brute.best_plan(brute.only(instance, kept)) is not None:
                return False
    return True


def _give_up(*_: object) -> None:
    raise TimeoutError


def _second_opinion(confirms: Callable[[], bool], seconds: float) -> str:
    earlier = signal.signal(signal.SIGVTALRM, _give_up)
    try:
        # It rings again, since an exception that is raised inside a finaliser is lost.
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
        return "brute force agrees" if confirms() else CONTRADICTED
    except TimeoutError:
        return "brute force ran out of time"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def least_span(seed: int, brute_seconds: float) -> tuple[str, str | None]:
    """What `solve` certifies of an instance's span, and what brute force says to that."""
    instance = all_keys(seed)
    result = solve(instance, time_limit=SOLVE_SECONDS, workers=1)
    outcome = result.status if result.status in ("optimal", "infeasible") else OPEN
    return outcome, _second_opinion(lambda: agrees(instance, result), brute_seconds)


def _has_lone_backup(instance: Instance, result: Result) -> bool:
    blocked = result.plan.blocked if result.plan else ()
    return any(demand.protects in blocked and demand.id not in blocked for demand in instance.demands)


def most_traffic(seed: int, brute_seconds: float) -> tuple[str, str | None]:
    """What `solve` certifies of the traffic that an instance can carry, and what brute force says to that."""
    instance = crowded(seed)
    result = solve(instance, time_limit=SOLVE_SECONDS, workers=1, allow_blocked=True)
    if result.status in ("optimal", "feasible"):
        return ALL_FIT, None
    if result.verdict is None or (at_most := result.verdict.carried_at_most) is None:
        return OPEN, None
    outcome = OPEN
    if result.verdict.carried_traffic == at_most:
        outcome = "most, with a lone backup" if _has_lone_backup(instance, result) else "most"
    return outcome, _second_opinion(lambda: none_carries_more(instance, at_most), brute_seconds)


def main(count: int, first: int = FIRST_UNSEEN_SEED, brute_seconds: float = BRUTE_SECONDS) -> int:
    """Print the share that is certified for each question. The exit code is 1 if brute force disagrees."""
    contradicted = False
    for title, ask in (("least span", least_span), ("most traffic", most_traffic)):
        answers = {seed: ask(seed, brute_seconds) for seed in range(first, first + count)}
        tally = Counter(word for answer in answers.values() for word in answer if word)
        asked = count - tally[ALL_FIT]
        certified = asked - tally[OPEN]
        print(f"{title}: {certified:,} of {asked:,} certified ({100 * certified / max(1, asked):.1f} %)")
        for word, times in tally.most_common():
            seeds = [seed for seed, answer in answers.items() if word in answer]
            print(f"  {word}: {times:,}", *([f"(seeds {seeds})"] if word in (OPEN, CONTRADICTED) else []))
        contradicted |= CONTRADICTED in tally
    return int(contradicted)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=200, help="instances for each question")
    parser.add_argument("--first", type=int, default=FIRST_UNSEEN_SEED, help="the first seed")
    parser.add_argument(
        "--brute", type=float, default=BRUTE_SECONDS, help="CPU seconds for each; 0: no limit"
    )
    arguments = parser.parse_args()
    sys.exit(main(arguments.count, arguments.first, arguments.brute))
