"""The link-path model with channels: a binary variable for each demand, route, core and first slot.

It minimises the span. Its optimum is the instance's, since it lists every route that the instance allows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import Literal, NamedTuple

from slotproof.formats.milp.variables import SPAN, Channel, stamp
from slotproof_verify.failures import exposure, in_common, separations
from slotproof_verify.intervals import next_multiple, overlaps
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.values import ModelError

MOST_PARTIAL_PATHS = 5_000
"""For one demand that lists no routes."""
MOST_COEFFICIENTS = 20_000_000
LONGEST_NAME = 255
"""The most that the LP format allows."""
_FEWER_ROUTES = "Hold each demand to its shortest routes, as with --paths 3."

_Spectrum = tuple[int, int | None]
"""An arc and a core."""


class Row(NamedTuple):
    """A constraint: the sum of each coefficient times its variable, compared with a constant."""

    name: str
    terms: list[tuple[int, str]]
    sense: Literal["<=", "="]
    constant: int


class Program(NamedTuple):
    """It minimises `SPAN`, which is a whole number from 0 to `horizon`. All other variables are binary."""

    rows: list[Row]
    binaries: list[str]
    horizon: int


def program_of(instance: Instance) -> Program:
    """Raises ModelError for a key that the model cannot express, and for a model that is too large."""
    for key in _inexpressible(instance):
        raise ModelError(f"the model cannot express {key}", "Leave that out, or choose another format.")
    network = Network(instance)
    options = [list(_at_slot_0(number, demand, network)) for number, demand in enumerate(instance.demands)]
    horizon = _horizon(network, options)
    size = sum(horizon * (each.width + instance.guard) * len(each.path) for own in options for each in own)
    if size > MOST_COEFFICIENTS:
        cause = f"the model would have about {size:,} coefficients, and the limit is {MOST_COEFFICIENTS:,}"
        raise ModelError(cause, f"{_FEWER_ROUTES} Or lower --capacity.")

    channels = [
        [moved for each in own for moved in _at_each_start(each, network, horizon)] for own in options
    ]
    mark = stamp(instance.links, instance.demands)
    rows = [Row("stamp", [(1, mark)], "=", 1)]
    for number, own in enumerate(channels):
        # With no channel, the row still needs a term, and no solution can meet it.
        rows.append(Row(f"carry_d{number}", [(1, each.name) for each in own] or [(0, mark)], "=", 1))
        ends = [(each.start + each.width, each.name) for each in own]
        rows.append(Row(f"end_d{number}", [*ends, (-1, SPAN)], "<=", 0))
    rows += _spectrum_rows(channels, network)
    rows += _disjoint_rows(channels, network)
    return Program(rows, [mark, *(each.name for own in channels for each in own)], horizon)


def _inexpressible(instance: Instance) -> Iterator[str]:
    demands = instance.demands
    keys = {
        "transceivers": instance.transceivers,
        "regenerators": instance.regenerators,
        "core_switching": instance.core_switching,
        "shared backups": any(demand.shared for demand in demands),
        "lifetimes": any(demand.arrives is not None or demand.departs is not None for demand in demands),
    }
    yield from (key for key, is_used in keys.items() if is_used)
    yield from (repr(field.name) for field in instance.unmodelled if field.narrows or field.widens)


def _at_slot_0(number: int, demand: Demand, network: Network) -> Iterator[Channel]:
    """A channel for each allowed route and each core."""
    for path in _paths(demand, network):
        has_way_back = all(network.held(arc, demand.duplex) for arc in path)
        width = network.width_on(demand, path) if has_way_back and network.allows(demand, path) else None
        if width is None:
            continue
        cores = min(network.cores[held] for arc in path for held in network.held(arc, demand.duplex))
        for core in range(cores) if max(network.cores) > 1 else [None]:
            yield Channel(number, 0, width, core, path)


def _paths(demand: Demand, network: Network) -> list[tuple[int, ...]]:
    if demand.routes is not None:
        listed = (product(*network.choices(route.nodes, route.links)) for route in demand.routes)
        return list(dict.fromkeys(path for paths in listed for path in paths))
    walked = list(islice(network.partial_paths(demand), MOST_PARTIAL_PATHS))
    if len(walked) == MOST_PARTIAL_PATHS:
        raise ModelError(f"{demand.id} has too many routes to list them all", _FEWER_ROUTES)
    return sorted((path for end, path in walked if end == demand.target), key=len)


def _at_each_start(channel: Channel, network: Network, horizon: int) -> Iterator[Channel]:
    instance = network.instance
    demand = instance.demands[channel.demand]
    unusable = [gap for arc, _ in _spectra(channel, network) for gap in network.arcs[arc].link.unusable]
    for start in range(0, horizon - channel.width + 1, network.align(demand)):
        end = start + channel.width
        is_in_a_band = not instance.bands or any(b.start <= start and end <= b.end for b in instance.bands)
        is_usable = not any(overlaps((start, end), gap) for gap in unusable)
        if demand.start in (None, start) and is_in_a_band and is_usable:
            moved = channel._replace(start=start)
            if len(moved.name) > LONGEST_NAME:
                raise ModelError(f"a route of {demand.id} is too long for a variable's name", _FEWER_ROUTES)
            yield moved


def _spectra(channel: Channel, network: Network) -> list[_Spectrum]:
    duplex = network.instance.demands[channel.demand].duplex
    return [(held, channel.core) for arc in channel.path for held in network.held(arc, duplex)]


def _horizon(network: Network, options: Sequence[Sequence[Channel]]) -> int:
    """A span within which a best plan lies, if there is any plan. The lower it is, the smaller the model."""
    instance = network.instance
    fixed = [high for link in instance.links for _, high in link.unusable] + [b.start for b in instance.bands]
    highest = max([0, *fixed, *(demand.start or 0 for demand in instance.demands)])
    # Above all that is fixed, the lightpaths of any plan can be let down until they lie end to end.
    for demand, own in zip(instance.demands, options, strict=True):
        widest = max((each.width for each in own), default=0)
        highest += next_multiple(widest + instance.guard, network.align(demand)) + network.align(demand)
    limits = [highest, instance.capacity, instance.bands[-1].end if instance.bands else None]
    horizon = min(limit for limit in limits if limit is not None)
    if horizon > MOST_COEFFICIENTS or any(separations(instance)):
        return horizon
    return _first_fit_span(network, options, horizon) or horizon


def _first_fit_span(network: Network, options: Sequence[Sequence[Channel]], horizon: int) -> int | None:
    """The span of a quick plan that ignores disjointness, or None if it finds none."""
    guard = network.instance.guard
    taken: defaultdict[_Spectrum, int] = defaultdict(int)
    span = 0

    def slots(channel: Channel) -> int:
        return ((1 << (channel.width + guard)) - 1) << channel.start

    def lowest_free(channel: Channel) -> Iterator[Channel]:
        spectra = _spectra(channel, network)
        starts = _at_each_start(channel, network, horizon)
        return islice((each for each in starts if not any(taken[key] & slots(each) for key in spectra)), 1)

    for own in sorted(
        options, key=lambda own: -min((each.width * len(each.path) for each in own), default=0)
    ):
        free = [found for each in own for found in lowest_free(each)]
        if not free:
            return None
        best = min(free, key=lambda each: each.start + each.width)
        for key in _spectra(best, network):
            taken[key] |= slots(best)
        span = max(span, best.start + best.width)
    return span


def _spectrum_rows(channels: Sequence[Sequence[Channel]], network: Network) -> Iterator[Row]:
    """Each slot holds one lightpath or its guard band at most. The rows on loads only tighten the model."""
    guard = network.instance.guard
    holders: defaultdict[_Spectrum, defaultdict[int, list[tuple[int, str]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    loads: defaultdict[_Spectrum, list[tuple[int, str]]] = defaultdict(list)
    for channel in (each for own in channels for each in own):
        name = channel.name
        term = (1, name)
        for key in _spectra(channel, network):
            loads[key].append((channel.width + guard, name))
            for slot in range(channel.start, channel.start + channel.width + guard):
                holders[key][slot].append(term)
    for (arc, core), by_slot in holders.items():
        where = f"a{arc}" if core is None else f"a{arc}_c{core}"
        yield Row(f"load_{where}", [*loads[arc, core], (-1, SPAN)], "<=", guard)
        for slot, terms in sorted(by_slot.items()):
            if len(terms) > 1:
                yield Row(f"slot_{where}_s{slot}", terms, "<=", 1)


def _disjoint_rows(channels: Sequence[Sequence[Channel]], network: Network) -> Iterator[Row]:
    """If one demand takes a route, another takes none that has something in common with it."""
    demands = network.instance.demands
    position = {demand.id: number for number, demand in enumerate(demands)}

    def by_route(number: int) -> dict[tuple[int, ...], list[tuple[int, str]]]:
        terms: dict[tuple[int, ...], list[tuple[int, str]]] = {}
        for channel in channels[number]:
            terms.setdefault(channel.path, []).append((1, channel.name))
        return terms

    for group, (members, by) in enumerate(separations(network.instance)):
        for first, second in combinations([position[member] for member in members], 2):
            ends = [(demands[number].source, demands[number].target) for number in (first, second)]
            others = [(exposure(network, path, ends[1]), terms) for path, terms in by_route(second).items()]
            for route, (path, terms) in enumerate(by_route(first).items()):
                mine = exposure(network, path, ends[0])
                barred = [term for theirs, own in others if in_common(mine, theirs, by) for term in own]
                if barred:
                    yield Row(f"apart_g{group}_d{first}_d{second}_r{route}", [*terms, *barred], "<=", 1)
