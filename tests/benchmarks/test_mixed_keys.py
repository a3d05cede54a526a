from attrs import evolve

from benchmarks import mixed_keys
from slotproof import Demand, Instance, Link, LinkWeights, solve


def test_brute_force_agrees_on_the_first_instances(capsys):
    assert mixed_keys.main(2) == 0
    assert "brute force agrees" in capsys.readouterr().out


def test_a_bound_that_is_too_high_is_contradicted():
    instance = Instance([Link("A", "B")], [Demand("d", "A", "B", 2)])
    result = solve(instance)
    assert mixed_keys.agrees(instance, result)
    assert not mixed_keys.agrees(instance, evolve(result, certificate=LinkWeights(3)))
    assert not mixed_keys.agrees(instance, evolve(result, infeasibility=LinkWeights(3)))


def test_a_bound_on_a_sum_that_is_too_high_is_contradicted():
    instance = Instance([Link("A", "B", km=5)], [Demand("d", "A", "B", 2)])
    result = solve(instance, minimise="km")
    assert mixed_keys.agrees(instance, result, "km")
    overstated = evolve(result, verdict=evolve(result.verdict, price_bounds=(("km", 6),)))
    assert not mixed_keys.agrees(instance, overstated, "km")
