"""The default method: cheap steps first, and each only while the plan is still above the bound."""

from typing import TYPE_CHECKING

from attrs import frozen

from slotproof_solvers import compiling, first_fit, libraries, refuting
from slotproof_solvers.bounds import best, quick
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search.long_routes import suits_clique_routing
from slotproof_solvers.view.routes import with_shortest_paths
from slotproof_solvers.view.simplifying import simplified

if TYPE_CHECKING:
    from slotproof_solvers.bounds.linear import LeastLoad
    from slotproof_solvers.search.priced_fit import PricedFit


@frozen
class AutoParams:
    """Which steps `auto` takes, and their shares of the time that is left when each begins.

    Attributes:
        tiny: Up to this many tasks, a short exact search often ends the work before numba would be loaded.
        tiny_effort, tiny_share: The length of that search.
        small: Up to this many tasks, all of first fit and the cliques cost less than loading numba.
        few_nodes: With more nodes, the link weights come before the quick bounds. The checker then takes
            too long over a quick bound that the linear program is about to beat.
        hurried_seconds, hurried_share: With less time left than the first, routes are spread roughly before
            the linear program, for the second as a share of the time.
        link_weights_share: For the linear program of least load.
        many_detours: Where this share of the tasks have `via`, routes count as long, as they do with backups.
        first_routing_share: For routing long routes by cliques, which takes its own share of this.
        brief_weights_share: For the linear program of least load, where only its bound is wanted.
        protection_share: For the program that knows of disjoint routes, shared backups and waypoints.
        spreading_share: For the program that spreads the routes.
        rerouting_share: For spreading them without that program, where it is too large or ran out of time.
        first_passes: Passes of priced first fit without success, after which the compiled searches take over.
        whole_program_share: For the linear program of all tasks, where a sample came first.
        units_share, clique_share: For those bounds.
        set_up_seconds_per_hop: Setting a search up cannot be cut short, so none is begun with less time.
        carry_all_share: With blocking allowed, for trying to carry everything.
        traffic_bound_share: Then for the bound on the traffic carried.
        carry_most_share: Then for carrying most. What is left goes to the span.
    """

    tiny: int = 30
    tiny_effort: int = 8
    tiny_share: float = 0.3
    small: int = 300
    few_nodes: int = 50
    hurried_seconds: float = 1.0
    hurried_share: float = 0.35
    link_weights_share: float = 0.4
    brief_weights_share: float = 0.1
    many_detours: float = 0.05
    first_routing_share: float = 0.65
    protection_share: float = 0.35
    spreading_share: float = 0.7
    rerouting_share: float = 0.4
    first_passes: int = 8
    whole_program_share: float = 0.4
    units_share: float = 0.15
    clique_share: float = 0.2
    set_up_seconds_per_hop: float = 5e-6
    carry_all_share: float = 0.4
    traffic_bound_share: float = 0.4
    carry_most_share: float = 0.9


AUTO = AutoParams()


def run(job: Job) -> None:
    """Run the method `auto`."""
    tasks = len(job.workload.tasks)
    small = tasks <= AUTO.small
    modest = not job.workload.is_large and len(job.workload.network.leaving) <= AUTO.few_nodes
    quick_bounds_first = small or modest or job.workload.routes_fixed
    # A large instance that comes with a plan has more need of a bound than of a second plan.
    fit_first = not job.workload.is_large or job.schedule is None or job.workload.routes_fixed
    if quick_bounds_first:
        quick.run(job)
    if fit_first:
        _first_fits(job, small)
    job.workload = simplified(job.workload, job.makespan)
    _compile_early(job)
    if not small and job.budget.moves is None and job.budget.seconds_left < AUTO.hurried_seconds:
        _pack_in_a_hurry(job)
    _route_first(job)
    program = _weigh_links(job)
    if not quick_bounds_first and (job.bound is None or not job.budget.expired()):
        quick.run(job)
    priced_fit = _pack_programs_routes(job, program)
    best.weigh_protection(job, job.budget.share(AUTO.protection_share))
    if not fit_first and priced_fit is None:
        _first_fits(job, small)
    if small:
        best.find_clique(job, job.budget.share(AUTO.clique_share))
    if tasks <= AUTO.tiny:
        refuting.strengthen(job, job.budget.share(AUTO.tiny_share), AUTO.tiny_effort)
    _search(job, priced_fit, cliques_tried=small)


