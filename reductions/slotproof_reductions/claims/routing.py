"""Routing and spectrum assignment together (Section IV of the paper)."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations

from attrs import evolve

from slotproof_reductions.claims.large_rings import above, composition, prove_composition
from slotproof_reductions.claims.packers.cut_runs import SIZES, require_runs
from slotproof_reductions.claims.packers.cutting import prove_cut, prove_half_the_size, prove_whole_ring
from slotproof_reductions.claims.shared import BY_COVER, prove_all
from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import clockwise, ring_links
from slotproof_reductions.ratios import entry_runs
from slotproof_reductions.ratios.symbolic import Explorer, Symbol, term
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import Script
from slotproof_solvers.rings.entries import direct_routes
from slotproof_solvers.rings.layouts import ANY_ROUTE, SHORTEST, list_schedule
from slotproof_solvers.rings.ring import recognise
from slotproof_solvers.view.routes import to_workload
from slotproof_verify.model import Demand, Instance

ALL_PAIRS = list(permutations("123", 2))
CUT_SIZES = [size for size in SIZES if size >= 7]


def _triangle(pairs: Sequence[Sequence[str]]) -> Instance:
    return Instance(ring_links(3), [Demand(f"d{i}", pair[0], pair[1], 1) for i, pair in enumerate(pairs, 1)])


def _beats_direct(instance: Instance) -> tuple[Script, str]:
    """Any plan for symbolic widths, and that it is shorter than the solver's on direct routes."""
    script = Script("Real")
    algorithm = SHORTEST["ring3"][3]
    blocks = [b._replace(width=script.declare(f"width_{b.name}")) for b in packing.blocks_of(instance)]
    script.add(*(f"(>= {block.width} 0)" for block in blocks))
    packing.pack(script, blocks, script.declare("span"))
    ring = recognise(to_workload(instance))
    explorer = Explorer(script)
    ends = []
    for direction in ring.directions(direct_routes(ring)):
        widths = {
            c: sum(Symbol(blocks[j].width, explorer) for j in direction.get(c, ())) for c in algorithm.classes
        }
        ((_, (layout,)),) = explorer.outcomes(partial(algorithm.layouts, widths))
        ends.append(list_schedule(layout, widths, explorer.latest).end)
    return script, f"(< span {term(explorer.latest(ends))})"


@claim(
    "lemma-IV.1",
    "proved",
    statement="On 3 nodes with free routes and one demand a pair, the shortest routes are optimal.",
    scope="N=3, one demand a pair, all widths",
    argument="Each demand is alone on its direct link, so the span is the widest demand. The solver's "
    "routes and schedule are taken on symbolic widths, and Z3 finds no plan, on any routes, that is "
    "shorter. With a second demand on one pair it does, which is the control.",
    trusted="Z3.",
)
def direct(inquiry: Inquiry) -> None:
    instance = _triangle(ALL_PAIRS)
    inquiry.prove("a plan shorter than the one on direct routes", *_beats_direct(instance))
    script, shorter = _beats_direct(_triangle([*ALL_PAIRS, ALL_PAIRS[0]]))
    inquiry.control("a shorter plan, with a second demand on one pair", script.plus(shorter))
    instance = evolve(instance, demands=[evolve(d, width=1 + i % 3) for i, d in enumerate(instance.demands)])
    for method, guard in (("rsa3", 0), ("rsa3", 1), ("paper", 0)):
        job, _, span = replay.run_job(inquiry, method, evolve(instance, guard=guard))
        inquiry.require(span == 3, f"the span of method {method} is the widest demand")
        inquiry.require(entry_runs.stated_ratio(inquiry, job) == 1, f"method {method} calls it the least")
    inquiry.show(
        "An example from method rsa3:", *picture(instance, replay.run_method(inquiry, "rsa3", instance)[0])
    )


@claim(
    "lemma-IV.1-repeated",
    "refuted",
    statement="On 3 nodes the shortest routes are optimal even with several demands a pair.",
    scope="two demands of width 1",
    argument="Two demands between the same nodes need 2 slots on the direct link, and 1 if one goes the "
    "long way. The checker confirms both the bound and the plan. The paper states the lemma for a demand "
    "matrix, where it holds; its hardness results allow several demands a pair, so the two speak of "
    "different models.",
    trusted="Only the checker.",
)
def direct_repeated(inquiry: Inquiry) -> None:
    def spans(count: int) -> tuple[int, int]:
        instance = _triangle(ALL_PAIRS[:1] * count)
        plan, least = replay.best_plan(inquiry, f"{count} on one pair", instance)
        shortest = evolve(instance, demands=[evolve(d, routes=[ALL_PAIRS[0]]) for d in instance.demands])
        bound = replay.certified_load(inquiry, shortest)
        if least < bound:
            inquiry.show(
                f"Shortest routes need {bound} slots, and this plan {least}:", *picture(instance, plan)
            )
        return least, bound

    inquiry.require(spans(2) == (1, 2), "the long way round saves a slot")
    inquiry.rejects(spans(1) == (1, 1), "one demand is no counterexample")


