"""One layer of a Net2Plan design. Its links are one-way, and its routes are a solution, which is not read."""

import re
from fractions import Fraction
from pathlib import Path
from xml.etree.ElementTree import Element

from attrs import evolve

from slotproof.formats.common import topology
from slotproof.formats.common.fields import meet, narrows, plain
from slotproof.formats.common.geography import Position
from slotproof.formats.common.parts import Traffic
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.common.topology import NUMBERS, at
from slotproof.formats.common.xml_text import attribute, place_of, root_of
from slotproof.formats.net2plan import schema
from slotproof_verify.model import Link
from slotproof_verify.rules.words import count
from slotproof_verify.values import ModelError, require

_UNITS = {"gbps": "gbps", "gbs": "gbps", "gbits": "gbps", "mbps": "mbps", "mbs": "mbps", "mbits": "mbps"}
_SLOTS = re.compile("slot|wavelength|channel", re.IGNORECASE)


def _numbered(elements: list[Element]) -> dict[str, Element]:
    """Early versions give no ids, and count from 0."""
    found = {element.get("id", str(n)).strip(): element for n, element in enumerate(elements)}
    require(len(found) == len(elements), "two elements of one kind have the same id", "Give each its own.")
    return found


def _number(element: Element, *names: str) -> Fraction | None:
    return next((NUMBERS.number(attribute(element, name)) for name in names if name in element.attrib), None)


class Design:
    def __init__(self, source: Source) -> None:
        self.source, self.file = source, Path(source.name).name
        self.root = root_of(source, "network", "a Net2Plan")
        self.layer = self._fibre_layer()
        self.nodes = _numbered(self.root.findall("node") + self.root.findall("physicalTopology/node"))
        labels = {label: node.get("name", "").strip() for label, node in self.nodes.items()}
        self.names = topology.node_names(source, labels, usually_labels=True)

    def _fibre_layer(self) -> Element:
        """The layer whose links no other layer carries, and among several the one that counts in slots."""
        layers = self.root.findall("layer") or [self.root]
        if len(layers) == 1:
            return layers[0]
        carried = {found.get("upperLayerLinkId") for found in self.root.iterfind("layerCouplingDemand")}
        ids = [{link.get("id") for link in layer.iterfind("link")} for layer in layers]
        lowest = [layer for layer, links in zip(layers, ids, strict=True) if links and not links & carried]
        optical = [
            layer
            for layer in lowest
            if _SLOTS.search(layer.get("linkCapacityUnitsName", "")) or "WDM" in layer.get("name", "").upper()
        ]
        if len(chosen := optical or lowest) != 1:
            raise ModelError("it is not clear which layer has the fibres", "Call that layer WDM.")
        name = chosen[0].get("name") or chosen[0].get("id")
        self.source.remark(f"of the {len(layers)} layers of {self.file}, only {name!r} is read")
        return chosen[0]

    def ends(self, element: Element, *keys: str) -> list[str]:
        ends = [attribute(element, key) for key in keys]
        require({*ends} <= self.names.keys(), "one of its ends is not a node", "Give the id of a node.")
        return [self.names[end] for end in ends]

    def _risks(self, links: dict[str, Element]) -> dict[str, list[str]]:
        """The groups of each link. A node that fails takes its links with it."""
        risks: dict[str, list[str]] = {label: [] for label in links}
        touching: dict[str, list[str]] = {label: [] for label in self.nodes}
        for label, link in links.items():
            for key in ("originNodeId", "destinationNodeId"):
                touching.get(attribute(link, key), []).append(label)
        groups = _numbered(list(self.root.iter("srg")))
        names = {group.get("name") for group in groups.values()} - {None, ""}
        for label, group in groups.items():
            schema.sort(self.source, group)
            if group.get("isDynamic") == "true":
                kind = narrows("leaves the members of a risk group to a Java class")
                meet(self.source, "isDynamic", kind, place_of(group))
            members = _members(group, "link")
            members += [link for node in _members(group, "node") for link in touching.get(node, ())]
            for member in risks.keys() & members:
                risks[member].append(group.attrib["name"] if len(names) == len(groups) else f"srg-{label}")
        return risks

    def network(self, *, with_demands: bool) -> Reading:
        elements = _numbered(self.layer.findall("link") + self.layer.findall("physicalTopology/link"))
        for element in (self.root, self.layer, *self.nodes.values(), *elements.values()):
            schema.sort(self.source, element, with_demands=with_demands)
        down = {self.names[label] for label, node in self.nodes.items() if node.get("isUp") == "false"}
        risks, in_slots = self._risks(elements), _SLOTS.search(self.layer.get("linkCapacityUnitsName", ""))
        links, slots, places = [], [], []
        for label, element in elements.items():
            with at(place_of(element)):
                tail, head = self.ends(element, "originNodeId", "destinationNodeId")
                if element.get("isUp") == "false" or down & {tail, head}:
                    continue
                km = _number(element, "lengthInKm", "linkLengthInKm")
                links.append(Link(tail, head, id=label, km=km, one_way=True, risks=risks[label]))
                slots.append(NUMBERS.whole(attribute(element, "capacity")) if in_slots else None)
                places.append(place_of(element))
        if failed := len(elements) - len(links):
            self.source.remark(f"left out as failed in {self.file}: {count(failed, 'link')}")
        if links and not in_slots:
            self.source.caveat(f"the capacities in {self.file}, whose unit is not slots or wavelengths")
        links, capacity = topology.with_slots(self.source, links, slots)
        links = topology.measured(self.source, links, self._positions())
        return Reading(
            links=links, capacity=capacity, name=self.root.get("name", ""), places={"links": places}
        )

    def _positions(self) -> dict[str, Position]:
        found = {}
        for label, node in self.nodes.items():
            with at(place_of(node)):
                x, y = _number(node, "xCoord"), _number(node, "yCoord")
            if x is not None and y is not None:
                found[self.names[label]] = Position(x, y)
        return found


def _members(group: Element, kind: str) -> list[str]:
    """The ids of a group's links or nodes, in an attribute or as children."""
    listed = re.findall(r"[0-9]+", group.get(f"{kind}s") or group.get(f"{kind}Ids") or "")
    return listed + [attribute(child, "id") for child in group.iterfind(kind)]


def read_network(source: Source) -> Reading:
    return Design(source).network(with_demands=False)


def read_instance(source: Source, network: Reading | None) -> Reading:
    design = Design(source)
    parts, unit = design.network(with_demands=True), design.layer.get("demandTrafficUnitsName", "")
    traffic = Traffic(source, "slots" if _SLOTS.search(unit) else _UNITS.get(plain(unit)), "gbps")
    elements = _numbered(design.layer.findall("demand") + design.layer.findall("demandSet/demandEntry"))
    demands, places = [], []
    for label, element in elements.items():
        with at(place_of(element)):
            amount = _number(element, "offeredTraffic", "offeredTrafficInErlangs")
            require(amount is not None, "the attribute offeredTraffic is missing", "Add it.")
            if amount:
                schema.sort(source, element)
                tail, head = design.ends(element, "ingressNodeId", "egressNodeId")
                demands.append(traffic.demand(label, tail, head, amount))
                places.append(place_of(element))
    return evolve(parts, demands=demands, places={**parts.places, "demands": places})
