"""`solve --signal-quality` beside GNPy's own routes, and beside routes that take no account of noise.

Run `python -m benchmarks.signal_quality [NETWORK...]`. The real `gnpy-path-request` judges every plan.
`conus` is in the outside data. The others come with GNPy, and get those seeded requests that it carries.
"""

import json
import random
import tempfile
from argparse import ArgumentParser
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import slotproof
from benchmarks.checking import cost
from benchmarks.outside import data

PATH_REQUEST = "from gnpy.tools.cli_examples import path_requests_run; path_requests_run()"


class Seeded(NamedTuple):
    """One of GNPy's example networks, and the requests to draw for it: each kind is a mode and a spacing."""

    network: str
    equipment: str
    transceiver: str
    kinds: list[tuple[str | None, float]]
    requests: int


SEEDED = {
    "sweden": Seeded(
        "Sweden_OpenROADMv5_example_network.json",
        "eqpt_config_openroadm_ver5.json",
        "OpenROADM MSA ver. 5.0",
        [("200 Gbit/s, DP-QPSK", 87.5e9), ("300 Gbit/s, DP-8QAM", 87.5e9), (None, 87.5e9)],
        80,
    ),
    "global": Seeded(
        "CORONET_Global_Topology.json",
        "eqpt_config.json",
        "Voyager",
        [("mode 1", 50e9), ("mode 1", 75e9), (None, 75e9)],
        120,
    ),
}


def shipped(name: str) -> Path:
    return Path(str(files("gnpy"))) / "example-data" / name


def drawn(case: Seeded, seed: int) -> list[dict[str, Any]]:
    rng = random.Random(seed)
    elements = json.loads(shipped(case.network).read_text())["elements"]
    ends = [element["uid"] for element in elements if element["type"] == "Transceiver"]
    requests = []
    for number in range(case.requests):
        (source, target), (mode, spacing) = rng.sample(ends, 2), rng.choice(case.kinds)
        traffic = {"technology": "flexi-grid", "trx_type": case.transceiver, "trx_mode": mode}
        sizes = {"spacing": spacing, "path_bandwidth": rng.choice([1, 2, 3, 4]) * 100e9}
        requests.append(
            {
                "request-id": str(number),
                "source": source,
                "destination": target,
                "bidirectional": rng.random() < 0.5,
                "path-constraints": {"te-bandwidth": traffic | sizes},
            }
        )
    return requests


class Bench(NamedTuple):
    """A network with its equipment, and the folder in which the commands run."""

    network: Path
    equipment: Path
    folder: Path

    def answered(self, services: str) -> tuple[slotproof.Plan, float]:
        """GNPy's response, and the CPU seconds that it took."""
        command = ["-c", PATH_REQUEST, str(self.network), services, "-e", str(self.equipment)]
        seconds = cost([*command, "-o", "answer.json"], self.folder, 1).cpu_seconds
        plan = slotproof.read_plan(
            self.folder / "answer.json", network=self.network, equipment=self.equipment
        )
        return plan, seconds

    def solved(self, *flags: str) -> tuple[slotproof.Plan, float]:
        """GNPy's response to the services that `solve` writes, and the CPU seconds of `solve`."""
        given = ["services.json", "--network", str(self.network), "--equipment", str(self.equipment)]
        command = ["-m", "slotproof", "solve", *given, "--minimise", "span", "-o", "ours.services.json"]
        seconds = cost([*command, *flags], self.folder, 1).cpu_seconds
        return self.answered("ours.services.json")[0], seconds

    def write(self, requests: list[dict[str, Any]]) -> None:
        (self.folder / "services.json").write_text(json.dumps({"path-request": requests}))


def refused(plan: slotproof.Plan) -> set[str]:
    return {label for merged in plan.blocked for label in merged.split(" | ")}


def span(plan: slotproof.Plan) -> int:
    """Of the requests that GNPy carries."""
    starts = [path.start or 0 for path in plan.lightpaths]
    return max(start + (path.width or 0) for start, path in zip(starts, plan.lightpaths, strict=True))


def row(name: str, seed: int, folder: Path) -> str:
    if name == "conus":
        bench = Bench(data("gnpy") / "conus.network.json", shipped("eqpt_config.json"), folder)
        requests = json.loads((data("gnpy") / "conus.carried.services.json").read_text())["path-request"]
    else:
        bench = Bench(shipped(SEEDED[name].network), shipped(SEEDED[name].equipment), folder)
        bench.write(requests := drawn(SEEDED[name], seed))
        lost = refused(bench.answered("services.json")[0])
        requests = [request for request in requests if request["request-id"] not in lost]
    bench.write(requests)
    theirs, their_seconds = bench.answered("services.json")
    (folder / "answer.json").replace(folder / "theirs.json")
    heedless, _ = bench.solved("--from", "theirs.json")
    ours, our_seconds = bench.solved("--signal-quality")
    outcomes = " | ".join(f"{span(plan)} | {len(refused(plan))}" for plan in (theirs, heedless, ours))
    return (
        f"| {name} | {len(requests)} | {outcomes} | {our_seconds:.0f} | {our_seconds / their_seconds:.1f} |"
    )


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.signal_quality", description=__doc__)
    parser.add_argument("networks", nargs="*", default=["conus", "sweden"], help="conus, sweden or global")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.networks) - {"conus", *SEEDED}:
        parser.error(f"there is no network {min(unknown)}")
    spans = "GNPy's span | refused | without the flag | refused | with it | refused"
    print(f"| network | requests | {spans} | CPU s | ratio to `gnpy-path-request` |")
    print("|---" * 10 + "|")
    for name in arguments.networks:
        with tempfile.TemporaryDirectory() as folder:
            print(row(name, arguments.seed, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