@claim(
    "two-phase",
    "proved",
    statement="Least-load routing and then assignment has ratio 1.5 on 3 and 4 nodes, 2 on 5, and N/2 in "
    "general.",
    scope="N=3 to 6, and the cut for every N; all widths",
    argument="An optimal plan's routes have at least the least load, so that load is at most the optimum. "
    "It remains to schedule routes of any length within the ratio of their load. On 3 and 4 nodes the best "
    "rotation of one order does so within 1.5, by the solver's function on symbolic widths. On 5 and 6 "
    "nodes, two links cover every chain of one order. From 7 nodes the solver cuts the ring. Its cut and its "
    "choice of packer run on a symbolic N: the cut adds one load to the packer's ratio, which gives 3 up to "
    "8 nodes and 4 beyond, and so at most N/2. The whole method runs at N=3 to 17, 33 and 65. The paper "
    "cites other algorithms for the same ratios.",
    trusted="Z3; the claims halving and three-layers, each within its scope; and the claim least-load, which "
    "is checked and not proved.",
)
def two_phase(inquiry: Inquiry) -> None:
    prove_all(inquiry, "two-phase", Fraction(3, 2), ANY_ROUTE[4], ANY_ROUTE[3])
    prove_all(inquiry, "two-phase", 2, ANY_ROUTE[5], ANY_ROUTE[6])
    prove_cut(inquiry)
    prove_half_the_size(inquiry)
    require_runs(inquiry, "two-phase", CUT_SIZES)
    require_runs(inquiry, "two-phase", CUT_SIZES, free=True)


@claim(
    "two-phase-ring6-2",
    "proved",
    statement="Beyond the paper, which has 3+ε: on 6 nodes the two-phase algorithm has ratio 2.",
    scope="N=6, all widths",
    argument="One list order holds all 30 routes of a direction, and Z3 finds no chain in it that two links "
    "fail to cover. So the span is at most twice the least load.",
    trusted=f"{BY_COVER} Also that the routing phase finds the least load.",
)
def two_phase_ring6(inquiry: Inquiry) -> None:
    prove_all(inquiry, "two-phase", 2, ANY_ROUTE[6])


# A chain whose load is 4 and whose least span is 5.
LOOSE_CHAIN = [("1", 2), ("12", 2), ("23", 1), ("234", 1), ("34", 1), ("45", 2), ("5", 2)]


@claim(
    "two-phase-3+eps",
    "checked",
    statement="On 6 nodes or more, the two-phase algorithm with the cut has ratio 3+ε.",
    scope="proved at N=7 and 8; a gap from N=9, with runs to N=12",
    argument="The routing phase bounds the chain's load by the optimum. The cited packer is within 2+ε of "
    "the chain's own optimum, which may exceed its load, and may exceed the ring's optimum on other routes. "
    "Z3 shows that 3+ε follows from a packing within 2+ε of the load, and does not follow from the premises "
    "as cited. On 7 and 8 nodes halving closes that gap: the solver's cut and packer run on symbolic "
    "widths, and Z3 finds none that exceed 3 loads. From 9 nodes the proved ratio is 4. There the solver "
    "states 3.1 only when its packing is within 2.1 of the load, as it is in each of these runs.",
    trusted="Z3, and that the routing phase finds the least load. From 9 nodes, 3+ε is not established for "
    "all instances.",
)
def two_phase_cut(inquiry: Inquiry) -> None:
    prove_composition(inquiry)
    for size in (7, 8):
        prove_whole_ring(inquiry, size)
    chain = clockwise(6, LOOSE_CHAIN)
    plan, least = replay.best_plan(inquiry, "a chain", chain)
    load = replay.certified_load(inquiry, chain)
    slack = Fraction(least, load)
    inquiry.require(slack > 1, "a chain's optimum can exceed its load")
    as_cited = composition(f"(* (/ {least} {load}) (+ 2 epsilon))").plus("(= load 1)", above(3))
    inquiry.find("above 3+epsilon, with the chain within 2+epsilon of its own optimum", as_cited)
    inquiry.show(f"A chain of load {load} whose least span is {least}:", *picture(chain, plan))
    worst = require_runs(inquiry, "paper", range(7, 13), free=True)
    inquiry.show(f"The worst span over least load in these runs is {float(worst):.2f}.")
