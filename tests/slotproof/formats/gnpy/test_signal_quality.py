"""`--signal-quality`, on networks so small and bands so narrow that GNPy's physics takes no time."""

import json
import os
import random
from pathlib import Path

import pytest
from gnpy.core.exceptions import DisjunctionError, SpectrumError

import slotproof
from slotproof.base.isolation import HangError, StoppedError
from slotproof.jobs.signal_quality import candidates
from slotproof.judge.gnpy import engine, simulator
from tests.slotproof.formats.gnpy.building import (
    GIVEN,
    answered,
    assert_carried,
    edited,
    network,
    request,
    services,
    solved,
    write,
)
from tests.slotproof.formats.gnpy.test_against_gnpy import random_case

SEEDS = range(*map(int, os.environ.get("SLOTPROOF_SIGNAL_SEEDS", "0:1").split(":")))
FLAG = "--signal-quality"
READ = {"network": "network.json", "equipment": "equipment.json"}
# From A to B, GNPy finds 29.1 dB directly, 26.2 dB by way of C, and 23.6 dB by way of D.
SPANS = (("AB", 60), ("AC", 70), ("CB", 70), ("AD", 140), ("DB", 140))


class InProcess:
    """Stands in for the child process, which takes a second to start."""

    def call(self, function, *arguments, timeout, stop):
        if stop.is_set():
            raise StoppedError
        return function(*arguments)

    def kill(self):
        pass


@pytest.fixture(autouse=True)
def quick(request, monkeypatch):
    """Unless a test asks for the real thing, GNPy runs in this process, and without its YANG validator."""
    if "unabridged" not in request.node.name:
        monkeypatch.setattr(simulator, "Child", InProcess)
        monkeypatch.setattr(engine, "_validated", lambda document: json.loads(document.text))
        monkeypatch.setattr(engine.logging.getLogger("gnpy"), "level", 0)


def given(*requests, spans=SPANS, osnr=None, disjoint=()):
    """`osnr` is what each of Voyager's modes needs, before GNPy's margin of 2 dB."""
    write(network(*spans), services(*requests, disjoint=disjoint))
    library = json.loads(Path("equipment.json").read_text())
    for mode in library["Transceiver"][1]["mode"]:
        mode["OSNR"] = (osnr or {"mode 1": 23}).get(mode["format"], 60)
    Path("equipment.json").write_text(json.dumps(library))


def three():
    """They would each take a route of their own."""
    return [request(n, "AB", **{"output-power": 0.001 + n * 1e-6}) for n in range(3)]


def written():
    found = json.loads(Path("out.services.json").read_text())["path-request"]
    return {each["request-id"]: each["path-constraints"]["te-bandwidth"] for each in found}


def said(result):
    return "\n".join([*result["remarks"], *result["notes"]])


def test_without_the_flag_gnpy_refuses_a_route_of_which_solve_warned(cli, judged):
    given(*three())
    result = solved(cli)
    assert result["span"] == 8
    assert "may refuse the signal of 2 requests moved off the shortest route" in result["warnings"][0]
    refused = [label for label, answer in answered("out.services.json").items() if answer is None]
    assert len(refused) == 1
    assert judged("services.json", "out.services.json", *GIVEN)["valid"]
    verdict = judged("services.json", "out.services.json", *GIVEN, FLAG)
    assert [(each["rule"], each["demands"]) for each in verdict["violations"]] == [("signal", refused)]
    assert "dB short" in verdict["violations"][0]["message"]


def test_no_warning_where_the_routes_stay(cli):
    given(*three())
    answered()
    assert "may refuse" not in str(solved(cli, "--from", "answer.json", "--keep-routes")["warnings"])
    assert "off the route that GNPy had" in solved(cli, "--from", "answer.json")["warnings"][0]
    given(request(1, "AB"))
    assert "may refuse" not in str(solved(cli)["warnings"])


