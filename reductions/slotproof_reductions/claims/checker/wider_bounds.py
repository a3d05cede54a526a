"""Every kind of certificate under the keys that could undo it, and junctions, units and traffic."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from attrs import evolve

from slotproof_reductions.claims.checker.symbolic_plans import SPAN, beats, meets, with_symbols
from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, term, with_fields
from slotproof_reductions.claims.checker.wider_plans import carried, with_wider_plan
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.smt.smtlib import Script, total
from slotproof_verify import checker
from slotproof_verify.bounds import weighing
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Clique,
    DemandWeight,
    DemandWeights,
    Junction,
    MostCarried,
    Refutation,
    Step,
)
from slotproof_verify.model import Demand, Disjoint, Instance, Link
from slotproof_verify.network import Network

TRIANGLE = (Link("A", "B"), Link("B", "C"), Link("A", "C"))
STAR = Instance(
    [Link("hub", leaf) for leaf in "ABC"],
    [Demand(source + target, source, target, 1, duplex=True) for source, target in ("AB", "BC", "CA")],
)
HUB = Junction([("hub", leaf) for leaf in "ABC"], 1)
BEYOND = "Z3 and the tracer; and tests, for other networks and weights, and for demands that are moved."


def _symbolic(tracer: Tracer, shape: Instance) -> Instance:
    return with_fields(with_symbols(tracer, shape), padding=tracer.integer("padding", 0))


def _prove_weighing(
    inquiry: Inquiry,
    shape: Instance,
    weights: Sequence[ArcWeight],
    junctions: Sequence[Junction] = (),
    unit: int = 1,
) -> None:
    """Within any span that holds a valid plan, the weighted room covers what the demands cost."""
    tracer = Tracer(inquiry)
    instance = _symbolic(tracer, shape)
    limit = tracer.integer("limit", 1)

    def sides() -> tuple[str, str]:
        weighed = weighing.Weighing(Network(instance), weights, junctions, Steps(), unit)
        costs = [weighed.cost(demand) for demand in instance.demands]
        return term(weighing.peak(instance.demands, costs)), term(weighed.room(limit))

    trace = tracer.trace(sides)
    script = with_wider_plan(tracer.script, instance).plus(f"(<= {SPAN} {limit})")
    control = "a plan that needs over half the room", lambda both: f"(> (* 2 {both[0]}) {both[1]})"
    prove_traced(
        inquiry, "a plan that needs more room", script, trace, lambda both: f"(> {' '.join(both)})", control
    )


def prove_replay(
    inquiry: Inquiry, shape: Instance, certificate: Certificate, *, rejected: bool = False
) -> None:
    """No valid plan is shorter than the replay's result. A certificate to be `rejected` is an unsound one."""
    tracer = Tracer(inquiry)
    instance = _symbolic(tracer, shape)
    if isinstance(certificate, Refutation):
        certificate = with_fields(certificate, span=tracer.integer("refuted"))

    def replay() -> Any:
        try:
            return checker.PROOFS[type(certificate)](certificate, instance, Network(instance), Steps())
        except RejectedError:
            return 0

    trace = tracer.trace(replay)
    script = with_wider_plan(tracer.script, instance)
    if rejected:
        inquiry.prove("a plan below the bound", script, trace.can_give(beats))
    else:
        prove_traced(inquiry, "a plan below the bound", script, trace, beats, ("a plan at the bound", meets))


def _on_a_link(*keys: dict[str, Any], **rules: Any) -> Instance:
    return Instance(
        TRIANGLE[:1],
        [Demand(name, "A", "B", 1, **own) for name, own in zip("xyz", keys, strict=False)],
        **rules,
    )


def _with_backups(*working_links: str) -> Instance:
    """Two working demands, each on a link of these, whose shared backups x and y meet on another."""
    links = [TRIANGLE[0], *(Link(*ends) for ends in dict.fromkeys(working_links))]
    working = [
        Demand(f"w{name}", ends[0], ends[1], 1) for name, ends in zip("xy", working_links, strict=True)
    ]
    return Instance(
        links, [*working, *(Demand(d.id[1], "A", "B", 1, protects=d.id, shared=True) for d in working)]
    )


