"""What each failure hits, what backups save, what can be restored, and when the loss is the least."""

import json
import random
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve

import slotproof
from slotproof import Demand, InputError, Instance, Lightpath, Link, Plan, failures
from slotproof.jobs.failures import restoring
from slotproof_verify.survival import stands_in_for

SQUARE = [Link("A", "B", risks=["duct"]), Link("B", "C"), Link("C", "D", risks=["duct"]), Link("D", "A")]
CROWDED = Instance(
    SQUARE, [Demand("x", "A", "B", 3), Demand("y", "A", "B", 2), Demand("z", "A", "D", 2)], capacity=5
)


def plan(**places):
    """Each place is a route of one-letter nodes and a first slot."""
    return Plan([Lightpath(name.replace("_", ":"), list(r), start) for name, (r, start) in places.items()])


FULL = plan(x=("AB", 0), y=("AB", 3), z=("AD", 0))


def fates(survival):
    return {f.fails: (f.protected, f.restored, f.lost) for f in survival.failures if f.hit}


def test_without_restoration_all_that_is_hit_is_lost_and_the_worst_comes_first():
    survival = failures(CROWDED, FULL)
    assert list(fates(survival).items()) == [("A - B", ((), (), ("x", "y"))), ("D - A", ((), (), ("z",)))]
    worst = survival.failures[0]
    assert (survival.most_lost, worst.hit_traffic, worst.lost_traffic, worst.least) == (2, 5, 5, False)
    assert [bool(failures(CROWDED, FULL, max_lost=limit)) for limit in (1, 2)] == [False, True]


def test_restoration_takes_what_is_free_and_the_least_loss_is_certified():
    survival = failures(CROWDED, FULL, restore=True)
    assert fates(survival) == {"A - B": ((), ("x",), ("y",)), "D - A": ((), (), ("z",))}
    assert all(failure.least for failure in survival.failures)


def test_the_solvers_restore_more_than_one_by_one_does():
    demands = [Demand(name, "A", "B", width) for name, width in zip("xyz", (4, 3, 3), strict=True)]
    links = [*SQUARE[:3], Link("D", "A", unusable=[(6, 10)])]
    survival = failures(
        Instance(links, demands, capacity=10), plan(x=("AB", 0), y=("AB", 4), z=("AB", 7)), restore=True
    )
    assert (survival.failures[0].lost, survival.failures[0].least) == (("x",), True)


def test_by_node_and_by_risk():
    assert fates(failures(CROWDED, FULL, by="risk", restore=True)) == {"duct": ((), (), ("x", "y"))}
    by_node = failures(CROWDED, FULL, by="node")
    assert (by_node.failures[0].fails, by_node.most_lost, by_node.failures[0].least) == ("A", 3, True)
    with pytest.raises(InputError, match="no link belongs to a risk"):
        failures(evolve(CROWDED, links=[evolve(link, risks=()) for link in SQUARE]), FULL, by="risk")


def test_shared_backups_contend_when_a_node_cuts_both_services(tmp_path):
    links = [Link(*ends) for ends in ("AH", "HB", "CH", "HD", "AE", "CE", "EF", "FB", "FD")]
    working = [Demand("big", "A", "B", 2), Demand("small", "C", "D", 1)]
    backups = [evolve(d, id=f"{d.id}:b", protects=d.id, shared=True) for d in working]
    paths = plan(big=("AHB", 0), small=("CHD", 0), big_b=("AEFB", 0), small_b=("CEFD", 0))
    instance = Instance(links, working + backups, capacity=2)
    assert failures(instance, paths, save=tmp_path).most_lost == 0
    assert fates(failures(instance, paths, by="node"))["H"] == (("big",), (), ("small",))
    assert fates(failures(evolve(instance, capacity=3), paths, by="node", restore=True))["H"][1] == ("small",)
    assert slotproof.read_plan(tmp_path / "001-A-H.plan.json").blocked == ("big", "small:b")


@pytest.mark.parametrize(
    ("backup", "saves"),
    [
        ({}, True),
        ({"gbps": 10}, False),
        ({"source": "C"}, False),
        ({"duplex": False}, False),
        ({"source": "B", "target": "A"}, True),
        ({"gbps": None, "width": 7}, False),
        ({"gbps": None, "width": 8}, True),
    ],
)
def test_only_a_backup_that_can_carry_the_service_saves_it(backup, saves):
    service = Demand("w", "A", "B", gbps=400, duplex=True)
    assert stands_in_for(evolve(service, id="b", protects="w", **backup), service) == saves


def test_a_plan_that_is_invalid_or_has_times_gets_no_table():
    survival = failures(CROWDED, plan(x=("AB", 0), y=("AB", 2), z=("AD", 0)))
    assert (survival.holds, survival.failures, survival.most_lost) == (False, (), None)
    with pytest.raises(InputError, match="arrive and depart"):
        failures(evolve(CROWDED, demands=[evolve(d, arrives=0) for d in CROWDED.demands]), FULL)


def test_a_gate_is_undecided_where_the_time_ran_out(monkeypatch):
    monkeypatch.setattr(restoring.Restorer, "_is_late", lambda _: True)
    survival = failures(evolve(CROWDED, capacity=99), FULL, restore=True, max_lost=0)
    assert (survival.holds, survival.failed_gates, len(survival.undecided)) == (False, (), 1)