def test_unabridged_gnpy_carries_the_plan(cli, judged):
    given(*three())
    result = solved(cli, FLAG, "--html", "plan.html")
    assert (result["span"], result["status"]) == (16, "feasible")
    assert "confirms the signal of 3 requests" in said(result)
    assert "noise was taken to add up" in said(result)
    assert result["not_checked"] == []
    assert "may refuse" not in str(result["warnings"])
    assert "mode mode 1" in Path("plan.html").read_text()
    assert_carried(judged, result)


def test_a_bound_says_for_which_routes_it_holds_and_replays_without_gnpy(cli, judged):
    given(*three())
    result = solved(cli, FLAG)
    assert (result["lower_bound"], result["optimal"]) == (8, False)
    assert "holds for all routes" in said(result)
    assert "on the 6 routes that were allowed, no plan has span below 16" in said(result)
    stored = ("--certificate", "out.services.certificate.json")
    assert judged("services.json", "out.services.json", *GIVEN, *stored)["lower_bound"] == 8


def test_the_tables_show_the_margin_that_gnpy_found(cli):
    given(request(1, "AB"))
    answered()
    metrics = json.loads(Path("answer.json").read_text())["response"][0]["path-properties"]["path-metric"]
    snr_db = next(m["accumulative-value"] for m in metrics if m["metric-type"] == "lowest_SNR-0.1nm")
    row = cli("solve", "services.json", *GIVEN, FLAG).stdout.splitlines()[-1]
    assert "mode 1" in row
    assert f"{snr_db - 25:.2f} dB" in row
    assert cli("solve", "services.json", *GIVEN, FLAG, "-o", "plan.csv").exit_code == 0
    header, cells = (line.split(",") for line in Path("plan.csv").read_text().splitlines())
    assert float(cells[header.index("margin_db")]) == pytest.approx(snr_db - 25, abs=0.011)


def test_a_confirmed_route_is_allowed_whatever_the_margin(cli, judged):
    given(*three())
    assert solved(cli, FLAG, "--margin-db", 50)["span"] == 24
    solved(cli, FLAG)
    answered("out.services.json")
    assert solved(cli, FLAG, "--margin-db", 50, "--from", "answer.json")["span"] == 16


@pytest.mark.parametrize(
    "flags", [(), ("--from", "noisy.json"), ("--from", "noisy.json", "--max-changes", 0)]
)
def test_what_gnpy_refuses_is_rerouted(cli, judged, monkeypatch, flags):
    given(*three())
    assert cli("solve", "services.json", *GIVEN, "--moves", 3000, "-o", "noisy.json").exit_code == 0
    monkeypatch.setattr(candidates.Candidates, "budget", lambda self, margin_db: float("inf"))
    result = solved(cli, FLAG, *flags)
    assert result["span"] == 16
    assert not (result["changes"] or {}).get("optimal")
    assert_carried(judged, result)


def test_a_request_that_passes_nowhere_is_never_carried(cli, judged):
    given(request(1, "AB"), request(2, "AD", 300), request(3, "BD", 0), osnr={"mode 1": 25})
    result = solved(cli, FLAG, code=3)
    assert (result["status"], result["output"]) == ("undecided", None)
    assert "GNPy refuses request 2 in 'mode 1': its signal is" in "\n".join(result["notes"])
    result = solved(cli, FLAG, "--allow-blocked")
    assert (result["status"], result["blocked"], [*written()]) == ("partial", ["2", "3"], ["1"])
    given(request(2, "AD"), osnr={"mode 1": 25})
    assert solved(cli, FLAG, "--allow-blocked", code=3)["output"] is None


def test_a_kept_route_that_gnpy_refuses_is_blocked(cli):
    given(*three())
    assert cli("solve", "services.json", *GIVEN, "--moves", 3000, "-o", "noisy.json").exit_code == 0
    result = solved(cli, FLAG, "--from", "noisy.json", "--keep-routes", "--allow-blocked")
    assert (result["span"], len(result["blocked"])) == (8, 1)
    assert "on its route in the plan, GNPy refuses" in said(result)


def test_too_little_room_on_the_allowed_routes_proves_nothing(cli):
    given(*three())
    result = solved(cli, FLAG, "--capacity", 16, "--margin-db", 50, code=3)
    assert (result["status"], result["output"]) == ("undecided", None)


