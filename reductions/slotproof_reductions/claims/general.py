"""Networks as scheduling problems (Section II of the paper), and the two directions of a ring."""

from itertools import combinations, permutations

from attrs import evolve

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import random_ring, ring_links
from slotproof_reductions.smt import packing
from slotproof_reductions.smt.smtlib import Model, Script, all_of, any_of
from slotproof_solvers.exact.minimise import shorten
from slotproof_solvers.rings.ring import recognise
from slotproof_solvers.view.routes import to_workload, with_shortest_paths
from slotproof_solvers.view.scheduling import Placement, Schedule, makespan, to_plan, to_schedule
from slotproof_verify import checker
from slotproof_verify.model import Demand, Instance, Link, Route
from slotproof_verify.plan import Plan

SEEDS = range(12)


def _mesh(seed: int) -> Instance:
    """A five-node ring with two chords, and up to three listed routes for each of six demands."""
    ring = random_ring(5, 6, seed, free=True)
    workload = with_shortest_paths(to_workload(evolve(ring, links=[*ring.links, Link(1, 3), Link(2, 4)])), 3)
    demands = []
    for index, (demand, modes, _) in enumerate(workload.tasks):
        paths = [packing.lightpath_on(workload.network, demand, mode.path, 0).route for mode in modes]
        demands.append(evolve(demand, routes=paths[: 1 + index % 3]))
    return evolve(workload.instance, demands=demands)


@claim(
    "lemma-II.1",
    "checked",
    statement="RSA with alternate routes is a case of the scheduling problem P|set|Cmax.",
    scope=f"{len(SEEDS)} random meshes with alternate routes",
    argument="Arcs become processors, demands tasks, and routes sets of processors. The solver's exact "
    "search finds the least makespan of the scheduling problem. A second encoding, which only says that no "
    "slot of an arc is taken twice, must reach that span and no less. The best schedule maps to a plan that "
    "the checker accepts with the same span, and that plan maps back to the same schedule.",
    trusted="That these cases stand for all; the general statement is a renaming.",
)
def scheduling_view(inquiry: Inquiry) -> None:
    for seed in SEEDS:
        instance = _mesh(seed)
        workload = to_workload(instance)
        found: list[Schedule] = []
        finished = shorten(
            workload, 1, sum(d.width or 0 for d in instance.demands), found.append, inquiry.budget
        )
        inquiry.in_time()
        inquiry.require(finished and found, "the exact search ends with a schedule")
        plan = to_plan(workload, found[-1])
        least = makespan(found[-1])
        inquiry.require(replay.checked_span(inquiry, instance, plan) == least, "span and makespan are equal")
        inquiry.require(list(to_schedule(workload, plan)) == list(found[-1]), "the plan maps back")
        inquiry.find(f"mesh {seed}, slot by slot, span {least}", packing.slot_by_slot(instance, least))
        inquiry.rule_out(
            f"mesh {seed}, slot by slot, span {least - 1}", packing.slot_by_slot(instance, least - 1)
        )
    at_once = to_plan(workload, [Placement(task.modes[0], 0) for task in workload.tasks])
    inquiry.rejects(not checker.check(instance, at_once).valid, "a schedule that starts every task at once")
    inquiry.show(f"The last mesh, at its least span of {least}:", *picture(instance, plan))


ARCS = ("1", "2", "3", "4", "1'", "2'", "3'", "4'")
FIVE_TASKS = (
    (("1", "2"), ("4'", "3'")),
    (("2", "3"), ("1'", "4'")),
    (("3", "4"), ("2'", "1'")),
    (("4", "1"), ("3'", "2'")),
    (("2", "4"), ("4'", "2'")),
)


def _ends(arc: str) -> tuple[str, str]:
    name = arc.replace("'", "p")
    return f"tail_{name}", f"head_{name}"


