"""The modes in GNPy's equipment as the model's transceivers, for an instance of any format."""

from fractions import Fraction
from math import ceil
from typing import Any

from slotproof.formats.common import noise
from slotproof.formats.common.fields import is_ignored, meet, narrows
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.records import anything, foreign, list_of, name, within
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import common, fields
from slotproof.formats.gnpy.common import number
from slotproof.formats.gnpy.services import Services
from slotproof.formats.rows.measures import USUAL_SLOT_GHZ
from slotproof_verify.model import Transceiver
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError, exact, require

_GIGA = 10**9
_NO_NOISE = narrows("limits a lightpath's noise, where the links have no snr_db or osnr_db")
_BY_ERROR_RATE = narrows("judges the signal by its rate of errors")
_RECEIVER_LIMITS = ("penalties", "rx-channel-power-min-dbm", "rx-channel-power-max-dbm")

_mode = foreign(
    {"format": name, "bit_rate": number, "min_spacing": number},
    dict.fromkeys(("OSNR", "tx_osnr", "baud_rate", "cost"), number)
    | dict.fromkeys((*_RECEIVER_LIMITS, "detailed_rx"), anything),
    others=fields.MODE,
)
_equipment = foreign(
    {"Transceiver": list_of(foreign({"type_variety": name, "mode": list_of(_mode)}))},
    {
        "SI": list_of(foreign({}, {"type_variety": name, "sys_margins": number})),
        "Roadm": list_of(foreign({}, {"type_variety": name, "add_drop_osnr": number})),
    },
)


def read_modes(source: Source, known: Reading) -> list[Transceiver]:
    """Each mode, named by its type and its format. `known` has the links and the grid."""
    if isinstance(known.detail, Services):
        raise source.error("GNPy's requests name their own transceivers", "Give this file with --equipment.")
    document = common.body(source, "Transceiver") or {}
    sections = _equipment(document)
    fields.sort(source, {"Transceiver": document["Transceiver"]}, fields.EQUIPMENT)
    slot_ghz = source.options.get("slot_ghz") or (known.grid and known.grid.slot_ghz)
    if not slot_ghz:
        source.assume("the width of a slot", "12.5 GHz", {}, flag="--slot-ghz")
    modes, hopeless = [], []
    for index, kind in enumerate(sections["Transceiver"]):
        for position, mode in enumerate(kind["mode"]):
            title, place = (
                f"{kind['type_variety']} {mode['format']}",
                f"Transceiver[{index}].mode[{position}]",
            )
            try:
                require(mode["min_spacing"] >= _GIGA, "min_spacing is under 1 GHz", "Give it in Hz.")
                require(mode["bit_rate"] >= _GIGA // 1000, "bit_rate is under 1 Mb/s", "Give it in b/s.")
                slots = ceil(mode["min_spacing"] / _GIGA / exact(slot_ghz or USUAL_SLOT_GHZ))
                limit = _max_noise(mode, sections, source, known, place)
                if limit is not None and limit <= 0:
                    hopeless.append(title)
                    continue
                rate, cost = mode["bit_rate"] / _GIGA, mode.get("cost", 1)
                modes.append(Transceiver(title, rate, slots, max_noise=limit, cost=cost))
            except ModelError as fault:
                raise within(place, fault) from None
    if hopeless:
        source.remark(
            f"left out, since the noise at a lightpath's ends is too much already: {listed(hopeless)}"
        )
    return modes


def _default(entries: list[dict[str, Any]]) -> dict[str, Any]:
    """The entry of the type `default`, or else the first."""
    return min(entries, key=lambda entry: entry.get("type_variety", "default") != "default", default={})


def _max_noise(
    mode: dict[str, Any], sections: dict[str, Any], source: Source, known: Reading, place: str
) -> Fraction | None:
    """What the mode's OSNR and GNPy's margin leave for the links, after the noise at a lightpath's ends."""
    if mode.get("detailed_rx"):
        meet(source, "detailed_rx", _BY_ERROR_RATE, place)
        return None
    if "OSNR" not in mode:
        return None
    has_noise = known.noise is not None or any(link.noise is not None for link in known.links)
    if not has_noise or is_ignored("OSNR", source.options.get("ignore")):
        meet(source, "OSNR", _NO_NOISE, place)
        return None
    if any(mode.get(key) not in (None, []) for key in _RECEIVER_LIMITS):
        source.caveat("the modes' penalties for dispersion, PMD and PDL, and their limits on received power")
    margin_db = _default(sections.get("SI", [])).get("sys_margins", 0)
    at_the_ends = (mode.get("tx_osnr"), _default(sections.get("Roadm", [])).get("add_drop_osnr"))
    limit = noise.limit_at(mode["OSNR"] + margin_db, ())
    limit -= sum(noise.noise_at(osnr_db) for osnr_db in at_the_ends if osnr_db is not None)
    if known.noise is not None and known.noise.is_osnr:
        return limit
    remedy = "Give it in Bd, or give the links' noise as osnr_db."
    require(mode.get("baud_rate", 0) > 0, "an OSNR needs the baud_rate to be compared with an SNR", remedy)
    source.assume(
        "the band of OSNR",
        "0.1 nm, and converted to the signal's band by the symbol rate",
        {},
        flag="giving the links' noise as osnr_db",
    )
    # Noise is white, so a signal's band holds as much more of it as it is wider than 0.1 nm.
    widened: Fraction = limit * mode["baud_rate"] / _GIGA / noise.OSNR_GHZ
    return widened
