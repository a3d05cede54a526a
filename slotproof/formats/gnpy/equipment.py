"""GNPy's equipment file: the modes of transceivers, the bands of amplifiers, and the rules of design."""

from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from attrs import field, frozen

from slotproof.formats.common.fields import met_in
from slotproof.formats.common.options import Options, equipment_files
from slotproof.formats.common.records import anything, flag, foreign, list_of, name
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy import common, fields
from slotproof.formats.gnpy.common import Hertz, number
from slotproof.formats.gnpy.sections import SECTIONS, File
from slotproof_verify.unmodelled import Unmodelled
from slotproof_verify.values import require


def _thz(low: str, high: str) -> Hertz:
    return Fraction(low) * 10**12, Fraction(high) * 10**12


# The defaults of GNPy 3.0.1, and the bands of the two amplifier configurations that it ships.
USUAL_AMPLIFIER, _USUAL_CHANNELS = _thz("191.275", "196.125"), _thz("191.35", "196.1")
_SHIPPED = {
    "std_medium_gain_advanced_config.json": USUAL_AMPLIFIER,
    "Juniper-BoosterHG.json": _thz("191.4", "196.1"),
}
_USUAL_MAX_KM, _USUAL_PADDING_DB = Fraction(150), Fraction(10)


class Mode(NamedTuple):
    """It has no `osnr_db` if the file gives none, or has GNPy go by the rate of errors instead."""

    bit_rate: Fraction
    min_spacing: Fraction
    tx_dbm: Fraction | None
    osnr_db: Fraction | None
    cost: Fraction


class Amplifier(NamedTuple):
    """A multi-band type has `members`, and no `band`. Nor has one whose configuration file is not at hand."""

    band: Hertz | None
    members: tuple[str, ...]
    for_design: bool


@frozen(kw_only=True)
class Equipment:
    """By default, what GNPy assumes. `modes` is None without a file, and `channels` has the default first.

    `files` are those that were given, and `configurations` those of amplifiers that lie beside them.
    """

    files: tuple[File, ...] = ()
    configurations: tuple[File, ...] = ()
    modes: dict[tuple[str, str], Mode] | None = None
    tuning: dict[str, Hertz] = field(factory=dict)
    amplifiers: dict[str, Amplifier] = field(factory=dict)
    restrictions: dict[str, dict[str, list[str]]] = field(factory=dict)
    channels: tuple[Hertz, ...] = (_USUAL_CHANNELS,)
    power_dbm: Fraction = Fraction(0)
    tx_dbm: Fraction | None = None
    margin_db: Fraction = Fraction(0)
    states_spans: bool = False
    max_km: Fraction = _USUAL_MAX_KM
    padding_db: Fraction = _USUAL_PADDING_DB
    unmodelled: tuple[Unmodelled, ...] = ()

    def tuning_of(self, transceiver: str) -> Hertz:
        return self.tuning.get(transceiver, _USUAL_CHANNELS)


_names = list_of(name)
_EDGES = {"f_min": number, "f_max": number}
_MODE_KEYS: dict[str, Any] = {"other_name": _names, "detailed_rx": anything} | dict.fromkeys(
    ("min_spacing", "tx-channel-power-max-dbm", "OSNR", "cost"), number
)
_mode = foreign({"format": name, "bit_rate": number}, _MODE_KEYS, others=fields.MODE)
_transceiver = foreign(
    {"type_variety": name, "mode": list_of(_mode)},
    {"other_name": _names, "frequency": foreign({"min": number, "max": number})},
)
_SIGNAL_KEYS = ("power_dbm", "tx_power_dbm", "sys_margins")
_CONFIGS = ("advanced_config_from_json", "default_config_from_json")
_amplifier = foreign(
    {"type_variety": name},
    {"other_name": _names, "allowed_for_design": flag, "amplifiers": _names}
    | _EDGES
    | dict.fromkeys(_CONFIGS, name),
    others=fields.AMPLIFIER,
)
restrictions = foreign({}, {"preamp_variety_list": _names, "booster_variety_list": _names})
_equipment = foreign(
    {},
    {
        "Transceiver": list_of(_transceiver),
        "Edfa": list_of(_amplifier),
        "Roadm": list_of(foreign({}, {"type_variety": name, "restrictions": restrictions})),
        "Span": list_of(foreign({}, {"max_length": number, "length_units": name, "padding": number})),
        "SI": list_of(foreign({}, {"type_variety": name, **dict.fromkeys(_SIGNAL_KEYS, number), **_EDGES})),
    },
)


