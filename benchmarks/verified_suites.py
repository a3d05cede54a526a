"""Both checkers on the plans and certificates of the benchmark suites, and on outside plans and logs.

Run `python -m benchmarks.verified_suites`. Each instance is solved for a short time, and what `solve` returns
goes before both checkers. It exits with 1 if they differ anywhere.
"""

import json
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import slotproof
from benchmarks.mixed_instances import any_equipment, mixed
from benchmarks.outside import data, min_rwa_records
from benchmarks.proof_families import FAMILIES
from benchmarks.solving.suites import SUITES
from slotproof import Instance, Verdict
from slotproof.judge.verified import doubts_on_infeasibility
from slotproof_verify.objectives import NAMES

SIMULATORS = {
    "xlron": "nsfnet_deeprmsa_directed.json",
    "xlron-patched": "nsfnet_deeprmsa_directed.json",
    "optical-rl-gym": "nsfnet_chen.txt",
    "optical-rl-gym-rmcsa": "nsfnet_chen.txt",
    "flexnetsim": "NSFNet.json",
    "fusion": "nsf_network.txt",
}
"""The folder of each log, and the file of its network."""
FROM_EACH_FAMILY = 50
MIXED_INSTANCES = 1_000

Outcome = tuple[str, Sequence[str]]
"""What was compared, and the differences."""


def outcome_of(verdict: Verdict) -> Outcome:
    what = "valid" if verdict.valid else "not valid"
    if kinds := dict.fromkeys(replay.certificate.kind for replay in verdict.replays):
        what += f" with {' and '.join(kinds)}"
    return what, () if verdict.verified else verdict.undecided


def outcome_of_solving(instance: Instance, seconds: float, objective: str | None = None) -> Outcome:
    result = slotproof.solve(instance, time_limit=seconds, minimise=objective)
    if result.plan is not None:
        return outcome_of(
            slotproof.check(
                instance, result.plan, minimise=objective, allow_blocked=objective == "blocked", verified=True
            )
        )
    if result.infeasibility is not None:
        return "no plan fits", doubts_on_infeasibility(instance, result.infeasibility)
    return "not solved in time, so not compared", ()


def solved(instances: Callable[[], Iterable[Instance]], seconds: float, every: int) -> Iterator[Outcome]:
    for instance in islice(instances(), 0, None, every):
        yield outcome_of_solving(instance, seconds)


def for_each_objective(seconds: float, every: int) -> Iterator[Outcome]:
    """Small instances with any equipment, which take the objectives in turn."""
    for number, seed in enumerate(range(0, MIXED_INSTANCES, every)):
        instance = any_equipment(seed)
        defined = [name for name in NAMES if name != "cost" or instance.transceivers]
        yield outcome_of_solving(instance, seconds, defined[number % len(defined)])


def published(every: int) -> Iterator[Outcome]:
    for name in islice(min_rwa_records(), 0, None, every):
        files = (data("min-rwa") / folder / f"{name}.json" for folder in ("instances", "plans"))
        yield outcome_of(slotproof.check(*files, verified=True))


def logs() -> Iterator[Outcome]:
    for name, network in SIMULATORS.items():
        folder = data("simulators") / name
        expected = json.loads((folder / "expected.json").read_text("utf-8"))
        room = {"capacity": expected["capacity"], "cores": expected.get("cores")}
        plan = slotproof.read_plan(folder / "log.csv", network=folder / network, **room)
        yield outcome_of(slotproof.check(plan, allow_blocked=True, verified=True))


def instances_of(name: str) -> Iterator[Instance]:
    if name in SUITES:
        return (case.build() for case in SUITES[name].cases())
    if name in FAMILIES:
        return islice(FAMILIES[name](), FROM_EACH_FAMILY)
    return map(mixed, range(MIXED_INSTANCES))


def main(arguments: Sequence[str] | None = None) -> int:
    names = ["logs", "published", "mixed-keys", "objectives", *FAMILIES, *SUITES]
    parser = ArgumentParser(prog="python -m benchmarks.verified_suites", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--seconds", type=float, default=1, help="the time limit of each solve")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth instance")
    options = parser.parse_args(arguments)
    differing = 0
    for name in options.only:
        if name == "logs":
            outcomes = logs()
        elif name == "published":
            outcomes = published(options.every)
        elif name == "objectives":
            outcomes = for_each_objective(options.seconds, options.every)
        else:
            outcomes = solved(partial(instances_of, name), options.seconds, options.every)
        counts = Counter[str]()
        for number, (what, differences) in enumerate(outcomes):
            counts[what] += 1
            differing += bool(differences)
            for difference in differences:
                print(f"{name}, case {number}: {difference}")
        print(f"{name}: {', '.join(f'{count} {what}' for what, count in counts.most_common())}", flush=True)
    print(f"The checkers differ on {differing} cases.")
    return 1 if differing else 0


if __name__ == "__main__":
    sys.exit(main())
