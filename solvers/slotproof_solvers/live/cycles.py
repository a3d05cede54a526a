"""The fewest nodes whose removal leaves a directed graph without a cycle: a feedback vertex set."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from slotproof_solvers.live.params import CYCLES

Node = TypeVar("Node", bound=Hashable)


class _Graph(Generic[Node]):
    """The successors and predecessors of each node.

    Dictionaries stand for sets, so that the result does not depend on how nodes hash.
    """

    def __init__(self, edges: Mapping[Node, Iterable[Node]]) -> None:
        self.after = {tail: {head: None for head in heads if head in edges} for tail, heads in edges.items()}
        self.before: dict[Node, dict[Node, None]] = {node: {} for node in edges}
        for tail, heads in self.after.items():
            for head in heads:
                self.before[head][tail] = None

    def remove(self, node: Node) -> list[Node]:
        """Remove a node with its edges, and return its neighbours."""
        heads = [head for head in self.after.pop(node) if head != node]
        tails = [tail for tail in self.before.pop(node) if tail != node]
        for head in heads:
            del self.before[head][node]
        for tail in tails:
            del self.after[tail][node]
        return heads + tails

    def bypass(self, node: Node) -> list[Node]:
        """Remove a node and keep the cycles through it."""
        for tail in self.before[node]:
            for head in self.after[node]:
                self.after[tail][head] = self.before[head][tail] = None
        return self.remove(node)

    def reduce(self, nodes: Iterable[Node]) -> list[Node]:
        """Take the nodes with a loop, and bypass those with one neighbour on a side, which does as well."""
        taken = []
        open_nodes = list(nodes)
        while open_nodes:
            node = open_nodes.pop()
            if node not in self.after:
                continue
            if node in self.after[node]:
                taken.append(node)
                open_nodes += self.remove(node)
            elif min(len(self.after[node]), len(self.before[node])) <= 1:
                open_nodes += self.bypass(node)
        return taken

    def busiest(self) -> Node:
        return max(self.after, key=lambda node: len(self.after[node]) * len(self.before[node]))


def feedback_set(
    edges: Mapping[Node, Iterable[Node]], *, exact: bool = True, stop: Callable[[], bool] = lambda: False
) -> list[Node]:
    """Nodes whose removal leaves no cycle.

    Args:
        edges: The successors of each node. Those that are no keys are ignored.
        exact: Find the fewest, where little is left after reductions. Otherwise the choice is greedy.
        stop: Once it answers True, all nodes that may still be on a cycle are taken.
    """
    graph = _Graph(edges)
    taken = graph.reduce(graph.after)
    core = _Graph(graph.after)
    best: list[Node] = []
    while graph.after and not stop():
        node = graph.busiest()
        best.append(node)
        best += graph.reduce(graph.remove(node))
    best += graph.after
    if exact and len(core.after) <= CYCLES.most_for_exact:
        best = _branched(core, best, stop)
    return taken + best


def _branched(whole: _Graph[Node], best: list[Node], stop: Callable[[], bool]) -> list[Node]:
    """The busiest node is either taken or bypassed."""
    cases: list[tuple[_Graph[Node], list[Node]]] = [(whole, [])]
    for _ in range(CYCLES.most_branches):
        if not cases or stop():
            break
        graph, taken = cases.pop()
        taken = taken + graph.reduce(graph.after)
        if not graph.after:
            best = min(best, taken, key=len)
        elif len(taken) + 1 < len(best):
            node = graph.busiest()
            without = _Graph(graph.after)
            graph.bypass(node)
            without.remove(node)
            cases += [(graph, taken), (without, [*taken, node])]
    return best
