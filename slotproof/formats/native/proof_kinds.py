"""The keys of the certificates that hold a proof: demand weights and refutations."""

from collections.abc import Callable
from typing import Any

from slotproof.formats.common.records import Reader, Record, anything, list_of, name, whole, within
from slotproof_verify.certificates import Certificate, DemandWeight, DemandWeights, Refutation
from slotproof_verify.values import ModelError


def arc(value: Any) -> list[str]:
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


_weight: Callable[[Any], DemandWeight] = Record(DemandWeight, {"demand": name, "weight": whole})

KEYS: dict[type[Certificate], dict[str, Reader[Any]]] = {
    DemandWeights: {"weights": list_of(_weight), "cap": whole},
    Refutation: {"span": whole, "demands": list_of(name), "arcs": list_of(arc), "steps": list_of(_step)},
}
"""For each kind, the keys of its own that it requires."""