def test_a_mode_is_chosen_by_spacing_and_signal(cli, judged):
    def asked(label, ends, spacing):
        return request(label, ends, 600, trx_mode=None, spacing=spacing)

    osnr = {"mode 1": 12, "mode 4": 16, "mode 3": 26, "mode 2": 26}
    given(asked(1, "AB", 50e9), asked(2, "AC", 62.5e9), asked(3, "AD", 75e9), asked(4, "AB", 25e9), osnr=osnr)
    result = solved(cli, FLAG, "--allow-blocked")
    modes = {label: (t["trx_mode"], t["effective-freq-slot"][0]["M"]) for label, t in written().items()}
    assert modes == {"1": ("mode 1", 6 * 4), "2": ("mode 3", 2 * 5), "3": ("mode 4", 3 * 6)}
    assert "no mode of its transceiver fits its spacing" in said(result)
    assert_carried(judged, result, "--allow-blocked")
    assert judged("services.json", "out.services.json", *GIVEN, FLAG, "--allow-blocked")["rules"] == [
        "missing"
    ]


def test_the_bound_allows_for_a_faster_mode_than_the_one_chosen(cli):
    given(request(1, "AB", 400, trx_mode=None, spacing=75e9), osnr={"mode 4": 16})
    result = solved(cli, FLAG)
    assert (result["span"], result["lower_bound"], result["status"]) == (24, 12, "feasible")


def test_a_chosen_mode_may_make_gnpy_merge_requests(cli, judged):
    given(request(1, "AB"), request(2, "AB", trx_mode=None), spans=["AB"])
    assert [*assert_carried(judged, solved(cli, FLAG))] == ["2 | 1"]


def test_with_hops_partners_parallel_lines_and_no_bandwidth(cli, judged):
    asked = [request(1, "AB"), request(2, "AB", 200), request(3, "BA", hops="C"), request(4, "CA", 0)]
    asked[0]["bidirectional"] = True
    given(
        *asked, request(5, "AB", 150), spans=(*SPANS, ("AB2", 149)), osnr={"mode 1": 23.9}, disjoint=[(1, 2)]
    )
    answers = assert_carried(judged, solved(cli, FLAG))
    assert not any("fibre AB2" in elements for _, elements in answers.values())


def test_the_way_back_counts_only_for_a_bidirectional_request(cli):
    given(
        request(1, "AB"),
        request(2, "AB", spacing=75e9) | {"bidirectional": True},
        spans=["AB"],
        osnr={"mode 1": 25},
    )
    topology = network("AB")
    topology["elements"][-1]["params"]["length"] = 149.0
    Path("network.json").write_text(json.dumps(topology))
    assert solved(cli, FLAG, "--allow-blocked")["blocked"] == ["2"]


def test_a_roadm_without_a_transceiver_is_passed_through(cli, judged):
    given(*three())
    topology = network(*SPANS)
    for key in topology:
        topology[key] = [entry for entry in topology[key] if "trx C" not in entry.values()]
    Path("network.json").write_text(json.dumps(topology))
    assert solved(cli, FLAG)["span"] == 16


@pytest.mark.parametrize(("fault", "why"), [(StoppedError, "Ctrl-C"), (HangError, "no answer within")])
def test_what_gnpy_has_not_confirmed_is_undecided(cli, monkeypatch, fault, why):
    def unanswered(question):
        raise fault

    given(*three())
    monkeypatch.setattr(engine, "answers", unanswered)
    result = solved(cli, FLAG, code=3)
    assert (result["status"], result["valid"], len(written())) == ("undecided", False, 3)
    assert why in result["undecided"][0]
    assert "confirms" not in said(result)
    monkeypatch.setattr(engine, "outcome", unanswered)
    assert solved(cli, FLAG, code=3)["output"] is None
    assert cli("check", "services.json", "out.services.json", *GIVEN, FLAG).exit_code == 3


