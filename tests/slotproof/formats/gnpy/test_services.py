"""What GNPy makes of hops, synchronisation, parallel lines, merging, labels and bands, case by case."""

import json
from pathlib import Path

import pytest
from gnpy.core.exceptions import ServiceError

from tests.slotproof.formats.gnpy.building import (
    GIVEN,
    SHIPPED,
    answered,
    assert_carried,
    network,
    request,
    services,
    solved,
    write,
)

SQUARE = network("AB", "BC", ("AD", 70), ("DC", 70), ("DB", 70))
LINE = network("AB")


@pytest.fixture
def judged_as(judged):
    """The verdict on GNPy's last answer, had the services been these."""

    def judge(*requests, **keys):
        Path("other.json").write_text(json.dumps(services(*requests, **keys)))
        return judged("other.json", "answer.json", *GIVEN)

    return judge


def roadms(answer):
    return "".join(uid[-1] for uid in answer[1] if uid.startswith("roadm"))


@pytest.mark.parametrize(
    ("hops", "rules"),
    [("D", []), ("B", []), ("DB", []), ("BD", ["route"]), (["fibre DB"], []), (["fibre AB"], ["route"])],
)
def test_strict_hops_are_passed_in_order_with_any_others_between(cli, judged_as, hops, rules):
    write(SQUARE, services(request(1, "AC", hops="DB")))
    assert roadms(answered()["1"]) == "ADBC"
    assert judged_as(request(1, "AC", hops=hops))["rules"] == rules


def test_a_missed_hop_is_a_violation_if_strict_and_a_remark_if_loose(cli, judged_as):
    write(SQUARE, services(request(1, "AC")))
    assert roadms(answered()["1"]) == "ABC"
    assert judged_as(request(1, "AC", hops="D"))["rules"] == ["route"]
    loose = judged_as(request(1, "AC", hops=["~D"]))
    assert (loose["valid"], loose["remarks"]) == (True, ["request 1 misses its LOOSE hop roadm D"])


def test_strict_hops_do_not_spell_out_the_route(cli, judged):
    write(SQUARE, services(request(1, "AB", hops="B"), request(2, "AB", hops="AB")))
    result = solved(cli)
    assert (result["span"], result["optimal"]) == (8, True)
    assert sorted(map(roadms, assert_carried(judged, result).values())) == ["AB", "ADB"]


def test_an_unknown_hop_is_an_error_if_strict_and_skipped_if_loose(cli, refused):
    write(SQUARE, services(request(1, "AC", hops="X")))
    with pytest.raises(ServiceError):
        answered()
    message = refused("solve", "services.json", *GIVEN)
    assert "path-request[0]" in message
    assert "'roadm X'" in message
    write(SQUARE, services(request(1, "AC", hops=["~X"])))
    assert (answered()["1"] is not None, solved(cli)["span"]) == (True, 8)


@pytest.mark.parametrize("second", ["AB", "BA"])
def test_synchronised_requests_share_no_link_in_either_direction(cli, judged_as, second):
    requests = request(1, "AC"), request(2, second)
    write(SQUARE, services(*requests))
    answered()
    assert judged_as(*requests)["rules"] == []
    assert judged_as(*requests, disjoint=[(1, 2)])["rules"] == ["disjoint"]


def test_synchronised_requests_are_solved_apart_though_sharing_costs_no_span(cli, judged):
    requests = request(1, "AB"), request(2, "AB"), request(3, "EC", 400)
    write(network("AB", "AD", "DB", "BC", "CE"), services(*requests, disjoint=[(1, 2)]))
    result = solved(cli)
    answers = assert_carried(judged, result)
    assert (result["span"], sorted(roadms(answers[label]) for label in "12")) == (32, ["AB", "ADB"])


def test_synchronised_requests_with_one_way_between_them_cannot_be_planned(cli):
    write(LINE, services(request(1, "AB"), request(2, "AB"), disjoint=[(1, 2)]))
    assert solved(cli, code=1)["status"] == "infeasible"


def test_written_services_pin_the_longer_of_parallel_lines(cli, judged):
    write(network("AB", ("AB2", 90)), services(request(1, "AB", hops=["fibre AB2"])))
    assert "fibre AB2" in assert_carried(judged, solved(cli))["1"][1]


def test_the_way_back_of_parallel_lines_is_booked_on_the_first(cli, judged, judged_as):
    requests = request(1, "AB", hops=["fibre AB"]), request(2, "AB", hops=["fibre AB2"])
    write(network("AB", ("AB2", 90)), services(*requests))
    answers = answered()
    assert [answers[label][0] for label in "12"] == [[(-284, 4)], [(-276, 4)]]
    Path("answer.json").write_text(Path("answer.json").read_text().replace("-276", "-284"))
    [clash] = judged_as(*requests)["violations"]
    assert (clash["rule"], clash["link"]) == ("overlap", ["roadm B", "roadm A"])
    result = solved(cli)
    assert result["span"] == 16
    assert_carried(judged, result)


@pytest.mark.parametrize(
    ("rates", "span"), [((50, 50), 8), ((30, 30, 30), 8), ((150, 50), 16), ((60, 60), 16)]
)
def test_like_requests_take_the_slots_of_their_sum(cli, judged, rates, span):
    write(LINE, services(*(request(n, "AB", gbps) for n, gbps in enumerate(rates))))
    assert len(answered()) == 1
    assert judged("services.json", "answer.json", *GIVEN)["span"] == span
    result = solved(cli)
    assert (result["span"], result["lower_bound"]) == (span, span)
    assert_carried(judged, result)


