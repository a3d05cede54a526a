"""The fibre layer of a Net2Plan design: its nodes, its one-way links, its demands and its risks."""

import re
from fractions import Fraction
from pathlib import Path
from xml.etree.ElementTree import Element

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
from slotproof_verify.values import Interval, ModelError, intervals, require

SLOTS = re.compile("slot|wavelength|channel", re.IGNORECASE)
_UNITS = {"gbps": "gbps", "gbs": "gbps", "gbits": "gbps", "mbps": "mbps", "mbs": "mbps", "mbits": "mbps"}


def _numbered(elements: list[Element]) -> dict[str, Element]:
    """Early versions give no ids, and count from 0."""
    found = {element.get("id", str(n)).strip(): element for n, element in enumerate(elements)}
    require(len(found) == len(elements), "two elements of one kind have the same id", "Give each its own.")
    return found


def number_in(element: Element, *names: str) -> Fraction | None:
    return next((NUMBERS.number(attribute(element, name)) for name in names if name in element.attrib), None)


def own_attribute(element: Element, *names: str) -> str | None:
    """The value of an attribute that a library has added, perhaps with a prefix such as `$$$Fiber_`."""
    for child in element.iterfind("attribute"):
        key = child.get("key", "")
        if any(key == name or key.endswith(f"_{name}") for name in names):
            return child.get("value", "")
    return None


def wholes_in(text: str) -> list[int]:
    """Net2Plan writes a list of numbers with spaces between them, and may write 3 as 3.0."""
    return [NUMBERS.whole(word) for word in text.split()]


def _slot_ranges(link: Element, first_slot: int) -> tuple[Interval, ...] | None:
    """The slots that a fibre offers. The file has the first and the last slot of each range."""
    text = own_attribute(link, "OpticalSlotRanges")
    if text is None:
        return None
    ends = [slot - first_slot for slot in wholes_in(text)]
    in_pairs = bool(ends) and len(ends) % 2 == 0
    require(in_pairs, "its OpticalSlotRanges are not pairs", "Give the first and the last slot of each.")
    return intervals((first, last + 1) for first, last in zip(ends[::2], ends[1::2], strict=True))


def _gaps(ranges: tuple[Interval, ...]) -> list[Interval]:
    """The slots below and between the ranges."""
    tops = [0, *(high for _, high in ranges)]
    return [(top, low) for top, (low, _) in zip(tops, ranges, strict=False) if top < low]


class Design:
    """One file's fibre layer. `nodes`, `links` and `demands` have its elements by their ids."""

    def __init__(self, source: Source) -> None:
        self.source, self.file = source, Path(source.name).name
        self.root = root_of(source, "network", "a Net2Plan")
        self.layer = self._fibre_layer()
        self.nodes = _numbered(self.root.findall("node") + self.root.findall("physicalTopology/node"))
        labels = {label: node.get("name", "").strip() for label, node in self.nodes.items()}
        self.names = topology.node_names(source, labels, usually_labels=True)
        self.links = _numbered(self.layer.findall("link") + self.layer.findall("physicalTopology/link"))
        self.demands = _numbered(self.layer.findall("demand") + self.layer.findall("demandSet/demandEntry"))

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
            if SLOTS.search(layer.get("linkCapacityUnitsName", "")) or "WDM" in layer.get("name", "").upper()
        ]
        if len(chosen := optical or lowest) != 1:
            raise ModelError("it is not clear which layer has the fibres", "Call that layer WDM.")
        name = chosen[0].get("name") or chosen[0].get("id")
        self.source.remark(f"of the {len(layers)} layers of {self.file}, only {name!r} is read")
        return chosen[0]

    def ends_of_link(self, label: str) -> list[str]:
        return self._ends(self.links[label], "originNodeId", "destinationNodeId")

    def ends_of_demand(self, label: str) -> list[str]:
        return self._ends(self.demands[label], "ingressNodeId", "egressNodeId")

    def offered(self) -> dict[str, Fraction]:
        """The traffic of each demand that has any."""
        found = {}
        for label, element in self.demands.items():
            with at(place_of(element)):
                amount = number_in(element, "offeredTraffic", "offeredTrafficInErlangs")
                require(amount is not None, "the attribute offeredTraffic is missing", "Add it.")
            if amount:
                found[label] = amount
        return found

    def traffic(self) -> Traffic:
        """What turns the offered traffic into demands, in the layer's unit."""
        unit = self.layer.get("demandTrafficUnitsName", "")
        return Traffic(self.source, "slots" if SLOTS.search(unit) else _UNITS.get(plain(unit)), "gbps")

    def _counts_in_slots(self) -> bool:
        """Whether a link's capacity is its slots. Net2Plan's WDM library takes it so, whatever the unit."""
        has_slots = (own_attribute(route, "seqFrequencySlots_se") for route in self.layer.iter("route"))
        return bool(SLOTS.search(self.layer.get("linkCapacityUnitsName", ""))) or any(has_slots)

    def _ends(self, element: Element, *keys: str) -> list[str]:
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

    def network(self, *, with_demands: bool, with_failed: bool = False) -> Reading:
        """The links. What only concerns demands is sorted if `with_demands` says that they are read too."""
        for element in (self.root, self.layer, *self.nodes.values(), *self.links.values()):
            schema.sort(self.source, element, with_demands=with_demands)
        down = {self.names[label] for label, node in self.nodes.items() if node.get("isUp") == "false"}
        risks, in_slots = self._risks(self.links), self._counts_in_slots()
        links, places = [], []
        slots: list[int | None] = []
        for label, element in self.links.items():
            with at(place_of(element)):
                tail, head = self.ends_of_link(label)
                if not with_failed and (element.get("isUp") == "false" or down & {tail, head}):
                    continue
                km = number_in(element, "lengthInKm", "linkLengthInKm")
                ranges = _slot_ranges(element, self.source.options.get("first_slot") or 0)
                gaps = _gaps(ranges or ())
                links.append(
                    Link(tail, head, id=label, km=km, one_way=True, risks=risks[label], unusable=gaps)
                )
                if ranges is not None:
                    slots.append(ranges[-1][1])
                else:
                    slots.append(NUMBERS.whole(attribute(element, "capacity")) if in_slots else None)
                places.append(place_of(element))
        if failed := len(self.links) - len(links):
            self.source.remark(f"left out as failed in {self.file}: {count(failed, 'link')}")
        if None in slots:
            self.source.caveat(f"the capacities in {self.file}, whose unit is not slots or wavelengths")
        links, capacity = topology.with_slots(self.source, links, slots)
        positions = self._positions()
        links = topology.measured(self.source, links, positions)
        return Reading(
            **topology.placed(positions, are_degrees=True),
            links=links,
            capacity=capacity,
            name=self.root.get("name", ""),
            places={"links": places},
        )

    def _positions(self) -> dict[str, Position]:
        found = {}
        for label, node in self.nodes.items():
            with at(place_of(node)):
                x, y = number_in(node, "xCoord"), number_in(node, "yCoord")
            if x is not None and y is not None:
                found[self.names[label]] = Position(x, y)
        return found


def _members(group: Element, kind: str) -> list[str]:
    """The ids of a group's links or nodes, in an attribute or as children."""
    listed = re.findall(r"[0-9]+", group.get(f"{kind}s") or group.get(f"{kind}Ids") or "")
    return listed + [attribute(child, "id") for child in group.iterfind(kind)]