def run_search(job: Job) -> None:
    """Run the method `search`, which leaves out the steps that only close small instances sooner."""
    quick.run(job)
    _first_fits(job, small=False)
    job.workload = simplified(job.workload, job.makespan)
    _compile_early(job)
    _route_first(job)
    priced_fit = _pack_programs_routes(job, _weigh_links(job))
    best.weigh_protection(job, job.budget.share(AUTO.protection_share))
    _search(job, priced_fit, cliques_tried=False)


def _route_first(job: Job) -> None:
    """Route by cliques before the bounds, whose programs may take long where routes are long."""
    if len(job.workload.tasks) <= AUTO.small or not _has_long_routes(job) or not job.may_search(job.budget):
        return
    if not best.fits_machine(job) or not compiling.load_numba(job.budget):
        return
    from slotproof_solvers.search import clique_routing

    # With a budget of moves, the result must not depend on what is compiled yet.
    is_ready = compiling.loaded if job.budget.moves is None else compiling.ready
    if is_ready([clique_routing.warm_up], job.budget):
        job.guide = clique_routing.CliqueRouter(job).run(job.budget.share(AUTO.first_routing_share), effort=1)


def _weigh_links(job: Job) -> "LeastLoad | None":
    """Offer link weights. Gives their program, unless routing by cliques replaces its routes."""
    workload = job.workload
    by_cliques = job.guide is not None or (bool(workload.partners) and _has_long_routes(job))
    share = AUTO.brief_weights_share if by_cliques else AUTO.link_weights_share
    program = best.weigh_links(job, job.budget.share(share), sample_will_do=True)
    return None if by_cliques else program


def _has_long_routes(job: Job) -> bool:
    """Whether backups or many waypoints call for routing by cliques, and it can be had."""
    workload = job.workload
    detours = sum(bool(task.demand.via) for task in workload.tasks)
    if not workload.partners and detours < AUTO.many_detours * len(workload.tasks):
        return False
    return suits_clique_routing(workload) and compiling.worth_loading(job.budget)


def _first_fits(job: Job, small: bool) -> None:
    if small:
        first_fit.try_orders(job, job.workload, first_fit.ORDERS)
    else:
        first_fit.try_orders(job, job.workload, ["widest"])
    if small and not job.finished() and not all(task.complete for task in job.workload.tasks):
        wider = with_shortest_paths(job.workload, first_fit.FIRST_FIT.shortest_paths, job.budget.expired)
        first_fit.try_orders(job, wider, first_fit.ORDERS)


def _compile_early(job: Job) -> None:
    """While the linear programs run, another core can compile the search that will be needed first."""
    workload, module = job.workload, "slotproof_solvers.search.ejection_search"
    if job.workers == 1 or len(workload.tasks) <= AUTO.tiny or workload.routes_fixed or job.finished():
        return
    blocking = job.allow_blocked and job.schedule is None
    if not workload.plain:
        compiling.start_early("constrained_ejection", [f"{module}.warm_up_constrained"])
    elif blocking or len({task.modes[0].duration for task in workload.tasks if task.modes}) > 1:
        compiling.start_early("ejection", [f"{module}.warm_up_plain"])


def _pack_in_a_hurry(job: Job) -> None:
    """Spread the routes roughly and pack them once, where the linear program might use up all the time."""
    workload = job.workload
    if workload.routes_fixed or workload.partners or not job.may_search(job.budget):
        return
    if not best.fits_machine(job) or not libraries.load(libraries.NUMPY):
        return
    from slotproof_solvers.search import rerouting
    from slotproof_solvers.search.priced_fit import PricedFit

    guide = rerouting.from_nothing(workload, job.budget.share(AUTO.hurried_share))
    if job.may_search(job.budget):
        PricedFit(job, guide).one_pass(job.budget, patience=1)