def _tree(demands: Sequence[str], *steps: Step) -> Refutation:
    return Refutation(0, 0, demands, [], steps)


@claim(
    "bound-every-key",
    "proved",
    statement="Each kind of certificate stays sound with padding, alignment, route limits, disjoint groups, "
    "shared backups, lifetimes and cores.",
    scope="all integers; up to 4 demands a key",
    argument="Each replay runs on symbolic widths, guard band and padding, on a small instance for each key. "
    "Z3 finds no valid plan below its result, even for certificates that stack what may coincide.",
    trusted=BEYOND,
)
def every_key(inquiry: Inquiry) -> None:
    in_turn = _on_a_link({"departs": 2}, {"arrives": 1, "departs": 3}, {"arrives": 2})
    cored = _on_a_link({}, {}, {}, cores=2)
    aligned = _on_a_link({}, {"align": 3}, align=2)
    apart = _with_backups("CD", "EF")
    together = _with_backups("CD", "CD")
    limited = Instance(TRIANGLE, [Demand("x", "A", "C", 1, via=["B"]), Demand("y", "A", "B", 1, avoid=["C"])])
    for shape in (in_turn, cored, aligned, apart, limited):
        _prove_weighing(inquiry, shape, [ArcWeight("A", "B", 1)])
    stacking = ("below", 0, 1), ("empty",), ("empty",)
    weights = DemandWeights(0, [DemandWeight("x", 1), DemandWeight("y", 1)], 1)
    for shape, unsound in ((in_turn, False), (limited, False), (apart, True)):
        for certificate in (Clique(0, ["x", "y"]), weights, _tree(["x", "y"], *stacking)):
            prove_replay(inquiry, shape, certificate, rejected=unsound)
    prove_replay(inquiry, in_turn, Clique(0, ["x", "z"]), rejected=True)
    prove_replay(inquiry, cored, Clique(0, ["x", "y", "z"]))
    prove_replay(inquiry, cored, DemandWeights(0, [DemandWeight(name, 1) for name in "xyz"], 2))
    prove_replay(inquiry, cored, _tree(["x", "y"], *stacking), rejected=True)
    prove_replay(inquiry, evolve(STAR, cores=2, core_switching=True), Clique(0, ["AB", "BC", "CA"]))
    prove_replay(inquiry, aligned, _tree(["x", "y"], *stacking))
    for shape in (together, apart):
        prove_replay(inquiry, shape, _tree(["x", "y", "wx", "wy"], *stacking), rejected=shape is apart)
    inquiry.show("Proved for link weights, cliques, demand weights and refutations.")


def prove_disjoint_leaf(inquiry: Inquiry) -> None:
    """Two demands that must be disjoint cannot both take the direct link, so one of them meets a third."""
    demands = [
        Demand("x", "A", "C", 1),
        Demand("y", "A", "C", 1, avoid=["B"]),
        Demand("z", "A", "B", 1, avoid=["C"]),
    ]
    steps = [("holds", 0, 0), ("disjoint", 0, 1), ("clique", 0, 2)]
    tree = Refutation(0, 0, ["x", "y", "z"], [("A", "C")], steps)
    prove_replay(inquiry, Instance(TRIANGLE, demands, disjoint=[Disjoint(["x", "y"])]), tree)
    for shape in (Instance(TRIANGLE, demands), Instance(TRIANGLE, demands, disjoint=[Disjoint(["x", "y"])])):
        prove_replay(inquiry, shape, _tree(["x", "y"], ("disjoint", 0, 1)), rejected=True)


