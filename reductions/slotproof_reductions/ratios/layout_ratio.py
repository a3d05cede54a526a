"""Proving, for all widths, that one of the solver's ring algorithms keeps its ratio.

Widths are scaled so that the optimum is 1. No link then carries more than 1.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from typing import Protocol

from slotproof_reductions.evidence.inquiry import Inquiry
from slotproof_reductions.ratios.symbolic import Explorer, Opaque, Symbol, term, waits
from slotproof_reductions.smt.smtlib import Script, all_of, any_of, number, total
from slotproof_solvers.rings import assign
from slotproof_solvers.rings.layouts import Algorithm, Layout, Widths, list_schedule
from slotproof_solvers.rings.orders import Links, Order, name_of

JUST_UNDER = Fraction(1, 100)

Cap = tuple[Sequence[Links], int]
"""Classes, and the most of them that can share a slot. Their widths add up to at most that many optima."""


class Scheduler(Protocol):
    """One of the solver's algorithms, or a user's order.

    Attributes:
        size: The nodes of its ring.
        classes: The classes of routes that it covers.
        layouts: Gives the layouts that it tries for some widths. It keeps the best.
    """

    @property
    def size(self) -> int: ...
    @property
    def classes(self) -> Order: ...
    @property
    def layouts(self) -> Callable[[Widths], list[Layout]]: ...


def prove_ratio(inquiry: Inquiry, algorithm: Algorithm, caps: Iterable[Cap] = ()) -> dict[Links, Fraction]:
    """The proof and its control. `caps` are lower bounds to use beside the load, and are proved too.

    Returns:
        The control's widths, on which the span is within 0.01 of the ratio.
    """
    size = algorithm.size
    ratio = algorithm.ratio
    caps = list(caps)
    for cap in caps:
        _prove_cap(inquiry, size, cap)
    script, widths = bounded_widths(algorithm, caps)
    if ratio.denominator == 1 and ratio > 1:
        ordered = _prove_by_cover(inquiry, algorithm)
        too_low = heavy_chain(script, widths, ordered, ratio - JUST_UNDER)
    else:
        runs = _symbolic_runs(inquiry, algorithm, script, widths)
        inquiry.prove(
            f"N={size}: an overlap, or a span above {float(ratio):g}", script, _exceeds(runs, ratio)
        )
        too_low = script.plus(_exceeds(runs, ratio - JUST_UNDER))
    model = inquiry.control(f"N={size}: a span above {float(ratio - JUST_UNDER):g}", too_low)
    found = {links: model.get(name, Fraction(0)) for links, name in widths.items()}
    end = min(list_schedule(layout, found).end for layout in algorithm.layouts(found))
    inquiry.require(end > ratio - JUST_UNDER, "the solver gives that span on the control's widths")
    return found


def bounded_widths(algorithm: Scheduler, caps: Iterable[Cap] = ()) -> tuple[Script, dict[Links, str]]:
    """A script with a width of 0 or more for each class, within load 1 and the caps; and those widths."""
    script = Script("Real")
    widths = {links: script.declare(f"w{name_of(links, algorithm.size)}") for links in algorithm.classes}
    script.add(*(f"(>= {width} 0)" for width in widths.values()))
    on_links = [([links for links in widths if link in links], 1) for link in range(algorithm.size)]
    for classes, most in [*on_links, *caps]:
        script.add(f"(<= {total(widths[links] for links in classes)} {most})")
    return script, widths


def _prove_cap(inquiry: Inquiry, size: int, cap: Cap) -> None:
    """Prove that no more of the cap's classes than it says can share a slot."""
    classes, most = cap
    script = Script("Bool")
    here = {links: script.declare(f"in{name_of(links, size)}") for links in classes}
    script.add(*(f"(not (and {here[a]} {here[b]}))" for a, b in combinations(classes, 2) if a & b))

    def at_least(count: int) -> str:
        return any_of(map(all_of, combinations(here.values(), count)))

    inquiry.prove(f"{most + 1} of the capped classes in one slot", script, at_least(most + 1))
    inquiry.control(f"{most} of the capped classes in one slot", script.plus(at_least(most)))


_Runs = dict[tuple[tuple[str, ...], str], list[str]]
"""For each schedule, as its demands' ends and the formula for an overlap: the conditions that give it."""


