"""Fill numba's cache with every kernel: `python -m slotproof_solvers.warm_up`."""

from slotproof_solvers.bounds import balancing
from slotproof_solvers.live import annealing
from slotproof_solvers.search import (
    clique_routing,
    ejection_search,
    route_then_pack,
    skyline_search,
    wavelength_search,
    way_search,
)
from slotproof_solvers.small import engine


def load_all() -> None:
    balancing.warm_up()
    wavelength_search.warm_up()
    ejection_search.warm_up_plain()
    ejection_search.warm_up_constrained()
    clique_routing.warm_up()
    skyline_search.warm_up()
    route_then_pack.warm_up()
    way_search.warm_up()
    annealing.warm_up()
    engine.warm_up()


if __name__ == "__main__":
    load_all()
