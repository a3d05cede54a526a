"""The monitor stops at the first event that `check` would find wrong, and at no other."""

import pickle
import random
import subprocess
import sys

import networkx
import pytest
from attrs import evolve

from slotproof import (
    Band,
    Demand,
    InputError,
    Instance,
    Lightpath,
    Link,
    Modulation,
    Monitor,
    Plan,
    Unmodelled,
    ViolationError,
    check,
)  # fmt: skip
from tests.conftest import ROOT

SQUARE = Instance([Link(*ends, km=100) for ends in ("AB", "BC", "CD", "DA", "AC")], [], capacity=8)


def refusal(action, *arguments, **keys):
    with pytest.raises(ViolationError) as raised:
        action(*arguments, **keys)
    return raised.value.violation


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_check_on_every_event(seed):
    generator = random.Random(seed)
    network = evolve(SQUARE, guard=seed % 2, cores=1 + seed % 3, align=1 + (seed > 5))
    monitor, held, refused = Monitor(network), {}, 0
    for number in range(150):
        if held and generator.random() < 0.3:
            monitor.release(held.pop(generator.choice(sorted(held))))
            continue
        route = generator.sample("ABCD", generator.randint(2, 3))
        keys = {"core": generator.randint(0, 1), "duplex": generator.random() < 0.3}
        path = Lightpath(number, route, generator.randint(-1, 7), generator.randint(1, 3), **keys)
        paths = [*held.values(), path]
        demands = [Demand(p.demand, p.route[0], p.route[-1], 1) for p in paths]
        verdict = check(evolve(network, demands=demands), Plan(paths))
        if verdict.valid:
            monitor.allocate(path)
            held[path.demand] = path
        else:
            refused += 1
            assert refusal(monitor.allocate, path).rule in {found.rule for found in verdict.violations}
        assert monitor.held == tuple(held)
    assert 0 < refused < 140


def test_the_witness_of_a_clash():
    monitor = Monitor(SQUARE)
    monitor.allocate("r1", ["A", "B", "C"], 0, 4, time=0.1)
    found = refusal(monitor.allocate, "r2", ["B", "C"], 3, 2, time=0.25)
    assert found.message == "r1 and r2 overlap in slot 3 on link B -> C from time 0.25"
    assert (found.demands, found.link, found.slots, found.time) == (
        ("r1", "r2"),
        ("B", "C"),
        (3, 4),
        (0.25, None),
    )
    assert pickle.loads(pickle.dumps(ViolationError(found))).violation == found
    monitor.release("r1", time=0.25)
    monitor.allocate("r2", ["B", "C"], 3, 2, time=0.25)


def test_events_out_of_turn():
    monitor = Monitor(SQUARE)
    assert refusal(monitor.release, 7).message == "7 is released, but holds nothing"
    monitor.allocate(7, ["A", "B"], 0, 1, time=2)
    assert refusal(monitor.allocate, 7, ["C", "D"], 0, 1).rule == "duplicate"
    assert "earlier than the one before" in refusal(monitor.release, 7, time=1).message
    monitor.release(7)
    assert refusal(monitor.release, 7).rule == "lifetime"


def test_options_apply_to_a_graph_or_a_file(saved):
    for network in (networkx.path_graph("ABC"), saved("links.csv", "source,target\nA,B\nB,C\n")):
        monitor = Monitor(network, capacity=4, duplex=True, first_slot=1, padding=1)
        monitor.allocate("x", ["A", "B"], 3, 2)
        assert refusal(monitor.allocate, "y", ["B", "A"], 2, 2).message.startswith(
            "x and y overlap in slot 3"
        )
        assert refusal(monitor.allocate, "y", ["B", "C"], 4, 2).rule == "range"
        assert refusal(monitor.allocate, "y", ["B", "C"], 1, 1).rule == "width"


