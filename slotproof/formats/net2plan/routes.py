"""A design's routes as a plan. Net2Plan keeps a route's slots in an attribute, in one of three forms."""

from collections import Counter
from fractions import Fraction
from xml.etree.ElementTree import Element

from attrs import evolve

from slotproof.formats.common import sites, stretches
from slotproof.formats.common.fields import is_ignored, meet, narrows_and_widens, widens
from slotproof.formats.common.limits import Allowance
from slotproof.formats.common.parts import backup_id
from slotproof.formats.common.reading import FileFault, Reading, Stated
from slotproof.formats.common.topology import NUMBERS, at
from slotproof.formats.common.xml_text import attribute, place_of
from slotproof.formats.net2plan.design import Design, number_in, own_attribute, wholes_in
from slotproof_verify.model import Demand
from slotproof_verify.plan import Lightpath, Plan
from slotproof_verify.values import ModelError, require

_PATHS = ("currentPath", "seqLinks", "seqLinksAndProtectionSegments")
_OCCUPATION = ("currentLinksAndResourcesOccupationIfNotFailing", "occupiedCapacity")
_LINE_RATE = ("currentCarriedTrafficIfNotFailing", "carriedTrafficIfNotFailing", "carriedTraffic")
_REGENERATORS = "seqRegenerators"
_REGENERATION = widens(
    "lets a lightpath start afresh at a node", "continuity", "reach", "width", "rate", "signal"
)
_SEGMENTS = narrows_and_widens("reserves slots on a part of a route", "route")
_TRANSCEIVERS = widens(
    "carries a demand at rates of its own (--transceivers gives them)", "width", "rate", "unknown"
)


class Routes:
    """The routes of a design's fibre layer.

    A demand's first route has the demand's id, its further ones `ID#2` and so on, and a backup `ID:backup`.
    Beside transceivers, the further ones are its carriers instead.

    Attributes:
        regenerators: The nodes at which a route is regenerated, each with the place of the first such route.
        rates: The Gb/s of the demands whose routes are carriers.
    """

    def __init__(self, design: Design, known: Reading) -> None:
        self.design, self.source, self.known = design, design.source, known
        self.elements = {route.get("id", str(n)): route for n, route in enumerate(design.layer.iter("route"))}
        self.allowance = Allowance()
        self.faults: list[FileFault] = []
        self.regenerators: dict[str, str] = {}
        self.rates = self._rates()

    def reading(self) -> Reading:
        """The plan, with the ends of each demand and the working route of each backup."""
        if not self.elements:
            raise ModelError("the design has no routes, so it is not a plan", "Give it as the instance.")
        for segment in self.design.layer.iter("protectionSegment"):
            meet(self.source, "protectionSegment", _SEGMENTS, place_of(segment))
        labels, protects = self._labels()
        lightpaths: list[Lightpath] = []
        stated: dict[str, Demand] = {}
        carriers: Counter[str] = Counter()
        for route_id, route in self.elements.items():
            with at(place_of(route)):
                label = labels[route_id]
                path = evolve(self._lightpath(label, route), carrier=carriers[label])
                carriers[label] += 1
                lightpaths += stretches.cut(self._with_mode(path, route), self._regenerated_at(path, route))
                stated[label] = self._demand(label, route, protects.get(route_id))
                is_judged = attribute(route, "demandId") in self.rates
                if self.known.demands and not is_judged:
                    meet(self.source, "route", _TRANSCEIVERS, place_of(route), label)
        routed = {attribute(route, "demandId") for route in self.elements.values()}
        blocked = [label for label in self.design.offered() if label not in routed]
        for label in blocked:
            tail, head = self.design.ends_of_demand(label)
            stated[label] = Demand(label, tail, head, 1)
        if not self.known.demands and not routed <= self.rates.keys():
            self.source.caveat(
                "that each demand's routes carry all its traffic, on slots enough for their rates"
            )
        said = Stated(demands=tuple(stated.values()), sites=tuple(self._claimed_sites()))
        return Reading(plan=Plan(lightpaths, blocked), stated=said, faults=self.faults)

    def _rates(self) -> dict[str, Fraction]:
        """The Gb/s of the demands whose routes can be judged as their carriers.

        Net2Plan protects route by route, and the model demand by demand. So one that has both several
        routes and backups is left out.
        """
        if not self.known.transceivers:
            return {}
        traffic = self.design.traffic()
        offered = self.design.offered().items()
        demands = self.known.demands or [traffic.demand(label, "a", "b", amount) for label, amount in offered]
        routes = Counter(attribute(route, "demandId") for route in self.elements.values())
        protected = {
            attribute(r, "demandId") for r in self.elements.values() if r.get("backupRoutes", "").split()
        }
        return {
            demand.id: demand.gbps
            for demand in demands
            if demand.gbps is not None and (demand.id not in protected or routes[demand.id] == 2)
        }

    def _demand(self, label: str, route: Element, protects: str | None) -> Demand:
        tail, head = self._ends(route)
        gbps = self.rates.get(attribute(route, "demandId"))
        return Demand(label, tail, head, None if gbps else 1, gbps=gbps, protects=protects)

    def _with_mode(self, path: Lightpath, route: Element) -> Lightpath:
        """A route's traffic is its line rate, and names the type if only one has that rate and its slots."""
        if not self.known.transceivers:
            return path
        rate, slots = number_in(route, *_LINE_RATE), len(path.slots or (path.slots_per_link or [()])[0])
        names = [mode.name for mode in self.known.transceivers if (mode.gbps, mode.slots) == (rate, slots)]
        return evolve(path, transceiver=names[0]) if len(names) == 1 else path

    def _regenerated_at(self, path: Lightpath, route: Element) -> list[str]:
        """A route has a 1 for each link that starts at a regenerator. Its first does not count."""
        flags = wholes_in(own_attribute(route, _REGENERATORS) or "")
        if not any(flags) or is_ignored(_REGENERATORS, self.source.options.get("ignore")):
            return []
        if len(flags) != len(path.route) - 1 or not {*flags} <= {0, 1}:
            meet(self.source, _REGENERATORS, _REGENERATION, place_of(route), path.demand)
            return []
        nodes = [node for node, flag in zip(path.route[1:], flags[1:], strict=False) if flag]
        for node in nodes:
            self.regenerators.setdefault(node, place_of(route))
        return nodes

    def _claimed_sites(self) -> list[str]:
        if not self.regenerators:
            return []
        return sites.claimed(
            self.source,
            self.known,
            list(self.regenerators),
            field=_REGENERATORS,
            place=next(iter(self.regenerators.values())),
            without={"ignore": [_REGENERATORS]},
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
            is_carrier = not working and stem in self.rates
            while label in taken and not is_carrier:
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
