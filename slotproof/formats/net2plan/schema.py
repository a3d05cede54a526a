"""The kind of each element and attribute of a design, after Net2Plan's own reader of version 6."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from slotproof.formats.common.fields import IRRELEVANT, MODELLED, Fields, Kind, meet, narrows, widens
from slotproof.formats.common.source import Source
from slotproof.formats.common.xml_text import place_of

_MODELLED = """
    network node layer link demand srg physicalTopology demandSet demandEntry srgInfo attribute
    id name xCoord yCoord isUp originNodeId destinationNodeId lengthInKm linkLengthInKm capacity linkCapacity
    linkCapacityInErlangs linkCapacityUnitsName demandTrafficUnitsName ingressNodeId egressNodeId
    offeredTraffic offeredTrafficInErlangs nodes links nodeIds linkIds route protectionSegment"""
_IRRELEVANT = """
    description version nextElementId currentDate currentPlotNodeLayout cache_definedPlotNodeLayouts tag
    planningDomain mapLayout2NodeXYPositionMap population siteName layersWithIconsDefined nodeIconURLLayer
    nodeIconRelativeSizeLayer isDefaultLayer defaultNodeIconURL nominalColor propagationSpeedInKmPerSecond
    bidirectionalPairId monitoredOrForecastedTraffics monitoredOrForecastedOfferedTraffics trafficPredictor
    routingType qosType offeredTrafficGrowthFactorPerPeriodZeroIsNoGrowth meanTimeToFailInHours
    meanTimeToRepairInHours mttf mttr dynamicSrgClassName dynamicSrgConfigString isDynamic level timezone
    sourceRouting hopByHopRouting routingInfo resource layerCouplingDemand layerCouplingMulticastDemand
    sameLayerCouplingDemand multicastTree"""

FIELDS = Fields(
    dict.fromkeys(_MODELLED.split(), MODELLED)
    | dict.fromkeys(_IRRELEVANT.split(), IRRELEVANT)
    | {
        "maximumAcceptableE2EWorstCaseLatencyInMs": narrows("limits the latency"),
        "intendedRecoveryType": narrows("asks for a backup route"),
        "serviceChainResourceTypeOfSequence": narrows("leads a demand through resources"),
        "multicastDemand": narrows("asks for a tree"),
        "regenerators": widens(
            "lets a lightpath start afresh at a node", "continuity", "reach", "width", "rate", "signal"
        ),
    }
)
_ASKS_NOTHING = re.compile(
    r"|-1(\.0*)?|0(\.0*)?|Infinity|1\.797.*E308|NONE|NOTSPECIFIED|UNKNOWNTYPE|RESTORATION"
)


def _fields(element: Element) -> Iterator[tuple[str, Kind]]:
    """Its attributes, those of the user's own, and its children. Numbered names count as one."""
    own = [(child.get("key", ""), child.get("value", "")) for child in element.iterfind("attribute")]
    for name, value in (*element.attrib.items(), *own):
        if not _ASKS_NOTHING.fullmatch(value) and not name.endswith("_OpticalSlotRanges"):
            yield name, FIELDS.kind(re.sub(r"_[0-9]+$", "", name))
    for child in element:
        yield child.tag, FIELDS.kind(child.tag)


def sort(source: Source, element: Element, *, with_demands: bool = True) -> None:
    for name, kind in _fields(element):
        if with_demands or name != "multicastDemand":
            meet(source, name, kind, place_of(element))
