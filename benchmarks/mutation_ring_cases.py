"""A search for an input on which a ring method or a packer breaks what docs/rings.md states of it.

It shares no code with the audit, so that it can say which mutants the audit has to notice. A ratio is held
against the least load, as in its proof. A case imports the code as it runs, and so gets the mutant's.
"""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from importlib import import_module
from itertools import combinations, pairwise, permutations
from operator import add
from random import Random
from typing import Any

from attrs import evolve

from slotproof_solvers.job import Budget, Job
from slotproof_solvers.methods import METHODS
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import Workload, to_plan
from slotproof_verify import checker
from slotproof_verify.model import Demand, Instance, Link, Modulation, Route
from slotproof_verify.network import Network

Case = Callable[[], str | None]
"""It runs the code on one input, and says what is broken, or None."""
Choices = dict[tuple[int, ...], tuple[frozenset[int], int]]
"""For each route that a demand may take, as arcs: the arcs that it holds, and its width with a guard band."""

ROUNDS = 40
SHORTEST: dict[str, dict[int, float]] = {
    "ring3": {3: 1},
    "ring4": {4: 1},
    "ring5": {5: 1.5},
    "ring5-1.4": {5: 1.4},
    "two-part": {6: 2, 7: 2},
    "ring-order": {size: 2 if size <= 8 else 3 for size in range(6, 17)},
}
PACKERS = ("halving", "three-layers", "boxing")


def every_case() -> list[Case]:
    """The cases, shuffled so that any first part of them is a fair sample."""
    draw = Random(0)
    cases: list[Case] = []
    for _ in range(ROUNDS):
        cases += [
            *_method_cases(draw),
            *_packer_cases(draw),
            *_order_cases(draw),
            *_routing_cases(draw),
            *_uncovered_cases(draw),
        ]
    draw.shuffle(cases)
    return cases


def _documented(method: str, size: int, closed: bool, *, shortest: bool) -> Fraction:
    """The worst ratio that the method may state."""
    halving = max(2, (size - 1).bit_length()) - 1
    if method == "paper" and shortest and size <= 7:
        method = {6: "two-part", 7: "two-part"}.get(size, f"ring{size}")
    if method in SHORTEST:
        return Fraction(str(SHORTEST[method][size]))
    if method in ("paper", "two-phase") and size <= 6:
        return Fraction(3, 2) if size <= 4 else Fraction(2)
    boxing = max(Fraction(21, 10), Fraction(min(halving, 3)))
    on_chain = {"halving": Fraction(halving), "three-layers": Fraction(3), "boxing": boxing}
    return on_chain.get(method, Fraction(min(halving, 3))) + closed


def _instance(draw: Random, size: int, count: int, most_hops: int | None, closed: bool = True) -> Instance:
    """Random demands. With `count` 0, a sliver on every route and a few wide demands, as in worst cases."""
    nodes = [str(node) for node in draw.sample(range(size), size)]
    one_way, duplex, adaptive, limited = (draw.random() < 0.15 for _ in range(4))
    links = []
    for at in range(size - (not closed)):
        ends = [nodes[at], nodes[(at + 1) % size]]
        is_one_way = one_way and not duplex and draw.random() < 0.7
        ends = ends if is_one_way else draw.sample(ends, 2)
        links.append(Link(ends[0], ends[1], km=draw.randint(1, 9), one_way=is_one_way))
    draw.shuffle(links)
    runs = [
        (at, hops)
        for hops in range(1, (most_hops or size - 1) + 1)
        for at in range(size - hops * (not closed))
    ]
    if count:
        pool = draw.sample(runs, min(len(runs), draw.choice([2, 5, 1000, 1000])))
        widest = draw.choice([1, 3, 20, 20, 1000, 10**13])
        chosen = [(draw.choice(pool), draw.randint(1, widest)) for _ in range(count)]
    else:
        short = [run for run in runs if run[1] <= 2]
        chosen = [(run, 1) for run in runs] + [(draw.choice(short), 10**4) for _ in range(draw.randint(2, 4))]
    demands = []
    for index, ((at, hops), width) in enumerate(chosen):
        route = [nodes[(at + hop) % size] for hop in range(hops + 1)]
        route = route[::-1] if count and not one_way and draw.random() < 0.4 else route
        fields: dict[str, Any] = {"gbps": 4 * width} if adaptive else {"width": width}
        if most_hops is not None or draw.random() < 0.15:
            fields["routes"] = [Route(route)]
        elif limited and index % 2:
            fields["via"] = route[1:-1][:1]
        demands.append(Demand(f"d{index}", route[0], route[-1], duplex=duplex, **fields))
    reaches = [Modulation("a", size, 4), Modulation("b", 3 * size, 2), Modulation("c", 9 * size, 1)]
    return Instance(links, demands, guard=draw.choice([0, 0, 1, 3]), modulations=reaches if adaptive else ())


