"""Old plans that have gone stale, the best answers by brute force, and a second judge of the steps."""

from collections import Counter
from itertools import combinations

from attrs import evolve
from hypothesis import strategies as st

from slotproof import Lightpath, Plan, check
from slotproof_verify.live.old_plan import by_demand, judge_old_plan
from tests import brute, naive
from tests.strategies import rerouted, sometimes, valid_plans


@st.composite
def stale_plans(draw, keys=(), most_demands=4):
    """Some demands are new, some have grown or gone, and some lightpaths lie on others."""
    instance, plan = draw(valid_plans(most_demands, keys))
    demands, paths = {demand.id: demand for demand in instance.demands}, []
    for path in plan.lightpaths:
        demand = demands[path.demand]
        match draw(st.sampled_from(["keep"] * 5 + ["new", "new", "grow", "stray", "wide", "gone"])):
            case "keep":
                paths.append(path)
            case "grow":
                demands[demand.id] = evolve(demand, width=path.width + 1, gbps=None)
                paths.append(path)
            case "stray":
                paths.append(draw(rerouted(instance, path)))
            case "wide":
                paths.append(evolve(path, width=path.width + 1))
            case "gone":
                paths.append(evolve(path, demand=f"was {path.demand}"))
    return evolve(instance, demands=demands.values(), capacity=draw(sometimes(st.integers(3, 9)))), Plan(
        paths
    )


def valid_in(instance, old):
    """At least those that no violation names, and only such as break no rule by themselves."""
    valid = judge_old_plan(instance, old).valid
    accused = {label for violation in check(instance, old).violations for label in violation.demands}
    assert {path.demand for path in old.lightpaths} - accused <= valid.keys()
    demands = {demand.id: demand for demand in instance.demands}
    assert all(naive.cells_of(instance, demands[label], path) for label, own in valid.items() for path in own)
    return valid


def _choices(instance, valid, limit, top):
    """For each set of valid lightpaths that may change, its size and every demand's candidates."""
    every = {demand.id: list(brute._candidates(instance, demand, top)) for demand in instance.demands}
    homes = {
        d.id: [naive.Held(instance, d, path, naive.cells_of(instance, d, path)) for path in valid[d.id]]
        for d in instance.demands
        if d.id in valid
    }
    for size in range(1 + (len(valid) if limit is None else min(limit, len(valid)))):
        for freed in combinations(valid, size):
            yield size, every | {label: home for label, home in homes.items() if label not in freed}


def least_span_and_changes(instance, valid, limit, top):
    """Among the plans that end by `top`."""
    best = None
    for size, options in _choices(instance, valid, limit, top):
        while found := brute._fit(
            instance, [[c for c in some if c.path.start + c.path.width <= top] for some in options.values()]
        ):
            best = max(one.path.start + one.path.width for one in found), size
            top = best[0] - 1
    return best


def most_carried_and_changes(instance, valid, limit, worth):
    """Every valid lightpath's demand stays carried."""
    others, best = [demand.id for demand in instance.demands if demand.id not in valid], (0, 0)
    subsets = [[*valid, *some] for size in range(len(others) + 1) for some in combinations(others, size)]
    for size, options in _choices(instance, valid, limit, instance.capacity):
        for carried in subsets:
            total = sum(worth[label] for label in carried)
            if total > best[0] and brute._fit(instance, [options[label] for label in carried]):
                best = total, size
    return best


def assert_only_old_faults(instance, old, held):
    """A state between steps passes the check, but for old lightpaths that are broken and still there."""
    broken = {
        label for label, own in held.items() if label not in old.valid and own is old.lightpaths.get(label)
    }
    blocked = [demand.id for demand in instance.demands if demand.id not in held]
    state = Plan([path for own in held.values() for path in own], blocked)
    for violation in check(instance, state, allow_blocked=True).violations:
        assert broken & set(violation.demands), violation
    assert broken or naive.span_if_valid(instance, state, allow_blocked=True) is not None


def replay(instance, old, result):
    """Follow the steps by the naive definition. Each new lightpath must be clear of all that is held."""
    demands, changes = {demand.id: demand for demand in instance.demands}, result.changes
    standing = judge_old_plan(instance, old)
    valid, held = standing.valid, dict(standing.lightpaths)

    def holding(path):
        return naive.Held(
            instance, demands[path.demand], path, naive.cells_of(instance, demands[path.demand], path)
        )

    for step in changes.steps:
        if step.action == "release":
            del held[step.demand]
            assert_only_old_faults(instance, standing, held)
            continue
        assert (step.action == "move") == (step.demand in held)
        assert held.keys() <= demands.keys()
        sound = [path for label, paths in held.items() if label in standing.sound for path in paths]
        sound += [
            path for label, paths in held.items() if paths != standing.lightpaths.get(label) for path in paths
        ]
        [new] = map(holding, step.lightpaths)
        for other in map(holding, sound):
            if not (new.demand.shared and other.demand.shared and new.demand != other.demand):
                time = max(new.life[0], other.life[0])
                assert not (new.alive(time) and other.alive(time)) or new.shadow.isdisjoint(other.cells)
                if new.demand != other.demand and len(held[other.demand.id]) == 1:
                    assert naive.agree_with_each_other(instance, [new, other])
        held[step.demand] = step.lightpaths
        assert_only_old_faults(instance, standing, held)
    final = by_demand(result.plan.lightpaths)
    assert held == final
    assert changes.count == sum(len(paths) for label, paths in valid.items() if final.get(label) != paths)
    assert max(Counter((step.demand, step.action) for step in changes.steps).values(), default=1) == 1
    released = {step.demand for step in changes.steps if step.action == "release"}
    assert set(changes.outages) == released & valid.keys()


def on_a_link(**starts):
    return Plan([Lightpath(label, ["A", "B"], start) for label, start in starts.items()])
