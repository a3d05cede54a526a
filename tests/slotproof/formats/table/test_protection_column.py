"""The column `protection` of a table of demands makes the backups."""

import pytest

from slotproof import check, read_instance, read_plan

LINKS = "source,target\nA,B\nB,C\nC,A\n"


@pytest.fixture
def demands(saved):
    def read(*schemes, more=""):
        rows = "".join(f"d{number},A,B,2,{scheme}\n" for number, scheme in enumerate(schemes))
        table = saved("demands.csv", f"id,source,target,width,protection\n{rows}{more}")
        return read_instance(table, network=saved("links.csv", LINKS))

    return read


def backups(instance):
    return {demand.id: (demand.protects, demand.shared) for demand in instance.demands if demand.protects}


@pytest.mark.parametrize(
    ("scheme", "shared"),
    [("dedicated", False), ("1+1", False), ("1:1 Protection", False), ("Shared", True), ("SBPP", True)],
)
def test_a_scheme_makes_a_backup_for_its_row_alone(demands, scheme, shared):
    instance = demands(scheme, "none", "")
    assert (backups(instance), instance.unmodelled) == ({"d0:backup": ("d0", shared)}, ())


def test_a_plain_yes_is_assumed_to_be_dedicated(demands, saved):
    instance = demands("yes")
    plan = saved("plan.csv", "demand,route,first slot\nd0,A-B,0\nd0:backup,A-C-B,0\n")
    verdict = check(instance, plan)
    assert verdict.holds
    assert any("kind of backup" in assumed.what for assumed in verdict.assumptions)
    assert check(instance, plan, strict=True).undecided


@pytest.mark.parametrize("scheme", ["restoration", "1:N", "shared risk"])
def test_an_unknown_scheme_stays_a_doubt(demands, scheme):
    instance = demands(scheme)
    assert not backups(instance)
    assert instance.unmodelled


def test_a_plan_without_the_backup_is_invalid(demands, saved):
    verdict = check(demands("1+1"), saved("plan.csv", "demand,route,first slot\nd0,A-B,0\n"))
    assert [violation.demands for violation in verdict.violations] == [("d0:backup",)]


@pytest.mark.parametrize(("route", "valid"), [("A-C-B", True), ("A-B", False)])
def test_the_plan_may_give_the_backup_a_name_of_its_own(demands, saved, route, valid):
    instance = demands("1+1")
    table = saved("plan.csv", f"demand,route,first slot,protects\nd0,A-B,0,\nspare,{route},2,d0\n")
    assert check(instance, read_plan(table, instance=instance)).valid is valid