def random_case(seed):
    """A ring of five with a chord, under a mix of the keys that restoration must keep."""
    draw = random.Random(seed)
    links = [
        Link(a, b, id=a + b if draw.random() < 0.3 else None) for a, b in ("AB", "BC", "CD", "DE", "EA", "AC")
    ]
    demands = []
    for number in range(6):
        source, target, other = draw.sample("ABCDE", 3)
        keys = {"duplex": draw.random() < 0.4, "avoid": [other] * (draw.random() < 0.15)}
        demands.append(Demand(f"d{number}", source, target, draw.randint(1, 2), **keys))
    demands += [evolve(d, id=f"{d.id}b", protects=d.id, shared=True, avoid=()) for d in demands[: seed % 3]]
    instance = Instance(links, demands, guard=seed % 2, cores=1 + (seed % 5 == 0), capacity=4 + seed % 2)
    return instance, slotproof.solve(instance, allow_blocked=True, method="first-fit", moves=10).plan


def can_be_added(instance, paths, blocked, demands):
    """By trying every route, core and start, with the checker as the judge."""
    if not demands:
        return True
    demand, others = demands[0], [label for label in blocked if label != demands[0].id]
    routes = [[demand.source]]
    for route in routes:
        heads = [
            b for link in instance.links for a, b in link.directions if a == route[-1] and b not in route
        ]
        routes += [[*route, head] for head in heads if route[-1] != demand.target]
    for route in (route for route in routes if route[-1] == demand.target):
        for start in range(instance.capacity):
            for core in range(instance.cores):
                more = [*paths, Lightpath(demand.id, route, start, core=core)]
                is_valid = slotproof.check(instance, Plan(more, others), allow_blocked=True).valid
                if is_valid and can_be_added(instance, more, others, demands[1:]):
                    return True
    return False


@pytest.mark.parametrize("seed", range(10))
def test_saved_restorations_are_valid_and_none_beats_a_certified_loss(seed, tmp_path):
    instance, given = random_case(seed)
    survival = failures(instance, given, restore=True, allow_blocked=True, save=tmp_path, time_limit=1)
    demands = {demand.id: demand for demand in instance.demands}
    for failure in (failure for failure in survival.failures if failure.hit):
        assert sorted(failure.hit) == sorted([*failure.protected, *failure.restored, *failure.lost])
        ends = failure.fails.split()[0:3:2]
        (path,) = tmp_path.glob(f"*-{'-'.join(ends)}*.plan.json")
        after = slotproof.read_plan(path)
        assert slotproof.check(str(path).replace(".plan", ""), after, allow_blocked=True)
        cut = evolve(instance, links=[link for link in instance.links if [link.source, link.target] != ends])
        assert slotproof.check(cut, after, allow_blocked=True)
        kept = [path for path in after.lightpaths if path.demand not in failure.restored]
        stranded = [demands[label] for label in (*failure.restored, *failure.lost)]
        for size in range(1, len(stranded) + 1) if failure.least else ():
            for chosen in combinations(stranded, size):
                if sum(demand.width for demand in chosen) > failure.restored_traffic:
                    assert not can_be_added(cut, kept, [*after.blocked, *failure.restored], chosen)


def test_the_command_gives_a_table_json_and_junit(cli):
    slotproof.write_instance(CROWDED, "i.json")
    slotproof.write_plan(FULL, "p.json")
    result = cli("failures", "i.json", "p.json", "--max-lost", 1, "--junit", "out.xml", "--annotations")
    assert (result.exit_code, "::error file=p.json" in result.stderr) == (1, True)
    assert result.stdout.startswith("GATE FAILED: up to 2 demands lost, by 2 of 4 link failures")
    assert "A - B    2          0     2           5      ?  x and y" in result.stdout
    cases = ElementTree.parse("out.xml").iter("testcase")
    assert [case.get("name") for case in cases if len(case)] == ["link A - B"]
    found = json.loads(cli("failures", "i.json", "p.json", "--restore", "--json").stdout)
    assert (found["holds"], found["most_lost"]) == (True, failures(CROWDED, FULL, restore=True).most_lost)
    assert found["failures"][0]["restoration"][0]["route"] == ["A", "D", "C", "B"]
    for flags in (["--by", "site"], ["--max-lost", -1], ["--save", "p.json"]):
        assert cli("failures", "i.json", "p.json", *flags).exit_code == 2
    assert "needs all the links" in cli("failures", "p.json", "--restore").stderr


def test_protect_makes_the_backups_for_every_command(cli):
    Path("links.csv").write_text("source,target\nA,B\nB,C\nC,A\n")
    Path("demands.csv").write_text("id,source,target,width\nu,A,B,2\nv,B,C,2\n")
    files = ["demands.csv", "--network", "links.csv", "--duplex"]
    assert cli("solve", *files, "--protect", "shared", "-o", "plan.json", "--moves", 200).exit_code == 0
    assert cli("failures", *files, "plan.json", "--protect", "shared", "--max-lost", 0).exit_code == 0
    forgotten = cli("check", *files, "plan.json")
    assert (forgotten.exit_code, "made with --protect" in forgotten.stdout) == (1, True)
    instance = slotproof.read_instance("demands.csv", network="links.csv", duplex=True)
    by_function = slotproof.solve(instance, protect="shared", moves=200).plan
    assert by_function.lightpaths == slotproof.read_plan("plan.json").lightpaths
    assert [path.demand for path in by_function.lightpaths] == ["u", "v", "u:backup", "v:backup"]
    assert cli("check", "plan.json", "--protect", "shared").exit_code == 2
