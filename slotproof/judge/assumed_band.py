"""GNPy's usual band, where no file gives the amplifiers' own. It is too weak a ground for "invalid"."""

from attrs import evolve

from slotproof.formats.common.parts import ASSUMED_BAND
from slotproof_verify.model import Instance
from slotproof_verify.network import Network
from slotproof_verify.plan import Plan
from slotproof_verify.rules.booking import book
from slotproof_verify.unmodelled import Unmodelled


def with_band_in_doubt(plan: Plan, instance: Instance | None) -> Plan:
    """The plan, with a doubt on the range of each lightpath that leaves a band which was only assumed."""
    if instance is None or instance.capacity is None:
        return plan
    if not any(caveat.startswith(ASSUMED_BAND) for caveat in (*instance.caveats, *plan.caveats)):
        return plan
    network = Network(instance)
    demands = {demand.id: demand for demand in instance.demands}
    outside = []
    for path in plan.lightpaths:
        low, high = book(path, demands.get(path.demand), network).extent or (0, 0)
        if low < 0 or high > instance.capacity:
            outside.append(path.demand)
    if not outside:
        return plan
    place = "assumed to be 191.3 to 196.1 THz; --equipment gives it"
    doubt = Unmodelled("band", place, "widens", excuses=["range"], demands=outside)
    return evolve(plan, unmodelled=[*plan.unmodelled, doubt])
