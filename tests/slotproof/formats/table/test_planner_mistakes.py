"""Mistakes that real planners have made. Each is caught, beside the right plan, which passes."""

import json
from pathlib import Path

import pytest


@pytest.fixture
def rules(judged, saved):
    """The rules broken by rows of id, route, first slot and width, on the line A, B, C."""
    saved("line.csv", "source,target,km\nA,B,700\nB,C,600\n")

    def broken(demands, rows, *flags, more=""):
        saved("wanted.csv", "\n".join(demands) + "\n")
        saved("mine.csv", "\n".join([f"id,route,first_slot,width{more}", *rows, ""]))
        return judged("wanted.csv", "mine.csv", "--network", "line.csv", *flags)["rules"]

    return broken


ONE = ["id,source,target,width", "d1,A,C,4"]


@pytest.mark.parametrize(
    ("start", "broken"), [(92, []), (93, ["range"]), (95, ["range"]), (97, ["range"]), (98, [])]
)
def test_a_channel_across_the_gap_between_two_bands(rules, start, broken):
    assert rules(ONE, [f"d1,A-B-C,{start},4"], "--unusable", "96-97") == broken


@pytest.mark.parametrize(
    ("start", "first", "broken"), [(316, 0, []), (317, 0, ["range"]), (317, 1, []), (318, 1, ["range"])]
)
def test_one_slot_past_the_top_of_the_band(rules, start, first, broken):
    assert rules(ONE, [f"d1,A-B-C,{start},4"], "--capacity", 320, "--first-slot", first) == broken


@pytest.mark.parametrize(("start", "broken"), [(7, []), (8, ["guard"]), (14, ["guard"]), (15, [])])
def test_a_guard_band_counted_on_one_side_only(rules, start, broken):
    assert rules([*ONE, "d2,B,C,2"], ["d1,A-B-C,10,4", f"d2,B-C,{start},2"], "--guard", 1) == broken


@pytest.mark.parametrize(
    ("duplex", "start", "broken"), [("no", 0, []), ("yes", 0, ["overlap"]), ("yes", 4, [])]
)
def test_the_reverse_direction_left_unbooked(rules, duplex, start, broken):
    demands = ["id,source,target,width,duplex", f"d1,A,C,4,{duplex}", "d2,C,B,2,no"]
    assert rules(demands, ["d1,A-B-C,0,4", f"d2,C-B,{start},2"]) == broken


@pytest.mark.parametrize(("row", "broken"), [("3,8QAM", []), ("2,16QAM", ["reach"]), ("2,", ["width"])])
def test_a_modulation_used_past_its_reach(rules, row, broken):
    demands, flags = ["id,source,target,gbps", "d1,A,C,100"], ("--modulations", "modulations.csv")
    assert rules(demands, [f"d1,A-B-C,0,{row}"], *flags, more=",modulation") == broken


@pytest.mark.parametrize(("rows", "broken"), [(["d2,B-C,4,2"], []), ([], ["missing"])])
def test_a_dropped_demand(rules, rows, broken):
    assert rules([*ONE, "d2,B,C,2"], ["d1,A-B-C,0,4", *rows], "--allow-blocked") == broken


def relabelled(form, request, labels):
    """The example response, with other labels for one request."""
    text = Path(f"gnpy/response.{form}").read_text()
    n, m = {"1": (-284, 4), "5": (-244, 12)}[request]
    if form == "csv":
        return text.replace(
            f"[{n}], [{m}]", ", ".join(str(list(values)) for values in zip(*labels, strict=True))
        )
    return text.replace(json.dumps([{"N": n, "M": m}]), json.dumps([{"N": n, "M": m} for n, m in labels]))


@pytest.mark.parametrize("given", [(), ("gnpy/services.json", "--network", "gnpy/network.json")])
@pytest.mark.parametrize("form", ["json", "csv"])
class TestInGnpy:
    @pytest.mark.parametrize(("second", "overlaps"), [(-228, []), (-264, [["4 | 3", "5#2"]])])
    def test_the_second_label_overlapping_another(self, judged, saved, form, given, second, overlaps):
        found = judged(*given, saved("response", relabelled(form, "5", [(-244, 8), (second, 4)])))
        assert [sorted(violation["demands"]) for violation in found["violations"]][:1] == overlaps

    def test_the_reverse_direction_left_unbooked(self, judged, saved, form, given):
        """Request 1 runs from A to B and request 5 from C to A, and neither is `bidirectional`."""
        assert judged(*given, saved("response", relabelled(form, "1", [(-244, 4)])))["rules"] == ["overlap"]

    @pytest.mark.parametrize(("n", "exit_code"), [(477, 0), (478, 3), (-285, 3)])
    def test_one_step_out_of_a_band_that_was_only_assumed(self, cli, saved, form, given, n, exit_code):
        assert cli("check", *given, saved("response", relabelled(form, "1", [(n, 4)]))).exit_code == exit_code


@pytest.mark.parametrize("ends", ["A End,Z End", "A-End,B-End", "Site A,Site B", "From Site,To Site"])
def test_an_operators_sheets_that_count_from_one(cli, saved, ends):
    saved("fibres.csv", f"Link ID,{ends},Distance (km)\nL1,Bath,Reading,64\nL2,Reading,London,70\n")
    saved("orders.csv", f"Circuit ID,{ends},Slots Required\nC-1,Bath,London,4\nC-2,Reading,London,2\n")
    rows = "C-1,Bath > Reading > London,1,4\nC-2,Reading > London,4,5\n"
    saved("mine.csv", f"Circuit ID,Routing,Start Slot,End Slot\n{rows}")
    result = cli("check", "orders.csv", "mine.csv", "--network", "fibres.csv", "--first-slot", 1)
    assert result.stdout.splitlines() == [
        "INVALID: 1 violation (span 5, 2 lightpaths)",
        "  overlap: C-1 and C-2 overlap in slot 4 on link Reading -> London (L2)",
    ]
