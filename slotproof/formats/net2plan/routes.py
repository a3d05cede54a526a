"""A design's routes as a plan. Net2Plan keeps a route's slots in an attribute, in one of three forms."""

from xml.etree.ElementTree import Element

from slotproof.formats.common.fields import meet, narrows_and_widens, widens
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.parts import backup_id
from slotproof.formats.common.reading import FileFault, Reading, Stated
from slotproof.formats.common.topology import NUMBERS, at
from slotproof.formats.common.xml_text import attribute, place_of
from slotproof.formats.net2plan.design import Design, own_attribute, wholes_in
from slotproof_verify.model import Demand
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError, require

_PATHS = ("currentPath", "seqLinks", "seqLinksAndProtectionSegments")
_OCCUPATION = ("currentLinksAndResourcesOccupationIfNotFailing", "occupiedCapacity")
_REGENERATION = widens("lets a lightpath start afresh at a node", "continuity", "reach")
_SEGMENTS = narrows_and_widens("reserves slots on a part of a route", "route")
_TRANSCEIVERS = widens("carries a demand at its transceivers' own rates", "width", "unknown")


class Routes:
    """The routes of a design's fibre layer.

    A demand's first route has the demand's id, its further ones `ID#2` and so on, and a backup `ID:backup`.
    """

    def __init__(self, design: Design, known: Reading) -> None:
        self.design, self.source, self.known = design, design.source, known
        self.elements = {route.get("id", str(n)): route for n, route in enumerate(design.layer.iter("route"))}
        self.allowance = Allowance()
        self.faults: list[FileFault] = []

    def reading(self) -> Reading:
        """The plan, with the ends of each demand and the working route of each backup."""
        if not self.elements:
            raise ModelError("the design has no routes, so it is not a plan", "Give it as the instance.")
        for segment in self.design.layer.iter("protectionSegment"):
            meet(self.source, "protectionSegment", _SEGMENTS, place_of(segment))
        labels, protects = self._labels()
        lightpaths, stated = [], []
        for route_id, route in self.elements.items():
            with at(place_of(route)):
                label = labels[route_id]
                lightpaths.append(self._lightpath(label, route))
                tail, head = self._ends(route)
                stated.append(Demand(label, tail, head, 1, protects=protects.get(route_id)))
                if self.known.demands:
                    meet(self.source, "route", _TRANSCEIVERS, place_of(route), label)
        routed = {attribute(route, "demandId") for route in self.elements.values()}
        blocked = [label for label in self.design.offered() if label not in routed]
        for label in blocked:
            tail, head = self.design.ends_of_demand(label)
            stated.append(Demand(label, tail, head, 1))
        if not self.known.demands:
            self.source.caveat(
                "that each demand's routes carry all its traffic, on slots enough for their rates"
            )
        return Reading(
            plan=Plan(lightpaths, blocked), stated=Stated(demands=tuple(stated)), faults=self.faults
        )

    def _labels(self) -> tuple[dict[str, str], dict[str, str]]:
        """By the route's id: the id of its lightpath and, for a backup, that of the working one."""
        working_of = {
            backup: route_id
            for route_id, route in self.elements.items()
            for backup in route.get("backupRoutes", "").split()
        }
        labels: dict[str, str] = {}
        taken: set[str] = set()
        for route_id in sorted(self.elements, key=working_of.__contains__):
            working = labels.get(working_of.get(route_id, ""))
            label = stem = backup_id(working) if working else attribute(self.elements[route_id], "demandId")
            number = 1
            while label in taken:
                number += 1
                label = f"{stem}#{number}"
            labels[route_id] = label
            taken.add(label)
        return labels, {backup: labels[working] for backup, working in working_of.items()}

    def _ends(self, route: Element) -> list[str]:
        demand = attribute(route, "demandId")
        require(demand in self.design.demands, f"there is no demand {demand[:40]!r}", "Mend its demandId.")
        return self.design.ends_of_demand(demand)

    def _lightpath(self, label: str, route: Element) -> Lightpath:
        link_ids = next((route.attrib[name] for name in _PATHS if name in route.attrib), "").split()
        require(bool(link_ids), "the route lists no links", "Give its currentPath.")
        for link_id in link_ids:
            require(
                link_id in self.design.links, f"{link_id[:40]!r} is no link of the layer", "Mend the path."
            )
        hops = [self.design.ends_of_link(link_id) for link_id in link_ids]
        nodes = [hops[0][0], *(head for _, head in hops)]
        slots = self._slots(route, len(hops))
        self._compare_with_occupation(label, route, len(slots[0]))
        if any(wholes_in(own_attribute(route, "seqRegenerators") or "")):
            meet(self.source, "seqRegenerators", _REGENERATION, place_of(route), label)
        if all(on_hop == slots[0] for on_hop in slots):
            return Lightpath(label, nodes, slots=slots[0], links=link_ids)
        return Lightpath(label, nodes, slots_per_link=slots, links=link_ids)

    def _slots(self, route: Element, hops: int) -> list[list[int]]:
        """The slots on each hop. The matrix has a row for each slot, and a column for each hop."""
        if (listed := own_attribute(route, "occupiedSlotIds")) is not None:
            slots = sorted(wholes_in(listed))
            self.allowance.spend(len(slots) * hops)
            return [slots] * hops
        matrix = own_attribute(route, "seqFrequencySlots_se", "seqFrequencySlots", "seqWavelengths")
        if matrix is None:
            raise ModelError("the route has no slots", "Assign them first, as Net2Plan's WDM algorithms do.")
        rows = [wholes_in(row) for row in matrix.split(";") if row.strip()]
        one_for_each_hop = bool(rows) and all(len(row) == hops for row in rows)
        require(one_for_each_hop, "the route's slots are not given for each of its links", "Mend the matrix.")
        return [sorted(column) for column in zip(*rows, strict=True)]

    def _compare_with_occupation(self, label: str, route: Element, slots: int) -> None:
        given = next((route.attrib[name] for name in _OCCUPATION if name in route.attrib), "")
        occupied = max(map(NUMBERS.number, given.split()), default=0)
        if occupied > slots:
            message = f"{label} holds {slots} of the {float(occupied):g} slots that its route occupies"
            self.faults.append(FileFault("width", message, (label,)))