def read(options: Options) -> Equipment:
    """The equipment of all the files together. As in GNPy, the first file's entries win."""
    sources = [Source.open(path, options) for path in equipment_files(options)]
    if not sources:
        return Equipment()
    found: dict[str, list[dict[str, Any]]] = {}
    amplifiers: dict[str, Amplifier] = {}
    configurations: dict[str, File] = {}
    for source in sources:
        with source.locating_errors():
            for section, entries in _sections(source).items():
                found[section] = _merged(found.get(section, []), entries, section)
                for kind in entries if section == "Edfa" else ():
                    for variety in _varieties(kind):
                        amplifiers.setdefault(variety, _amplifier_of(kind, source, configurations))
    source = sources[0]
    if "Transceiver" not in found:
        raise source.error("it lists no Transceiver", "Give GNPy's eqpt_config.json.")
    with source.locating_errors():
        signals = sorted(
            found.get("SI") or [{}], key=lambda si: si.get("type_variety", "default") != "default"
        )
        span = (found.get("Span") or [{}])[-1]
        max_km = common.km(span.get("max_length", _USUAL_MAX_KM), span.get("length_units", "km"))
        require(max_km > 0, "max_length is not positive", "Give the longest span.", "Span")
        return Equipment(
            files=tuple(File(each.name, each.document) for each in sources),
            configurations=tuple(configurations.values()),
            modes=_modes(found["Transceiver"]),
            tuning={
                variety: (kind["frequency"]["min"], kind["frequency"]["max"])
                for kind in found["Transceiver"]
                for variety in _varieties(kind)
                if "frequency" in kind
            },
            amplifiers=amplifiers,
            restrictions={
                kind.get("type_variety", "default"): kind.get("restrictions", {})
                for kind in found.get("Roadm", ())
            },
            channels=tuple(
                common.hertz(si.get("f_min", _USUAL_CHANNELS[0]), si.get("f_max", _USUAL_CHANNELS[1]))
                for si in signals
            ),
            power_dbm=signals[0].get("power_dbm", Fraction(0)),
            tx_dbm=signals[0].get("tx_power_dbm"),
            margin_db=signals[0].get("sys_margins", Fraction(0)),
            states_spans="Span" in found,
            max_km=max_km,
            padding_db=span.get("padding", _USUAL_PADDING_DB),
            unmodelled=tuple(field for each in sources for field in met_in(each)),
        )


def _sections(source: Source) -> dict[str, list[dict[str, Any]]]:
    """The entries of each section that we read. A file of extra equipment may have any one of them alone."""
    if not source.documents:
        raise source.error("it does not start as JSON does", "Give GNPy's eqpt_config.json.")
    document = source.document.get(SECTIONS["Transceiver"], source.document)
    sections: dict[str, list[dict[str, Any]]] = _equipment(document)
    if not sections and "Fiber" not in document:
        raise source.error("it lists no Transceiver", "Give GNPy's eqpt_config.json.")
    fields.sort(source, document, fields.EQUIPMENT)
    return sections


def _merged(known: list[dict[str, Any]], extra: list[dict[str, Any]], section: str) -> list[dict[str, Any]]:
    """GNPy passes over an extra entry whose type it knows already. Spans have one set of rules."""
    if section == "Span":
        return known or extra
    names = {entry.get("type_variety", "default") for entry in known}
    return [*known, *(entry for entry in extra if entry.get("type_variety", "default") not in names)]


def _varieties(kind: dict[str, Any], key: str = "type_variety") -> list[str]:
    return [kind[key], *kind.get("other_name", ())]


def _modes(transceivers: list[dict[str, Any]]) -> dict[tuple[str, str], Mode]:
    modes = {
        (variety, format): Mode(
            mode["bit_rate"],
            mode.get("min_spacing", Fraction(0)),
            mode.get("tx-channel-power-max-dbm"),
            None if mode.get("detailed_rx") else mode.get("OSNR"),
            mode.get("cost", Fraction(1)),
        )
        for kind in transceivers
        for variety in _varieties(kind)
        for mode in kind["mode"]
        for format in _varieties(mode, "format")
    }
    require(
        all(mode.bit_rate > 0 for mode in modes.values()), "a bit_rate is not positive", "Give it in b/s."
    )
    return modes


def _amplifier_of(kind: dict[str, Any], source: Source, configurations: dict[str, File]) -> Amplifier:
    """Its file of configuration is added to `configurations`, if it has one that GNPy does not ship."""
    members, band = tuple(kind.get("amplifiers", ())), None
    config = next((kind[key] for key in _CONFIGS if key in kind), None)
    beside = None if config is None or config in _SHIPPED else _beside(config, source)
    if config is not None and beside is not None:
        configurations.setdefault(config, File(config, beside.document))
    if "f_min" in kind:
        require(
            "f_max" in kind, f"{kind['type_variety'][:40]!r} has f_min and no f_max", "Give both.", "Edfa"
        )
        band = common.hertz(kind["f_min"], kind["f_max"])
    elif not members and beside is not None:
        band = _band_in(beside)
    elif not members:
        band = USUAL_AMPLIFIER if config is None else _SHIPPED.get(config)
    return Amplifier(None if members else band, members, kind.get("allowed_for_design", False))


def _beside(config: str, equipment: Source) -> Source | None:
    """GNPy knows such a file by its name alone. We look for it beside the equipment file."""
    folder = Path(equipment.name).parent
    if config not in (path.name for path in folder.glob("*.json") if path.is_file()):
        return None
    return Source.open(folder / config, equipment.options)


def _band_in(source: Source) -> Hertz:
    with source.locating_errors():
        edges = foreign(_EDGES)(source.document.get("gnpy-edfa-config:edfa-config", source.document))
        return common.hertz(edges["f_min"], edges["f_max"])
