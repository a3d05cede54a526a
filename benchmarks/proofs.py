"""How often `solve` ends with a certificate of optimality, family by family.

python -m benchmarks.proofs [FAMILY ...] [--count N] [--time-limit S]
"""

import argparse
import time
from collections import Counter
from itertools import islice

from benchmarks.proof_families import FAMILIES
from slotproof import Refutation, check, solve

COUNTS = {"paper-5-to-9": 4000, "odd-rings": 24, "buried-gadget": 20}
"""The paper's rings are seldom above their load, so it takes many to meet a few."""
USUAL_COUNT = 50
KINDS = ("link-weights", "clique", "demand-weights", "refutation")
COLUMNS = (
    "family",
    "instances",
    "certified",
    *KINDS,
    "widest gap",
    "slowest, s",
    "most steps",
    "slowest check, s",
)


def measure(family: str, count: int, time_limit: float, workers: int | None) -> list[object]:
    kinds: Counter[str] = Counter()
    gap = slowest = slowest_check = 0.0
    steps = 0
    for instance in islice(FAMILIES[family](), count):
        result = solve(instance, time_limit=time_limit, workers=workers)
        assert result.plan is not None
        assert result.certificate is not None
        began = time.perf_counter()
        verdict = check(instance, result.plan)
        slowest_check = max(slowest_check, time.perf_counter() - began)
        assert verdict.holds
        gap = max(gap, float(verdict.gap or 0))
        if verdict.optimal:
            kinds[result.certificate.kind] += 1
            slowest = max(slowest, result.seconds)
        if isinstance(result.certificate, Refutation):
            steps = max(steps, len(result.certificate.steps))
    certified = f"{100 * kinds.total() / count:.4g} %"
    figures = [f"{gap:.2g} %", f"{slowest:.1f}", f"{steps:,}", f"{slowest_check:.2f}"]
    return [f"`{family}`", count, certified, *(kinds[kind] for kind in KINDS), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=", ".join(FAMILIES))
    parser.add_argument("--count", type=int, help="instances of each family")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"{min(unknown)} is not a family; use {', '.join(FAMILIES)}")
    print("|", " | ".join(COLUMNS), "|\n|---|" + "--:|" * (len(COLUMNS) - 1))
    for family in arguments.families or FAMILIES:
        count = arguments.count or COUNTS.get(family, USUAL_COUNT)
        row = measure(family, count, arguments.time_limit, arguments.workers)
        print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
