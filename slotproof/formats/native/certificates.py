"""The keys of each kind of certificate."""

from typing import Any

from slotproof.formats.common.records import Record, anything, flag, list_of, name, number, whole, within
from slotproof.formats.native.versions import ENVELOPE
from slotproof_verify.certificates import (
    ArcWeight,
    Certificate,
    Clique,
    DemandWeight,
    DemandWeights,
    Enumeration,
    Failure,
    Junction,
    LinkWeights,
    MostCarried,
    Prices,
    ProtectionWeights,
    Refutation,
    Subtotal,
    Tolls,
)
from slotproof_verify.values import ModelError

_names, _wholes = list_of(name), list_of(whole)
_SCOPE = {"keep_routes": flag, "carried_only": flag}


def _arc(value: Any) -> list[str]:
    names = list_of(name)(value)
    if len(names) not in (2, 3):
        raise ModelError("it is not an arc", 'Write ["A", "B"], or ["A", "B", "id"] for a parallel link.')
    return names


def _step(value: Any) -> list[Any]:
    """Whether the rule exists, and takes these numbers, is for the checker to say."""
    step = list_of(anything)(value)
    if not step or type(step[0]) is not str:
        raise ModelError("the step does not begin with a rule", 'Write a step such as ["below", 0, 1].')
    for position in range(1, len(step)):
        try:
            step[position] = whole(step[position])
        except ModelError as fault:
            raise within(f"[{position}]", fault) from None
    return step


def _kind(
    build: type[Certificate], required: dict[str, Any], optional: dict[str, Any]
) -> Record[Certificate]:
    return Record(build, {"bound": whole, **required}, {**_SCOPE, **optional}, ignored=("kind", *ENVELOPE))


_weight = Record(ArcWeight, {"source": name, "target": name, "weight": number}, {"id": name})
_JUNCTIONS = {"junctions": list_of(Record(Junction, {"arcs": list_of(_arc), "weight": number}))}
_weights = list_of(_weight)
_failure = Record(Failure, {"weights": _weights}, {"link": _arc, "risk": name, **_JUNCTIONS})
_TOLLS = {"tolls": list_of(Record(Tolls, {"demands": _names, "links": _weights}))}
_PROTECTION = {**_TOLLS, "failures": list_of(_failure)}
_demand_weight = Record(DemandWeight, {"demand": name, "weight": whole})
_REFUTATION: dict[str, Any] = {
    "span": whole,
    "demands": _names,
    "arcs": list_of(_arc),
    "steps": list_of(_step),
}
_WEIGHING = {"weights": _weights, "unit": whole, **_JUNCTIONS}
_KINDS = {
    LinkWeights.kind: _kind(LinkWeights, {}, _WEIGHING),
    ProtectionWeights.kind: _kind(ProtectionWeights, {}, {**_WEIGHING, **_PROTECTION}),
    Clique.kind: _kind(Clique, {"demands": _names}, {}),
    DemandWeights.kind: _kind(DemandWeights, {"weights": list_of(_demand_weight), "cap": whole}, {}),
    Refutation.kind: _kind(Refutation, _REFUTATION, {"edges": _wholes}),
    Enumeration.kind: _kind(Enumeration, {"demands": _names}, {"span": whole, "at": number}),
}
_SUBTOTALS = {"subtotals": list_of(Record(Subtotal, {"demands": _names, "at_least": number}, {"at": number}))}
most_carried = Record(
    MostCarried,
    {"at_most": number, "weights": _weights},
    {**_JUNCTIONS, "refutations": list_of(_KINDS[Refutation.kind]), **_SUBTOTALS},
)
prices = Record(
    Prices,
    {"objective": name, "bound": number},
    {**_SCOPE, "weights": _weights, **_JUNCTIONS, **_TOLLS, **_SUBTOTALS},
    ignored=("kind", *ENVELOPE),
)


def certificate(value: Any) -> Certificate:
    kind = Record(lambda kind: kind, {"kind": anything}, open_ended=True)(value)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise ModelError(f"{str(kind)[:40]!r} is no kind of certificate", f"Use {', '.join(_KINDS)}.", "kind")
    return _KINDS[kind](value)
