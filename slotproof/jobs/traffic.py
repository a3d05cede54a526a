"""Seeded traffic on any topology."""

import random
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar, Unpack

from attrs import evolve

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.formats import loading
from slotproof.formats.common.options import Options, validate
from slotproof.formats.common.parts import with_backups
from slotproof.formats.common.reading import Reading
from slotproof.jobs.arguments import require_amount, require_whole
from slotproof.jobs.generate import SHARES, Traffic, require_mix
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.values import Number, exact

RATES = (10, 40, 100, 400, 1000)
"""The Gb/s to which `SHARES` belong."""
MOST_DEMANDS = 1_000_000

T = TypeVar("T")


def generate_traffic(
    topology: Instance | PathLike | Any,
    demands: int | None = None,
    *,
    traffic: Traffic | None = None,
    rates: Iterable[Number] | None = None,
    widths: Iterable[int] | None = None,
    seed: int = 0,
    format: str | None = None,
    **options: Unpack[Options],
) -> Instance:
    """Random demands between the nodes of a topology that some route joins.

    Args:
        topology: A file that has links, a NetworkX graph, or an instance. Its own demands are dropped.
        demands: How many to draw, each between any two nodes alike. By default there is one for each ordered
            pair of nodes, or with `duplex` for each pair.
        traffic: The paper's mix of 10 to 1000 Gb/s: "uniform", which is the default, "low" or "high".
        rates: In place of a mix, rates in Gb/s. Each entry is as likely as the next.
        widths: In place of a mix, widths in slots, in the same way.
        seed: The seed, which gives the same demands in every release.
        format: The name of the topology's format. By default that is told from the content.
        **options: How to read it, and the rules of the instance, as docs/formats.md lists them.

    Raises:
        InputError: The topology cannot be read, or an argument is wrong.
    """
    validate(options)
    require_whole("demands", demands, 1)
    require_whole("seed", seed, 0)
    sizes = _sizes(traffic, rates, widths)
    if isinstance(topology, Instance):
        parts = evolve(Reading.of(topology), demands=(), disjoint=())
    else:
        parts = loading.network_in(loading.opened(topology, options), format)
    pairs = _joined_pairs(Network(Instance(parts.links, ())), duplex=bool(options.get("duplex")))
    if (demands or len(pairs)) > MOST_DEMANDS:
        raise InputError("that is too many demands", f"Ask for at most {MOST_DEMANDS:,} with --demands.")

    # `random()` is the one method whose sequence Python keeps the same from release to release.
    draw = random.Random(f"traffic-{seed}").random
    ends = pairs if demands is None else [_any_of(pairs, draw) for _ in range(demands)]
    drawn = [Demand(f"d{number}", *pair, **_any_of(sizes, draw)) for number, pair in enumerate(ends, 1)]
    kind = options.get("protect")
    return loading.built(evolve(parts, demands=with_backups(drawn, kind) if kind else drawn), options)


def _any_of(choices: Sequence[T], draw: Callable[[], float]) -> T:
    return choices[int(len(choices) * draw())]


def _sizes(
    traffic: Traffic | None, rates: Iterable[Number] | None, widths: Iterable[int] | None
) -> list[dict[str, Any]]:
    """The keys of a demand for each size, with as many repeats as its share."""
    if sum(given is not None for given in (traffic, rates, widths)) > 1:
        raise InputError("the sizes are given in two ways", "Give one of --traffic, --rates and --widths.")
    if rates is None and widths is None:
        require_mix(traffic or "uniform")
        shares = zip(RATES, SHARES[traffic or "uniform"], strict=True)
        return [{"gbps": Fraction(rate)} for rate, share in shares for _ in range(share)]
    given = widths if rates is None else rates
    listed: list[Any] = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not listed or None in listed:
        raise InputError(f"the sizes are {given!r}", "Give a list of one or more numbers.")
    for size in listed:
        if rates is None:
            require_whole("a width", size, 1)
        else:
            require_amount("a rate", size, positive=True)
    return [{"width": size} if rates is None else {"gbps": exact(size)} for size in listed]


def _joined_pairs(network: Network, *, duplex: bool) -> list[tuple[str, str]]:
    """Sorted by name, so that the order of a file's rows does not change the traffic."""
    pairs = []
    for source in sorted(network.leaving):
        reached, frontier = {source}, [source]
        for node in frontier:
            heads = {network.arcs[arc].head for arc in network.leaving[node] if network.held(arc, duplex)}
            frontier += heads - reached
            reached |= heads
        pairs += [
            (source, target)
            for target in sorted(reached)
            if (source < target if duplex else source != target)
        ]
    if not pairs:
        raise InputError("no two nodes are joined in both directions", "Leave out --duplex, or add links.")
    return pairs
