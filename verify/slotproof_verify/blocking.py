"""The blocking probabilities of a plan: the share of the requests, and of the traffic, that it refuses."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain

from slotproof_verify.model import Demand
from slotproof_verify.plan import Plan
from slotproof_verify.traffic import total
from slotproof_verify.verdict import Blocking

Sizes = Mapping[str, Fraction | int | None]


def counted(
    demands: Mapping[str, Demand], plan: Plan, *, part_of: Mapping[str, str], rates: Mapping[str, Fraction]
) -> Blocking:
    """Count the requests, and those that are blocked.

    A backup is no request of its own. A request in several parts is blocked if any part is.

    Args:
        demands: The demands that are known, by id. An id that only the plan names is a request too.
        plan: The plan. A demand without a lightpath is blocked, whether or not the plan lists it so.
        part_of: For each demand that is only a part of a request, the id of that request.
        rates: The Gb/s of each demand, where the plan's file gives them. They come before the demands' sizes.
    """
    carried = dict.fromkeys(lightpath.demand for lightpath in plan.lightpaths)
    unknown = dict.fromkeys(label for label in chain(carried, plan.blocked) if label not in demands)
    working = [label for label, demand in demands.items() if demand.protects is None]
    working += unknown
    refused = [label for label in working if label not in carried]

    share = _refused_share(rates, working, refused)
    if share is None:
        share = _refused_share({label: demand.gbps for label, demand in demands.items()}, working, refused)
    if share is None:
        share = _refused_share({label: demand.width for label, demand in demands.items()}, working, refused)

    requests = _requests_among(working, part_of)
    blocked = _requests_among(refused, part_of)
    return Blocking(requests, blocked, Fraction(blocked, requests or 1), share)


def _requests_among(labels: Sequence[str], part_of: Mapping[str, str]) -> int:
    split_requests = {part_of[label] for label in labels if label in part_of}
    whole_requests = sum(label not in part_of and label not in split_requests for label in labels)
    return len(split_requests) + whole_requests


def _refused_share(sizes: Sizes, working: Sequence[str], refused: Sequence[str]) -> Fraction | None:
    """The refused part of the traffic, or None unless every demand has a size."""
    if not working or any(sizes.get(label) is None for label in working):
        return None
    offered = total(sizes[label] or 0 for label in working)
    lost = total(sizes[label] or 0 for label in refused)
    return lost / (offered or 1)
