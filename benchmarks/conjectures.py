"""The pace of `conjecture`, and its packer against the checker: `python -m benchmarks.conjectures [N]`.

The pace is in instances a minute of CPU time, beside `solve` on a sample of the same instances. It counts
the whole call, with the attempt at a proof. N instances are compared with their certified values.
"""

import sys
import time
from random import Random
from typing import Any

from slotproof import conjecture, solve
from slotproof.jobs.conjecture.evidence import established
from slotproof.jobs.small.catalogue import every_kind, up_to_symmetry
from slotproof.jobs.small.tight import TightDraws
from slotproof.jobs.small.topologies import named
from slotproof.jobs.small.traffic import Limits
from slotproof.judge.verdicts import plain_verdict
from slotproof_solvers.job import Budget
from slotproof_solvers.small.engine import fastest
from slotproof_solvers.small.space import Rows
from slotproof_verify.plan import Lightpath, Plan

TARGET = 1_000_000
NAMES = ("optimum", "load", "clique", "widest")
PACES: list[tuple[str, str, int, dict[str, Any]]] = [
    ("optimum <= load", "chain", 6, {"max_demands": 6, "max_width": 2}),
    ("optimum <= 3/2*clique", "ring", 5, {"routes": "fixed", "max_demands": 8, "max_width": 1}),
    ("optimum <= 3/2*load", "ring", 5, {"routes": "free", "max_demands": 5, "max_width": 2}),
]
SETTINGS: list[tuple[str, int, dict[str, Any]]] = [
    ("ring", 5, {}),
    ("ring", 5, {"routes": "fixed", "guard": 1}),
    ("ring", 4, {"routes": "free", "duplex": True}),
    ("ring", 5, {"paths": 2, "guard": 2}),
    ("star", 5, {"duplex": True}),
    ("chain", 6, {}),
]


def pace(claim: str, family: str, nodes: int, options: dict[str, Any]) -> tuple[int, float, float]:
    """The instances of an exhausted search, how many that is a minute, and the same for `solve`."""
    began = time.process_time()
    arguments = {family: nodes, **options}
    report = conjecture(claim, **arguments, examples=10**9)
    seconds = time.process_time() - began
    assert report.exhausted

    catalogue, random = every_kind(named(family, nodes), Limits(**options)), Random(0)
    kinds, widths = range(len(catalogue.kinds)), range(1, options["max_width"] + 1)
    sample = [
        catalogue.instance(
            [(random.choice(kinds), random.choice(widths)) for _ in range(options["max_demands"])]
        )
        for _ in range(51)
    ]
    solve(sample.pop(), workers=1)
    began = time.process_time()
    for instance in sample:
        solve(instance, workers=1)
    return report.listed, 60 * report.listed / seconds, 60 * len(sample) / (time.process_time() - began)


def disagreements(instances: int, seed: int) -> list[str]:
    """The random and tight instances on which the packer's values or its plan are not the certified ones."""
    random, engine, found = Random(seed), fastest(Budget()), []
    catalogues = [
        up_to_symmetry(named(family, nodes), Limits(max_demands=8, max_width=3, **options), in_parts=True)[0]
        for family, nodes, options in SETTINGS
    ]
    for _ in range(instances):
        catalogue = random.choice(catalogues)
        loose = [
            (random.randrange(len(catalogue.kinds)), random.randint(1, 3))
            for _ in range(random.randint(1, 7))
        ]
        demands = random.choice([loose, TightDraws(catalogue).draw(random) or loose])
        rows = Rows.of(*zip(*demands, strict=True))
        (values,), (places,) = engine.measured(catalogue.space, rows, 10**8, with_clique=True)
        certified = established(catalogue, demands, NAMES, None, Budget(time.monotonic() + 600))
        lightpaths = [
            Lightpath(f"d{number}", catalogue.kinds[kind].routes[choice].nodes, start)
            for number, ((kind, _), (start, choice)) in enumerate(
                zip(demands, places.tolist(), strict=True), 1
            )
        ]
        verdict = plain_verdict(catalogue.instance(demands), Plan(lightpaths))
        measured = dict(zip(NAMES, values.tolist(), strict=False))
        if (
            certified is None
            or certified.values != measured
            or not verdict.valid
            or verdict.span != values[0]
        ):
            found.append(f"{catalogue.topology.name}, {catalogue.limits.words}: {demands}")
    return found


def main(instances: int) -> int:
    fastest(Budget())
    print(
        "| claim | instances | listed | a minute of CPU time | times the pace of `solve` |\n"
        + "|---" * 5
        + "|"
    )
    slowest = float("inf")
    for claim, family, nodes, options in PACES:
        listed, ours, peer = pace(claim, family, nodes, options)
        slowest = min(slowest, ours)
        sizes = f"{options['max_demands']} demands of width up to {options['max_width']}"
        where = f"{family} of {nodes}, {options.get('routes', 'shortest')} routes, {sizes}"
        print(
            f"| `{claim}` | {where} | {listed:,} | {ours / 1e6:.1f} million | {ours / peer:,.0f} |",
            flush=True,
        )
    faults = disagreements(instances, seed=1)
    print(
        *faults, f"the packer and the checker disagree on {len(faults)} of {instances:,} instances", sep="\n"
    )
    return int(slowest < TARGET or bool(faults))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1_000))
