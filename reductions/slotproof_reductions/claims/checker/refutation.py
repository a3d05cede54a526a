"""Each rule of a refutation, on the checker's own functions: no branch and no leaf loses a plan."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.bounds import BEYOND, prove_bound
from slotproof_reductions.claims.checker.symbolic_plans import clear_of
from slotproof_reductions.claims.checker.tracing import Tracer, term, with_fields
from slotproof_reductions.claims.checker.wider_bounds import prove_disjoint_leaf
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.smt.smtlib import all_of, any_of
from slotproof_verify.bounds import refutation
from slotproof_verify.bounds.case import Case, Option
from slotproof_verify.bounds.replay import RejectedError, Steps
from slotproof_verify.certificates import Refutation
from slotproof_verify.model import Instance, Link
from slotproof_verify.network import Network

# For each demand, the arcs of each of its routes, as bits. On its second route, demand 2 avoids demand 0.
ROUTES = ((0b001,), (0b011,), (0b011, 0b110))
ANY_SLOT = "slot"
PROVED_IN_LEAN_ALONE = {"core", "edge"}
"""These rules are outside the claim's scope. verify/lean/Proofs/Bounds/Refutation.lean proves them."""
# For each rule, a step that can apply, then others, among them those that it must refuse.
STEPS: dict[str, list[list[Any]]] = {
    "holds": [[2, 0]],
    "start": [[1, ANY_SLOT]],
    "below": [[1, 2], [0, 2]],
    "unusable": [[1, 0], [2, 0]],
    "clique": [[1, 2], [0, 2]],
    "demand-weights": [[0, 1, 1, 2, 2, 1]],
    "link-weights": [[0, 1, 1, 2, 2, 3], [1, 2]],
}


class Setting:
    """Any case on three demands in which demand 0 lies below demand 1, and any valid plan."""

    def __init__(self, tracer: Tracer) -> None:
        integer = tracer.integer
        demands = range(len(ROUTES))
        self.guard = integer("guard", 0)
        self.ranges = tracer.ranges(1)
        self.options = []
        for demand, routes in enumerate(ROUTES):
            sizes = [self.guard + 1]
            for route in range(len(routes)):
                sizes.append(integer(f"size{demand}_{route}", sizes[-1]))
            self.options.append([Option(*pair) for pair in zip(sizes[1:], routes, strict=True)])
        first = [integer(f"first{demand}", 0) for demand in demands]
        last = [integer(f"last{demand}", first[demand]) for demand in demands]
        self.case = Case(integer("top", 0), self.options, first, last, [(1,), (), ()], [(), (0,), ()])
        self.starts = [integer(f"start{demand}") for demand in demands]
        self.second = tracer.script.declare("second_route", "Bool")

    def size(self, demand: int) -> str:
        """The term for a demand's size in the plan."""
        first, *other = self.options[demand]
        return f"(ite {self.second} {other[0].size} {first.size})" if other else term(first.size)

    def end(self, demand: int) -> str:
        """The term for the slot at which it ends there."""
        return f"(+ {self.starts[demand]} {self.size(demand)})"

    def routes(self, demand: int) -> list[tuple[str, int]]:
        """When it takes each route, and that route's arcs."""
        takes = [f"(not {self.second})", self.second] if len(ROUTES[demand]) > 1 else ["true"]
        return list(zip(takes, ROUTES[demand], strict=True))

    def valid(self) -> Iterator[str]:
        """The formulas that the plan is valid. The unusable range is on arc 0."""
        for a, b in combinations(range(len(ROUTES)), 2):
            meet = any_of(
                all_of([x, y]) for x, mine in self.routes(a) for y, theirs in self.routes(b) if mine & theirs
            )
            yield f"(=> {meet} (or (<= {self.end(a)} {self.starts[b]}) (<= {self.end(b)} {self.starts[a]})))"
        for demand, start in enumerate(self.starts):
            clear = clear_of(start, f"(- {self.size(demand)} {self.guard})", self.ranges[0])
            yield f"(=> {any_of(when for when, arcs in self.routes(demand) if arcs & 1)} {clear})"

    def within(self, case: Case) -> str:
        """That the plan is one of the case's."""
        facts = ["false"] if case.empty else []
        for demand, start in enumerate(self.starts):
            left = {option.arcs for option in case.options[demand]}
            facts += [
                any_of(when for when, arcs in self.routes(demand) if arcs in left),
                f"(<= {term(case.first[demand])} {start} {term(case.last[demand])})",
                f"(<= {self.end(demand)} {term(case.top)})",
                *(f"(<= {self.end(demand)} {self.starts[upper]})" for upper in case.above[demand]),
                *(f"(<= {self.end(lower)} {start})" for lower in case.below[demand]),
            ]
        return all_of(facts)


