"""`conjecture` on the ring paper: `python -m benchmarks.paper_conjectures [ratios|gap] [INSTANCES]`.

`ratios` finds the worst optimum over load on small rings and chains. `gap` looks for a counterexample to the
ratio 3+eps of the two-phase algorithm, and to the step of its argument that the audit leaves open.
Each search tries so many instances on one core: by default a million, and 200,000 for the gap.
"""

import sys
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof import ConjectureReport, Demand, Instance, LinkWeights, check_certificate, conjecture, solve
from slotproof.jobs.small.topologies import named

NETWORKS = [
    *(("chain", nodes, "shortest") for nodes in range(4, 10)),
    *(("ring", nodes, "shortest") for nodes in range(3, 10)),
    *(("ring", nodes, "fixed") for nodes in range(3, 7)),
]
NARROW: dict[str, Any] = {"max_demands": 7, "max_width": 2, "examples": 10**8}
"""Small loads give the worst ratios on chains, and on short chains all of these can be listed."""
GAP_CLAIMS = [
    ("optimum <= 2*load", "chain", 9, "shortest"),
    ("optimum <= 2*load", "chain", 12, "shortest"),
    ("optimum <= 3*load", "ring", 9, "free"),
]


def how_far(report: ConjectureReport) -> str:
    if report.proved:
        return "proved for all widths"
    sizes = ", ".join(f"{demands}x{width}" for demands, width in report.coverage[0].sizes)
    return f"{sizes}; {report.guided:,} guided"


def worst_ratio(family: str, nodes: int, routes: str, examples: int) -> str:
    """Claim the worst ratio so far, until that is no longer refuted."""
    ratio, reached = Fraction(1), ""
    network: dict[str, Any] = {family: nodes, "routes": routes, "workers": 1}
    narrow = [NARROW] if family == "chain" and nodes <= 6 else []
    for limits in [*narrow, {"examples": examples}]:
        arguments: dict[str, Any] = network | limits
        while example := (report := conjecture(f"optimum <= {ratio}*load", **arguments)).counterexample:
            ratio = Fraction(example.values["optimum"], example.values["load"])
            reached = f"{example.values['optimum']} over {example.values['load']}, {example.demands} demands"
    return f"| {family} of {nodes} | {routes} | {ratio} | {reached} | {how_far(report)} |"


def against_the_open_step(chain: Instance, load: int, nodes: int = 9) -> tuple[int, int, int]:
    """Put a chain that needs more than its load on a ring, so that it is what the algorithm is left to pack.

    The widths are doubled. One more demand, a slot wider than the chain's load, takes the last link. No
    routing has a load below that width, so the routing phase may keep these routes, and the cut removes that
    link.

    Returns:
        The least load, the optimum of the ring with free routes, and that of the chain, all certified.
    """
    links = named("ring", nodes).links
    doubled = [evolve(demand, width=2 * (demand.width or 0)) for demand in chain.demands]
    last = Demand("cut", nodes, 1, 2 * load + 1, routes=[[nodes, 1]])
    routed = Instance(links, [*doubled, last])
    free = evolve(routed, demands=[evolve(demand, routes=None) for demand in routed.demands])
    least_load = check_certificate(routed, LinkWeights(0)).proved
    ring, rest = (solve(instance, workers=1, time_limit=60) for instance in (free, Instance(links, doubled)))
    assert least_load is not None
    assert least_load == last.width
    assert ring.optimal
    assert rest.optimal
    return least_load, ring.span or 0, rest.span or 0


def gap(examples: int) -> None:
    print("| claim | network | outcome | demands x width exhausted |\n" + "|---" * 4 + "|")
    for claim, family, nodes, routes in GAP_CLAIMS:
        network: dict[str, Any] = {family: nodes, "routes": routes}
        report = conjecture(claim, **network, max_demands=20, examples=examples, workers=1)
        print(f"| `{claim}` | {family} of {nodes}, {routes} routes | {report.status} | {how_far(report)} |")
    example = conjecture("optimum <= load", chain=6, **NARROW).counterexample
    assert example is not None
    load, ring, chain = against_the_open_step(example.instance, example.values["load"])
    print(f"on a ring of 9 nodes: least load {load}, optimum {ring}, and the chain's optimum {chain}")


def main(part: str = "", examples: str = "") -> None:
    if part != "gap":
        print(
            "| network | routes | worst ratio | reached by | none worse: demands x width |\n"
            + "|---" * 5
            + "|"
        )
        for network in NETWORKS:
            print(worst_ratio(*network, int(examples or 1_000_000)), flush=True)
    if part != "ratios":
        gap(int(examples or 200_000))


if __name__ == "__main__":
    main(*sys.argv[1:3])
