"""The class of every field in GNPy's YANG models, and of those that only the older form has.

A field that is irrelevant, or a matter of signal quality, is so with all that it holds.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from slotproof.formats.common.fields import (
    IRRELEVANT,
    MODELLED,
    QUALITY,
    UNKNOWN,
    Kind,
    meet,
    narrows,
    narrows_and_widens,
    widens,
)
from slotproof.formats.common.source import Source
from slotproof.formats.gnpy.sections import SECTIONS, document_in

Tree: TypeAlias = Mapping[str, "Kind | Tree"]

REGENERATOR = widens("regenerates the signal, perhaps onto other slots", "continuity")
OTHER_TRANSPONDER = narrows("fixes the transponder at one hop")
EXCLUSION = narrows_and_widens("asks to exclude a hop that GNPy passes instead", "route")


def _all(kind: Kind, names: str) -> dict[str, Kind]:
    return dict.fromkeys(names.split(), kind)


_BAND = _all(MODELLED, "f_min f_max") | _all(QUALITY, "spacing number-of-channels")
_RESTRICTIONS = _all(MODELLED, "preamp_variety_list booster_variety_list")
_POWER_TARGETS = "target_pch_out_db target_psd_out_mWperGHz target_out_mWperSlotWidth"
_LABEL = _all(MODELLED, "N M")
_TRANSPONDER = _all(MODELLED, "transponder-type transponder-mode")
_HOP = _all(MODELLED, "node-id hop-type") | {"link-tp-id": IRRELEVANT, "details": QUALITY}

# GNPy takes an amplifier's band from its type, and never from the f_min and f_max under `operational`.
NETWORK: Tree = {
    "network_name": IRRELEVANT,
    "connections": _all(MODELLED, "from_node to_node"),
    "elements": {
        **_all(MODELLED, "uid type type_variety variety_list"),
        "metadata": IRRELEVANT,
        "operational": QUALITY,
        "amplifiers": {"type_variety": MODELLED, "operational": QUALITY},
        "params": {
            **_all(MODELLED, "length length_units per_degree_design_bands"),
            "design_bands": _BAND,
            "per_degree_design_bands_targets": {"degree_uid": MODELLED, "design_bands": _BAND},
            "restrictions": _RESTRICTIONS,
            "variety_list": IRRELEVANT,
            **_all(
                QUALITY,
                f"""pmd_coef ref_frequency ref_wavelength dispersion dispersion_slope dispersion_per_frequency
                effective_area gamma raman_coefficient lumped_losses loss_coef loss_coef_per_frequency att_in
                con_in con_out loss {_POWER_TARGETS} per_degree_power_targets per_degree_pch_out_db
                per_degree_psd_out_mWperGHz per_degree_psd_out_mWperSlotWidth per_degree_impairments""",
            ),
        },
    },
}

SERVICES: Tree = {
    "path-request": {
        **_all(MODELLED, "request-id source destination bidirectional"),
        **_all(IRRELEVANT, "src-tp-id dst-tp-id"),
        "explicit-route-objects": {
            "route-object-include-exclude": {
                **_all(MODELLED, "index explicit-route-usage"),
                "num-unnum-hop": _HOP,
                "label-hop": narrows("fixes the label at one hop"),
                "transponder": _TRANSPONDER,
                "regenerator": REGENERATOR,
            }
        },
        "path-constraints": {
            "te-bandwidth": {
                **_all(MODELLED, "trx_type trx_mode spacing path_bandwidth"),
                **_all(MODELLED, "max-nb-of-channel output-power tx_power"),
                "technology": IRRELEVANT,
                "effective-freq-slot": _LABEL,
            }
        },
    },
    # GNPy enforces a synchronisation whether or not it is relaxable.
    "synchronization": {
        "synchronization-id": IRRELEVANT,
        "svec": _all(MODELLED, "disjointness request-id-number") | {"relaxable": IRRELEVANT},
    },
}

RESPONSE: Tree = {
    "response": {
        "response-id": MODELLED,
        "no-path": {"no-path": IRRELEVANT, "path-properties": IRRELEVANT},
        "path-properties": {
            **_all(QUALITY, "path-metric z-a-path-metric"),
            "path-route-objects": {
                "path-route-object": {
                    "index": MODELLED,
                    "num-unnum-hop": _HOP,
                    "label-hop": _LABEL,
                    "transponder": _TRANSPONDER,
                    "regenerator": _TRANSPONDER,
                }
            },
        },
    }
}

AMPLIFIER: Tree = {
    **_all(MODELLED, "type_variety other_name f_min f_max allowed_for_design type_def amplifiers"),
    **_all(MODELLED, "default_config_from_json advanced_config_from_json"),
    **_all(
        QUALITY,
        """gain_flatmax gain_min extended_gain_range p_max raman out_voa_auto in_voa_auto voa_step pmd pdl
        nf_min nf_max nf0 nf_coef preamp_variety booster_variety""",
    ),
}
MODE: Tree = {
    **_all(MODELLED, "format other_name bit_rate min_spacing cost tx-channel-power-max-dbm"),
    **_all(
        QUALITY,
        """OSNR baud_rate tx_osnr roll_off tx_power_dbm penalties detailed_rx equalization_offset_db
        tx-channel-power-min-dbm rx-channel-power-min-dbm rx-channel-power-max-dbm""",
    ),
}
EQUIPMENT: Tree = {
    "library-information": IRRELEVANT,
    **_all(QUALITY, "Fiber RamanFiber"),
    "Edfa": AMPLIFIER,
    "Span": {
        **_all(MODELLED, "max_length length_units padding"),
        **_all(
            QUALITY,
            """power_mode delta_power_range_db delta_power_range_dict_db max_loss target_extended_gain EOL
            max_fiber_lineic_loss_for_raman con_in con_out span_loss_ref power_slope voa_margin voa_step""",
        ),
    },
    "Roadm": {
        "type_variety": MODELLED,
        "restrictions": _RESTRICTIONS,
        **_all(QUALITY, f"{_POWER_TARGETS} add_drop_osnr pmd pdl roadm-path-impairments"),
    },
    "SI": {
        **_all(MODELLED, "type_variety f_min f_max power_dbm tx_power_dbm"),
        **_all(
            QUALITY,
            """spacing power_range_db power_range_dict_db sys_margins use_si_channel_count_for_design
            baud_rate tx_osnr roll_off""",
        ),
    },
    "Transceiver": {
        **_all(MODELLED, "type_variety other_name"),
        "comment": IRRELEVANT,
        "frequency": _all(MODELLED, "min max"),
        "mode": MODE,
    },
}

_METRICS = (
    *("OSNR-0.1nm (average)", "SNR-0.1nm (average)", "SNR-bandwidth (average)", "SNR-0.1nm (min)"),
    *("SNR-0.1nm (max)", "PDL_penalty", "CD_penalty", "PMD_penalty", "OSNR-0.1nm", "SNR-0.1nm"),
    "SNR-bandwidth",
)
COLUMNS: Mapping[str, Kind] = {
    **_all(MODELLED, "response-id path_bandwidth Pass? transponder-type transponder-mode path"),
    "spectrum (N,M)": MODELLED,
    **dict.fromkeys(("source", "destination", "nb of tsp pairs", "total cost", "bit rate"), IRRELEVANT),
    **dict.fromkeys(("min required OSNR (inc. margin)", "baud rate (Gbaud)", "input power (dBm)"), QUALITY),
    **{f"{side}{metric}": QUALITY for side in ("", "reversed path ") for metric in _METRICS},
}


def sort(source: Source, document: dict[str, Any], tree: Tree) -> None:
    """Meet every field of a file. Each verdict on GNPy's files already names signal quality."""
    outer = document_in(source) or document
    if outer is not source.document:
        source.remark(f"of {Path(source.name).name}, only GNPy's own part was read, and not its envelope")
    if document is not outer:
        _sort(source, outer, dict.fromkeys(SECTIONS.values(), MODELLED), "")
    _sort(source, document, tree, "")


def _sort(source: Source, value: Any, tree: Tree, place: str) -> None:
    if not isinstance(value, dict):
        for index, item in enumerate(
            () if isinstance(value, str) or not hasattr(value, "__iter__") else value
        ):
            _sort(source, item, tree, f"{place}[{index}]")
        return
    for name, item in value.items():
        kind = tree.get(name, IRRELEVANT if name.startswith("x-") else UNKNOWN)
        if not isinstance(kind, Kind):
            _sort(source, item, kind, f"{place}.{name}" if place else name)
        elif kind not in (MODELLED, QUALITY) and item not in (None, [], [None]):
            meet(source, name, kind, place)
