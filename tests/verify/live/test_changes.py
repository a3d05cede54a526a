"""Which old lightpaths are valid, what a new plan changes, and which steps lead to it."""

import pytest
from attrs import evolve

from slotproof import Band, Demand, Disjoint, Instance, Lightpath, Link, Plan, Violation
from slotproof_verify.live.changes import no_changes, with_differences, with_steps
from slotproof_verify.live.migration import Migration
from slotproof_verify.live.old_plan import judge_old_plan

LINKS = [Link(*ends) for ends in ("AB", "CD", "XY", "AE", "EB", "CA", "BD")]


def on(route, demand, start, width=1, **keys):
    return Lightpath(demand, [*route], start, width, **keys)


def on_one_link(*ids, **rules):
    return Instance(LINKS, [Demand(label, "A", "B", 1) for label in ids], **rules)


def broken(instance, *paths, faults=()):
    old = judge_old_plan(instance, Plan(paths), faults)
    assert old.valid.keys() == {path.demand for path in paths} & old.state.demands.keys() - old.causes.keys()
    return {label: violation.rule for label, violation in old.causes.items()}


SHARING = Instance(
    LINKS,
    [
        Demand("w", "A", "B", 1),
        Demand("v", "C", "D", 1),
        *(Demand(f"{label}2", "X", "Y", 1, protects=label, shared=True) for label in "wv"),
    ],
)
SHARED = [on("XY", "w2", 0), on("XY", "v2", 0), on("AB", "w", 0), on("CD", "v", 0)]


def test_a_clash_breaks_both_lightpaths_only_if_both_are_sound():
    instance = on_one_link("x", "y", capacity=2)
    assert broken(instance, on("AB", "x", 0), on("AB", "y", 0)) == {"x": "overlap", "y": "overlap"}
    assert broken(instance, on("AB", "x", 0, 3), on("AB", "y", 0)) == {"x": "range"}
    assert broken(instance, on("AB", "gone", -1, 2), on("AB", "y", 0)) == {}


def test_every_kind_of_fault_breaks_an_old_lightpath():
    x, y = on("AB", "x", 0), on("AB", "y", 1)
    apart = on_one_link("x", "y", disjoint=[Disjoint(["x", "y"])])
    assert broken(apart, x, y) == {"x": "disjoint", "y": "disjoint"}
    assert broken(apart, evolve(x, start=-1), y) == {"x": "range"}
    assert broken(on_one_link("x"), x, evolve(x, start=5)) == {"x": "duplicate"}
    assert broken(on_one_link("x", bands=[Band("C", 0, 9)]), evolve(x, band="L")) == {"x": "unknown"}
    assert broken(on_one_link("x"), x, faults=[Violation("alignment", "", ("x",))]) == {"x": "alignment"}
    assert broken(SHARING, *SHARED) == {}


@pytest.mark.parametrize(
    "slots",
    [
        {"start": 2},
        {"start": 2, "width": 2},
        {"slots": [2, 3]},
        {"slots": [2, 3], "width": 2},
        {"slots_per_link": [[2, 3]], "width": 2},
    ],
)
def test_a_sound_lightpath_is_rewritten_with_start_and_width(slots):
    instance = Instance(LINKS, [Demand("x", "A", "B", 2)], bands=[Band("L", 10, 9)])
    old = judge_old_plan(instance, Plan([Lightpath("x", ["A", "B"], band="L", **slots)]))
    assert old.lightpaths == old.sound == {"x": (on("AB", "x", 2, 2, band="L"),)}


def test_a_cause_is_worded_as_the_old_plans_file_is():
    plan = Plan([on("AB", label, 0, arrives=0) for label in "xy"], first_slot=1, dates=True)
    instance = Instance(LINKS, [Demand(label, "A", "B", 1, arrives=0) for label in "xy"])
    assert (
        judge_old_plan(instance, plan)
        .causes["x"]
        .message.endswith("slot 1 on link A -> B from 1970-01-01 00:00:00")
    )


def kinds_of_change():
    instance = on_one_link("same", "moved", "repaired", "dropped", "added", "cleared", "clashing")
    before = {"same": 0, "moved": 1, "repaired": -1, "dropped": 3, "removed": 4, "cleared": 7, "clashing": 7}
    after = {"same": 0, "moved": 2, "repaired": 5, "added": 6, "cleared": 7, "clashing": 8}
    old, new = (Plan(on("AB", label, start) for label, start in starts.items()) for starts in (before, after))
    return judge_old_plan(instance, old, [Violation("missing", "", ("added",))]), new


def test_only_valid_lightpaths_count_against_the_limit():
    old, new = kinds_of_change()
    changes = with_differences(no_changes(old, 2), old, new)
    kinds = {change.demand: change.kind for change in changes.items}
    assert kinds == {kind: kind for kind in ("moved", "repaired", "dropped", "removed", "added")} | {
        "clashing": "repaired"
    }
    assert [change.demand for change in changes.items if change.cause] == ["repaired", "clashing"]
    assert (changes.valid, changes.count, changes.outages) == (3, 2, ())
    assert changes.of_kind("repaired") == ("repaired", "clashing")
    assert [evolve(changes, limit=limit).within_limit for limit in (1, 2, None)] == [False, True, True]