def _choices(network: Network, demand: Demand) -> Choices:
    paths: list[tuple[int, ...]] = []
    if demand.routes:
        paths.append(tuple(arcs[0] for arcs in network.choices(demand.routes[0].nodes, None)))
    walks: list[tuple[list[str], tuple[int, ...]]] = [] if demand.routes else [([demand.source], ())]
    for nodes, path in walks:
        if nodes[-1] == demand.target:
            paths.append(path)
            continue
        heads = ((arc, network.arcs[arc].head) for arc in network.leaving[nodes[-1]])
        walks += [([*nodes, head], (*path, arc)) for arc, head in heads if head not in nodes]
    choices = {}
    for path in paths:
        if network.allows(demand, path) and (width := network.width_on(demand, path)) is not None:
            held = frozenset(one for arc in path for one in network.held(arc, demand.duplex))
            choices[path] = held, width + network.instance.guard
    return choices


def _least_load(choices: list[Choices], arcs: int) -> int:
    reached = {(0,) * arcs}
    for own in choices:
        steps = [[width * (arc in held) for arc in range(arcs)] for held, width in own.values()]
        reached = {tuple(map(add, loads, step)) for loads in reached for step in steps}
    return min(map(max, reached))


def _method_cases(draw: Random) -> Iterator[Case]:
    def case(method: str, size: int, count: int, most_hops: int | None, closed: bool = True) -> Case:
        instance = _instance(draw, size, count, most_hops, closed)
        workload = to_workload(instance)
        choices = [_choices(workload.network, demand) for demand in instance.demands]
        shortest = all(len(own) == 1 and 2 * len(next(iter(own))) <= size for own in choices)
        limit = _documented(method, size, closed, shortest=shortest)
        least = _least_load(choices, len(workload.network.arcs))
        return partial(_method_fault, method, workload, choices, least, limit, in_time=draw.random() < 0.8)

    for method, sizes in SHORTEST.items():
        for count in (0, draw.randint(1, 6), draw.randint(6, 25)):
            size = draw.choice(list(sizes))
            yield case(draw.choice([method, method, "paper"]), size, count * (size < 9) or size, size // 2)
            yield from [case(method, size, 0, size // 2)] if count == 0 and size < 12 else []
    for method in ("ring-cut", "two-phase", *PACKERS):
        small, large = draw.randint(3, 10), draw.choice([draw.randint(7, 20), draw.randint(17, 70)])
        yield case(method, small, 0, small - 1)
        yield case(method, large, draw.randint(1, 40), draw.choice([2, large // 2, large - 1]))
    for method in PACKERS:
        yield case(method, draw.randint(2, 20), draw.randint(1, 8), None, closed=False)
    for size in (3, 4, draw.randint(5, 6), draw.randint(5, 12), draw.randint(33, 36)):
        yield case(
            draw.choice(["two-phase", "two-phase", "paper", "halving"]), size, draw.randint(2, 8), None
        )


def _run(method: str, workload: Workload, *, in_time: bool = True) -> Job:
    """Certificates are dropped unread: no ratio rests on one."""
    no_replay: Any = lambda certificate: None  # noqa: E731
    job = Job(workload, no_replay, Budget() if in_time else Budget(deadline=0), method=method)
    METHODS[method].run(job)
    return job


def _stated(guarantee: str) -> tuple[Fraction, Fraction]:
    """The ratio in a guarantee, and what it adds for the guard band."""
    numbers = [Fraction(text) for text in re.findall(r"-?[0-9]+(?:\.[0-9]+)?", guarantee)]
    return (numbers[0], sum(numbers[1:], Fraction(0))) if numbers else (Fraction(1), Fraction(0))


def _method_fault(
    method: str, workload: Workload, choices: list[Choices], least: int, limit: Fraction, *, in_time: bool
) -> str | None:
    job = _run(method, workload, in_time=in_time)
    if not job.schedule or not job.guarantee:
        return "no plan, or no guarantee"
    taken: dict[int, list[tuple[int, int]]] = {}
    for own, placed in zip(choices, job.schedule, strict=True):
        assert placed is not None
        if placed.mode.path not in own or placed.start < 0 or placed.mode.duration < own[placed.mode.path][1]:
            return "a route, a start or a width that is not allowed"
        for arc in own[placed.mode.path][0]:
            taken.setdefault(arc, []).append((placed.start, placed.end))
    if any(a[1] > b[0] for held in map(sorted, taken.values()) for a, b in pairwise(held)):
        return "an overlap"

    ratio, for_guard = _stated(job.guarantee)
    end = max(high for held in taken.values() for _, high in held)
    load = max(sum(high - low for low, high in held) for held in taken.values())
    if method == "ring5-1.4":
        least = max(least, _two_link_bound(choices, workload))
    if in_time and ratio > limit:
        return f"a stated ratio of {float(ratio):g}, above the documented one"
    if end - workload.guard > ratio * (least - workload.guard) + for_guard:
        return "a span above the stated ratio"
    if load > least and job.method != "rsa3" and in_time:
        return "routes above the least load, with no loss stated"
    return None


def _two_link_bound(choices: list[Choices], workload: Workload) -> int:
    """On five nodes, at most two two-link routes of one direction share a slot."""
    routes = [(path, *next(iter(own.values()))) for own in choices for path in own if len(path) == 2]
    arcs = workload.network.arcs
    following = {
        a: b
        for a, b in permutations(range(len(arcs)), 2)
        if arcs[a].head == arcs[b].tail and arcs[a].tail != arcs[b].head
    }
    bound = 0
    for (first, _), _, _ in routes:
        direction = {first}
        while first in following and (first := following[first]) not in direction:
            direction.add(first)
        bound = max(bound, -(-sum(width for _, held, width in routes if held & direction) // 2))
    return bound


def _order_cases(draw: Random) -> Iterator[Case]:
    """Worst cases of the list orders are rare, so these try many widths, without building an instance."""
    for method in ("ring5", "ring5-1.4", "two-part", "ring-order", "ring-order"):
        yield partial(_order_fault, method, draw.choice(list(SHORTEST[method])), draw.getrandbits(32))


def _order_fault(method: str, size: int, seed: int) -> str | None:
    layouts = import_module("slotproof_solvers.rings.layouts")
    algorithm, draw = layouts.SHORTEST[method][size], Random(seed)
    classes = [
        frozenset((at + k) % size for k in range(n)) for n in range(1, size // 2 + 1) for at in range(size)
    ]
    for _ in range(400 // len(classes)):
        wide = draw.sample(classes[: 2 * size], draw.randint(2, 5))
        widths = dict.fromkeys(classes, 1) | {links: draw.choice([100, 100, 200]) for links in wide}
        direction = {links: [j] for j, links in enumerate(classes)}
        step = import_module("slotproof_solvers.rings.assign").layout_starts
        starts = step(direction, dict(enumerate(widths.values())), algorithm)
        least = Fraction(max(sum(widths[c] for c in classes if link in c) for link in range(size)))
        if method == "ring5-1.4":
            least = max(least, Fraction(sum(widths[links] for links in classes[size:]), 2))
        if max(starts[j] + width for j, width in enumerate(widths.values())) > algorithm.ratio * least:
            return "a span above the stated ratio"
    return None


def _routing_cases(draw: Random) -> Iterator[Case]:
    """The entry point seldom gets as far as the integer programs, so these call each of them alone."""
    for stage in ("in_floats", "in_floats", "in_integers"):
        size, tasks = draw.randint(3, 7), []
        for _ in range(draw.randint(3, 7)):
            first, hops, width = draw.randrange(size), draw.randint(1, size - 1), draw.randint(1, 12)
            tasks.append([(0, first, hops, width), (1, (first + hops) % size, size - hops, width)])
        choices: list[Choices] = [
            {(s,): (frozenset(s * size + (at + k) % size for k in range(n)), w) for s, at, n, w in ways}
            for ways in tasks
        ]
        yield partial(_routing_fault, stage, size, tasks, _least_load(choices, 2 * size))


def _routing_fault(stage: str, size: int, tasks: list[list[Any]], least: int) -> str | None:
    loads, programs = (import_module(f"slotproof_solvers.rings.{name}") for name in ("loads", "load_program"))
    loading = loads.Loading(size, {j: tuple(map(loads.Way._make, ways)) for j, ways in enumerate(tasks)})
    best = import_module("slotproof_solvers.rings.best_routes").BestRoutes(loading)
    getattr(programs, stage)(programs.formulate(loading), best, Budget())
    return "a bound above the least load, which hides a loss" if best.lower > least else None


def _packer_cases(draw: Random) -> Iterator[Case]:
    for name in ("halving", "three_layers", "boxing"):
        for count in (3, 8, 20, 20, 60):
            links = draw.choice([draw.randint(1, 8), draw.randint(9, 40), draw.randint(41, 300)])
            longest, widest = draw.choice([2, 5, links]), draw.choice([1, 4, 100])
            firsts = [draw.randrange(links) for _ in range(count)]
            items = [
                (at, min(links, at + draw.randint(1, longest)), draw.randint(1, widest)) for at in firsts
            ]
            load = max(sum(w for first, end, w in items if first <= link < end) for link in firsts)
            limit = {"halving": max(2, links.bit_length()) - 1, "three_layers": 3}.get(name)
            yield partial(_packer_fault, name, items, limit and limit * load)


def _packer_fault(name: str, triples: list[tuple[int, int, int]], limit: int | None) -> str | None:
    item = import_module("slotproof_solvers.packers.chain").Item
    starts = import_module(f"slotproof_solvers.packers.{name}").pack([item(*triple) for triple in triples])
    placed = [
        (first, end, low, low + width) for (first, end, width), low in zip(triples, starts, strict=True)
    ]
    if min(starts) < 0 or any(
        a[0] < b[1] and b[0] < a[1] and a[2] < b[3] and b[2] < a[3] for a, b in combinations(placed, 2)
    ):
        return "an overlap"
    return "a height above the ratio" if limit and max(high for *_, high in placed) > limit else None


def _uncovered_cases(draw: Random) -> Iterator[Case]:
    """Instances that a method may refuse. If it takes one, its plan and its guarantee must hold."""
    size = draw.randint(3, 5)
    plain = _instance(draw, size, draw.randint(2, 5), draw.choice([size // 2, size - 1, None]))
    links, (first, *others) = list(plain.links), plain.demands
    twin = [evolve(links[0], id="one"), evolve(links[0], id="other")]
    second_ring = [Link(*ends, km=1) for ends in ("ab", "bc", "ca")]
    triangle = _instance(draw, 3, draw.randint(1, 4), None)
    instances = [
        evolve(plain, links=[*links, Link(links[0].source, "spur", km=1)]),
        evolve(plain, links=[*links, *second_ring], demands=[*plain.demands, Demand("e", "a", "b", 1)]),
        evolve(plain, links=[*twin, *links[1:]]),
        evolve(plain, links=[evolve(link, unusable=[(0, 2)]) for link in links]),
        evolve(plain, demands=[evolve(first, start=2), *others]),
        evolve(plain, demands=[evolve(first, duplex=not first.duplex), *others]),
        evolve(plain, align=3),
    ]
    asked = [(draw.choice(["paper", "halving"]), instance) for instance in instances]
    asked += [(f"ring{size}", plain), ("ring-cut", plain), ("rsa3", plain), ("rsa3", triangle)]
    for method, instance in asked:
        workload = to_workload(instance)
        known = _run("first-fit", workload).makespan
        if known is not None:
            yield partial(_uncovered_fault, method, workload, known - instance.guard)


def _uncovered_fault(method: str, workload: Workload, known_span: int) -> str | None:
    try:
        job = _run(method, workload)
    except Exception:
        return None  # No plan was given, so none is wrong.
    if not job.schedule:
        return None
    verdict = checker.check(workload.instance, to_plan(workload, job.schedule))
    if not verdict.valid:
        return "an invalid plan for an instance that it should refuse"
    ratio, for_guard = _stated(job.guarantee or "")
    is_false = job.guarantee and verdict.span > ratio * known_span + for_guard
    return "a false guarantee for an instance that it should refuse" if is_false else None