def _symbolic_runs(
    inquiry: Inquiry, algorithm: Algorithm, script: Script, widths: Mapping[Links, str]
) -> _Runs:
    """Run the solver's step for one direction on symbols, down every outcome of its comparisons.

    That covers its choice among the layouts, and how it stacks a class: the first has two demands.
    """
    explorer = Explorer(script)
    direction = {links: [j] for j, links in enumerate(widths)}
    names = list(widths.values())
    lower, upper = script.declare("lower_demand"), script.declare("upper_demand")
    script.add(f"(>= {lower} 0)", f"(>= {upper} 0)", f"(= (+ {lower} {upper}) {names[0]})")
    direction[algorithm.classes[0]].append(len(names))
    durations = {j: Symbol(name, explorer) for j, name in enumerate([lower, *names[1:], upper])}
    links_of = {j: links for links, tasks in direction.items() for j in tasks}

    def whole_layouts(totals: Widths) -> list[Layout]:
        layouts = algorithm.layouts(totals)
        for layout in layouts:
            _require_whole(inquiry, algorithm, layout)
        return layouts

    step = partial(
        assign.layout_starts, direction, durations, algorithm._replace(layouts=whole_layouts), explorer.latest
    )
    runs: _Runs = {}
    for condition, starts in explorer.outcomes(step):
        ends = {j: term(starts[j] + durations[j]) for j in durations}
        overlap = any_of(
            f"(and (> {ends[j]} {term(starts[k])}) (> {ends[k]} {term(starts[j])}))"
            for j, k in combinations(durations, 2)
            if links_of[j] & links_of[k]
        )
        runs.setdefault((tuple(ends.values()), overlap), []).append(condition)
    return runs


def _exceeds(runs: _Runs, ratio: Fraction) -> str:
    """The formula that on some run the schedule has an overlap, or ends above the ratio."""
    return any_of(
        all_of([any_of(conditions), any_of([overlap, *(f"(> {end} {number(ratio)})" for end in ends)])])
        for (ends, overlap), conditions in runs.items()
    )


def _require_whole(inquiry: Inquiry, algorithm: Scheduler, layout: Layout) -> None:
    listed = [links for order in layout for links in order]
    whole = len(listed) == len(algorithm.classes) and set(listed) == set(algorithm.classes)
    inquiry.require(whole, f"the order for N={algorithm.size} lists each class once")


def ordered_pairs(inquiry: Inquiry, algorithm: Scheduler) -> set[frozenset[Links]]:
    """The pairs of classes of which one waits for the other, in an algorithm with one fixed layout."""
    opaque = {links: Opaque(links) for links in algorithm.classes}
    (layout,) = algorithm.layouts(opaque)
    _require_whole(inquiry, algorithm, layout)
    pairs = {frozenset((a, b)) for a, earlier in waits(layout, opaque).items() for b in earlier}
    apart = all(frozenset((a, b)) in pairs for a, b in combinations(opaque, 2) if a & b)
    inquiry.require(apart, "classes that share a link never overlap")
    return pairs


def declare_chain(
    script: Script, classes: Iterable[Links], ordered: set[frozenset[Links]]
) -> dict[Links, str]:
    """State that some classes form a *chain*: of every two, one waits for the other.

    Args:
        script: The script to add to.
        classes: The classes to choose among.
        ordered: The pairs of which one waits for the other.

    Returns:
        For each class, the constant that says whether it is on the chain.
    """
    on = {}
    for links in classes:
        name = "_".join(str(link + 1) for link in sorted(links))
        on[links] = script.declare(f"on_{name}", "Bool")
    for first, second in combinations(on, 2):
        if frozenset((first, second)) not in ordered:
            script.add(f"(not (and {on[first]} {on[second]}))")
    return on


def _prove_by_cover(inquiry: Inquiry, algorithm: Algorithm) -> set[frozenset[Links]]:
    """The span is the weight of a chain. One that k links cover weighs at most k loads."""
    size = algorithm.size
    k = int(algorithm.ratio)
    ordered = ordered_pairs(inquiry, algorithm)
    script = Script("Bool")
    on = declare_chain(script, algorithm.classes, ordered)

    def escapes(count: int) -> str:
        covers = combinations(range(size), count)
        return all_of(any_of(on[links] for links in on if links.isdisjoint(cover)) for cover in covers)

    inquiry.prove(f"N={size}: a chain that no {k} links cover", script, escapes(k))
    inquiry.control(f"N={size}: a chain that needs {k} links to cover it", script.plus(escapes(k - 1)))
    return ordered


def heavy_chain(
    bounded: Script, widths: Mapping[Links, str], ordered: set[frozenset[Links]], ratio: Fraction
) -> Script:
    """Satisfiable exactly if some widths make the span exceed the ratio."""
    script = bounded.plus(f"(> {total(widths.values())} {number(ratio)})")
    on = declare_chain(script, widths, ordered)
    script.add(*(f"(or {on[links]} (<= {width} 0))" for links, width in widths.items()))
    return script


def layout_lines(algorithm: Algorithm) -> list[str]:
    """The orders that the algorithm uses when all widths are equal."""
    lines = []
    for layout in algorithm.layouts(dict.fromkeys(algorithm.classes, 1)):
        parts = [" ".join(name_of(links, algorithm.size) for links in order) for order in layout]
        lines.append(f"Order for N={algorithm.size}: {' | '.join(parts)}")
    return lines
