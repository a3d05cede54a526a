"""How soon `fuzz` finds the two example faults on a 5-ring: `python -m benchmarks.fuzzing [SEEDS]`."""

import sys
from pathlib import Path
from statistics import median

from slotproof import FuzzReport, fuzz
from slotproof.testing import rings

ALGORITHMS = Path(__file__).parent.parent / "examples" / "algorithms"
FAULTS = [("first_fit.py:in_input_order", 1.5, "ratio"), ("off_by_one.py:solve", None, "invalid")]


def hunted(function: str, ratio: float | None, seed: int) -> tuple[FuzzReport, int]:
    """The report, and the instances that were tried before the first failure."""
    steps: list[FuzzReport] = []
    report = fuzz(str(ALGORITHMS / function), rings(5), ratio=ratio, seed=seed, on_progress=steps.append)
    return report, max((step.tried for step in steps if step.failure is None), default=0)


def main(seeds: int) -> int:
    missed = 0
    for function, ratio, kind in FAULTS:
        reports, before = zip(*(hunted(function, ratio, seed) for seed in range(seeds)), strict=True)
        failures = [report.failure for report in reports if report.failure and report.failure.kind == kind]
        missed += seeds - len(failures)
        print(f"{function}: found with {len(failures)} of {seeds} seeds")
        for label, values in [
            ("instances before the first failure", before),
            ("seconds, shrinking included", [report.seconds for report in reports]),
            ("demands after shrinking", [len(failure.instance.demands) for failure in failures] or [0]),
        ]:
            print(f"  {label}: median {median(values):.1f}, most {max(values):.1f}", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 40))
