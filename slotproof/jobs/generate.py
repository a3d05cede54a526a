"""Instances made to order."""

import os
import random
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.installation import require_solvers
from slotproof.jobs.arguments import require_whole
from slotproof_verify.model import Demand, Instance, Link

if TYPE_CHECKING:
    from slotproof_reductions.gadgets.definition import Gadget

GadgetChoice = PathLike | Mapping[str, Any]
"""The paper's "A", "B" or "C"; or a gadget file, or its content as a dict."""
Traffic = Literal["uniform", "low", "high"]
Routing = Literal["shortest", "free"]

# The slots that 10, 40, 100, 400 and 1000 Gb/s take, and the percent of demands at each rate.
WIDTHS = (1, 1, 2, 8, 20)
SHARES = {"uniform": (20, 20, 20, 20, 20), "low": (30, 25, 20, 15, 10), "high": (10, 15, 20, 25, 30)}
MOST_NODES = 500


def generate_ring(
    nodes: int,
    *,
    traffic: Traffic = "uniform",
    routes: Routing = "shortest",
    seed: int = 0,
    capacity: int | None = None,
    guard: int = 0,
) -> Instance:
    """The paper's ring traffic: a demand for each ordered pair of nodes, at a random rate.

    Args:
        nodes: The number of nodes, at least 3.
        traffic: The mix of rates: "uniform", "low" or "high".
        routes: "shortest" or "free". With "shortest", demands between opposite nodes go clockwise.
        seed: The seed, which gives the same instance in every release.
        capacity: The slots on each link, or None for no limit.
        guard: The free slots needed between neighbours.

    Returns:
        The instance.

    Raises:
        InputError: An argument is wrong.
    """
    require_whole("nodes", nodes, 3)
    require_whole("seed", seed, 0)
    require_whole("capacity", capacity, 1)
    require_whole("guard", guard, 0)
    if nodes > MOST_NODES:
        raise InputError(f"a ring of {nodes} nodes has too many demands", f"Use at most {MOST_NODES} nodes.")
    require_mix(traffic)
    if routes not in ("shortest", "free"):
        raise InputError(f"{routes!r} is not a kind of routing", "Use shortest or free.")
    # `random()` is the one method whose sequence Python keeps the same from release to release.
    draw = random.Random(f"{nodes}-{traffic}-{seed}").random
    by_percent = [width for width, share in zip(WIDTHS, SHARES[traffic], strict=True) for _ in range(share)]
    names = [str(node + 1) for node in range(nodes)]
    demands = []
    for source in range(nodes):
        for ahead in range(1, nodes):
            steps = range(ahead + 1) if 2 * ahead <= nodes else range(0, ahead - nodes - 1, -1)
            route = [names[(source + step) % nodes] for step in steps]
            ends, width = (route[0], route[-1]), by_percent[int(100 * draw())]
            demands.append(
                Demand("-".join(ends), *ends, width, routes=[route] if routes == "shortest" else None)
            )
    links = [Link(names[node], names[(node + 1) % nodes]) for node in range(nodes)]
    label = f"ring of {nodes}, {traffic} traffic, {routes} routes, seed {seed}"
    return Instance(links, demands, capacity=capacity, guard=guard, name=label)


def require_mix(traffic: str) -> None:
    if traffic not in SHARES:
        raise InputError(f"{traffic!r} is not a traffic mix", f"Use one of: {', '.join(SHARES)}.")


def generate_partition(numbers: Iterable[int], *, gadget: GadgetChoice = "B") -> Instance:
    """An instance that reaches its target span exactly if the numbers split into two equal sums.

    With B their sum, the target is 3B for gadgets A and C and 5B for gadget B. If B is odd, every number
    is doubled first. `slotproof.partition` has the target and the witness maps.

    Args:
        numbers: Positive whole numbers.
        gadget: "A", "B", "C", or a gadget file. One from a file is built as it stands: `prove_gadget` says
            whether it is right.

    Returns:
        The instance.

    Raises:
        InputError: The numbers or the gadget are not valid.
    """
    values, chosen = partition_arguments(numbers, gadget)
    return chosen.instance(values)


def partition_arguments(numbers: Iterable[int], gadget: GadgetChoice) -> tuple[list[int], "Gadget"]:
    require_solvers("a gadget")
    from slotproof.formats.gadget import read_gadget
    from slotproof_reductions.gadgets.definition import GADGETS

    papers = GADGETS.get(gadget.upper()) if isinstance(gadget, str) else None
    if papers is None and isinstance(gadget, str) and not os.path.exists(gadget):  # noqa: PTH110
        raise InputError(f"{gadget!r} is not a gadget", f"Use {', '.join(GADGETS)} or the path of a file.")
    values = list(numbers) if isinstance(numbers, Iterable) else []
    if not values or any(value is None for value in values):
        raise InputError(f"the numbers are {numbers!r}", "Give a list of one or more whole numbers.")
    for position, value in enumerate(values, 1):
        require_whole(f"number {position}", value, 1)
    return [int(value) for value in values], papers or read_gadget(gadget)
