"""From the names in a certificate to the demands and arcs of the instance."""

from collections import Counter
from collections.abc import Sequence

from slotproof_verify.bounds.replay import RejectedError
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network


def named_demands(ids: Sequence[str], instance: Instance) -> list[Demand]:
    demands = {demand.id: demand for demand in instance.demands}
    if not ids:
        raise RejectedError("it lists no demands")
    for member, times in Counter(ids).items():
        if member not in demands:
            raise RejectedError(f"it lists {member}, which is not a demand within its scope")
        if times > 1:
            raise RejectedError(f"it lists {member} more than once")
    return [demands[member] for member in ids]


def named_arc(name: Sequence[str], network: Network) -> int:
    """A name is a source and a target, and perhaps an id."""
    found = network.matching(*name) if len(name) in (2, 3) else []
    if len(found) != 1:
        raise RejectedError(f"it lists {' -> '.join(name[:2])}, which is not one link of this instance")
    return found[0]