def test_a_rate_is_held_to_width_and_reach():
    monitor = Monitor(SQUARE, modulations=[Modulation("QPSK", 150, 25)])
    assert refusal(monitor.allocate, "x", ["A", "B"], 0, 3, gbps=100).rule == "width"
    assert refusal(monitor.allocate, "x", ["A", "B", "C"], 0, 4, gbps=100).rule == "reach"
    assert refusal(monitor.allocate, "x", ["A", "B"], 0, 4, modulation="magic").rule == "unknown"
    monitor.allocate("x", ["A", "B"], 0, 4, gbps=100)


def test_a_working_demand_that_moves_may_end_its_backups_right_to_share():
    working = [Demand("w1", "A", "C", 1), Demand("w2", "A", "C", 1)]
    backups = [evolve(d, id=f"{d.id}:backup", protects=d.id, shared=True) for d in working]
    monitor = Monitor(evolve(SQUARE, demands=[*working, *backups]))
    monitor.allocate("w1", ["A", "C"], 0)
    monitor.allocate("w2", ["A", "B", "C"], 0)
    assert refusal(monitor.allocate, "w1:backup", ["A", "C"], 1).rule == "disjoint"
    for backup in backups:
        monitor.allocate(backup.id, ["A", "D", "C"], 0)
    monitor.release("w2")
    assert refusal(monitor.allocate, "w2", ["A", "C"], 1).rule == "overlap"
    monitor.allocate("w2", ["A", "B", "C"], 1)


def test_what_it_cannot_judge_is_refused():
    network = evolve(SQUARE, unmodelled=[Unmodelled("latency", "links.csv", "narrows")])
    with pytest.raises(InputError, match="ignore="):
        Monitor(network)
    monitor = Monitor(network, ignore=["latency"])
    monitor.allocate("x", ["A", "B"], 0, 1, band="C")
    monitor.allocate("y", ["A", "B"], 0, 1, band="L")
    with pytest.raises(InputError, match="others none"):
        monitor.allocate("z", ["A", "B"], 0, 1)


@pytest.mark.parametrize(
    ("flags", "code", "words"), [([], 0, "no rule was broken"), (["--faulty"], 1, "overlap")]
)
def test_the_example_simulator(flags, code, words):
    run = subprocess.run(
        [sys.executable, ROOT / "examples/simulator.py", *flags], capture_output=True, text=True
    )
    assert run.returncode == code
    assert words in run.stdout + run.stderr


def test_time_never_falls_between_events_of_either_kind():
    monitor = Monitor(SQUARE)
    monitor.allocate("x", ["A", "B"], 0, 1, time=2)
    early = refusal(monitor.allocate, "y", ["A", "B"], 1, 1, time=1)
    assert early.message == "y has an event that is earlier than the one before it, at time 1"
    monitor.release("x", time=2)
    monitor.allocate("x", ["A", "B"], 0, 1)
    monitor.release("x", time=5)
    assert refusal(monitor.allocate, "y", ["A", "B"], 1, 1, time=4).rule == "lifetime"


def test_a_refused_route_does_not_count_against_its_partner():
    demands = [Demand("w", "A", "B", 1), Demand("b", "A", "B", 1, protects="w")]
    monitor = Monitor(evolve(SQUARE, demands=demands))
    assert refusal(monitor.allocate, "w", ["A", "B"], 99).rule == "range"
    monitor.allocate("b", ["A", "B"], 0)
    assert monitor.held == ("b",)


@pytest.mark.parametrize("route", [[], ["A"], ["A", "B", "A"]])
def test_a_rate_on_a_route_without_two_ends_is_a_fault_of_the_route(route):
    assert refusal(Monitor(SQUARE).allocate, "x", route, 0, gbps=100).rule == "route"


def test_a_band_that_the_network_lacks_is_unknown():
    monitor = Monitor(evolve(SQUARE, bands=[Band("C", 0, 8)]))
    assert refusal(monitor.allocate, "x", ["A", "B"], 0, 1, band="L").rule == "unknown"
