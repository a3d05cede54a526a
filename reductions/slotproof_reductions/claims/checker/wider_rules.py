"""The checker's rules on grids, time, cores and bands: all of `check`, run on symbols."""

from itertools import combinations
from typing import Any

from slotproof_reductions.claims.checker.rules import BEYOND, Slots, on_one_link, prove_rule
from slotproof_reductions.claims.checker.tracing import Tracer, with_fields
from slotproof_reductions.evidence.inquiry import Inquiry, claim
from slotproof_reductions.smt.smtlib import all_of, any_of
from slotproof_verify.model import Band, Demand, Instance, Link
from slotproof_verify.plan import Lightpath, Plan

ALIGNMENTS = ((2, 1), (1, 3), (4, 6))


def near(first: Slots, second: Slots, gap: Any = 0) -> str:
    """Two half-open ranges come closer than `gap`. The claim on guards ties this to single slots."""
    return f"(and (< {first[0]} (+ {second[1]} {gap})) (< {second[0]} (+ {first[1]} {gap})))"


@claim(
    "checker-grid",
    "proved",
    statement="The checker rejects a lightpath exactly if it is narrower than its need and the padding, "
    "starts off a multiple of either `align`, or leaves its band.",
    scope=f"all integers; {len(ALIGNMENTS)} pairs of alignments, 2 bands",
    argument="All of `check` runs on a symbolic start, width, need and padding, and again on symbolic bands.",
    trusted="Z3 and the tracer; and tests, for other alignments and for widths that follow from a rate.",
)
def grid(inquiry: Inquiry) -> None:
    for whole, own in ALIGNMENTS:
        tracer = Tracer(inquiry)
        instance, plan, ((start, end),) = on_one_link(tracer, 1, 0)
        need = tracer.integer("need", 1)
        padding = tracer.integer("padding", 0)
        demands = (with_fields(instance.demands[0], width=need, align=own),)
        off = any_of(f"(distinct (mod {start} {step}) 0)" for step in (whole, own))
        broken = (f"(or {off} ({less} (- {end} {start}) (+ {need} {padding})))" for less in ("<", "<="))
        instance = with_fields(instance, demands=demands, align=whole, padding=padding)
        prove_rule(tracer, instance, plan, {"width", "alignment"}, *broken)
    tracer = Tracer(inquiry)
    instance, plan, ((start, end),) = on_one_link(tracer, 1, 0)
    lower = with_fields(
        Band("C", 0, 1), start=tracer.integer("c_start", 0), slots=tracer.integer("c_slots", 1)
    )
    upper = with_fields(
        Band("L", 0, 1), start=tracer.integer("l_start", lower.end), slots=tracer.integer("l_slots", 1)
    )
    outside = (
        all_of(f"(or (< {start} {band.start}) ({more} {end} {band.end}))" for band in (lower, upper))
        for more in (">", ">=")
    )
    prove_rule(tracer, with_fields(instance, bands=(lower, upper)), plan, {"range"}, *outside)


def _with_lifetimes(tracer: Tracer, instance: Instance) -> tuple[Instance, list[Slots]]:
    """The instance with any non-empty lifetime for each demand, and those lifetimes."""
    lives: list[Slots] = []
    timed = []
    for demand in instance.demands:
        arrives = tracer.integer(f"arrives_{demand.id}")
        departs = tracer.integer(f"departs_{demand.id}", arrives + 1)
        lives.append((arrives, departs))
        timed.append(with_fields(demand, arrives=arrives, departs=departs))
    return with_fields(instance, demands=tuple(timed)), lives


def _prove_clashes_in_time(tracer: Tracer, instance: Instance, plan: Plan, slots: list[Slots]) -> None:
    instance, lives = _with_lifetimes(tracer, instance)
    broken = (
        any_of(
            f"(and {near(slots[a], slots[b], instance.guard)} {near(lives[a], lives[b], slack)})"
            for a, b in combinations(range(len(slots)), 2)
        )
        for slack in (0, 1)
    )
    prove_rule(tracer, instance, plan, {"overlap", "guard"}, *broken)


