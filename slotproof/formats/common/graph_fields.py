"""The attributes of graphs, nodes and edges that mean the same in node-link JSON, GML and GraphML.

These formats have no schema beyond their structure, so the names are those that people and their tools use.
"""

from slotproof.formats.common.fields import (
    IRRELEVANT,
    MODELLED,
    QUALITY,
    UNKNOWN,
    Kind,
    is_ignored,
    narrows,
    widens,
)
from slotproof.formats.common.source import Source

LENGTH = "km length_km distance_km dist_km length distance dist"
SLOTS = "slots num_slots n_slots num_spectrum_resources max_slots total_slots number_of_slots spectrum_slots"
RISKS = "risks risk srlg srlgs srg"
CORES = "cores num_cores fibres fibers num_fibres num_fibers"
LATITUDE, LONGITUDE = "latitude lat", "longitude lon lng long"
REGENERATOR = "regenerator regenerators regen regens regeneration is_regenerator has_regenerator"
CONVERTER = "converter converters wavelength_converter wavelength_converters wavelength_conversion"
NOISE = "noise gsnr_db gsnr snr_db snr osnr_db osnr"
"""In the order in which they count. All but the first are signal over noise, in dB."""

OTHER_UNIT = narrows("limits a link in some other unit than slots")
OUT_OF_SERVICE = narrows("takes a part of the network out of service")
IN_SERVICE = narrows("says that a part of the network is not in service")
OFF = ("0", "0.0", "false", "no", "none")
_UP = ("", "1", "1.0", "true", "yes", "on", "up", "ok", "enabled", "active", "operational", "in service")
_DOWN = (
    "0",
    "0.0",
    "false",
    "no",
    "off",
    "down",
    "failed",
    "disabled",
    "inactive",
    "maintenance",
    "planned",
    "cut",
)


def each(kind: Kind, names: str) -> dict[str, Kind]:
    return dict.fromkeys(names.split(), kind)


ANYWHERE = {
    **each(IRRELEVANT, "label description comment note notes meta metadata type kind index color colour"),
    **each(IRRELEVANT, "style graphics cost price owner url"),
    **each(QUALITY, "osnr snr gsnr attenuation loss noise_figure dispersion span_length spans amplifiers"),
    **each(narrows("limits the latency"), "max_latency max_delay latency_limit"),
    **each(narrows("limits the crosstalk"), "max_crosstalk crosstalk_limit crosstalk_threshold xt_threshold"),
    **each(narrows("limits the routes"), "max_hops max_km max_length reach"),
    **each(OUT_OF_SERVICE, "disabled failed down"),
    **each(IN_SERVICE, "enabled active up is_up in_service status state"),
    **each(narrows("says which slots are taken"), "occupied used_slots reserved available_slots"),
    **each(widens("regenerates the signal", "continuity", "reach", "width", "rate", "signal"), REGENERATOR),
    **each(widens("converts wavelengths", "continuity"), CONVERTER),
}
ON_GRAPH = ANYWHERE | each(IRRELEVANT, "stats creator version date source node_default edge_default")
ON_NODE = {
    **ANYWHERE,
    **each(IRRELEVANT, "pos position x y z city country region population internal size weight"),
    **each(narrows("limits the lightpaths that end at the node"), "transceivers transponders ports"),
}
ON_EDGE = {
    **ANYWHERE,
    **each(MODELLED, NOISE),
    **each(IRRELEVANT, "name weight metric delay latency ecmp_fwd ecmp_bwd"),
    **each(OTHER_UNIT, "wavelengths num_wavelengths channels num_channels capacity_gbps bandwidth_gbps"),
}


def with_value(kind: Kind, value: str) -> Kind:
    """`regenerator: false` and `status: up` ask for nothing."""
    word = value.lower()
    if kind == IN_SERVICE:
        return kind if word in _DOWN else IRRELEVANT if word in _UP else UNKNOWN
    return IRRELEVANT if (kind.effect == "widens" or kind == OUT_OF_SERVICE) and word in OFF else kind


def capacity_counts(source: Source) -> bool:
    """Whether an attribute `capacity` that is a whole number is taken for slots. That is a guess."""
    if is_ignored("capacity", source.options.get("ignore")):
        return False
    if source.options.get("capacity") is None:
        source.assume(
            "the unit of the links' capacity",
            "slots",
            {"a rate, which sets no limit on slots": {"ignore": ["capacity"]}},
            flag="--capacity or --ignore capacity",
        )
    return True
