"""The small parts that the rules and the bounds are made of."""

import pytest

from slotproof import Clique, Demand, Instance, Link, LinkWeights, Route, check_certificate
from slotproof_verify.bounds.footprints import unavoidable
from slotproof_verify.bounds.grain import rounded_up
from slotproof_verify.bounds.replay import Steps
from slotproof_verify.intervals import too_close
from slotproof_verify.network import Network
from slotproof_verify.values import ModelError

LINE = [Link("A", "B"), Link("B", "C")]


@pytest.mark.parametrize(("start", "close"), [(3, True), (4, False)])
def test_two_ranges_are_too_close_in_either_order(start, close):
    lower, upper = (0, 2), (start, 9)
    assert too_close(lower, upper, 2) == too_close(upper, lower, 2) == close


def test_a_fixed_width_has_its_padding_on_any_route():
    demand = Demand("x", "A", "B", 2)
    assert Network(Instance(LINE, [demand], padding=3)).width_on(demand, [0]) == 5


@pytest.mark.parametrize(
    ("demand", "cause"),
    [
        (Demand("x", "Z", "B", 1), "no link touches node 'Z'"),
        (Demand("x", "A", "C", 1, routes=[["B", "C"]]), "does not run from 'A'"),
        (Demand("x", "B", "C", 1, routes=[["B", "A", "C"]]), "no link runs from 'A' to 'C'"),
        (Demand("x", "A", "C", 1, routes=[Route(["A", "C"], ["p"])]), "no link 'p' runs"),
    ],
)
def test_a_demand_that_does_not_fit_the_network_is_refused(demand, cause):
    with pytest.raises(ModelError, match=cause):
        Instance(LINE, [demand])


def test_the_scope_of_a_certificate_in_words():
    scope = Clique(1, ["x"], carried_only=True, keep_routes=True).scope
    assert scope == "only for the demands that the plan carries on the plan's own routes"


def test_a_demand_with_no_path_has_no_arc_that_it_cannot_avoid():
    instance = Instance([*LINE, Link("X", "Y")], [Demand("x", "A", "Y", 1)])
    assert unavoidable(instance.demands[0], Network(instance), Steps()) == 0


def test_a_demand_that_is_out_of_reach_on_its_only_route_proves_that_no_plan_is_valid():
    instance = Instance([Link("A", "B", km=2)], [Demand("x", "A", "B", 1, max_km=1)])
    assert check_certificate(instance, LinkWeights(0)).infeasible


@pytest.mark.parametrize(("width", "align", "bound", "rounded"), [(2, 1, 3, 4), (3, 2, 4, 5)])
def test_a_bound_is_rounded_by_the_least_grain_and_the_least_step(width, align, bound, rounded):
    assert rounded_up(bound, Instance(LINE, [Demand("x", "A", "B", width)], align=align)) == rounded
