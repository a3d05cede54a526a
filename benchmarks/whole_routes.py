"""Where the gap of the full meshes lies: the least load that whole demands were routed at, without slots.

Run `python -m benchmarks.whole_routes`. No bound that only weighs links in single slots can pass that load.
"""

from benchmarks.solving.suites import SUITES
from slotproof import Instance, bound
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import reroute
from slotproof_solvers.search.pool_arrays import Pools
from slotproof_solvers.search.route_then_pack import RouteThenPack
from slotproof_solvers.view.routes import to_workload

SHARPNESSES, SWEEPS = (8.0, 30.0), 400


def least_load_found(instance: Instance, ceiling: int) -> int:
    """At or above the ceiling given. The widths must have no common divisor."""
    pools = Pools.of(to_workload(instance), None, Budget())
    search = RouteThenPack(pools, 0, 0, 0)
    while True:
        for sharpness in SHARPNESSES:
            reroute.search(search.pool, pools.constraints, search.routing, ceiling, sharpness, SWEEPS)
            if search.routing.load.max() <= 0:
                return ceiling
        ceiling += 1


def main() -> None:
    for case in SUITES["full-meshes"].cases():
        lower = bound(instance := case.build(), minimise="span").bound
        print(
            f"{case.name}: bound {lower}, routed at a load of {least_load_found(instance, lower)}", flush=True
        )


if __name__ == "__main__":
    main()
