"""Hold the Python checker to the verified one on seeded cases: `python -m tests.verified.compare`.

It prints how often each rule was broken and each kind of certificate accepted. It exits with 1 if the
checkers differ anywhere, and writes each such case to a folder.
"""

import argparse
import os
import re
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from slotproof.formats.native.writer import instance_text, plan_text
from slotproof.judge.verified import FIGURES, ask, differences, python_verdict
from tests.verified.cases import CASES_PER_SEED, cases

INDEPENDENT_RULES = {"overlap", "guard", "pinned", "alignment", "disjoint", "missing"}
"""Where only these are broken, both checkers name the same ones. Other faults have knock-on effects."""


def _failing_step(error):
    return re.findall(r"^steps\[\d+\]|end before", error or "")


def _has_several_carriers(instance, plan):
    in_modes = {demand.id for demand in instance.demands if instance.has_modes_for(demand)}
    carriers = {(path.demand, path.carrier) for path in plan.lightpaths if path.demand in in_modes}
    return len(carriers) > len({demand for demand, _ in carriers})


def compared(instance, plan, flags):
    """The differences on one case, and labels for what it exercised."""
    verdict, answer = python_verdict(instance, plan, **flags), ask(instance, plan, **flags)
    found = differences(verdict, answer)
    labels = ["plans", "plans valid" if verdict.valid else "plans not valid"]
    labels += {f"rule {violation.rule}" for violation in verdict.violations}
    ours, theirs = ({violation.rule for violation in said.violations} for said in (verdict, answer))
    if ours | theirs <= INDEPENDENT_RULES and (ours ^ theirs) - ({"guard"} if "overlap" in ours else set()):
        found.append(f"the rules broken: {sorted(ours)}, or {sorted(theirs)}")
    if (bound := verdict.bound) is not None:
        labels.append(f"{bound.certificate.kind} {'accepted' if bound else 'not accepted'}")
        labels += ["no plan fits"] * bound.infeasible
        labels += ["undecided in Python"] * bound.undecided
        if bound:
            labels += {f"step {step[0]}" for step in getattr(bound.certificate, "steps", ())}
        # A refutation that fails must fail at the same step, so that every step before it is compared too.
        if not bound.undecided and _failing_step(bound.error) != _failing_step(answer.certificate_error):
            found.append(f"the step that fails: {bound.error}, or {answer.certificate_error}")
    if verdict.valid:
        labels += ["plans valid with regenerations"] * bool(verdict.regenerations)
        labels += ["plans valid with several carriers"] * _has_several_carriers(instance, plan)
        labels += [f"plans optimal in {verdict.objective.name}"] * verdict.objective.optimal
        found += [
            f"whether {key} is defined" for key in FIGURES if getattr(verdict, key) != getattr(answer, key)
        ]
    for replay in verdict.prices:
        labels.append(f"prices {'accepted' if replay else 'not accepted'}")
        labels += ["undecided in Python"] * replay.undecided
        if replay and replay.proved:
            claim = replay.certificate
            labels += [
                f"prices with {key}" for key in ("weights", "tolls", "subtotals") if getattr(claim, key)
            ]
    if plan.most_carried and verdict.valid:
        labels.append(f"most carried {'not accepted' if answer.carried_at_most is None else 'accepted'}")
        labels += ["most carried with refutations"] * bool(plan.most_carried.refutations)
    return found, labels


def on_seed(seed):
    counts, failures = Counter(), []
    for number, (instance, plan, flags) in enumerate(cases(seed)):
        found, labels = compared(instance, plan, flags)
        counts.update(labels)
        if found:
            failures.append((f"{seed}-{number}", instance_text(instance), plan_text(plan), flags, found))
    return counts, failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed - (-options.cases // CASES_PER_SEED))
    total, failures = Counter(), []
    with ProcessPoolExecutor(options.workers) as pool:
        for counts, failed in pool.map(on_seed, seeds, chunksize=10):
            total += counts
            failures += failed
    for label, count in sorted(total.items()):
        print(f"{count:8,} {label}")
    print(f"{len(failures):8,} differences")
    folder = Path(tempfile.mkdtemp(prefix="differences-")) if failures else None
    for label, instance, plan, flags, found in failures:
        (folder / f"{label}.instance.json").write_text(instance)
        (folder / f"{label}.plan.json").write_text(plan)
        print(folder / label, flags, *found, sep="\n  ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
