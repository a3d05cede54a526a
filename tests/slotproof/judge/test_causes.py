"""The likely cause of many clashes, in plans of any format."""

import random
from itertools import accumulate

import pytest

import slotproof
from slotproof import Demand, Instance, Lightpath, Link, Plan
from slotproof.judge import causes

WIDTHS = random.Random(3).choices(range(2, 7), k=40)
STARTS = list(accumulate(WIDTHS, initial=0))[:-1]


def cause(starts, widths, capacity=None):
    demands = [Demand(n, "A", "B", width) for n, width in enumerate(WIDTHS)]
    plan = Plan(Lightpath(n, ("A", "B"), *block) for n, block in enumerate(zip(starts, widths, strict=True)))
    verdict = slotproof.check(Instance([Link("A", "B")], demands, capacity=capacity), plan)
    assert not verdict.valid
    return "".join(verdict.remarks)


def test_a_shifted_column():
    assert "shifted up by a row" in cause([0, *STARTS[:-1]], WIDTHS)
    assert "shifted down by a row" in cause([*STARTS[1:], 0], [*WIDTHS[1:], 1])


def test_the_other_end():
    assert "--end exclusive" in cause(STARTS, [width + 1 for width in WIDTHS])
    assert "--end inclusive" in cause(STARTS, [width - 1 for width in WIDTHS])


def test_the_other_first_slot(cli, saved):
    rows = "".join(f"r{n},A-B,{1 + 2 * (n % 2)},2,{n},{n + 2}\n" for n in range(12))
    log = saved("log.csv", f"id,route,first_slot,width,arrives,departs\n{rows}")
    assert "They fit with --first-slot 1" in cli("check", log, "--capacity", 4).stdout
    assert cli("check", log, "--capacity", 4, "--first-slot", 1).exit_code == 0


@pytest.mark.parametrize(
    "starts",
    [
        [*STARTS[:-1], STARTS[-1] - 1],
        random.Random(4).sample(STARTS, 40),
        [s - n for n, s in enumerate(STARTS)],
    ],
    ids=["one fault", "shuffled", "too narrow once cured"],
)
def test_no_cause_is_made_up(starts):
    assert not cause(starts, WIDTHS)


def test_only_the_start_of_a_long_log_is_tried(monkeypatch):
    monkeypatch.setattr(causes, "MOST_TRIED", 20)
    assert "(tried on 20 lightpaths)" in cause(STARTS, [width + 1 for width in WIDTHS])
