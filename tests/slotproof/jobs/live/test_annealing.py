"""The compiled annealing, on live plans that are large enough for it. The free solve is first fit."""

from random import Random

import pytest
from attrs import evolve

from benchmarks.changes import churned
from benchmarks.solving import backbones
from slotproof import check, solve
from slotproof.jobs.live.replanning import Replanning
from slotproof_solvers.live.chain_phases import ChainPhases
from tests import naive

pytestmark = pytest.mark.usefixtures("without_compiled_search", "without_chains")


@pytest.fixture
def without_chains(monkeypatch):
    """Any gain is then the work of the annealing."""
    for phase in ("fit_all", "shorten", "fill", "change_less"):
        monkeypatch.setattr(ChainPhases, phase, lambda *arguments: None)


def fragmented(new):
    """80 lightpaths that are up after churn, and so many new demands."""
    traffic = backbones.build(lambda instance: instance, nodes=10, demands=300 + new)
    plan = churned(evolve(traffic, demands=traffic.demands[:300]), live=80, seed=0)
    up = {path.demand for path in plan.lightpaths}
    live = evolve(traffic, demands=[demand for demand in traffic.demands if demand.id in up])
    return evolve(live, demands=[*live.demands, *traffic.demands[300:]]), plan, check(live, plan).span


def replanned(instance, old, limit, **options):
    result = solve(instance, start_from=old, max_changes=limit, moves=100_000, **options)
    allow_blocked = options.get("allow_blocked", False)
    assert naive.span_if_valid(instance, result.plan, allow_blocked=allow_blocked) == result.span
    assert result.changes.count <= limit
    return result


def test_a_higher_limit_gives_a_lower_span():
    instance, old, _ = fragmented(new=10)
    none, few, many = (replanned(instance, old, limit).span for limit in (0, 5, 25))
    assert none > few > many


def test_a_higher_limit_carries_more_in_a_band_that_binds(monkeypatch):
    monkeypatch.setattr(Replanning, "_bound_on_carried", lambda *arguments: None)  # It would take longest.
    instance, old, span = fragmented(new=100)
    instance = evolve(instance, capacity=span)
    lost = []
    for limit, method in [(0, "first-fit"), (0, "auto"), (25, "auto")]:
        blocked = replanned(instance, old, limit, allow_blocked=True, method=method).plan.blocked
        assert not {path.demand for path in old.lightpaths} & set(blocked)
        lost.append(sum(demand.gbps for demand in instance.demands if demand.id in blocked))
    assert lost[0] > lost[1] > lost[2] > 0


def test_a_higher_limit_gives_a_lower_span_without_any_outage():
    instance, old, _ = fragmented(new=10)
    few, many = (replanned(instance, old, limit, max_outages=0) for limit in (5, 25))
    assert few.span > many.span
    assert many.changes.outages == ()


def test_changes_make_room_for_all_in_a_band_that_the_live_plan_overruns():
    instance, old, span = fragmented(new=10)
    assert replanned(evolve(instance, capacity=span - 10), old, 25).span <= span - 10


def test_pins_and_unusable_slots_are_kept_and_broken_lightpaths_repaired():
    instance, old, span = fragmented(new=10)
    random = Random(0)
    links = [evolve(link, unusable=[(at := random.randrange(span), at + 3)]) for link in instance.links]
    lowest = {path.demand: path.start for path in old.lightpaths if path.start == 0}
    demands = [evolve(demand, start=lowest.get(demand.id)) for demand in instance.demands]
    instance = evolve(instance, links=links, demands=demands)
    none, many = (replanned(instance, old, limit) for limit in (0, 25))
    assert many.changes.of_kind("repaired")
    assert none.span > many.span


def test_the_same_seed_and_moves_give_the_same_plan():
    instance, old, _ = fragmented(new=10)
    assert replanned(instance, old, 10).plan == replanned(instance, old, 10).plan
