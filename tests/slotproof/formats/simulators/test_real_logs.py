"""The simulators' own runs: as they are, with planted faults, and dumped in other ways."""

import ast
import gzip
import json
import re
from fractions import Fraction
from itertools import pairwise

import pytest

import slotproof
from tests.slotproof.formats.simulators.logs import SOUND, Run, as_csv

ROWS = 150


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_log_is_valid_and_blocks_what_its_simulator_did(data, saved, name):
    run = Run(data, saved, name)
    plain, sized = run.check(strict=True), run.check(strict=True, modulations=run.modulations)
    for verdict in (plain, sized):
        assert verdict.holds
        assert (verdict.blocking.requests, verdict.blocking.blocked) == (2000, run.expected["blocked"])
        assert verdict.carried == run.expected.get("blocks", 2000 - run.expected["blocked"])
        assert ("both directions" in verdict.remarks[-1]) == run.expected["both_directions"]
    assert plain.blocking.bandwidth_probability == sized.blocking.bandwidth_probability > 0
    assert all(note.startswith(("signal quality", "the table of modulations")) for note in sized.not_checked)


@pytest.mark.parametrize(
    ("options", "suffix"), [({}, "_with_guard"), ({"padding": 0}, ""), ({"guard": 0}, "")]
)
def test_xlron_as_it_writes_its_log(data, saved, options, suffix):
    run = Run(data, saved, "xlron")
    verdict = run.check(**options)
    for rule, key in (("overlap", "clashes"), ("range", "beyond_capacity")):
        assert len({v.demands for v in verdict.violations if v.rule == rule}) == run.expected[key + suffix]
    assert "out of step by one row" in verdict.remarks[-1]


def test_xlron_in_relative_time_is_undecided(data, saved):
    run = Run(data, saved, "xlron-patched", ROWS)
    for row in run.rows:
        row.update(
            arrival_time="0.0", departure_time=float(row["departure_time"]) - float(row["arrival_time"])
        )
    verdict = run.check()
    assert (verdict.valid, verdict.violations) == (False, ())
    assert "--norelative_arrival_times" in verdict.undecided[0]
    assert {v.rule for v in run.check(ignore="arrival_time").violations} == {"overlap"}


def changed(text, change):
    return str(change(ast.literal_eval(text)))


def each(change):
    return lambda values: [each(change)(v) if isinstance(v, list) else change(v) for v in values]


def plus(key, amount):
    return lambda row: {
        key: changed(row[key], each(lambda v: v + amount) if "[" in row[key] else amount.__add__)
    }


def both(*changes):
    return lambda row: {key: value for change in changes for key, value in change(row).items()}


def without_first_hop(row):
    return {"path_links": row["path_links"].replace("1", "0", 1)}


def far_too_efficient(row):
    return {
        key: re.sub(r"name='\w+'", "name='64QAM'", row[key])
        for key in ("path", "current_modulation")
        if key in row
    }


GYM = {
    "range": plus("initial_slot", 400),
    "width": plus("number_slots", -1),
    "reach": far_too_efficient,
    "route": lambda row: {"path": row["path"].replace("', '", "', '99', '", 1)},
    "lifetime": lambda row: {"holding_time": "-1.5"},
    "missing": lambda row: {"initial_slot": ""},
}
FAULTS = {
    "xlron-patched": {
        "range": plus("slot_indices", 400),
        "width": plus("required_slots", -1),
        "reach": lambda row: {"path_spectral_efficiency": "4"},
        "route": without_first_hop,
        "lifetime": lambda row: {"departure_time": "0.001"},
        "missing": lambda row: {"slot_indices": ""},
    },
    "optical-rl-gym": GYM,
    "optical-rl-gym-rmcsa": {**GYM, "range on a core": plus("core", 7)},
    "flexnetsim": {
        "range": plus("slots", 400),
        "width": lambda row: {"slots": changed(row["slots"], lambda hops: [hop[1:] for hop in hops])},
        "route": lambda row: {"links": changed(row["links"], lambda links: [*links[:-1], 99])},
        "route that goes on": lambda row: {"links": changed(row["links"], lambda links: [*links, 99])},
        "missing": lambda row: {"slots": "[]"},
        "contiguity": lambda row: {
            "slots": changed(row["slots"], lambda hops: [[*hop, 319] for hop in hops])
        },
        "continuity": lambda row: {
            "slots": changed(row["slots"], lambda hops: [*hops[:-1], list(range(320 - len(hops[0]), 320))])
        },
    },
    "fusion": {
        "range": both(plus("start_slot_list", 400), plus("end_slot_list", 400)),
        "width": plus("end_slot_list", -1),
        "width by rate": plus("bandwidth", 25),
        "reach": lambda row: {"mod_format": "['64-QAM']"},
        "route": lambda row: {"path": row["path"].replace("', '", "', '99', '", 1)},
        "lifetime": lambda row: {"depart": "0.0001"},
        "missing": lambda row: {"path": ""},
        "unknown": lambda row: {"mod_format": "['OOK']"},
    },
}