def test_a_lightpath_that_was_not_sound_is_repaired_even_in_place():
    plan = Plan([on("AB", "x", 0)])
    old = judge_old_plan(on_one_link("x"), plan, [Violation("alignment", "off the grid", ("x",))])
    (change,) = with_differences(no_changes(old, 0), old, plan).items
    assert (change.kind, change.cause) == ("repaired", "alignment: off the grid")


def test_a_record_starts_with_nothing_changed_or_proved():
    changes = no_changes(kinds_of_change()[0], None)
    assert (changes.count, changes.optimal, changes.infeasible) == (0, False, False)


def test_steps_that_stop_short_of_the_plan_are_no_order():
    old, new = kinds_of_change()
    changes = with_steps(with_differences(no_changes(old, 2), old, new), old, new, Migration(old))
    assert (changes.steps, changes.outages) == (None, ("moved", "dropped"))


def objections(migration, demand, *paths):
    return [violation.rule for violation in migration.objections(demand, paths)]


def test_what_a_step_may_not_do():
    instance = on_one_link("x", "y", "z", disjoint=[Disjoint(["x", "y", "z"], "node")])
    old = Plan([on("AB", "x", 0, 2), on("AEB", "z", 0), on("CD", "gone", 0)])
    migration = Migration(judge_old_plan(instance, old))
    assert objections(migration, "x", on("AB", "x", 1)) == ["overlap"]
    assert objections(migration, "x", on("AB", "x", -1)) == ["range"]
    assert objections(migration, "x", on("AB", "x", 2, departs=1)) == ["lifetime"]
    assert objections(migration, "x", on("AB", "y", 2)) == ["unknown"]
    assert objections(migration, "gone", on("CD", "gone", 2)) == ["unknown"]
    assert (
        objections(migration, "y", on("AB", "y", 2))
        == objections(migration, "y", on("AEB", "y", 2))
        == ["disjoint"]
    )
    assert objections(migration, "y") == ["lifetime"]
    assert objections(migration, "x", on("AB", "x", 2)) == objections(migration, "x") == []
    assert migration.attempt("x", (on("AB", "x", 1),))
    assert (migration.steps, migration.has_reached(old)) == ([], True)


def test_a_new_lightpath_must_keep_clear_of_broken_ones_too():
    migration = Migration(judge_old_plan(on_one_link("x"), Plan([on("AB", "gone", 0)])))
    assert objections(migration, "x", on("AB", "x", 0)) == ["overlap"]


def test_a_working_lightpath_stays_while_its_backup_shares_slots():
    old = judge_old_plan(SHARING, Plan(SHARED))
    migration = Migration(old)
    assert objections(migration, "w") == objections(migration, "v", on("CABD", "v", 5)) == ["overlap"]
    new = Plan([*SHARED[:2], on("AB", "w", 0, 2), on("CD", "v", 1)])
    for demand, paths in [("w2", ()), ("w", ()), ("w", new.lightpaths[2:3]), ("v", new.lightpaths[3:])]:
        assert migration.attempt(demand, paths) == []
    assert migration.attempt("w2", new.lightpaths[:1]) == []
    changes = with_steps(with_differences(no_changes(old, None), old, new), old, new, migration)
    assert [step.action for step in changes.steps] == ["release", "release", "set-up", "move", "set-up"]
    assert (changes.of_kind("moved"), changes.of_kind("interrupted")) == (("w", "v"), ("w2",))
    assert (changes.count, changes.outages) == (2, ("w", "w2"))


def test_a_clash_of_its_backup_holds_up_a_move_but_not_a_release():
    migration = Migration(judge_old_plan(SHARING, Plan([SHARED[0], SHARED[2], on("XY", "gone", 0)])))
    assert (objections(migration, "w", on("AB", "w", 1)), objections(migration, "w")) == (["overlap"], [])


def test_each_step_has_its_own_allowance_of_clashes_to_report(monkeypatch):
    monkeypatch.setattr("slotproof_verify.rules.occupancy.MOST_PAIRS", 2)
    old = Plan([on("AB", f"gone {slot}", slot) for slot in range(5)])
    migration = Migration(judge_old_plan(on_one_link("x"), old))
    assert [len(objections(migration, "x", on("AB", "x", 0, 5))) for _ in range(2)] == [3, 3]


def test_a_clash_of_a_dedicated_backup_does_not_hold_up_its_working_demand():
    instance = evolve(SHARING, demands=[evolve(demand, shared=False) for demand in SHARING.demands])
    migration = Migration(judge_old_plan(instance, Plan(SHARED)))
    assert objections(migration, "w", on("AB", "w", 1)) == []
