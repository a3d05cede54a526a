"""The warning that a plan leaves GNPy's routes, though nothing has judged the signal on the new ones."""

from slotproof.formats.gnpy.services import services_of
from slotproof.jobs.gnpy.ranking import by_length
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import count, listed

WARNING = "GNPy may refuse the signal of "
"""How the warning begins, by which the command line finds it among a result's notes."""


def rerouted(instance: Instance, plan: Plan, start: Plan | None) -> list[str]:
    """The warning, if a request leaves its route in `start`, or where it has none there, GNPy's own."""
    services = services_of(instance)
    if services is None or services.choices:
        return []
    old = {}
    if start is not None:
        before = services.carried(instance, start)
        old = {
            r.id: before.routes.get(order.group.id) for order in before.orders for r in order.group.requests
        }
    ranking, new = by_length(services.topology.owner), services.carried(instance, plan)
    moved = []
    for order in new.orders:
        for request in order.group.requests if order.group.lightpaths else ():
            lines = new.routes.get(order.group.id)
            if lines != (old.get(request.id) or list(ranking.preferred(request) or ())):
                moved.append(request.id)
    if not moved:
        return []
    before_words = "the shortest route, which GNPy would take" if start is None else "the route that GNPy had"
    remedy = "--signal-quality has GNPy confirm each route" + ", and --keep-routes changes none" * bool(start)
    return [f"{WARNING}{count(len(moved), 'request')} moved off {before_words} ({listed(moved)}); {remedy}"]