def test_unlike_requests_are_not_merged(cli):
    write(LINE, services(request(1, "AB", 50), request(2, "BA", 50)))
    assert (len(answered()), solved(cli)["lower_bound"]) == (2, 16)


def test_a_fixed_label_is_kept(cli, judged):
    write(LINE, services(request(1, "AB", labels=[(-260, 4)]), request(2, "BA")))
    result = solved(cli)
    assert (result["span"], assert_carried(judged, result)["1"][0]) == (32, [(-260, 4)])


def test_a_fixed_label_too_narrow_for_its_request(cli, judged_as, refused):
    write(LINE, services(request(1, "AB", labels=[(-284, 4)])))
    answered()
    narrow = request(1, "AB", 300, labels=[(-284, 4)])
    assert judged_as(narrow)["rules"] == ["width"]
    write(LINE, services(narrow))
    with pytest.raises(ServiceError):
        answered()
    assert "hold 1 channel of 8 slots, but it needs 3" in refused("solve", "services.json", *GIVEN)


@pytest.mark.parametrize(("spare", "held"), [((-200, None), 1), ((None, None), 1), ((-200, 4), 2)])
def test_a_spare_label_is_used_only_if_it_states_its_width(cli, judged, spare, held):
    write(LINE, services(request(1, "AB", labels=[(-284, 4), spare])))
    assert len(answered()["1"][0]) == held
    assert judged("services.json", "answer.json", *GIVEN)["valid"]
    assert (-284, 4) in assert_carried(judged, solved(cli))["1"][0]


def test_a_request_of_no_bandwidth_holds_no_slots(cli, judged):
    write(SQUARE, services(request(1, "AC", 0), request(2, "AB")))
    assert answered()["1"][0] == []
    for form in ("answer.json", "answer.csv"):
        verdict = judged("services.json", form, *GIVEN)
        assert (verdict["valid"], verdict["span"]) == (True, 8)
    result = solved(cli)
    assert (result["span"], assert_carried(judged, result)["1"][0]) == (8, [])


@pytest.mark.parametrize(
    ("library", "wide", "narrow", "n"),
    [
        ("eqpt_config.json", "std_medium_gain", "Juniper_BoosterHG", -280),
        ("eqpt_config_multiband.json", "std_low_gain", "std_low_gain_reduced_band", -280),
        ("eqpt_config_multiband.json", "std_low_gain_multiband", "std_low_gain", -800),
    ],
)
def test_a_line_offers_the_band_of_its_amplifiers(cli, judged, library, wide, narrow, n):
    asked = services(request(1, "AB", labels=[(n, 4)]))
    write(network(("AB", 60, wide), ("BC", 60, wide)), asked, library)
    assert answered()["1"][0] == [(n, 4)]
    assert judged("services.json", "answer.json", *GIVEN)["valid"]
    write(network(("AB", 60, narrow), ("BC", 60, wide)), asked, library)
    assert judged("services.json", "answer.json", *GIVEN)["rules"] == ["range"]
    assert answered() == {"1": None}
    assert solved(cli, code=1)["status"] == "infeasible"


@pytest.mark.parametrize("name", ["meshTopologyExampleV2.xls", "CORONET_Global_Topology.xls"])
def test_a_workbook_gets_the_way_to_a_network(refused, name):
    assert "--save-network" in refused("convert", SHIPPED / name, "links.json")
    assert "--save-network" in refused("check", "gnpy/response.json", "--network", SHIPPED / name)


def test_a_mode_that_the_equipment_lacks_is_laid_to_its_request(refused):
    write(LINE, services(request(1, "AB", trx_mode="mode 9")))
    assert "services.json: line 1: request '1' has" in refused("solve", "services.json", *GIVEN)


def test_a_request_that_ends_at_a_roadm_gets_a_warning(cli):
    write(LINE, services(request(1, ["roadm A", "trx B"])))
    with pytest.raises(ServiceError):
        answered()
    assert "would refuse roadm A" in solved(cli)["remarks"][0]


def test_a_request_may_be_called_as_the_second_label_of_another(cli, judged):
    two_labels = request(7, "AB", 200, labels=((-200, 4), (-100, 4)))
    write(SQUARE, services(two_labels, request("7#2", "AC")))
    answered()
    assert judged("services.json", "answer.json", *GIVEN)["carried"] == 3
    assert judged("services.json", "answer.json", *GIVEN)["rules"] == []
    assert judged("answer.json")["rules"] == []
    assert_carried(judged, solved(cli))


def test_equipment_given_twice_adds_up_and_the_first_wins(cli):
    write(LINE, services(request(1, "AB", 400, trx_type="Extra"), request(2, "BA", 200)))
    modes = [{"format": "mode 1", "bit_rate": 400e9}]
    extra = {"Transceiver": [{"type_variety": name, "mode": modes} for name in ("Extra", "Voyager")]}
    Path("extra.json").write_text(json.dumps(extra))
    assert cli("solve", "services.json", *GIVEN).exit_code == 2
    assert solved(cli, "--equipment", "extra.json")["span"] == 8 + 2 * 8


@pytest.mark.parametrize("centre", [-400, 600])
def test_a_label_outside_a_band_that_was_only_assumed_is_undecided(cli, centre):
    write(LINE, services(request(1, "AB", labels=((centre, 4),), hops="AB")))
    files = "services.json", "services.json", "--network", "network.json"
    assert cli("check", *files).exit_code == 3
    assert cli("check", *files, "--capacity", 769).exit_code == 1


def test_services_that_hold_no_slots_at_all(refused):
    write(LINE, services(request(1, "AB", 0)))
    assert "no request has a bandwidth" in refused("solve", "services.json", *GIVEN)
