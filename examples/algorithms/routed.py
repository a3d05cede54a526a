"""An algorithm that chooses routes too, for `--routes free`. It gives (route, start) for each demand."""

from collections import defaultdict, deque
from itertools import pairwise


def shortest_route(instance, source, target):
    routes = {source: [source]}
    queue = deque([source])
    while target not in routes:
        node = queue.popleft()
        for tail, head in (direction for link in instance.links for direction in link.directions):
            if tail == node and head not in routes:
                routes[head] = [*routes[node], head]
                queue.append(head)
    return routes[target]


def solve(instance):
    top = defaultdict(int)
    answer = {}
    for demand in instance.demands:
        route = shortest_route(instance, demand.source, demand.target)
        arcs = [*pairwise(route), *(pairwise(reversed(route)) if demand.duplex else [])]
        start = max(top[arc] for arc in arcs)
        top.update(dict.fromkeys(arcs, start + demand.width + instance.guard))
        answer[demand.id] = (route, start)
    return answer