@claim(
    "bound-junctions",
    "proved",
    statement="With weights on junctions, the weighted room still covers what the demands cost.",
    scope="all integers; a junction of 3 links",
    argument="The checker's search with turn costs and its room run on symbolic widths, guard band and "
    "padding, for demands that cross a star: duplex, one-way, beside a weighted link, and on two cores with "
    "and without switching. Z3 finds no valid plan that needs more room.",
    trusted=BEYOND,
)
def junctions(inquiry: Inquiry) -> None:
    _prove_weighing(inquiry, STAR, [], [HUB])
    _prove_weighing(inquiry, evolve(STAR, demands=STAR.demands[::2]), [ArcWeight("hub", "A", 2)], [HUB])
    _prove_weighing(
        inquiry, evolve(STAR, demands=[*STAR.demands[:2], evolve(STAR.demands[2], duplex=False)]), [], [HUB]
    )
    for switching in (False, True):
        _prove_weighing(inquiry, evolve(STAR, cores=2, core_switching=switching), [], [HUB])
    inquiry.show("Proved for three demands across a star of three links.")


@claim(
    "bound-units",
    "proved",
    statement="Counted in whole units, the weighted room still covers what the demands cost.",
    scope="all integers; units of 2 and 5, on 3 demands",
    argument="The checker's costs and room run on symbolic widths, guard band and padding: on a link, with "
    "alignment, and through a junction. Z3 finds no valid plan that needs more room.",
    trusted=BEYOND,
)
def units(inquiry: Inquiry) -> None:
    for unit in (2, 5):
        for shape in (_on_a_link({}, {}, {}), _on_a_link({}, {}, align=3)):
            _prove_weighing(inquiry, shape, [ArcWeight("A", "B", 1)], unit=unit)
        _prove_weighing(inquiry, STAR, [], [HUB], unit)
    inquiry.show("Proved for units of 2 and 5.")


def _prove_one_more_demand(inquiry: Inquiry) -> None:
    script = Script("Real")
    for name in ("carried", "paid", "extra", "traffic", "cheapest", "cost"):
        script.declare(name)
    script.add("(<= carried (+ paid extra))")
    over = "(> (+ carried traffic) (+ paid cost extra (ite (> traffic cheapest) (- traffic cheapest) 0)))"
    inquiry.prove("a demand that carries more than it pays for", script.plus("(<= cheapest cost)"), over)
    inquiry.control("the same, on a route cheaper than the cheapest", script.plus(over))


@claim(
    "bound-most-carried",
    "proved",
    statement="No valid plan, whatever it blocks, carries more traffic than the checker's bound.",
    scope="one step for all reals; 4 whole replays",
    argument="One more carried demand keeps the traffic within the room paid for plus each demand's excess "
    "over its cost, and the claims above keep what is paid within the room. The checker then replays "
    "certificates with a guard band, lifetimes, shared backups and a junction, and Z3 finds no plan that "
    "carries more.",
    trusted=f"{BEYOND} Also induction over the demands.",
)
def most_carried(inquiry: Inquiry) -> None:
    _prove_one_more_demand(inquiry)
    link = [ArcWeight("A", "B", 1)]
    cases = [
        (_on_a_link({}, {}, {}, capacity=3, guard=1), MostCarried(9, [ArcWeight("A", "B", Fraction(1, 2))])),
        (_on_a_link({"departs": 2}, {"departs": 2}, {"arrives": 2}, capacity=1), MostCarried(9, link)),
        (evolve(_with_backups("CD", "EF"), capacity=1), MostCarried(9, link)),
        (evolve(STAR, capacity=2), MostCarried(9, [], junctions=[HUB])),
    ]
    for instance, certificate in cases:
        most = checker.carried_at_most(instance, certificate)
        script = with_wider_plan(Script("Int"), instance, blocking=True).plus(
            f"(<= {SPAN} {instance.capacity})"
        )
        traffic = total(f"(ite {carried(demand)} {demand.width} 0)" for demand in instance.demands)
        inquiry.prove("a plan that carries more than the bound", script, f"(> {traffic} {most})")
        inquiry.control("a plan that carries as much", script.plus(f"(>= {traffic} {most})"))
        inquiry.show(f"Of {len(instance.demands)} demands of one slot, at most {most} fit.")
