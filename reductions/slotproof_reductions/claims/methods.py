"""What every ring method rests on: the routing phase, and refusing the instances that no proof covers."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from random import Random

from attrs import evolve

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.evidence.ring_instances import clockwise, ring_links
from slotproof_reductions.evidence.varied_rings import EACH_FEATURE, varied_ring
from slotproof_reductions.ratios import entry_runs
from slotproof_solvers import libraries
from slotproof_solvers.job import Budget, NotCoveredError
from slotproof_solvers.rings import least_load, load_program
from slotproof_solvers.rings.best_routes import BestRoutes
from slotproof_solvers.rings.loads import Loading, Picks, Way
from slotproof_solvers.rings.orders import run_of
from slotproof_solvers.rings.params import RINGS
from slotproof_verify.model import Demand, Instance, Link, Modulation

ROUTINGS = 24
HUGE = 10**12
"""A factor on the widths at which floats would lose slots."""


def _loading(seed: int) -> Loading:
    """Up to seven tasks on 3 to 8 nodes. Some are alike, some have one way, and some two widths."""
    draw = Random(seed)
    size = 3 + seed % 6
    scale = HUGE if seed % 8 == 7 else 1
    tasks: list[tuple[Way, ...]] = []
    while len(tasks) < 7:
        first, hops = draw.randrange(size), draw.randint(1, size - 1)
        width = scale * draw.randint(1, 9) + draw.randint(0, 2)
        other = Way(int(seed % 5 > 0), (first + hops) % size, size - hops, width + draw.choice([0, 0, 2]))
        ways = draw.sample([Way(0, first, hops, width), other], draw.choice([1, 2, 2, 2, 2]))
        tasks += [tuple(ways)] * draw.choice([1, 1, 2, 3])
    return Loading(size, dict(enumerate(tasks[:7])))


def _peak(loading: Loading, picks: Picks) -> int:
    """The load of the busiest arc, added up link by link."""
    loads = dict.fromkeys(product((0, 1), range(loading.size)), 0)
    for j, ways in loading.ways.items():
        way = ways[picks[j]]
        for link in run_of(way.first, way.hops, loading.size):
            loads[way.side, link] += way.width
    return max(loads.values())


def _stages(loading: Loading, budget: Budget) -> Iterator[tuple[str, bool, Callable[[BestRoutes], object]]]:
    """Each search of the routing phase on its own, and whether it must end with the least load."""
    program = load_program.formulate(loading)
    yield "one pass", False, lambda best: None
    yield "a table that is cut short", False, partial(least_load.by_table, budget=budget, most_cells=3)
    yield "the table", True, partial(least_load.by_table, budget=budget, most_cells=RINGS.most_cells)
    yield "Z3", True, partial(load_program.in_integers, program, budget=budget)
    yield "the programs in turn", True, partial(load_program.by_programs, budget=budget)
    if libraries.load(libraries.HIGHS):
        kept = dict.fromkeys(range(0, len(program.groups), 2), 0)
        yield "HiGHS", loading.widest() < HUGE, partial(load_program.in_floats, program, budget=budget)
        yield (
            "HiGHS on a part",
            False,
            partial(load_program.in_floats, program, budget=budget, kept=kept),
        )


@claim(
    "least-load",
    "checked",
    statement="The routing phase finds the least load. If cut short, the stated ratio includes the loss.",
    scope=f"{ROUTINGS} sets of 7 demands on 3 to 8 nodes",
    argument="Each of the phase's searches runs on its own, and is compared with trying every routing. None "
    "may bound the load above the least, and the exact ones must reach it. Some widths are too large for "
    "floats. Method two-phase then runs with no time at all, and its ratio must cover its routes.",
    trusted="That these cases stand for all. At larger sizes, the least load is the word of HiGHS or Z3.",
)
def routing_phase(inquiry: Inquiry) -> None:
    beaten = 0
    for seed in range(ROUTINGS):
        loading = _loading(seed)
        every = product(*(range(len(ways)) for ways in loading.ways.values()))
        least = min(_peak(loading, dict(enumerate(picks))) for picks in every)
        beaten += BestRoutes(loading).load > least
        for name, is_exact, stage in _stages(loading, inquiry.budget):
            stage(best := BestRoutes(loading))
            inquiry.in_time()
            inquiry.require(best.load == _peak(loading, best.picks), f"{name} weighs its routes right")
            inquiry.require(best.lower <= least, f"{name} bounds the load by no more than the least")
            inquiry.require(best.loss >= Fraction(best.load, least), f"{name} owns up to what it loses")
            inquiry.require(best.loss == 1 or not is_exact, f"{name} finds the least load")
    inquiry.rejects(beaten > 0, "routes chosen in one pass")
    inquiry.show(f"One pass misses the least load on {beaten} of the {ROUTINGS} sets.")

    for size, features in product((4, 6), EACH_FEATURE):
        instance = varied_ring(size, entry_runs.FREE_DEMANDS, features, most_hops=None)
        job, _, _ = replay.run_job(inquiry, "two-phase", instance, Budget(deadline=0))
        loss = Fraction(entry_runs.routed_load(job), entry_runs.least_load(instance))
        needed = loss * (Fraction(3, 2) if size == 4 else 2)
        inquiry.require(entry_runs.stated_ratio(inquiry, job) >= needed, "the ratio includes the loss")


def _uncovered() -> Iterator[tuple[str, str, Instance]]:
    """What no proof covers, a method that must refuse it, and an instance of it."""
    ring = clockwise(4, [("12", 2), ("23", 1), ("3", 1)])
    first, *others = ring.demands
    links = ring.links

    def with_first(demand: Demand) -> Instance:
        return evolve(ring, demands=[demand, *others])

    twins = [evolve(links[3], id="one"), evolve(links[3], id="other")]
    apart = [Link(*ends) for ends in pairwise("abca")]
    for method in ("paper", "halving"):
        yield "a chord", method, evolve(ring, links=[*links, Link(1, 3)])
        yield "a spur", method, evolve(ring, links=[*links, Link(1, 5)])
        yield "a second ring", method, evolve(ring, links=[*links, *apart])
        yield "parallel links", method, evolve(ring, links=[*links[:3], *twins])
        yield "unusable slots", method, evolve(ring, links=[evolve(links[0], unusable=[(0, 1)]), *links[1:]])
        yield "a pin", method, with_first(evolve(first, start=3))
        yield "some demands duplex", method, with_first(evolve(first, duplex=True))
        yield "alignment", method, evolve(ring, align=2)
    yield "a chain", "paper", evolve(ring, links=links[:3])
    yield "another size", "ring5", ring
    yield "a long route", "ring4", clockwise(4, [("1", 1), ("123", 1)])
    for method in ("ring4", "ring-cut"):
        yield "a choice of routes", method, with_first(evolve(first, routes=None))

    triangle = ring_links(3)
    one, again = Demand("one", 1, 2, 1), Demand("again", 1, 2, 1)
    long_link = [evolve(link, km=km) for link, km in zip(triangle, (900, 10, 10), strict=True)]
    reaches = [Modulation("near", 100, 50), Modulation("far", 1000, 25)]
    yield "another size", "rsa3", evolve(ring, demands=[one])
    yield "two demands on a pair", "rsa3", Instance(triangle, [one, again])
    yield "no direct link", "rsa3", Instance(ring_links(3, one_way=True), [Demand("back", 2, 1, 1)])
    by_rate = Instance(long_link, [Demand("rate", 1, 2, gbps=100)], modulations=reaches)
    yield "a demand that is narrower the long way", "rsa3", by_rate


def _refuses(inquiry: Inquiry, method: str, instance: Instance) -> bool:
    try:
        replay.started_job(inquiry, method, instance)
    except NotCoveredError:
        return True
    return False


@claim(
    "ring-methods",
    "checked",
    statement="The ring methods refuse the instances that their proofs do not cover.",
    scope="one instance for each cause",
    argument="The proofs take a ring or a chain with an unbroken band, demands that may start anywhere, and "
    "routes of the lengths that each method names. Each way to fall outside that goes to the entry point, "
    "which must refuse it. As a control, it must take the instance that they are made from.",
    trusted="That the list of causes is whole.",
)
def refusals(inquiry: Inquiry) -> None:
    causes: dict[str, None] = {}
    for cause, method, instance in _uncovered():
        inquiry.require(_refuses(inquiry, method, instance), f"method {method} refuses {cause}")
        causes[cause] = None
    covered = clockwise(4, [("12", 2), ("23", 1), ("3", 1)])
    inquiry.rejects(not _refuses(inquiry, "paper", covered), "a plain ring is refused too")
    inquiry.show(f"Refused: {'; '.join(causes)}.")