def victim(run):
    """A request in one block of several slots on a long route, with its row."""
    plan = run.plan()
    km = {arc: link.km for link in plan.reading.setting.links for arc in link.directions}
    for path in plan.lightpaths[10:]:
        long = len(path.route) > 2 and sum(km[hop] for hop in pairwise(path.route)) > 2000
        if long and 2 < path.width < 9 and path.demand not in plan.reading.stated.part_of:
            return path, run.rows[path.line - 2]
    raise AssertionError("no request suits")


@pytest.mark.parametrize(("name", "fault"), [(name, fault) for name in FAULTS for fault in FAULTS[name]])
def test_a_planted_fault_is_the_only_one_found(data, saved, name, fault):
    run = Run(data, saved, name, 40)
    path, row = victim(run)
    row.update(FAULTS[name][fault](row))
    found = {(v.rule, v.demands) for v in run.check(modulations=run.modulations).violations}
    assert found == {(fault.split()[0], (path.demand,))}


@pytest.mark.parametrize("name", SOUND)
@pytest.mark.parametrize("rule", ["overlap", "duplicate"])
def test_a_second_row_on_the_same_slots(data, saved, name, rule):
    run = Run(data, saved, name, 40)
    path, row = victim(run)
    label = next(key for key in ("", "service_id", "id_connection", "req_id") if key in row)
    run.rows.insert(path.line - 1, {**row, label: "9999"} if rule == "overlap" else row)
    found = {(v.rule, v.demands) for v in run.check().violations}
    assert found == {(rule, (path.demand, "9999") if rule == "overlap" else (path.demand,))}


def test_faults_in_the_departures_of_flex_net_sim(data, saved):
    run = Run(data, saved, "flexnetsim", ROWS)
    last = next(row for row in reversed(run.rows) if "DEPARTURE" in row["type"])
    for rule, extra in (("lifetime", last), ("unknown", {**last, "id_connection": "9999"})):
        assert [v.rule for v in run.check(as_csv([*run.rows, extra])).violations] == [rule]
    last["time"] = "0.0000001"
    assert [v.rule for v in run.check().violations] == ["lifetime"]


def test_flex_net_sim_beyond_reach(data, saved):
    run = Run(data, saved, "flexnetsim", 4)
    table = {
        rate: [{"BPSK": {"slots": 1, "reach": 9000 if rate != 1000 else 599}}] for rate in (10, 40, 100, 1000)
    }
    found = run.check(modulations=saved("rates.json", table)).violations
    assert [(v.rule, v.demands) for v in found] == [("reach", ("3",))]


def parsed(key, text):
    """A cell as the object that it prints."""
    if text.startswith(("Path(", "Modulation(")):
        return eval(text, {"Path": dict, "Modulation": dict})
    try:
        return text if key == "path_links" else ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text or None


def flattened(record, prefix=""):
    for key, value in record.items():
        yield from flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def as_numpy_2(key, text):
    if key == "path_links" or text.startswith("Modulation"):
        return text
    if text in ("True", "False"):
        return f"np.{text}_"
    return (
        re.sub(r"'(\d+)'", r"np.str_('\1')", text)
        if "'" in text
        else re.sub(r"-?\d[-\d.e]*", r"np.float64(\g<0>)", text)
    )


def objects(rows):
    return [{key: parsed(key, text) for key, text in row.items() if text} for row in rows]


DUMPS = {
    "reversed columns": lambda rows: as_csv([dict(reversed(row.items())) for row in rows]),
    "tabs under a title": lambda rows: "# run 7\n" + as_csv(rows, delimiter="\t"),
    "UTF-16": lambda rows: as_csv(rows, delimiter=";").encode("utf-16"),
    "gzip": lambda rows: gzip.compress(as_csv(rows).encode()),
    "JSON Lines": lambda rows: "".join(json.dumps(record) + "\n" for record in objects(rows)),
    "a JSON list": lambda rows: json.dumps(objects(rows)),
    "under a key": lambda rows: json.dumps({"services": objects(rows)}),
    "each under its number": lambda rows: json.dumps(dict(enumerate(objects(rows)))),
    "as lists": lambda rows: json.dumps({key: [row[key] for row in rows] for key in rows[0]}),
    "as pandas does": lambda rows: json.dumps({k: dict(enumerate(row[k] for row in rows)) for k in rows[0]}),
    "in an object": lambda rows: "".join(json.dumps({"request": record}) + "\n" for record in objects(rows)),
    "flattened": lambda rows: as_csv([dict(flattened(record)) for record in objects(rows)]),
    "NumPy 2": lambda rows: as_csv([{k: as_numpy_2(k, text) for k, text in row.items()} for row in rows]),
}


