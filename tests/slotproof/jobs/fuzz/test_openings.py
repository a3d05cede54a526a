"""The smallest and the tight instances, reported spans, and `--paths`."""

from random import Random

import pytest
from attrs import evolve

from slotproof import Demand, InputError, Instance, Lightpath, Link, Plan, fuzz, solve
from slotproof.formats.common.shortest_routes import with_shortest_routes
from slotproof.jobs.fuzz.openings import SMALLEST, TIGHT, Openings
from slotproof.jobs.fuzz.shapes import SHAPES
from slotproof.jobs.fuzz.spans import misreport, split_span, take_span
from slotproof.judge.verdicts import plain_replay
from slotproof.testing import chains, meshes, rings
from slotproof_verify.certificates import LinkWeights

PAIR = Instance([Link(1, 2)], [Demand(name, 1, 2, 2, routes=[[1, 2]]) for name in ("d1", "d2")])


def opened(strategy, sifted):
    return list(filter(None, Openings(SHAPES[strategy]).of_a_round(sifted, Random(0))))


@pytest.mark.parametrize("strategy", [rings(5), chains(6)])
def test_a_round_opens_small_and_ends_above_the_load(strategy):
    first, *_, last = instances = opened(strategy, 4_000)
    assert [demand.width for demand in first.demands] == [1]
    assert len(instances) > SMALLEST + TIGHT
    assert solve(last, workers=1, time_limit=600).lower_bound > plain_replay(last, LinkWeights(0)).proved


@pytest.mark.parametrize("routes", ["shortest", "free"])
def test_openings_have_the_routes_of_paths(routes):
    for instance in opened(meshes(4, routes=routes, paths=2), 0):
        free = evolve(instance, demands=[evolve(demand, routes=None) for demand in instance.demands])
        assert instance == with_shortest_routes(free, 2)


def test_a_link_path_model_is_compared_with_its_own_optimum():
    def on_one_path(instance):
        return solve(with_shortest_routes(instance, 1), workers=1).plan.lightpaths

    small = {"max_demands": 2, "max_width": 1}
    assert fuzz(on_one_path, rings(3, routes="free", **small), ratio=1, examples=20).failure.kind == "ratio"
    assert fuzz(on_one_path, rings(3, routes="free", paths=1, **small), ratio=1, examples=20)


@pytest.mark.parametrize(
    ("answer", "parts"),
    [
        (([0, 2], 4), ([0, 2], 4)),
        ((4.0, {"d1": 0, "d2": 2}), ({"d1": 0, "d2": 2}, 4)),
        ({"d1": 0, "d2": 2, "span": 3}, ({"d1": 0, "d2": 2}, 3)),
        ((Plan([]), 0), (Plan([]), 0)),
        ([0, 2], ([0, 2], None)),
        ([(["1", "2"], 0), 2], ([(["1", "2"], 0), 2], None)),
        ([Lightpath("d1", [1, 2], 0), 2], ([Lightpath("d1", [1, 2], 0), 2], None)),
    ],
)
def test_where_an_answer_has_its_span(answer, parts):
    assert split_span(PAIR, answer) == parts


def test_a_span_that_is_no_number():
    with pytest.raises(InputError, match="reported span is 'four'"):
        split_span(PAIR, {"span": "four"})


def test_a_programs_span(saved):
    path = saved("plan.json", {"lightpaths": [], "span": 7})
    assert (take_span(path), take_span(path), take_span(saved("plan.csv", "span\n7"))) == (7, None, None)


def test_a_wrong_report_is_a_failure():
    assert [bool(misreport(span, 4)) for span in (4, 3.9999999, 3, 4.5, float("nan"))] == [0, 0, 1, 1, 1]
    failure = fuzz(lambda instance: ([0, 2], 3), PAIR).failure
    assert (failure.kind, failure.message) == ("span", "it reports span 3, but its plan has span 4")