def _pack_programs_routes(job: Job, program: "LeastLoad | None") -> "PricedFit | None":
    """Spread the program's routes, and pack them by first fit. The prices then guide every search."""
    if not job.may_search(job.budget):
        return None
    if program is None:
        return None if job.guide is not None else _pack_without_program(job)
    from slotproof_solvers.bounds import linear, spreading
    from slotproof_solvers.search import rerouting
    from slotproof_solvers.search.priced_fit import PricedFit

    guide = None
    if not program.sampled:
        budget = job.budget.share(AUTO.spreading_share)
        guide = spreading.guide(program.commodities, program.resources, job.lower, budget)
    if guide is None:
        budget = job.budget.share(AUTO.rerouting_share)
        guide = rerouting.guide(program.whole, program.resources, job.lower, program.prices, budget)
    job.guide = guide
    priced_fit = None
    if job.may_search(job.budget):
        if not job.workload.partners:
            priced_fit = PricedFit(job, guide)
        elif job.workload.is_large:
            priced_fit = PricedFit.on_new_pools(job, job.budget)
    if priced_fit is not None:
        priced_fit.run(job.budget, AUTO.first_passes)
        if not compiling.worth_loading(job.budget):
            priced_fit.run(job.budget)
    if program.sampled:
        linear.follow_up(program, job.budget.share(AUTO.whole_program_share))
    return priced_fit


def _pack_without_program(job: Job) -> "PricedFit | None":
    """Pack a large workload by priced first fit, where its keys leave no linear program of all tasks."""
    workload = job.workload
    if workload.routes_fixed or not workload.is_large:
        return None
    if not best.fits_machine(job) or not libraries.load(libraries.NUMPY):
        return None
    from slotproof_solvers.search.priced_fit import PricedFit
    from slotproof_solvers.view.mesh import is_mesh

    if workload.plain and is_mesh(workload):
        return None
    if priced_fit := PricedFit.on_new_pools(job, job.budget):
        priced_fit.run(job.budget, AUTO.first_passes)
    return priced_fit


def _search(job: Job, priced_fit: "PricedFit | None", cliques_tried: bool) -> None:
    if job.settled and not job.allow_blocked:
        return
    if not best.fits_machine(job):
        best.prove_more(job, job.budget)
        if not job.settled:
            job.notes.append("the slot numbers are too large for the search")
        return
    if not job.allow_blocked or job.schedule is not None:
        _take_turns(job, job.budget, priced_fit, cliques_tried)
        return
    if refuting.carry_most(job, job.budget.share(AUTO.tiny_share), AUTO.tiny_effort):
        return
    _take_turns(job, job.budget.share(AUTO.carry_all_share), priced_fit, cliques_tried)
    has_budget = not job.budget.expired() and job.budget.moves != 0
    if job.schedule is None and has_budget and libraries.load(libraries.NUMPY):
        from slotproof_solvers.search import filling

        guide = best.bound_traffic(job, job.budget.share(AUTO.traffic_bound_share))
        filling.run(job, guide, job.budget.share(AUTO.carry_most_share))
    if job.schedule is not None:
        _take_turns(job, job.budget, priced_fit, cliques_tried=True)


def _take_turns(job: Job, budget: Budget, priced_fit: "PricedFit | None", cliques_tried: bool) -> None:
    """Search until it stalls, then try to prove that it had to; and again with twice the effort."""
    if not job.may_search(budget) or budget.seconds_left < AUTO.set_up_seconds_per_hop * _hops(job):
        return
    best.weigh_in_units(job, budget.share(AUTO.units_share))
    if not compiling.load_numba(budget):
        _without_kernels(job, budget, priced_fit)
        return
    from slotproof_solvers.search.portfolio import Portfolio

    portfolio = Portfolio(job, priced_fit)
    for effort in best.EFFORTS:
        portfolio.run(budget, effort)
        if effort == 1 and not cliques_tried:
            best.find_clique(job, budget.share(AUTO.clique_share))
        refuting.strengthen(job, budget, effort)
        if not job.may_search(budget):
            return
        if (workload := simplified(job.workload, job.makespan)) is not job.workload:
            job.workload = workload
            job.guide = None
            portfolio = Portfolio(job, None)


def _without_kernels(job: Job, budget: Budget, priced_fit: "PricedFit | None") -> None:
    """Use the rest of the time on what needs no numba."""
    best.find_clique(job, budget.share(AUTO.clique_share))
    if priced_fit is None and job.may_search(budget) and libraries.load(libraries.NUMPY):
        from slotproof_solvers.search.priced_fit import PricedFit

        priced_fit = PricedFit.on_new_pools(job, budget)
    if priced_fit is not None:
        priced_fit.run(budget)
    best.prove_more(job, budget)


def _hops(job: Job) -> int:
    return sum(len(task.modes[0].path) for task in job.workload.tasks)
