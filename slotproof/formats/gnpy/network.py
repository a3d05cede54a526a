"""GNPy's network to links. Spectrum is booked from ROADM to ROADM, whatever lies between."""

from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from attrs import evolve

from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import bands, common, design, equipment, fields
from slotproof.formats.gnpy.elements import FIBRES, Chain, Element, Graph
from slotproof.formats.gnpy.equipment import Equipment
from slotproof.formats.gnpy.sections import File, document_in
from slotproof.formats.gnpy.topology import Line, Topology
from slotproof_verify.model import Link
from slotproof_verify.rules.words import listed
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import require


def read(source: Source, document: dict[str, Any]) -> Reading:
    graph, library = Graph(document), equipment.read(source.options)
    fields.sort(source, document, fields.NETWORK)
    chains = graph.chains()
    pairs = {ends: n for n, ends in enumerate(dict.fromkeys((c.tail.uid, c.head.uid) for c in chains))}
    chains.sort(key=lambda c: (pairs[c.tail.uid, c.head.uid], design.turn(c, graph, library)))
    designs = [design.designed(chain, graph, library) for chain in chains]
    lines = [_line(chain, elements, library) for chain, elements in zip(chains, designs, strict=True)]
    if library.amplifiers and lines:
        parts, lines = _in_bands(source, library, chains, designs, lines)
    else:
        parts = Reading(capacity=common.assumed_capacity(source), grid=common.grid_of(source.options))
    transceivers = frozenset(uid for uid in graph.nodes if graph.elements[uid].type == "Transceiver")
    with_margin = transceivers - {str(raw["uid"]) for raw in document["elements"] if "params" in raw}
    file = File(source.name, document_in(source) or document)
    topology = Topology(
        file=file,
        nodes=graph.nodes,
        transceivers=transceivers,
        with_margin=with_margin,
        between={},
        named={},
        equipment=library,
    )
    for chain, line in zip(chains, lines, strict=True):
        topology.between.setdefault((line.tail, line.head), []).append(line)
        topology.named |= dict.fromkeys([*line.elements, *(e.uid for e in chain.elements)], line)
    return evolve(
        parts,
        links=_fibre_pairs(topology),
        caveats=[*parts.caveats, *[PAIRING] * topology.has_parallel_lines],
        unmodelled=[*library.unmodelled, *parts.unmodelled],
        detail=topology,
    )


PAIRING = "which parallel fibres form a pair: they were paired in GNPy's order"


def _line(chain: Chain, designed: list[Element], library: Equipment) -> Line:
    written = {element.uid for element in chain.elements}
    certain = [e.uid for e in chain.elements if e.type not in FIBRES]
    fibres = [e.uid for e in designed if e.type in FIBRES]
    certain += [uid for uid in fibres if uid in written and library.states_spans]
    names = [e.uid for e in sorted(chain.elements, key=lambda e: e.type not in FIBRES)]
    names += [*(e.uid for e in designed), f"{chain.tail.uid} to {chain.head.uid}"]
    return Line(
        tail=chain.tail.uid,
        head=chain.head.uid,
        name=names[0],
        km=sum((element.km for element in chain.elements), Fraction(0)),
        elements=tuple(element.uid for element in designed),
        pin=[*certain, *fibres, *names][0],
        certain=frozenset(certain),
    )


def _in_bands(
    source: Source, library: Equipment, chains: list[Chain], designs: list[list[Element]], lines: list[Line]
) -> tuple[Reading, list[Line]]:
    amplifiers = bands.Amplifiers(library)
    offers = bands.offers(list(map(amplifiers.on, chains, designs)), library)
    edges = [edge for offer in offers for steps in offer.possible for edge in steps]
    grid = common.grid_of(source.options, min(edges, default=0))
    first = common.first_step(grid)
    capacity = max(edges, default=first) - first
    require(
        capacity > 0, "no line offers a slot above slot 0", "Check the amplifiers' bands and --first-thz."
    )
    placed = [
        evolve(
            line,
            unusable=bands.gaps(offer.possible, first, capacity),
            doubtful=bands.gaps(offer.sure, first, capacity) if offer.sure != offer.possible else (),
        )
        for line, offer in zip(lines, offers, strict=True)
    ]
    why = (
        f"gives {listed([repr(name) for name in amplifiers.unknown])} a band that the equipment does not show"
    )
    doubt = Unmodelled("type_variety", Path(source.name).name, "both", why=why, excuses=["range"])
    return Reading(capacity=capacity, grid=grid, unmodelled=[doubt] * bool(amplifiers.unknown)), placed


def _fibre_pairs(topology: Topology) -> list[Link]:
    """The network for demands that are not GNPy's, whose way back is the other fibre of a pair."""
    links, done = [], set()
    for (tail, head), forward in topology.between.items():
        done.add((tail, head))
        for pair in (
            () if (head, tail) in done else zip_longest(forward, topology.between.get((head, tail), ()))
        ):
            lines = [line for line in pair if line is not None]
            link = Link(
                lines[0].tail,
                lines[0].head,
                id=lines[0].name if topology.is_parallel(lines[0]) else None,
                km=max(line.km for line in lines),
                one_way=len(lines) == 1,
                unusable=[gap for line in lines for gap in line.unusable],
            )
            links.append(link)
    return links