def test_the_plan_is_kept_if_gnpy_stops_on_it(cli, monkeypatch):
    given(request(1, "AB"))
    monkeypatch.setattr("gnpy.tools.worker_utils.planning", lambda *arguments: 1 / 0)
    assert "it stopped on the plan's services" in solved(cli, FLAG, code=3)["undecided"][0]
    assert [*written()] == ["1"]


def test_in_python(cli):
    given(request(1, "AB", 400, trx_mode=None, spacing=75e9), osnr={"mode 2": 20})
    instance = slotproof.read_instance("services.json", **READ)
    result = slotproof.solve(instance, signal_quality=True, moves=100)
    assert (result.status, [path.transceiver for path in result.plan.lightpaths]) == ("optimal", ["mode 2"])
    assert slotproof.check(instance, result.plan, signal_quality=True, require_optimal=True)
    with pytest.warns(UserWarning, match="certificate"):
        slotproof.write_plan(result.plan, "out.services.json", instance=instance)
    assert written()["1"]["trx_mode"] == "mode 2"


def test_what_cannot_be_asked_is_refused(cli, refused, monkeypatch):
    given(request(1, "AB"))
    assert "needs GNPy's files" in refused("solve", "demands.csv", "--network", "links.csv", FLAG)
    assert "needs GNPy's equipment" in refused("solve", "services.json", *GIVEN[:2], FLAG)
    assert "--margin-db needs" in refused("solve", "services.json", *GIVEN, "--margin-db", 1)
    assert "0 or more" in refused("solve", "services.json", *GIVEN, FLAG, "--margin-db", -1)
    assert "regenerates nowhere" in refused("solve", "services.json", *GIVEN, FLAG, "--regenerators", "any")
    assert "equipment lacks" in refused("solve", edited("services.json", "Voyager", "V"), *GIVEN, FLAG)
    assert "Could not find" in refused("solve", edited("services.json", "mode 1", "m"), *GIVEN, FLAG)
    broken = ("--network", edited("network.json", "SSMF", "glass"), *GIVEN[2:])
    assert "edited.json: GNPy cannot use it" in refused("solve", "services.json", *broken, FLAG)
    monkeypatch.setattr(simulator, "find_spec", lambda name: None)
    assert "slotproof[gnpy]" in refused("solve", "services.json", *GIVEN, FLAG)


# With seed 27 only requests of no bandwidth pass. With 35, spare labels are merged with an open one.
@pytest.mark.parametrize("seed", [*SEEDS, 27, 35])
def test_on_a_random_network(cli, judged, seed):
    """With fixed labels, hops, partners, parallel lines, bands, and limits that some routes miss."""
    random_case(seed)
    rng = random.Random(seed)
    library, asked = (json.loads(Path(f"{name}.json").read_text()) for name in ("equipment", "services"))
    for mode in (mode for kind in library["Transceiver"] for mode in kind["mode"]):
        mode["OSNR"] = rng.uniform(19, 25)
    for each in asked["path-request"]:
        each["bidirectional"] = rng.random() < 0.3
        each["path-constraints"]["te-bandwidth"] |= {"trx_mode": None} if rng.random() < 0.2 else {}
    Path("equipment.json").write_text(json.dumps(library))
    Path("services.json").write_text(json.dumps(asked))
    try:
        theirs = answered()
    except (DisjunctionError, SpectrumError):
        theirs = {}
    carried = [label for merged in theirs if theirs[merged] for label in merged.split(" | ")]
    has_plan = any(answer and answer[0] for answer in theirs.values())
    if has_plan:
        assert judged("services.json", "answer.json", *GIVEN, FLAG, "--allow-blocked")["valid"]
    for flags in ([], ["--from", "answer.json"])[: 1 + has_plan]:
        common = ("-o", "out.services.json", "--moves", 3000, "--json", "--allow-blocked")
        ran = cli("solve", "services.json", *GIVEN, FLAG, *common, *flags)
        assert ran.exit_code == 0 or (ran.exit_code == 3 and not flags), ran.output
        result = json.loads(ran.stdout)
        assert not any(f"refuses request {label} " in note for label in carried for note in result["notes"])
        if ran.exit_code == 0 and result["span"]:
            assert_carried(judged, result, "--allow-blocked")
