"""Refutations under cores and band edges, and the most traffic carried, against brute force."""

import pytest
from attrs import evolve

from benchmarks.mixed_instances import all_keys, crowded
from slotproof import Band, Demand, Instance, Link, check, check_certificate, solve
from slotproof.jobs.concluding import replay_carried
from slotproof_solvers.job import Budget
from slotproof_solvers.refuting import carry_most
from slotproof_solvers.view.scheduling import to_plan
from tests import brute
from tests.solvers.refuting.running import closed, started

TRIANGLE = [Link("A", "B"), Link("B", "C"), Link("C", "A")]


def on_one_link(widths, **keys):
    return Instance([Link("A", "B")], [Demand(n, "A", "B", width) for n, width in enumerate(widths)], **keys)


def optimum_and_rules(instance):
    job = closed(instance)
    certificate = job.bound.certificate
    assert check(instance, evolve(to_plan(job.workload, job.schedule), certificate=certificate)).optimal
    assert not check_certificate(instance, evolve(certificate, bound=certificate.bound + 1))
    return certificate.bound, {step[0] for step in getattr(certificate, "steps", ())}


@pytest.mark.parametrize("switching", [False, True])
def test_two_of_three_demands_share_one_of_two_cores(switching):
    span, rules = optimum_and_rules(on_one_link([3, 3, 2], cores=2, core_switching=switching))
    assert span == 5
    assert "core" in rules


def test_the_search_finds_the_split_among_cores_that_first_fit_misses():
    instance = on_one_link([3, 3, 2, 2, 2], cores=2)
    assert (started(instance).makespan, optimum_and_rules(instance)[0]) == (7, 6)


@pytest.mark.parametrize(("switching", "span"), [(False, 4), (True, 2)])
def test_an_odd_cycle_fits_on_two_cores_only_by_switching(switching, span):
    demands = [Demand(route, route[0], route[-1], 2, routes=[list(route)]) for route in ("ABC", "BCA", "CAB")]
    assert optimum_and_rules(Instance(TRIANGLE, demands, cores=2, core_switching=switching))[0] == span


@pytest.mark.parametrize(("widths", "guard", "span"), [([4], 0, 7), ([2, 2], 0, 5), ([4, 4], 1, 12)])
def test_no_demand_lies_across_the_edge_of_a_band(widths, guard, span):
    bands = [Band("C", 0, 3), Band("L", 3, 12)]
    optimum, rules = optimum_and_rules(on_one_link(widths, guard=guard, bands=bands))
    assert optimum == span
    assert "edge" in rules


def test_a_pin_across_an_edge_is_infeasible_however_long_the_last_band():
    bands = [Band("C", 0, 3), Band("L", 3, 500)]
    assert closed(Instance([Link("A", "B")], [Demand("d", "A", "B", 2, start=2)], bands=bands)).infeasible


@pytest.mark.parametrize("seed", range(25))
def test_instances_with_all_keys_close_at_their_optimum(seed):
    instance = all_keys(seed, most_demands=4)
    job = closed(instance)
    optimum = brute.optimum(instance)
    assert job.infeasible == (optimum is None)
    if optimum is not None:
        assert job.bound.certificate.bound == optimum
        assert check(instance, to_plan(job.workload, job.schedule)).span == optimum


def selected(instance):
    """A job after the selection, whose checker fails the test if it is offered anything that it rejects."""

    def replay(certificate):
        at_most = replay_carried(instance, certificate)
        assert at_most is not None
        return at_most

    job = evolve(started(instance), replay_carried=replay)
    return job, carry_most(job, Budget(), effort=8)


def test_the_most_traffic_is_below_the_capacity_where_no_widths_fill_it():
    job, finished = selected(on_one_link([4, 4, 3, 3], capacity=9))
    assert (finished, job.carried(job.partial)[0], job.most_carried.at_most) == (True, 8, 8)


def test_the_selection_finds_the_set_that_first_fit_misses():
    instance = on_one_link([5, 3, 3], capacity=6)
    assert (job := started(instance)).carried(job.partial)[0] == 5
    job, _ = selected(instance)
    assert job.carried(job.partial)[0] == job.most_carried.at_most == 6


def test_a_waypoint_that_only_a_walk_can_pass_counts_as_no_route():
    links = [Link("A", "B"), Link("B", "C"), Link("B", "spur")]
    job, _ = selected(Instance(links, [Demand("x", "A", "C", 2, via=["spur"]), Demand("y", "A", "C", 3)]))
    assert job.carried(job.partial)[0] == job.most_carried.at_most == 3


def test_a_backup_is_carried_alone_where_that_carries_more():
    demands = [Demand("w", "A", "B", 5), Demand("b", "A", "B", 2, protects="w")]
    result = solve(Instance(TRIANGLE, demands, capacity=3), allow_blocked=True)
    assert (result.plan.blocked, result.verdict.carried_traffic, result.verdict.carried_at_most) == (
        ("w",),
        2,
        2,
    )
    assert "the backup b is carried without w, to carry more traffic" in result.notes


def test_a_working_demand_goes_before_a_lone_backup_of_the_same_traffic():
    demands = [Demand("b", "A", "B", 2, protects="w"), Demand("w", "A", "B", 2)]
    result = solve(Instance([Link("A", "B")], demands), allow_blocked=True)
    assert (result.plan.blocked, result.verdict.carried_at_most) == (("b",), 2)


def test_lone_backups_do_not_share_though_the_bound_lets_them():
    working = [Demand(name, "A", "B", 5) for name in "vw"]
    backups = [Demand(f"{name}'", "A", "B", 2, protects=name, shared=True) for name in "vw"]
    result = solve(Instance([Link("A", "B")], working + backups, capacity=3), allow_blocked=True)
    assert (result.verdict.carried_traffic, result.verdict.carried_at_most) == (2, 4)


def test_a_selection_that_runs_out_of_work_does_not_say_that_it_finished():
    assert not carry_most(started(on_one_link([4, 4, 3, 3], capacity=9)), Budget(), effort=0)


@pytest.mark.parametrize("seed", range(25))
def test_no_set_carries_more_than_the_certified_most(seed):
    instance = crowded(seed, most_demands=4)
    job, _ = selected(instance)
    schedule = job.schedule or job.partial
    assert check(instance, to_plan(job.workload, schedule), allow_blocked=True).valid
    if job.schedule is None:
        at_most = job.most_carried.at_most
        assert brute.least(instance, "traffic") == sum(job.workload.traffic) - at_most
        assert job.carries_most
