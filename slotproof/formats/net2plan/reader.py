"""A Net2Plan design as a network, as an instance, or as a plan."""

from attrs import evolve

from slotproof.formats.common import assembly
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import at
from slotproof.formats.common.xml_text import place_of
from slotproof.formats.net2plan import schema
from slotproof.formats.net2plan.design import Design
from slotproof.formats.net2plan.routes import Routes


def read_network(source: Source) -> Reading:
    return Design(source).network(with_demands=False)


def read_instance(source: Source, network: Reading | None) -> Reading:
    design = Design(source)
    reading = design.network(with_demands=True)
    traffic = design.traffic()
    demands, places = [], []
    for label, amount in design.offered().items():
        element = design.demands[label]
        with at(place_of(element)):
            schema.sort(source, element)
            tail, head = design.ends_of_demand(label)
            demands.append(traffic.demand(label, tail, head, amount))
            places.append(place_of(element))
    return evolve(reading, demands=demands, places={**reading.places, "demands": places})


def read_plan(source: Source, known: Reading) -> Reading:
    """On its own, a design is held to its own links. One that has failed still holds its routes' slots."""
    design = Design(source)
    reading = Routes(design, known).reading()
    if known.links:
        return reading
    for label in design.offered():
        schema.sort(source, design.demands[label])
    network = design.network(with_demands=True, with_failed=True)
    return evolve(reading, setting=assembly.build(network, {}))
