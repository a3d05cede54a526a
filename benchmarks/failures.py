"""How long `slotproof failures` takes on real backbones, and how often its loss is certified.

Run `python -m benchmarks.failures`. Times are of whole commands. The peer is `check` on the same files.
"""

import json
import tempfile
from argparse import ArgumentParser
from pathlib import Path

from attrs import evolve

import slotproof
from benchmarks.checking import cost
from benchmarks.outside import data
from benchmarks.solving import real_backbones

HEADROOMS = (1.0, 1.5)
"""The capacity, as a multiple of the plan's span."""


def rows(network: str) -> list[str]:
    instance = real_backbones.build(data("topologies") / f"{network}.json", seed=1)
    result = slotproof.solve(instance, time_limit=3)
    assert result.plan is not None
    found = []
    for headroom in HEADROOMS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            capacity = round(headroom * (result.span or 0))
            slotproof.write_instance(evolve(instance, capacity=capacity), folder / "i.json")
            slotproof.write_plan(evolve(result.plan, certificate=None), folder / "p.json")
            seconds = [
                cost(["-m", "slotproof", *command, "i.json", "p.json", "--json"], folder, 1).seconds
                for command in (["check"], ["failures"], ["failures", "--restore"])
            ]
            failures = json.loads((folder / "output").read_text())["failures"]
        hit, restored = (sum(len(failure[fate]) for failure in failures) for fate in ("hit", "restored"))
        least = sum(failure["least"] for failure in failures)
        times = " | ".join(f"{each:.2f}" for each in seconds)
        found.append(
            f"| {network} | {headroom} | {len(failures)} | {times} | {restored / hit:.0%} | {least} |"
        )
    return found


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.failures", description=__doc__)
    parser.add_argument("networks", nargs="*", default=["coronet"])
    times = "`check`, s | `failures`, s | with `--restore`, s"
    print(f"| network | capacity / span | cuts | {times} | restored | least |")
    print("|---" * 8 + "|")
    for network in parser.parse_args().networks:
        print("\n".join(rows(network)), flush=True)


if __name__ == "__main__":
    main()