@pytest.mark.parametrize("name", SOUND)
def test_other_dumps_give_the_same_plan(data, saved, name):
    run = Run(data, saved, name, 40)
    usual = run.plan(modulations=run.modulations)
    for what, dump in DUMPS.items():
        other = run.plan(dump(run.rows), modulations=run.modulations)
        assert (other.lightpaths, other.blocked) == (usual.lightpaths, usual.blocked), what
        assert (other.reading.setting.demands, other.unmodelled) == (usual.reading.setting.demands, ()), what


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("xlron-patched", ["", "required_slots", "path_indices", "utilization"]),
        ("optical-rl-gym", ["source", "destination", "accepted", "number_slots"]),
        ("optical-rl-gym-rmcsa", ["source", "destination", "bit_rate"]),
        ("optical-rl-gym", ["service_id", "source_id", "destination_id"]),
        ("flexnetsim", ["allocationStatus", "src", "dst"]),
        ("fusion", ["was_routed", "bandwidth_list", "mod_format", "is_sliced"]),
    ],
)
def test_fewer_columns_give_the_same_lightpaths(data, saved, name, columns):
    run = Run(data, saved, name, 250)
    usual = run.plan()
    fewer = run.plan(as_csv([{k: v for k, v in row.items() if k not in columns} for row in run.rows]))
    assert (fewer.lightpaths, fewer.blocked) == (usual.lightpaths, usual.blocked)
    assert slotproof.check(fewer, allow_blocked=True).holds


@pytest.mark.parametrize(
    ("name", "lists"),
    [
        ("flexnetsim", ["links", "slots"]),
        ("fusion", ["start_slot_list", "end_slot_list", "core_list", "band", "mod_format", "bandwidth_list"]),
    ],
)
def test_a_row_for_each_link_or_block(data, saved, name, lists):
    run, rows = Run(data, saved, name, 200), []
    for row in run.rows:
        items = zip(*(ast.literal_eval(row[key] or "[]") for key in lists), strict=True)
        rows += [row | dict(zip(lists, values, strict=True)) for values in items] or [row]
    assert len(rows) > 250
    assert run.plan(as_csv(rows)) == run.plan()
    assert run.check(as_csv(rows), modulations=run.modulations).holds


def test_the_share_of_traffic_is_by_rate(data, saved):
    run = Run(data, saved, "optical-rl-gym", 400)
    lost = sum(int(row["bit_rate"]) for row in run.rows if row["accepted"] == "False")
    offered = sum(int(row["bit_rate"]) for row in run.rows)
    assert run.check().blocking.bandwidth_probability == Fraction(lost, offered)


@pytest.mark.parametrize("name", ["xlron-patched", "optical-rl-gym", "flexnetsim", "fusion"])
def test_two_runs_in_one_file_are_refused(data, saved, name):
    run = Run(data, saved, name, 40)
    with pytest.raises(slotproof.InputError, match="line 42: the clock starts again"):
        run.plan(as_csv(run.rows * 2))


def test_the_gym_starts_its_ids_again_with_each_episode(data, saved):
    run = Run(data, saved, "optical-rl-gym", 40)
    for number, row in enumerate(run.rows):
        row["service_id"] = number % 15
    plan = run.plan()
    assert plan.lightpaths[-1].demand == "9@3"
    assert slotproof.check(plan, allow_blocked=True).holds


@pytest.mark.parametrize(
    ("name", "columns"),
    [("xlron-patched", ["slot_indices"]), ("optical-rl-gym", ["initial_slot", "number_slots"])],
)
@pytest.mark.parametrize(("by", "way"), [(1, "down"), (-1, "up")])
def test_shifted_slot_columns_are_named_as_the_cause(data, saved, name, columns, by, way):
    run = Run(data, saved, name, 400 if name == "xlron-patched" else 100)
    givers = run.rows[by:] + run.rows[:by]
    verdict = run.check(
        as_csv([row | {c: giver[c] for c in columns} for row, giver in zip(run.rows, givers, strict=True)])
    )
    assert not verdict.valid
    assert f"shifted {way} by a row" in verdict.remarks[-1]


def test_ends_read_the_other_way_are_named_as_the_cause(data, saved):
    verdict = Run(data, saved, "fusion", 100).check(end="inclusive")
    assert not verdict.valid
    assert "--end exclusive" in verdict.remarks[-1]
