"""The checker's rules on where routes run and what they share: all of `check`, run on symbols."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from slotproof_reductions.claims.checker.rules import differs
from slotproof_reductions.claims.checker.tracing import Tracer, prove_traced, with_fields
from slotproof_reductions.claims.checker.wider_rules import near
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.smt.smtlib import all_of, any_of, total
from slotproof_verify import checker
from slotproof_verify.model import Demand, Disjoint, Instance, Link
from slotproof_verify.plan import Lightpath, Plan

NODES = "ABCD"
LINKS = ("AB", "BC", "CD", "AD", "AC")
ROUTES = ("AC", "ABC", "CDA", "BAD", "BCAD")
IN_A_DUCT = ("AB", "CD")
BEYOND = "Z3 and the tracer; and tests, for other networks and for parallel and one-way links."


class Choice:
    """A symbol that picks one of several things. The traced code branches on it."""

    def __init__(self, tracer: Tracer, name: str, among: Sequence[str]) -> None:
        self.among = among
        self.symbol = tracer.integer(name, 0)
        tracer.script.add(f"(< {self.symbol} {len(among)})")

    def value(self) -> str:
        """The thing that is picked, on the branch that is being traced."""
        return next(item for number, item in enumerate(self.among) if self.symbol == number)

    def among_those(self, items: Iterable[str]) -> str:
        """The formula that one of these things is picked."""
        return any_of(f"(= {self.symbol} {self.among.index(item)})" for item in items)

    def takes(self, link: str) -> str:
        """The formula that the route which is picked takes this link."""
        return self.among_those(route for route in self.among if link in _links_of(route))

    def passes(self, node: str) -> str:
        """The formula that the route which is picked has this node."""
        return self.among_those(route for route in self.among if node in route)

    def ends_at(self, node: str) -> str:
        """The formula that the route which is picked has this node as an end."""
        return self.among_those(route for route in self.among if node in (route[0], route[-1]))


def _links_of(route: str) -> list[str]:
    return ["".join(sorted(hop)) for hop in pairwise(route)]


def _network() -> list[Link]:
    return [Link(*link, id=link, risks=["duct"] if link in IN_A_DUCT else []) for link in LINKS]


def _demand(name: str, route: str, **keys: Any) -> Demand:
    return Demand(name, route[0], route[-1], 1, **keys)


def _share(first: Choice, second: Choice, by: str) -> str:
    """The definition: two routes are not disjoint by link, by node or by risk."""
    if by == "risk":
        return all_of(any_of(map(choice.takes, IN_A_DUCT)) for choice in (first, second))
    shared = [f"(and {first.takes(link)} {second.takes(link)})" for link in LINKS]
    for node in NODES if by == "node" else ():
        end_of_both = f"(and {first.ends_at(node)} {second.ends_at(node)})"
        shared.append(f"(and {first.passes(node)} {second.passes(node)} (not {end_of_both}))")
    return any_of(shared)


def _prove(tracer: Tracer, case: Callable[[], tuple[Instance, Plan]], right: str, wrong: str) -> None:
    trace = tracer.trace(lambda: not checker.check(*case()).valid)
    right, wrong = (tracer.script.define(definition, "Bool") for definition in (right, wrong))
    control = "it differs from a definition with a flaw", partial(differs, wrong)
    prove_traced(
        tracer.inquiry,
        "the verdict differs from the definition",
        tracer.script,
        trace,
        partial(differs, right),
        control,
    )
    tracer.inquiry.show(f"All {trace.ways:,} paths through the function check were followed.")


def _prove_waypoints(tracer: Tracer) -> None:
    route = Choice(tracer, "route", ROUTES)
    first, second, barred = (Choice(tracer, name, NODES) for name in ("first", "second", "barred"))

    def case() -> tuple[Instance, Plan]:
        nodes = route.value()
        demand = _demand("d", nodes, via=[first.value(), second.value()], avoid=[barred.value()])
        return Instance(_network(), [demand]), Plan([Lightpath("d", [*nodes], 0)])

    def broken(pairs: Callable[[str], Iterable[tuple[str, str]]]) -> str:
        passed = any_of(
            all_of([route.among_those([nodes]), first.among_those(a), second.among_those(b)])
            for nodes in ROUTES
            for a, b in pairs(nodes)
        )
        return any_of(
            [f"(not {passed})", *(f"(and {barred.among_those(n)} {route.passes(n)})" for n in NODES)]
        )

    _prove(tracer, case, broken(lambda nodes: combinations(nodes, 2)), broken(pairwise))


def _prove_lengths(tracer: Tracer) -> None:
    route = Choice(tracer, "route", ROUTES)
    barred = Choice(tracer, "barred", LINKS)
    most = tracer.integer("max_km", 0)
    km = {link: tracer.integer(f"km_{link}", 1) for link in LINKS}

    def case() -> tuple[Instance, Plan]:
        nodes = route.value()
        demand = with_fields(_demand("d", nodes, avoid=[barred.value()], duplex=True), max_km=most)
        links = tuple(with_fields(link, km=km[str(link.id)]) for link in _network())
        return with_fields(Instance([], []), links=links, demands=(demand,)), Plan(
            [Lightpath("d", [*nodes], 0)]
        )

    length = total(f"(ite {route.takes(link)} {km[link]} 0)" for link in LINKS)
    touched = any_of(f"(and {barred.among_those([link])} {route.takes(link)})" for link in LINKS)
    _prove(tracer, case, *(f"(or {touched} ({past} {length} {most}))" for past in (">", ">=")))


@claim(
    "checker-route-limits",
    "proved",
    statement="The checker rejects a route exactly if it misses `via` or its order, touches `avoid`, or is "
    "longer than `max_km`.",
    scope=f"all integers; {len(ROUTES)} routes on {len(NODES)} nodes",
    argument="All of `check` runs with symbols that pick the route, two waypoints and a node or link to "
    "avoid, and with symbolic lengths.",
    trusted=BEYOND,
)
def route_limits(inquiry: Inquiry) -> None:
    _prove_waypoints(Tracer(inquiry))
    _prove_lengths(Tracer(inquiry))


def _prove_group(tracer: Tracer, by: str, other: str) -> None:
    choices = Choice(tracer, "first", ROUTES), Choice(tracer, "second", ROUTES)

    def case() -> tuple[Instance, Plan]:
        first, second = (choice.value() for choice in choices)
        demands = [_demand("d", first), _demand("e", second, protects="d" if by == "protects" else None)]
        groups = [] if by == "protects" else [Disjoint(["d", "e"], by)]
        paths = [Lightpath("d", [*first], 0), Lightpath("e", [*second], 1)]
        return Instance(_network(), demands, disjoint=groups), Plan(paths)

    kinds = ("link", "risk") if by == "protects" else (by,)
    _prove(tracer, case, any_of(_share(*choices, kind) for kind in kinds), _share(*choices, other))


def _prove_sharing(tracer: Tracer, both_shared: bool) -> None:
    choices = [Choice(tracer, name, ROUTES[:3]) for name in "de"]
    guard = tracer.integer("guard", 0)
    starts = [tracer.integer(f"start_{name}", 0) for name in "de"]

    def case() -> tuple[Instance, Plan]:
        demands = []
        paths = []
        for number, (name, choice, start) in enumerate(zip("de", choices, starts, strict=True)):
            demands += [
                _demand(name, choice.value()),
                _demand(f"{name}2", "XY", protects=name, shared=both_shared or number == 0),
            ]
            paths.append(Lightpath(name, [*choice.value()], 0, core=number))
            paths.append(with_fields(Lightpath(f"{name}2", ["X", "Y"], 0, 2), start=start))
        return with_fields(Instance([*_network(), Link("X", "Y")], demands, cores=2), guard=guard), Plan(
            paths
        )

    close = near((starts[0], starts[0] + 2), (starts[1], starts[1] + 2), guard)
    by_link, by_risk = (_share(choices[0], choices[1], kind) for kind in ("link", "risk"))
    right = f"(and {close} (or {by_link} {by_risk}))" if both_shared else close
    _prove(tracer, case, right, f"(and {close} {by_link})")


@claim(
    "checker-protection",
    "proved",
    statement="The checker rejects two routes that must be disjoint exactly if they share a link, an inner "
    "node or a risk, as asked. It lets two backups share exactly if both are `shared` and no link or risk "
    "fails both working routes.",
    scope=f"all integers; each pair of {len(ROUTES)} routes",
    argument="All of `check` runs with symbols that pick the routes, in either direction, and with symbolic "
    "starts and guard band for the backups. Each control is the definition of another kind of disjointness.",
    trusted=BEYOND,
)
def protection(inquiry: Inquiry) -> None:
    for by, other in (("link", "node"), ("node", "link"), ("risk", "link"), ("protects", "link")):
        _prove_group(Tracer(inquiry), by, other)
    for both_shared in (True, False):
        _prove_sharing(Tracer(inquiry), both_shared)
