"""The three reductions from PARTITION."""

from fractions import Fraction

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.gadgets import gaps
from slotproof_reductions.gadgets.definition import GADGETS, Gadget, gadget_b
from slotproof_reductions.gadgets.reduction import EXAMPLE, audit_gadget
from slotproof_reductions.gadgets.witnesses import HALVES, plan_from_partition
from slotproof_reductions.smt import packing
from slotproof_solvers.rings.ring import recognise
from slotproof_solvers.view.routes import to_workload

EXAMPLE_HALF = (0, 1)
LARGER = range(6, 13)

SCOPE = "all lists of numbers; several demands a pair"
TRUSTED = (
    "Z3; that PARTITION is NP-complete; and that items of total B, in at most two gaps of at most B/2, are a "
    "partition."
)


def example_picture(inquiry: Inquiry, gadget: Gadget) -> list[str]:
    """A picture of the gadget's checked plan for 1, 1, 2. It is the same in any release of Z3."""
    instance = gadget.instance(EXAMPLE)
    plan = plan_from_partition(gadget, EXAMPLE, EXAMPLE_HALF)
    replay.checked_span(inquiry, instance, plan)
    return picture(instance, plan)


def _reject_narrowed(inquiry: Inquiry, gadget: Gadget, loosened: str, label: str) -> Gadget:
    """A control, with one task on link 2 narrowed to B/4."""
    broken = gadget.with_width(loosened, Fraction(1, 4))
    gaps.reject_broken(inquiry, broken, f"{label} with {loosened} narrowed")
    return broken


def _audit(inquiry: Inquiry, gadget: Gadget, loosened: str) -> None:
    found = audit_gadget(inquiry, gadget)
    inquiry.require(found.verdict == "proved", f"gadget {gadget.name} is a reduction: {found.reason}")
    broken = _reject_narrowed(inquiry, gadget, loosened, f"gadget {gadget.name}")
    uneven = (1, 3)
    script = packing.within(broken.instance(uneven), broken.target(uneven))
    inquiry.control(f"numbers 1 3, with {loosened} narrowed", script)


def _show_patterns(inquiry: Inquiry, gadget: Gadget) -> list[tuple[int, ...]]:
    count, patterns = gaps.idle_patterns(inquiry, gadget)
    listed = ", ".join(f"{{{low}, {high}}}" for low, high in patterns)
    inquiry.show(
        f"At B/2 = 1 the gadget has {count} schedules, which leave free these slots of link 2: {listed}."
    )
    return patterns


def _require_shortest(inquiry: Inquiry, gadget: Gadget) -> None:
    fault = recognise(to_workload(gadget.instance(HALVES))).why_not_shortest()
    inquiry.require(fault is None, f"every route is shortest ({fault})")


@claim(
    "lemma-III.3",
    "proved",
    statement="On 4 nodes with one route of three links, spectrum assignment is NP-complete.",
    scope=f"N=4, {SCOPE}",
    argument="Gadget A reaches span 3B exactly if the numbers split evenly. One schedule has room for two "
    "halves on link 2, and Z3 finds none, with real-valued starts, that leaves a gap longer than B/2 or "
    "three gaps. If B is odd the paper's widths are not whole, so the builder doubles every number, which "
    "keeps the answer.",
    trusted=TRUSTED,
)
def gadget_a(inquiry: Inquiry) -> None:
    _audit(inquiry, GADGETS["A"], "Ta")
    _show_patterns(inquiry, GADGETS["A"])


@claim(
    "theorem-III.1",
    "proved",
    statement="On 5 nodes with shortest routes, spectrum assignment is NP-complete.",
    scope=f"N=5, {SCOPE}",
    argument="Gadget B uses shortest routes only, and reaches span 5B exactly if the numbers split evenly. "
    "The gap argument is the same as for gadget A: room for two halves, no gap longer than B/2, and no "
    "third gap.",
    trusted=TRUSTED,
)
def gadget_b_on_five(inquiry: Inquiry) -> None:
    _require_shortest(inquiry, GADGETS["B"])
    _audit(inquiry, GADGETS["B"], "Ta")
    _show_patterns(inquiry, GADGETS["B"])


