"""What it means for an instance with any of the model's keys to have a valid plan, in SMT-LIB."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from slotproof_reductions.claims.checker.symbolic_plans import SPAN
from slotproof_reductions.claims.checker.tracing import term
from slotproof_reductions.smt.packing import each_path
from slotproof_reductions.smt.smtlib import Script, all_of, any_of
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network


class Way(NamedTuple):
    """A route on certain cores.

    Attributes:
        taken: The formula that its demand takes it.
        spectra: The pairs of an arc and a core that it holds.
        links: Its links.
        risks: Their shared-risk groups.
    """

    taken: str
    spectra: frozenset[tuple[int, int]]
    links: frozenset[object]
    risks: frozenset[str]


def carried(demand: Demand) -> str:
    """The constant that says whether a demand is carried."""
    return f"carried_{demand.id}"


def _ways(network: Network, demand: Demand) -> Iterator[Way]:
    instance = network.instance
    count = 0
    for path in each_path(network, demand):
        links = [network.arcs[arc].link for arc in path]
        nodes = {network.arcs[arc].head for arc in path}
        if not {*demand.via} <= nodes or nodes & {*demand.avoid}:
            continue
        for cores in product(range(instance.cores or 1), repeat=len(path)):
            if instance.core_switching or len({*cores}) == 1:
                hops = zip(path, cores, strict=True)
                spectra = frozenset(
                    (held, core) for arc, core in hops for held in network.held(arc, demand.duplex)
                )
                risks = frozenset(risk for link in links for risk in link.risks)
                yield Way(f"(= way_{demand.id} {count})", spectra, frozenset(links), risks)
                count += 1


def with_wider_plan(script: Script, instance: Instance, *, blocking: bool = False) -> Script:
    """A copy of the script with a valid plan within `SPAN`. Widths, guard band and padding may be symbols.

    It knows the keys that the claims use: disjointness by link alone, and at most one waypoint.
    """
    script = script.plus()
    network = Network(instance)
    script.declare(SPAN)
    ways = {demand.id: list(_ways(network, demand)) for demand in instance.demands}

    def in_common(first: str | None, second: str | None, *parts: str) -> str:
        """The formula that two demands take routes that have one of these parts of a `Way` in common."""
        pairs = product(ways[str(first)], ways[str(second)])
        meeting = [(a, b) for a, b in pairs if any(getattr(a, part) & getattr(b, part) for part in parts)]
        return any_of(f"(and {a.taken} {b.taken})" for a, b in meeting)

    def end(demand: Demand) -> str:
        return f"(+ start_{demand.id} {term(demand.width)} {term(instance.padding)})"

    for demand in instance.demands:
        start = script.declare(f"start_{demand.id}")
        script.declare(f"way_{demand.id}")
        script.declare(carried(demand), "Bool")
        if not blocking:
            script.add(carried(demand))
        facts = [
            any_of(way.taken for way in ways[demand.id]),
            f"(<= 0 {start})",
            f"(<= {end(demand)} {SPAN})",
        ]
        facts += [f"(= (mod {start} {step}) 0)" for step in (instance.align, demand.align) if step > 1]
        script.add(f"(=> {carried(demand)} {all_of(facts)})")
    for a, b in combinations(instance.demands, 2):
        rules = []
        if any({a.id, b.id} <= {*group.demands} for group in instance.disjoint):
            rules.append(f"(not {in_common(a.id, b.id, 'links')})")
        if b.protects == a.id:
            rules.append(f"(not {in_common(a.id, b.id, 'links', 'risks')})")
        if max(a.lifetime[0], b.lifetime[0]) < min(a.lifetime[1], b.lifetime[1]):
            apart = [f"(<= (+ {end(x)} {term(instance.guard)}) start_{y.id})" for x, y in ((a, b), (b, a))]
            if a.shared and b.shared:
                apart.append(f"(not {in_common(a.protects, b.protects, 'links', 'risks')})")
            rules.append(f"(=> {in_common(a.id, b.id, 'spectra')} {any_of(apart)})")
        script.add(f"(=> (and {carried(a)} {carried(b)}) {all_of(rules)})")
    return script