def _network_for(tasks: int) -> Script:
    """Any tail and head for each arc, such that both sets of a task are simple paths with the same ends."""
    script = Script("Int")
    for tail, head in map(_ends, ARCS):
        script.add(f"(distinct {script.declare(tail)} {script.declare(head)})")
    for index, sets in enumerate(FIVE_TASKS[:tasks]):
        source = script.declare(f"source_{index}")
        target = script.declare(f"target_{index}")
        script.add(f"(distinct {source} {target})")
        for arcs in sets:
            ways = permutations(map(_ends, arcs))
            script.add(
                any_of(f"(and (= {a} {source}) (= {b} {c}) (= {d} {target}))" for (a, b), (c, d) in ways)
            )
    return script


def _no_parallel_arcs() -> str:
    pairs = combinations(map(_ends, ARCS), 2)
    return all_of(f"(or (distinct {a} {c}) (distinct {b} {d}))" for (a, b), (c, d) in pairs)


def _realise(inquiry: Inquiry, model: Model, tasks: int) -> Instance:
    """The network in a model, once the checker has accepted each task on each of its two sets."""
    nodes: dict[object, str] = {}

    def node(end: str) -> str:
        """Nodes get letters in the order in which they are met."""
        return nodes.setdefault(model.get(end, 0), "XYZWVUTS"[len(nodes) % 8])

    ends = {arc: [node(end) for end in _ends(arc)] for arc in ARCS}
    demands = []
    for index, sets in enumerate(FIVE_TASKS[:tasks], 1):
        routes = []
        for one, other in sets:
            first, second = (one, other) if ends[one][1] == ends[other][0] else (other, one)
            routes.append(Route([*ends[first], ends[second][1]], [first, second]))
        demands.append(Demand(f"t{index}", routes[0].nodes[0], routes[0].nodes[-1], 1, routes=routes))
    instance = Instance([Link(*ends[arc], id=arc, one_way=True) for arc in ARCS], demands)
    workload = to_workload(instance)
    for which in range(2):
        modes = [task.modes[which] for task in workload.tasks]
        held = [{ARCS[arc] for arc in mode.processors} for mode in modes]
        inquiry.require(
            held == [set(sets[which]) for sets in FIVE_TASKS[:tasks]], "the routes are the paper's sets"
        )
        replay.checked_span(
            inquiry, instance, to_plan(workload, [Placement(m, j) for j, m in enumerate(modes)])
        )
    inquiry.show("  " + ", ".join(f"{arc}: {tail}>{head}" for arc, (tail, head) in ends.items()))
    return instance


@claim(
    "lemma-II.2",
    "proved",
    statement="The paper's scheduling instance of five tasks comes from no network without parallel arcs.",
    scope="every network without parallel arcs",
    argument="Z3 may choose any tail and head for each of the eight arcs, so long as the two sets of every "
    "task are simple paths with the same ends. There is no such choice. The paper's proof says that the "
    "first four tasks force a bidirectional ring. They do not, as the network that Z3 finds for them shows, "
    "but the lemma does not need that step.",
    trusted="That a processor stands for one arc, as in Lemma II.1.",
)
def no_network(inquiry: Inquiry) -> None:
    inquiry.prove("five tasks, and no parallel arcs", _network_for(5), _no_parallel_arcs())
    reverses = ((_ends(arc), _ends(f"{arc}'")) for arc in ARCS[:4])
    not_pairs = any_of(f"(or (distinct {a} {d}) (distinct {b} {c}))" for (a, b), (c, d) in reverses)
    model = inquiry.control(
        "four tasks, off the paper's ring", _network_for(4).plus(_no_parallel_arcs(), not_pairs)
    )
    inquiry.show("The first four tasks fit this network, in which link l' is not always the reverse of l:")
    _realise(inquiry, model, 4)


