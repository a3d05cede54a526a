"""How often `solve` settles a small instance that mixes the keys, and whether brute force agrees.

Run `python -m benchmarks.mixed_keys [COUNT] [--first SEED] [--brute SECONDS] [--ask QUESTION ...]`. It asks
each question of COUNT instances. Brute force is that of the tests. The searches were tuned on the seeds below
1,000.
"""

import signal
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib import import_module
from math import inf

from benchmarks.mixed_instances import all_keys, any_equipment, crowded, equipped
from slotproof import Instance, Result, solve
from slotproof_verify.bounds.link_weights import traffic

FIRST_UNSEEN_SEED = 1_000
SOLVE_SECONDS = 10.0
BRUTE_SECONDS = 0.1
CONTRADICTED = "CONTRADICTED"
OPEN = "open"
INFEASIBLE = "infeasible"
ALL_FIT = "all fit"

QUESTIONS: dict[str, tuple[str, Callable[[int], Instance]]] = {
    "plain-span": ("span", all_keys),
    "plain-traffic": ("traffic", crowded),
    "span": ("span", any_equipment),
    "cost": ("cost", equipped),
    "km": ("km", any_equipment),
    "slot-hops": ("slot-hops", any_equipment),
    "blocked": ("blocked", lambda seed: crowded(seed, make=any_equipment)),
    "traffic": ("traffic", lambda seed: crowded(seed, make=any_equipment)),
}
"""Each has its objective and its instances. The objective "traffic" is the traffic that is blocked."""


def value_and_bound(
    instance: Instance, result: Result, objective: str
) -> tuple[Fraction | None, Fraction | None]:
    """What the result says that its plan has of the objective, and what it certifies that every plan has."""
    verdict = result.verdict
    if verdict is None:
        return None, None
    if objective == "span":
        return Fraction(verdict.span), None if result.lower_bound is None else Fraction(result.lower_bound)
    if objective == "traffic":
        offered = sum(traffic(instance))
        carried, most = verdict.carried_traffic, verdict.carried_at_most
        return None if carried is None else offered - carried, None if most is None else offered - most
    return verdict.objectives[0].value, verdict.objectives[0].bound


def agrees(instance: Instance, result: Result, objective: str = "span") -> bool:
    """The plan is valid and has its value by the naive definition, and no plan lies below the bound."""
    naive = import_module("tests.naive")
    brute = import_module("tests.brute")
    value, bound = value_and_bound(instance, result, objective)
    may_block = objective in ("blocked", "traffic")
    if result.plan is not None:
        is_valid = naive.span_if_valid(instance, result.plan, may_block) is not None
        if not is_valid or brute.value_of(instance, result.plan, objective) != value:
            return False
    if result.infeasibility is not None and not may_block:
        return brute.plan_below(instance, "span", inf) is None
    return not bound or brute.plan_below(instance, objective, bound) is None


def _give_up(*_: object) -> None:
    raise TimeoutError


def _second_opinion(confirms: Callable[[], bool], seconds: float) -> str:
    earlier = signal.signal(signal.SIGVTALRM, _give_up)
    try:
        # It rings again, since an exception that is raised inside a finaliser is lost.
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
        is_confirmed = confirms()
        # A ring that is already due must still be caught here.
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        return "brute force agrees" if is_confirmed else CONTRADICTED
    except TimeoutError:
        # To free all that brute force held can take until the next ring.
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        return "brute force ran out of time"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def answer(question: str, seed: int, brute_seconds: float) -> tuple[str, str | None]:
    """What `solve` certifies of one instance, and what brute force says to that."""
    objective, make = QUESTIONS[question]
    instance = make(seed)
    by_traffic = objective == "traffic"
    minimise = None if by_traffic else objective
    result = solve(instance, time_limit=SOLVE_SECONDS, workers=1, minimise=minimise, allow_blocked=by_traffic)
    may_block = objective in ("blocked", "traffic")
    if may_block and result.plan is not None and not result.plan.blocked:
        return ALL_FIT, None
    value, bound = value_and_bound(instance, result, objective)
    outcome = "optimal" if value is not None and value == bound else OPEN
    if result.status == INFEASIBLE and not may_block:
        outcome = INFEASIBLE
    return outcome, _second_opinion(lambda: agrees(instance, result, objective), brute_seconds)


def _share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({100 * part / max(1, whole):.1f} %)"


def main(
    count: int,
    first: int = FIRST_UNSEEN_SEED,
    brute_seconds: float = BRUTE_SECONDS,
    questions: Sequence[str] = tuple(QUESTIONS),
) -> int:
    """Print the share that is certified for each question. The exit code is 1 if brute force disagrees."""
    contradicted = False
    for question in questions:
        answers = {seed: answer(question, seed, brute_seconds) for seed in range(first, first + count)}
        tally = Counter(word for words in answers.values() for word in words if word)
        asked = count - tally[ALL_FIT]
        print(f"{question}: {_share(asked - tally[OPEN], asked)} certified", flush=True)
        if tally[INFEASIBLE]:
            print(f"  without the infeasible ones: {_share(tally['optimal'], asked - tally[INFEASIBLE])}")
        for word, times in tally.most_common():
            seeds = [seed for seed, words in answers.items() if word in words]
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
    parser.add_argument("--ask", nargs="+", choices=QUESTIONS, default=list(QUESTIONS), help="the questions")
    arguments = parser.parse_args()
    sys.exit(main(arguments.count, arguments.first, arguments.brute, arguments.ask))
