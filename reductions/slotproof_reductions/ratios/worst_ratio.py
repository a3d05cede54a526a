"""The exact worst ratio of any list order, to the load and to the optimum.

The span is the weight of the heaviest chain of classes that wait for one another. Against the load, the
worst widths for one chain are a linear program. Against the optimum, a chain of which at most k classes are
disjoint weighs at most k optima, and width 1 on each of those k reaches that.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from itertools import combinations

from attrs import evolve, frozen

from slotproof_reductions.evidence import replay
from slotproof_reductions.evidence.exhibits import WorstCase
from slotproof_reductions.evidence.inquiry import Claim, Conclusion, Inquiry
from slotproof_reductions.evidence.pictures import picture
from slotproof_reductions.evidence.ring_instances import clockwise
from slotproof_reductions.ratios import layout_ratio
from slotproof_reductions.smt.smtlib import Script, total, whole_multiples
from slotproof_solvers.rings import orders
from slotproof_solvers.rings.layouts import Layout, Timing, Widths, list_schedule
from slotproof_solvers.rings.orders import Links, Order, name_of
from slotproof_verify.model import Instance
from slotproof_verify.plan import Lightpath, Plan


@frozen
class ListOrder:
    """An algorithm with one layout, for just the classes that it lists.

    Attributes:
        size: The nodes of its ring.
        layout: Its classes, in the order in which they are placed, in one or more parts.
    """

    size: int
    layout: Layout

    @property
    def classes(self) -> Order:
        """All its classes, in order."""
        return tuple(links for part in self.layout for links in part)

    def layouts(self, widths: Widths) -> list[Layout]:
        """Its one layout, whatever the widths."""
        return [self.layout]

    def names(self, classes: Order) -> str:
        """These classes in words, such as "12 3 41"."""
        return " ".join(name_of(links, self.size) for links in classes)

    @property
    def scope(self) -> str:
        """The ring and the routes that it covers, in words."""
        listed = set(self.classes)
        if listed == set(orders.classes(self.size, self.size // 2)):
            routes = "shortest routes"
        elif listed == set(orders.classes(self.size, self.size - 1)):
            routes = "routes of any length"
        else:
            routes = f"only the {len(self.classes)} classes listed"
        return f"N={self.size}, {routes}, all widths"


def order_claim(order: ListOrder, at_most: Fraction | None) -> Claim:
    """The claim that an order stays within `at_most` times the load. With None, its ratios are just found."""
    listed = " | ".join(map(order.names, order.layout))
    limit = "has the worst ratios below" if at_most is None else f"stays within {at_most} times the load"
    return Claim(
        id="order",
        statement=f"On {order.size} nodes, the list order {listed} {limit}.",
        expected="proved",
        scope=order.scope,
        argument="The solver's own list scheduler reports which classes wait for which, and the span is the "
        "weight of a chain of them. Z3 finds no widths on which a chain outweighs the ratio, and "
        "the checker confirms a plan that reaches it. A class without demands keeps its place in the order.",
        trusted="Z3; and that classes of which at most k share a slot weigh at most k times the span.",
        settle=partial(_settle, order=order, at_most=at_most),
    )


def _settle(inquiry: Inquiry, order: ListOrder, at_most: Fraction | None) -> Conclusion:
    missing = tuple(c for c in orders.classes(order.size, order.size // 2) if c not in order.classes)
    if missing:
        inquiry.show(f"These shortest routes are not in the order, nor covered: {order.names(missing)}.")
    ordered = layout_ratio.ordered_pairs(inquiry, order)
    ratio, widths = _worst_to_load(inquiry, order, ordered)
    instance, plan = _scheduled(order, widths)
    span = replay.checked_span(inquiry, instance, plan)
    load = replay.certified_load(inquiry, instance)
    inquiry.require(span == ratio * load, "the checker confirms that the widths reach the ratio")
    named = {name_of(links, order.size): width for links, width in widths.items()}
    inquiry.show(
        f"The worst span over load is exactly {ratio}.",
        f"It is reached by the widths {', '.join(f'{w} on {name}' for name, w in named.items())}, with span "
        f"{span} and load {load}:",
        *picture(instance, plan),
    )
    disjoint = _worst_to_optimum(inquiry, order, ordered)
    inquiry.show(
        f"The worst span over optimum is exactly {len(disjoint)}.",
        f"It is reached by width 1 on {order.names(disjoint)}, which all fit in one slot.",
    )
    if any(_needs_empty_classes(order, case) for case in (widths, dict.fromkeys(disjoint, 1))):
        inquiry.show(
            "These rely on empty classes keeping their place. A scheduler that skips those comes as "
            "close as you like when each of them has width 1 and the widths above are scaled up."
        )
    worst = WorstCase(ratio=ratio, ratio_to_optimum=len(disjoint), widths=named, instance=instance, plan=plan)
    if at_most is not None and ratio > at_most:
        return Conclusion("refuted", reason=f"its worst ratio is {ratio}, above {at_most}", worst_case=worst)
    return Conclusion("proved", worst_case=worst)


def _worst_to_load(
    inquiry: Inquiry, order: ListOrder, ordered: set[frozenset[Links]]
) -> tuple[Fraction, dict[Links, int]]:
    """Ask for a chain heavier than the worst so far, make it as heavy as it can be, and repeat."""
    bounded, widths = layout_ratio.bounded_widths(order)
    weight = total(widths.values())
    ratio = Fraction(0)
    worst = {}
    above = partial(layout_ratio.heavy_chain, bounded, widths, ordered)
    while (model := inquiry.ask("a heavier chain", above(ratio))) is not None:
        chain = bounded.plus(*(f"(= {name} 0)" for name in widths.values() if not model.get(name)))
        best = inquiry.optimum("the heaviest widths of a chain", chain, [f"(- {weight})"])
        worst = {links: best[name] for links, name in widths.items() if best.get(name)}
        inquiry.require(sum(worst.values()) > ratio, "each chain is heavier than the last")
        ratio = sum(worst.values(), Fraction(0))
    inquiry.find("the hypotheses: widths of load at most 1", bounded, "hypotheses")
    inquiry.rule_out(f"a span above {ratio} loads", above(ratio))
    lower = ratio - layout_ratio.JUST_UNDER
    inquiry.control(f"a span above {lower} loads", above(lower))
    return ratio, dict(zip(worst, whole_multiples(list(worst.values())), strict=True))


def _worst_to_optimum(inquiry: Inquiry, order: ListOrder, ordered: set[frozenset[Links]]) -> Order:
    """As many classes as can lie on one chain and yet share no link."""
    script = Script("Real")
    on = layout_ratio.declare_chain(script, order.classes, ordered)
    script.add(*(f"(not (and {on[a]} {on[b]}))" for a, b in combinations(on, 2) if a & b))
    # Disjoint classes start on different links, so this counts them, in few enough terms to be quick.
    starting = ([on[c] for c in on if orders.first_link(c, order.size) == link] for link in range(order.size))
    count = total(f"(ite (or false {' '.join(names)}) 1 0)" for names in starting if names)
    found: Order = ()
    while (model := inquiry.ask("more classes", script.plus(f"(> {count} {len(found)})"))) is not None:
        found = tuple(links for links in on if model.get(on[links]))
    inquiry.prove(f"over {len(found)} disjoint classes on a chain", script, f"(> {count} {len(found)})")
    inquiry.control(f"{len(found)} disjoint classes on a chain", script.plus(f"(>= {count} {len(found)})"))
    instance, plan = _scheduled(order, dict.fromkeys(found, 1))
    at_once = Plan([evolve(path, start=0) for path in plan.lightpaths])
    spans = [replay.checked_span(inquiry, instance, one) for one in (plan, at_once)]
    inquiry.require(spans == [len(found), 1], "the checker confirms the ratio to the optimum")
    return found


def _needs_empty_classes(order: ListOrder, widths: Mapping[Links, int]) -> bool:
    parts = [tuple(links for links in part if links in widths) for part in order.layout]
    without_empty = tuple(part for part in parts if part)
    return bool(list_schedule(without_empty, widths).end < _timing(order, widths).end)


def _timing(order: ListOrder, widths: Mapping[Links, int]) -> Timing:
    return list_schedule(order.layout, {links: widths.get(links, 0) for links in order.classes})


def _scheduled(order: ListOrder, widths: Mapping[Links, int]) -> tuple[Instance, Plan]:
    starts = _timing(order, widths).starts
    instance = clockwise(order.size, widths.items())
    lightpaths = []
    for demand, links in zip(instance.demands, widths, strict=True):
        assert demand.routes is not None
        lightpaths.append(Lightpath(demand.id, demand.routes[0].nodes, starts[links], demand.width))
    return instance, Plan(lightpaths)