@claim(
    "checker-time",
    "proved",
    statement="With lifetimes, the checker rejects two lightpaths exactly if they are too close at some "
    "instant, and a moved demand exactly if its lightpaths do not tile its life.",
    scope="all integers; 2 lightpaths, or 3 on fixed slots",
    argument="All of `check` runs on symbolic times, slots and guard band, with its sweep through time. It "
    "runs again on three lightpaths, of which two pairs overlap, and on a demand that is moved once. The "
    "control lets an arrival come before a departure at the same instant.",
    trusted=f"{BEYOND} Also that fractions are ordered as integers are.",
)
def time(inquiry: Inquiry) -> None:
    tracer = Tracer(inquiry)
    instance, plan, slots = on_one_link(tracer, 2, 0)
    _prove_clashes_in_time(tracer, with_fields(instance, guard=tracer.integer("guard", 0)), plan, slots)
    fixed: list[Slots] = [(0, 3), (2, 4), (3, 5)]
    paths = [Lightpath(f"d{n}", ["X", "Y"], low, high - low) for n, (low, high) in enumerate(fixed)]
    three = Instance([Link("X", "Y")], [Demand(path.demand, "X", "Y", 1) for path in paths])
    _prove_clashes_in_time(Tracer(inquiry), three, Plan(paths), fixed)
    tracer = Tracer(inquiry)
    instance, ((arrives, departs),) = _with_lifetimes(tracer, with_fields(three, demands=three.demands[:1]))
    leaves, returns, ends = (tracer.integer(name) for name in ("leaves", "returns", "ends"))
    tracer.script.add(f"(< {arrives} {leaves})", f"(< {returns} {ends})")
    moved = [
        with_fields(paths[0], departs=leaves),
        with_fields(paths[0], start=3, arrives=returns, departs=ends),
    ]
    untiled = (f"(not (and ({same} {leaves} {returns}) (= {ends} {departs})))" for same in ("=", "<="))
    tracer.script.add(f"(<= {arrives} {returns})")
    prove_rule(tracer, instance, Plan(moved), {"lifetime", "duplicate"}, *untiled)


@claim(
    "checker-cores",
    "proved",
    statement="With cores, the checker rejects a plan exactly if a core does not exist, changes without "
    "`core_switching`, or is shared by two lightpaths that overlap.",
    scope="all integers; 2 lightpaths on 2 links",
    argument="All of `check` runs on symbolic slots, cores for each hop, and number of cores. One lightpath "
    "is duplex, and the other runs against it.",
    trusted=BEYOND,
)
def cores(inquiry: Inquiry) -> None:
    links = [Link("X", "Y"), Link("Y", "Z")]
    shape = Instance(links, [Demand("d0", "X", "Z", 1, duplex=True), Demand("d1", "Z", "Y", 1)])
    for switching in (False, True):
        tracer = Tracer(inquiry)
        _, plan, slots = on_one_link(tracer, 2, 0)
        count, first, second, other = (tracer.integer(name) for name in ("cores", "first", "second", "other"))
        tracer.script.add(f"(< 0 {count})")
        paths = [
            with_fields(plan.lightpaths[0], route=("X", "Y", "Z"), core=(first, second)),
            with_fields(plan.lightpaths[1], route=("Z", "Y"), core=other),
        ]
        faults = [f"(and (= {second} {other}) {near(*slots)})"]
        if not switching:
            faults.append(f"(distinct {first} {second})")
        broken = (
            any_of(
                [*faults, *(f"(or (< {core} 0) ({past} {core} {count}))" for core in (first, second, other))]
            )
            for past in (">=", ">")
        )
        instance = with_fields(shape, cores=count, core_switching=switching)
        prove_rule(tracer, instance, Plan(paths), {"overlap", "range", "continuity"}, *broken)
