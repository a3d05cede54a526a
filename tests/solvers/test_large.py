"""What the solvers do differently where an instance is large or the time is short, tried on small ones."""

from functools import partial

import pytest
from attrs import evolve

from benchmarks.mixed_instances import mixed
from benchmarks.solving import backbones
from slotproof import Band, Demand, Instance, Link, check, check_certificate, solve
from slotproof_solvers import first_fit
from slotproof_solvers.bounds import linear
from slotproof_solvers.bounds.params import LEAST_LOAD
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.search import rerouting, skyline_search
from slotproof_solvers.view.params import ROUTING
from slotproof_solvers.view.router import Router
from slotproof_solvers.view.routes import to_workload
from slotproof_solvers.view.scheduling import loads, to_plan
from slotproof_solvers.view.simplifying import simplified

VARIANTS = backbones.SCHEDULED | backbones.MULTI_CORE | backbones.CONSTRAINED


def job_for(instance, **settings):
    return Job(to_workload(instance), partial(check_certificate, instance), **settings)


@pytest.fixture
def all_is_large(monkeypatch):
    for module in ("routes", "scheduling"):
        monkeypatch.setattr(f"slotproof_solvers.view.{module}.ROUTING", evolve(ROUTING, many_demands=0))
    monkeypatch.setattr(linear, "LEAST_LOAD", evolve(LEAST_LOAD, smallest_sample=100, largest_sample=100))


@pytest.mark.parametrize("name", VARIANTS)
def test_a_first_pass_that_is_stopped_still_gives_a_valid_plan(name):
    instance = backbones.build(VARIANTS[name], 8, 40)
    job = job_for(instance)
    job.budget.stop.set()
    first_fit.try_orders(job, job.workload, ["widest"])
    assert check(instance, to_plan(job.workload, job.schedule)).valid
    assert "stacked on top" in job.notes[0]


@pytest.mark.parametrize("name", ["short lives", "shared backups"])
@pytest.mark.parametrize("scale", [1, 2**40, 2**70])
def test_tasks_that_may_overlap_get_the_lowest_start_at_any_scale(name, scale):
    built = backbones.build(VARIANTS[name], 6, 24)
    demands = [evolve(d, gbps=None, width=int(d.gbps) // 100 * scale) for d in built.demands]
    instance = evolve(built, demands=demands, guard=0)
    workload = to_workload(instance)
    schedule = first_fit.first_fit(workload, first_fit.sorted_order(workload, "widest"))
    plan = to_plan(workload, schedule)
    assert check(instance, plan).valid
    for number, path in enumerate(plan.lightpaths):
        for start in range(0, path.start, scale):
            lower = [*plan.lightpaths[:number], evolve(path, start=start), *plan.lightpaths[number + 1 :]]
            assert not check(instance, evolve(plan, lightpaths=lower)).valid


def test_the_weights_of_a_sample_prove_nearly_what_the_best_do(all_is_large):
    job = job_for(backbones.build(lambda instance: instance, 20, 600))
    program = linear.run(job, Budget(), sample_will_do=True)
    from_sample = job.lower
    linear.follow_up(program, Budget())
    assert len(program.commodities.tasks) <= 100
    assert 0.95 * job.lower <= from_sample <= job.lower

    guide = rerouting.guide(program.whole, program.resources, job.lower, program.prices, Budget())
    shortest = [task.modes[0] for task in job.workload.tasks]
    assert max(loads(job.workload, guide.routing)) < 1.1 * job.lower < max(loads(job.workload, shortest))


def test_the_sparing_search_finds_routes_as_short_as_the_full_one():
    compared = 0
    for seed in range(150):
        workload = to_workload(mixed(seed))
        router = Router(workload.network, workload.guard)
        for demand in (task.demand for task in workload.tasks if task.demand.restricted):
            length = router.finder(demand).lengths.__getitem__
            quick, full = router.one_restricted(demand), router.restricted(demand, 1).paths
            assert [sum(map(length, path)) for path in quick] == [sum(map(length, path)) for path in full]
            assert all(workload.network.allows(demand, path) for path in quick)
            compared += bool(full)
    assert compared > 100


@pytest.mark.parametrize("name", ["via and avoid", "dedicated backups"])
def test_a_starting_plan_saves_the_search_for_routes(name, all_is_large, monkeypatch):
    instance = backbones.build(VARIANTS[name], 8, 30)
    job = job_for(instance)
    first_fit.run(job)
    plan = to_plan(job.workload, job.schedule)
    monkeypatch.setattr(Router, "_search", None)
    with pytest.raises(TypeError):
        to_workload(instance)
    assert to_workload(instance, plan).routable


def test_a_set_up_that_is_stopped_is_undecided(monkeypatch):
    monkeypatch.setattr("slotproof.jobs.searching._set_up_must_end", lambda budget: lambda: True)
    result = solve(backbones.build(backbones.with_route_limits, 8, 30))
    assert (result.status, result.notes) == ("undecided", ("the time ended before every demand had a route",))


@pytest.mark.parametrize(
    ("unusable", "makespan", "dropped"),
    [
        ({"A": [(2**30, 2**30 + 1)]}, 10, True),
        ({"A": [(9, 12)]}, 10, True),
        ({"A": [(8, 12)]}, 10, False),
        ({"A": [(2**30, 2**30 + 1)]}, None, False),
        ({"B": [(0, 3)]}, None, True),
    ],
)
def test_an_unusable_range_counts_only_where_a_better_plan_could_meet_it(unusable, makespan, dropped):
    links = [Link(a, b, unusable=unusable.get(a, ())) for a, b in ("AB", "BC")]
    workload = to_workload(Instance(links, [Demand("d", "A", "B", 2, routes=[["A", "B"]])], guard=1))
    assert not skyline_search.suits(workload)
    assert skyline_search.suits(simplified(workload, makespan)) == dropped


def test_a_band_above_the_plan_is_dropped():
    bands = [Band("C", 0, 50), Band("L", 50, 50)]
    workload = to_workload(Instance([Link("A", "B")], [Demand("d", "A", "B", 2)], bands=bands))
    assert simplified(workload, 51).has_downtime
    assert not simplified(workload, 50).has_downtime