@claim(
    "theorem-III.1-larger",
    "checked",
    statement="Spectrum assignment with shortest routes is NP-complete on every larger ring too.",
    scope=f"N={LARGER[0]} to {LARGER[-1]}, all lists of numbers",
    argument="The paper gives no construction. Ours splits the five links of gadget B as evenly as N "
    "allows. Routes meet exactly where they did, and one of two links grows to at most 2N/5, rounded up, "
    "which is at most N/2. On 6 and 8 nodes that can be a tie, which the input settles, as in the paper. "
    "Each size has its own gap proof.",
    trusted=f"{TRUSTED} Beyond {LARGER[-1]} nodes, the argument above.",
)
def gadget_b_on_more(inquiry: Inquiry) -> None:
    for nodes in LARGER:
        _require_shortest(inquiry, gadget_b(nodes))
        obstacle = gaps.obstacle(inquiry, gadget_b(nodes), f"N={nodes}")
        inquiry.require(obstacle is None, f"the gap argument applies on {nodes} nodes: {obstacle}")
        _reject_narrowed(inquiry, gadget_b(nodes), "Ta", f"N={nodes}")
    inquiry.show("The plan for the numbers 1, 1, 2 on 7 nodes:", *example_picture(inquiry, gadget_b(7)))


@claim(
    "theorem-IV.1",
    "proved",
    statement="On 4 nodes with free routes, RSA is NP-complete.",
    scope=f"N=4, {SCOPE}",
    argument="Gadget C reaches span 3B exactly if the numbers split evenly. Every task and item may go "
    "either way round. Z3 finds room for two halves, and no schedule in which an item fits the long way, a "
    "gap is longer than B/2, or there are three gaps.",
    trusted=TRUSTED,
)
def gadget_c(inquiry: Inquiry) -> None:
    script, _, (item,) = gaps.with_probes(GADGETS["C"], 1)
    inquiry.prove("gadget C: an item that goes the long way", script, item.takes(1))
    freed = GADGETS["C"].with_width("T4", Fraction(1, 4)).with_width("T5", Fraction(1, 4))
    script = gaps.with_probes(freed.with_width("Tf", Fraction(1, 4)), 1)[0]
    inquiry.control("an item that goes the long way, with Tf, T4 and T5 narrowed", script.plus(item.takes(1)))
    _audit(inquiry, GADGETS["C"], "Td")


@claim(
    "theorem-IV.1-gaps",
    "refuted",
    statement="A step in the proof of Theorem IV.1: up to mirroring, only [B, 3B/2] and [5B/2, 3B] stay "
    "free.",
    scope="B=2; the theorem stands",
    argument="At B/2 = 1 the step allows slots {2, 5} of link 2, or their mirror image {0, 3}. The gadget "
    "has 12 schedules with 9 patterns of free slots, and the checker accepts one that frees {1, 4}. Each "
    "pattern is still two separate gaps of B/2, which is all that the theorem needs.",
    trusted="Only the checker; Z3 for the count.",
)
def gaps_of_c(inquiry: Inquiry) -> None:
    gadget = GADGETS["C"]
    instance = gadget.instance(HALVES)
    patterns = _show_patterns(inquiry, gadget)
    inquiry.require({(2, 5), (0, 3)} < set(patterns), "the paper's patterns occur, among others")
    *_, first, second = packing.blocks_of(instance)
    script = packing.within(instance, gadget.target(HALVES))
    model = inquiry.find(
        "items in slots 1 and 4", script.plus(f"(= {first.start} 1)", f"(= {second.start} 4)")
    )
    plan = packing.plan_of(instance, model)
    inquiry.require(replay.checked_span(inquiry, instance, plan) == gadget.target(HALVES), "the span is 3B")
    adjacent = script.plus(f"(= {first.end} {second.start})")
    inquiry.rejects(inquiry.ask("items in adjacent slots", adjacent, "control") is None, "one gap of B")
    inquiry.show("A plan with the items in slots 1 and 4:", *picture(instance, plan))