@claim(
    "lemma-II.2-parallel",
    "refuted",
    statement="The same five tasks come from no network, even if parallel fibres are allowed.",
    scope="a network of three nodes",
    argument="Three nodes suffice: for example, arcs 1, 3, 1' and 3' run from X to Y, arcs 2 and 4' from Y "
    "to Z, and arcs 4 and 2' from Z to X. The checker accepts each task on each of its two sets. The paper "
    "does not speak of parallel arcs, so this marks the lemma's limit and is no error in it.",
    trusted="Only the checker.",
)
def parallel_network(inquiry: Inquiry) -> None:
    def on_nodes(count: int) -> Script:
        return _network_for(5).plus(*(f"(<= 1 {end} {count})" for arc in ARCS for end in _ends(arc)))

    inquiry.show("A network for all five tasks:")
    _realise(inquiry, inquiry.find("five tasks on three nodes", on_nodes(3)), 5)
    inquiry.rejects(inquiry.ask("five tasks on two nodes", on_nodes(2), "control") is None, "two nodes")


@claim(
    "directions",
    "checked",
    statement="With fixed routes, the two directions of a ring are independent.",
    scope=f"{len(SEEDS)} random rings of 3 to 8 nodes",
    argument="The directions have no arc in common. Each ring is split by the solver's own code, and the "
    "least span of the whole must be the larger of the two halves' least spans. The two plans, put "
    "together, must pass the checker. With duplex demands they do not, which is the control.",
    trusted="That these cases stand for all.",
)
def directions(inquiry: Inquiry) -> None:
    for seed in SEEDS:
        instance = random_ring(3 + seed % 6, 10, seed, most_hops=2 + seed % 6)
        ring = recognise(to_workload(instance))
        halves = []
        for side, direction in enumerate(ring.directions(dict.fromkeys(ring.options, 0))):
            half = evolve(instance, demands=[instance.demands[j] for js in direction.values() for j in js])
            halves.append(replay.best_plan(inquiry, f"ring {seed}, direction {side + 1}", half))
        both = Plan([path for plan, _ in halves for path in plan.lightpaths])
        together = replay.checked_span(inquiry, instance, both)
        _, least = replay.best_plan(inquiry, f"ring {seed}", instance)
        larger_half = max(span for _, span in halves)
        inquiry.require(together == least == larger_half, "the whole needs what its larger half does")
    duplex = evolve(instance, demands=[evolve(demand, duplex=True) for demand in instance.demands])
    inquiry.rejects(not checker.check(duplex, both).valid, "the same plans for duplex demands")
    inquiry.show("The last ring, with each direction planned alone:", *picture(instance, both))


@claim(
    "unidirectional-3",
    "cited",
    statement="Spectrum assignment on a one-way ring of three nodes is P3|fix|Cmax, which is strongly "
    "NP-hard.",
    scope="the mapping is checked; the hardness is cited",
    argument="The six pairs of nodes give exactly the six sets of one or two processors. No route needs all "
    "three, but a task that does runs alone, so such tasks only add their total to the makespan. The "
    "hardness needs several demands a pair.",
    trusted="The hardness of P3|fix|Cmax, which is reference 20 of the paper.",
)
def one_way(inquiry: Inquiry) -> None:
    def processor_sets(links: tuple[Link, ...]) -> list[list[int]]:
        instance = Instance(links, [Demand(f"{a}-{b}", a, b, 1) for a, b in permutations("123", 2)])
        return sorted(sorted(arcs) for block in packing.blocks_of(instance) for arcs in block.arcs)

    wanted = sorted(list(chosen) for size in (1, 2) for chosen in combinations(range(3), size))
    found = processor_sets(ring_links(3, one_way=True))
    inquiry.require(found == wanted, "the routes are the sets of one or two processors")
    inquiry.rejects(processor_sets(ring_links(3)) != wanted, "a two-way ring")
    inquiry.show(
        "The routes need the processors " + ", ".join(str({arc + 1 for arc in arcs}) for arcs in found)
    )