def _prove_rule(inquiry: Inquiry, rule: str, numbers: list[Any], *, applies: bool) -> None:
    tracer = Tracer(inquiry)
    setting = Setting(tracer)
    slot = tracer.integer(ANY_SLOT)
    given = [slot if number == ANY_SLOT else number for number in numbers]
    links = [Link(node, node + 1, one_way=True) for node in range(3)]
    gapped = (with_fields(links[0], unusable=setting.ranges), *links[1:])
    network = Network(with_fields(Instance(links, []), links=gapped))

    def successors() -> list[str] | None:
        rules = refutation.Rules(network, [0, 1, 2], setting.guard, Steps())
        try:
            cases = rules.apply(setting.case.copy(Steps()), rule, given)
        except RejectedError:
            return None
        return [setting.within(case) for case in cases]

    trace = tracer.trace(successors)
    inside = tracer.script.plus(*setting.valid(), setting.within(setting.case))

    def lost(cases: list[str] | None) -> str:
        return "false" if cases is None else f"(not {any_of(cases)})"

    inquiry.prove(f"a plan that the step {rule} {numbers} loses", inside, trace.can_give(lost))
    if not applies:
        return
    if rule in refutation.BRANCHES:
        half = trace.can_give(lambda cases: lost(cases and cases[:1]), unexplored="false")
        inquiry.control(f"a plan that the first half of rule {rule} loses", inside.plus(half))
    else:
        loose = tracer.script.plus(setting.within(setting.case), trace.can_give(lost, unexplored="false"))
        inquiry.control(f"an invalid plan that rule {rule} loses", loose)


@claim(
    "bound-refutation",
    "proved",
    statement="In a refutation, each plan of a case lies in one half of a branch, and none lies in a leaf.",
    scope="all integers; each rule but core and edge, on 3 demands",
    argument="Each rule runs, with the propagation that follows it, on a case whose sizes, windows, span, "
    "guard band and unusable range are symbols; one demand has two routes. Z3 finds no valid plan that a "
    "rule loses. Whole trees run on symbols too, for the first case, the leaf `disjoint` and the result.",
    trusted=f"{BEYOND} Also induction over the tree, and the listing of each demand's routes.",
)
def rules(inquiry: Inquiry) -> None:
    covered = {"empty", "disjoint", *STEPS}
    every_rule = {*refutation.BRANCHES, *refutation.LEAVES}
    inquiry.require(covered == every_rule - PROVED_IN_LEAN_ALONE, "every rule has a proof")
    for rule, steps in STEPS.items():
        for numbers in steps:
            _prove_rule(inquiry, rule, numbers, applies=numbers is steps[0])
    tracer = Tracer(inquiry)
    shape = clockwise(3, [("1", 1), ("12", 1)])
    tree = Refutation(0, 0, ["1", "12"], [], [("below", 0, 1), ("empty",), ("empty",)])
    prove_bound(tracer, shape, with_fields(tree, span=tracer.integer("refuted")), pinned=[0], ranges=1)
    prove_disjoint_leaf(inquiry)
    inquiry.show(f"Proved for the rules {', '.join(sorted(covered))}.")
