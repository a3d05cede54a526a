"""The finders of tolls and failures: what they prove, and that the checker agrees with what they expect."""

from functools import partial
from itertools import combinations
from random import Random

import pytest
from attrs import evolve
from hypothesis import given, settings

from slotproof import Demand, Instance, Link, Plan, bound
from slotproof.report.reason import reason_for
from slotproof_solvers.bounds import best, protection
from slotproof_solvers.bounds.params import PROTECTION
from slotproof_solvers.bounds.weights import whole_bound
from slotproof_solvers.job import Budget, Job
from slotproof_solvers.view.routes import to_workload
from slotproof_verify.certificates import ProtectionWeights
from slotproof_verify.checker import check_certificate
from slotproof_verify.model import Disjoint, Modulation
from tests import brute
from tests.solvers.test_against_brute_force import is_accepted
from tests.strategies import EVERY_KEY, instances


def links(names, **keys):
    return [Link(*ends, **keys) for ends in names.split()]


def with_backups(working, *, shared=False):
    return [*working, *(evolve(d, id=f"{d.id}:backup", protects=d.id, shared=shared) for d in working)]


def like(count, source="A", target="Z", **keys):
    return [Demand(f"{source}{target}{n}", source, target, 2, **keys) for n in range(count)]


def weighed(instance, finder=best.weigh_protection, budget=None):
    job = Job(to_workload(instance), partial(check_certificate, instance))
    finder(job, budget or Budget())
    return job.bound and job.bound.certificate


def plain_bound(instance):
    certificate = weighed(instance, best.weigh_links)
    return certificate.bound if certificate else 0


def argument(certificate, instance):
    return reason_for(certificate, instance, Plan(())).argument


def long_way_round():
    """One route of each pair goes by B, where it needs 4 slots in place of 1."""
    working = [Demand(n, "A", "Z", gbps=100) for n in range(10)]
    formats = [Modulation("near", 1, 100), Modulation("far", 2, 25)]
    return Instance(links("AZ AB BZ", km=1), with_backups(working), modulations=formats)


def test_tolls_send_each_backup_the_long_way():
    instance = long_way_round()
    certificate = bound(instance, time_limit=60)
    assert (certificate.bound, plain_bound(instance)) == (40, 16)
    assert "in 10 groups of demands that must be disjoint" in argument(certificate, instance)
    assert "39 slots cannot hold" in argument(certificate, instance)


def test_a_tampered_certificate_is_rejected():
    instance = long_way_round()
    certificate = weighed(instance)
    assert check_certificate(instance, certificate)
    assert not check_certificate(instance, evolve(certificate, bound=41))
    assert not check_certificate(instance, evolve(certificate, tolls=certificate.tolls[1:]))


@pytest.mark.parametrize(("by", "least"), [("link", 6), ("node", 6), ("risk", None)])
def test_a_group_of_three_takes_all_three_ways(by, least):
    wide = Demand("wide", "A", "Z", 4, routes=[["A", "Z"]])
    group = Disjoint([demand.id for demand in like(3)], by)
    certificate = weighed(Instance(links("AZ AB BZ AC CZ"), [wide, *like(3)], disjoint=[group]))
    assert (certificate and certificate.bound) == least


def test_junctions_bound_what_passes_a_node():
    """Each pair has one route on the rim and one through the hub, where only one at a time can pass."""
    working = [d for a, b in combinations("ABC", 2) for d in like(4, a, b, duplex=True)]
    rim = [evolve(d, routes=[[d.source, d.target], [d.source, "H", d.target]]) for d in working]
    certificate = weighed(Instance(links("AB BC AC AH BH CH"), with_backups(rim)))
    assert (certificate.bound, bool(certificate.junctions), bool(certificate.tolls)) == (24, True, True)


def test_under_a_cut_the_shared_backups_take_what_is_left():
    instance = Instance(links("AZ AB BZ AC CZ"), with_backups(like(12), shared=True))
    certificate = weighed(instance)
    assert certificate.bound == 12 > plain_bound(instance)
    assert "fails, the shared backups that take over must avoid it" in argument(certificate, instance)
    assert not check_certificate(instance, evolve(certificate, bound=13))


def test_a_risk_takes_two_ways_at_once():
    network = [*links("AZ AB", risks=["duct"]), *links("BZ AC CZ")]
    instance = Instance(network, with_backups(like(6), shared=True))
    certificate = weighed(instance)
    assert certificate.bound == 12
    assert "when the risk duct fails" in argument(certificate, instance)


def test_a_risk_that_leaves_no_way_shows_that_no_capacity_will_do():
    network = [*links("AZ AB", risks=["duct"]), *links("BZ")]
    instance = Instance(network, with_backups(like(2), shared=True))
    assert weighed(instance) is None
    capped = evolve(instance, capacity=1_000)
    assert check_certificate(capped, weighed(capped)).infeasible


