"""GNPy's modes: as the transceivers of any instance, and as what a response is held to."""

import json
from pathlib import Path

import pytest

import slotproof
from tests.slotproof.formats.gnpy.building import (
    GIVEN,
    SHIPPED,
    answered,
    edited,
    network,
    request,
    services,
    write,
)

LIBRARY = SHIPPED / "eqpt_config.json"


def read(column, value, library=LIBRARY, **options):
    Path("links.csv").write_text(f"source,target,{column}\nA,B,{value}\n")
    Path("demands.csv").write_text("id,source,target,gbps\nx,A,B,400\n")
    return slotproof.read_instance("demands.csv", network="links.csv", transceivers=library, **options)


def test_each_mode_has_its_rate_width_cost_and_limit(cli):
    modes = {mode.name: mode for mode in read("osnr_db", 20).transceivers}
    mode = modes["Voyager mode 3"]
    assert (len(modes), mode.gbps, mode.slots, mode.cost) == (6, 300, 5, 1)
    assert float(mode.max_noise) == pytest.approx(10**-2.0 - 10**-4.0 - 10**-3.8)
    in_band = {each.name: each for each in read("snr_db", 20, slot_ghz=6.25).transceivers}[mode.name]
    assert (in_band.slots, float(in_band.max_noise / mode.max_noise)) == (10, pytest.approx(44 / 12.5))


@pytest.mark.parametrize(("osnr_db", "cost"), [(23.3, 1), (23.2, 2), (16, 4)])
def test_the_links_noise_decides_the_mode(cli, osnr_db, cost):
    assert slotproof.solve(read("osnr_db", osnr_db), moves=100).verdict.cost == cost


def test_without_noise_on_the_links_no_plan_is_called_valid(cli):
    plan = slotproof.Plan([slotproof.Lightpath("x", ["A", "B"], 0, transceiver="Voyager mode 2")])
    assert "'OSNR'" in slotproof.check(read("km", 5000), plan).undecided[0]
    assert slotproof.check(read("km", 5000, ignore=["OSNR"]), plan).valid


def test_the_yang_form_and_penalties(cli):
    from gnpy.tools.convert_legacy_yang import legacy_to_yang

    older = SHIPPED / "eqpt_config_openroadm_ver5.json"
    Path("yang.json").write_text(json.dumps(legacy_to_yang(json.loads(older.read_text()))))
    instance = read("osnr_db", 20, "yang.json")
    assert instance.transceivers == read("osnr_db", 20, older).transceivers
    assert any("penalties" in caveat for caveat in instance.caveats)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"min_spacing": 50}, "Give it in Hz"), ({"bit_rate": 100}, "in b/s"), ({"cost": -1}, "negative")],
)
def test_a_bad_mode_is_refused_with_its_place(cli, change, words):
    mode = {"format": "m", "bit_rate": 1e11, "min_spacing": 5e10} | change
    Path("bad.json").write_text(json.dumps({"Transceiver": [{"type_variety": "T", "mode": [mode]}]}))
    with pytest.raises(slotproof.InputError, match=rf"bad.json: Transceiver\[0\].mode\[0\].*{words}"):
        read("km", 1, "bad.json")


def test_a_response_is_held_to_the_mode_that_it_names(cli, judged):
    write(network("AB"), services(request(1, "AB", 400, trx_mode="mode 2", spacing=75e9), request(2, "BA")))
    answered()
    assert judged("services.json", "answer.json", *GIVEN)["valid"]
    assert judged("services.json", edited("answer.json", "mode 2", "mode 4"), *GIVEN)["rules"] == ["rate"]
    assert judged("services.json", edited("answer.json", "mode 1", "mode 2"), *GIVEN)["rules"] == ["width"]
    Path("failed.csv").write_text(Path("answer.csv").read_text().replace("True", "False", 1))
    assert judged("services.json", "failed.csv", *GIVEN)["rules"] == ["signal"]


@pytest.mark.parametrize("osnr", [27.05, 27.1])
def test_the_signal_in_a_response_is_judged_as_gnpy_judges_it(cli, judged, osnr):
    write(network("AB"), services(request(1, "AB")))
    answered()
    Path(edited("equipment.json", '"OSNR": 0', f'"OSNR": {osnr}')).replace("equipment.json")
    passes = answered(output="again.json")["1"] is not None
    assert passes == (osnr < 27.08)
    assert judged("services.json", "answer.json", *GIVEN)["rules"] == ([] if passes else ["signal"])


@pytest.mark.parametrize(("mode", "code"), [("mode 1", 0), ("mode 2", 3)])
def test_a_hop_may_repeat_the_requests_own_transponder(cli, mode, code):
    write(network("AB"), services(request(1, "AB")))
    answered()
    hop = {"index": 0, "transponder": {"transponder-type": "Voyager", "transponder-mode": mode}}
    asked = request(1, "AB") | {"explicit-route-objects": {"route-object-include-exclude": [hop]}}
    write(network("AB"), services(asked))
    assert cli("check", "services.json", "answer.json", *GIVEN).exit_code == code


def regenerated(at, onto):
    """Request 1 moves onto another N after `at`. Request 2 holds N = -276 from B to C."""
    write(network("AB", "BC"), services(request(1, "AC"), request(2, "BC")))
    answered()
    response = json.loads(Path("answer.json").read_text())
    items = response["response"][0]["path-properties"]["path-route-objects"]
    steps = [item["path-route-object"] for item in items]
    site = next(n for n, step in enumerate(steps) if step.get("num-unnum-hop", {}).get("node-id") == at)
    for step in steps[site + 2 :]:
        step.update({"label-hop": [{"N": onto, "M": 4}]} if "label-hop" in step else {})
    regenerator = {"index": steps[site]["index"], "regenerator": {"transponder-type": "Voyager"}}
    items.append({"path-route-object": regenerator})
    Path("answer.json").write_text(json.dumps(response))
    return "services.json", "answer.json", *GIVEN


def test_a_regenerator_in_a_response_is_judged(cli, judged):
    files = regenerated("roadm B", -260)
    verdict = judged(*files)
    assert (verdict["valid"], verdict["regenerations"]) == (True, 1)
    assert judged(*files[1:])["valid"]
    assert judged(*files, "--regenerators", "roadm B", "--strict")["valid"]
    assert judged(*files, "--regenerators", "roadm A")["rules"] == ["continuity"]
    assert cli("solve", files[0], "--from", *files[1:], "--moves", 100).exit_code == 0
    assert judged(*regenerated("roadm B", -276))["rules"] == ["overlap"]
    assert "'regenerator'" in judged(*regenerated("roadm B", -284))["notes"]
