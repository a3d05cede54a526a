"""Random rings and chains as users write them, with each feature that the ring methods cover."""

from itertools import pairwise
from random import Random

from attrs import frozen

from slotproof_verify.model import Demand, Instance, Link, Modulation, Route

LINK_KM = (50, 100, 300)


@frozen(kw_only=True)
class Features:
    """What sets an instance apart from the paper's.

    Attributes:
        guard: Its guard band.
        duplex: Whether all its demands hold both directions.
        adaptive: Whether widths follow from rates, and so depend on the length of the route.
        one_way: Whether its links all run one way round.
        limited: Whether some free demands must pass or avoid a node, which leaves them one way.
    """

    guard: int = 0
    duplex: bool = False
    adaptive: bool = False
    one_way: bool = False
    limited: bool = False


PLAIN = Features()
EACH_FEATURE = (
    PLAIN,
    Features(guard=2, limited=True),
    Features(duplex=True),
    Features(adaptive=True, guard=1),
    Features(one_way=True),
)


def varied_ring(
    size: int, count: int, features: Features = PLAIN, *, most_hops: int | None, closed: bool = True
) -> Instance:
    """Narrow and wide demands in both directions. The names of nodes and the order of links are shuffled.

    Args:
        size: The number of nodes.
        count: The number of demands. Some share a pair of nodes.
        features: What else it has.
        most_hops: Each demand has one route of up to so many links. With None, routes are free.
        closed: If false, the last link is missing, which leaves a chain.
    """
    draw = Random(f"{size} {count} {features} {most_hops} {closed}")
    nodes = [f"n{number}" for number in draw.sample(range(size), size)]
    links = []
    for ends in pairwise([*nodes, nodes[0]] if closed else nodes):
        source, target = ends if features.one_way else draw.sample(ends, 2)
        links.append(Link(source, target, km=draw.choice(LINK_KM), one_way=features.one_way))
    draw.shuffle(links)

    demands = []
    for index in range(count):
        hops = draw.randint(1, most_hops or size - 1)
        first = draw.randrange(size if closed else size - hops)
        route = [nodes[(first + hop) % size] for hop in range(hops + 1)]
        if not features.one_way and draw.random() < 0.3:
            route.reverse()
        width = draw.choice([1, 2, 3, draw.randint(4, 20)])
        off_route = [node for node in nodes if node not in route]
        demands.append(
            Demand(
                f"d{index}",
                route[0],
                route[-1],
                None if features.adaptive else width,
                gbps=50 * width if features.adaptive else None,
                routes=None if most_hops is None else [Route(route)],
                duplex=features.duplex,
                via=route[1:-1][:1] if features.limited and index % 3 == 1 else (),
                avoid=off_route[:1] if features.limited and index % 3 == 0 else (),
            )
        )
    whole_km = size * max(LINK_KM)
    reaches = [Modulation("near", whole_km // 5, 50), Modulation("far", whole_km, 25)]
    return Instance(links, demands, guard=features.guard, modulations=reaches if features.adaptive else ())