def test_a_route_may_not_turn_back_from_its_waypoint():
    """To pass V and go on, a route must cross V-Z. A walk could come back by H."""
    instance = Instance(links("AH HV HZ VZ AB BH BZ"), like(6, duplex=True, via=["V"]))
    assert weighed(instance).bound == 12 > plain_bound(instance)


def test_only_demands_that_are_alive_together_count():
    early, late = like(6, arrives=0, departs=1), like(3, "Z", "A", arrives=1, departs=2)
    assert weighed(Instance(links("AZ AB BZ"), with_backups([*early, *late], shared=True))).bound == 12


def test_a_stopped_search_offers_nothing():
    budget = Budget()
    budget.stop.set()
    assert weighed(long_way_round(), protection.run, budget) is None


def random_instance(seed, nodes, pairs):
    """A ring with chords, and protected demands with every key that bears on the weights."""
    random = Random(seed)
    names = [f"n{n}" for n in range(nodes)]
    ring = {tuple(sorted(ends)) for ends in zip(names, names[1:] + names[:1], strict=True)}
    ends = sorted(ring | {tuple(sorted(random.sample(names, 2))) for _ in range(nodes // 2)})
    network = [Link(*pair, km=random.randint(1, 3)) for pair in ends]
    if random.random() < 0.3:
        network[:2] = [evolve(link, risks=["duct"]) for link in network[:2]]
    if random.random() < 0.3:
        network[-1] = evolve(network[-1], unusable=[(1, 2)])
    duplex = random.choice([(True,), (False,), (True, False)])
    shared = random.choice([(True,), (False,), (True, False)])
    demands = []
    for n in range(pairs):
        demand = Demand(
            n, *random.sample(names, 2), gbps=random.choice([50, 100]), duplex=random.choice(duplex)
        )
        demands += with_backups([demand], shared=random.choice(shared))
    formats = [Modulation("near", 3, 100), Modulation("far", 100, 50)]
    return Instance(network, demands, modulations=formats, guard=random.randint(0, 1))


@pytest.mark.parametrize("seed", range(25))
def test_no_bound_is_above_the_optimum(seed):
    instance = random_instance(seed, nodes=4, pairs=2)
    certificate, optimum = weighed(instance), brute.optimum(instance)
    if optimum is not None:
        assert check_certificate(instance, certificate)
        assert 0 < certificate.bound <= optimum


@settings(max_examples=settings().max_examples // 3)
@given(instances(keys=EVERY_KEY).filter(lambda i: is_accepted(i) and any(d.protects for d in i.demands)))
def test_with_every_key_no_bound_is_above_the_optimum(instance):
    certificate, optimum = weighed(instance), brute.optimum(instance)
    assert certificate is None or optimum is None or certificate.bound <= optimum


@pytest.mark.parametrize("seed", range(12))
def test_the_checker_finds_all_that_the_program_expects(seed):
    instance = random_instance(seed, nodes=9, pairs=25)
    instance = evolve(instance, links=[evolve(link, risks=(), unusable=()) for link in instance.links])
    job = Job(to_workload(instance), partial(check_certificate, instance))
    flows = {flow: 1 for bundle in protection.bundles_of(job.workload) for flow in bundle}
    program = protection.ProtectionProgram(flows, protection.Resources(job.workload))
    ascent = protection.Ascent(job, program, protection.Graphs(job.workload))
    ascent.run(Budget())
    job.offer_bound(protection.to_certificate(program.resources, ascent.best))
    assert job.lower == whole_bound(ascent.lower) == whole_bound(program.load)


@pytest.mark.parametrize("whole_cost", [0, float("inf")])
@pytest.mark.parametrize("seed", [0, 2])
def test_a_sample_proves_nearly_as_much(seed, whole_cost, monkeypatch):
    instance = random_instance(seed, nodes=9, pairs=200)
    whole = weighed(instance).bound
    assert len(protection.bundles_of(to_workload(instance))) >= PROTECTION.sample_ratio * 60
    monkeypatch.setattr(
        protection,
        "PROTECTION",
        evolve(PROTECTION, fewest_to_sample=0, largest_sample=60, whole_cost=whole_cost),
    )
    certificate = weighed(instance, budget=Budget(deadline=1e12))
    assert isinstance(certificate, ProtectionWeights)
    assert certificate.bound >= (0.9 if whole_cost else 0.99) * whole


def test_a_heavy_bundle_is_in_every_sample_and_stands_for_itself():
    instance = random_instance(0, nodes=9, pairs=100)
    heavy = with_backups([Demand("heavy", "n0", "n4", gbps=10_000)])
    workload = to_workload(evolve(instance, demands=[*instance.demands, *heavy]))
    sample = protection.sample_of(protection.bundles_of(workload), workload, 20)
    assert [flow.tasks[0].demand.id for flow, count in sample.items() if count == 1] == ["heavy"]
