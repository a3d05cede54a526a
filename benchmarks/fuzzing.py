"""How soon `fuzz` finds known faults: `python -m benchmarks.fuzzing [SEEDS] [WORD]`.

With a word, only the hunts that have it in their name are run.
"""

import sys
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from slotproof import FuzzReport, Instance, Result, fuzz, solve
from slotproof.testing import chains, rings

ALGORITHMS = Path(__file__).parent.parent / "examples" / "algorithms"


class Hunt(NamedTuple):
    name: str
    function: Any
    instances: Any
    claim: dict[str, Any]
    kind: str


def optimum(instance: Instance) -> Result:
    return solve(instance, workers=1)


AT_THE_LOAD = {"ratio": 1, "against": "load"}
FIRST_FIT, OFF_BY_ONE = (str(ALGORITHMS / name) for name in ("first_fit.py", "off_by_one.py"))
HUNTS = [
    Hunt(
        "first fit breaks 1.5 on a 5-ring", f"{FIRST_FIT}:in_input_order", rings(5), {"ratio": 1.5}, "ratio"
    ),
    Hunt("the off-by-one overlaps on a 5-ring", f"{OFF_BY_ONE}:solve", rings(5), {}, "invalid"),
    Hunt("the optimum exceeds the load on a 5-ring", optimum, rings(5), AT_THE_LOAD, "ratio"),
    Hunt("the optimum exceeds the load on a chain of 6 nodes", optimum, chains(6), AT_THE_LOAD, "ratio"),
]


def hunted(hunt: Hunt, seed: int) -> tuple[FuzzReport, FuzzReport]:
    """The report, and the one at the first failure."""
    steps: list[FuzzReport] = []
    report = fuzz(hunt.function, hunt.instances, **hunt.claim, seed=seed, on_progress=steps.append)
    return report, next((step for step in steps if step.failure is not None), report)


def main(seeds: int, word: str) -> int:
    missed = False
    for hunt in HUNTS:
        if word not in hunt.name:
            continue
        reports, firsts = zip(*(hunted(hunt, seed) for seed in range(seeds)), strict=True)
        failures = [
            report.failure for report in reports if report.failure and report.failure.kind == hunt.kind
        ]
        missed |= 30 * len(failures) < 29 * seeds
        print(f"{hunt.name}: found with {len(failures)} of {seeds} seeds")
        for label, values in [
            ("instances up to the first failure", [first.tried for first in firsts]),
            ("seconds up to the first failure", [first.seconds for first in firsts]),
            ("demands after shrinking", [len(failure.instance.demands) for failure in failures] or [0]),
        ]:
            print(f"  {label}: median {median(values):.1f}, most {max(values):.1f}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 30, "".join(sys.argv[2:3])))
