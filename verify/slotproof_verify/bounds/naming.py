"""From the names in a certificate to the demands and arcs of the instance."""

from collections import Counter
from collections.abc import Sequence

from slotproof_verify.bounds.replay import RejectedError
from slotproof_verify.model import Demand, Instance
from slotproof_verify.network import Network
from slotproof_verify.periods import common


def listed_demands(ids: Sequence[str], instance: Instance) -> list[Demand]:
    """The demands with these ids, in that order.

    Raises:
        RejectedError: There are none, or one is unknown or repeated.
    """
    if not ids:
        raise RejectedError("it lists no demands")
    demands = {demand.id: demand for demand in instance.demands}
    for member, times in Counter(ids).items():
        if member not in demands:
            raise RejectedError(f"it lists {member}, which is not a demand within its scope")
        if times > 1:
            raise RejectedError(f"it lists {member} more than once")
    return [demands[member] for member in ids]


def named_demands(ids: Sequence[str], instance: Instance) -> list[Demand]:
    """`listed_demands`, for a proof that gives each demand one lightpath.

    They must all be alive at one instant. A proof is then about the lightpaths of that instant alone, so it
    holds even for plans that move demands during their lives.

    Raises:
        RejectedError: The list is faulty, they are never all alive together, or the instance divides one.
    """
    members = listed_demands(ids, instance)
    if common(demand.lifetime for demand in members) is None:
        raise RejectedError("its demands are not all alive at one instant")
    for demand in members:
        if instance.divides(demand):
            raise RejectedError(f"it lists {demand.id}, which may be carried on several lightpaths at once")
    return members


def require_one_shared(members: Sequence[Demand]) -> None:
    """Raise `RejectedError` if two of the demands are shared backups, since those might share slots."""
    shared = [demand.id for demand in members if demand.shared]
    if len(shared) > 1:
        raise RejectedError(f"{shared[0]} and {shared[1]} are backups that may share slots")


def named_arc(name: Sequence[str], network: Network) -> int:
    """The arc that a source, a target and perhaps a link id name. Raises `RejectedError` unless one does."""
    found = network.matching(*name) if len(name) in (2, 3) else []
    if len(found) != 1:
        raise RejectedError(f"it lists {' -> '.join(name[:2])}, which is not one link of this instance")
    return found[0]
