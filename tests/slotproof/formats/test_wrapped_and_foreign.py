"""Files inside a code fence or a server's reply, links listed both ways, and formats that are not read."""

import json

import pytest

import slotproof
from slotproof import InputError
from tests.conftest import ROOT

TABLE = "id,route,first_slot,width\nu,P-Q,0,3\nv,P-Q,2,3\n"
JSON = json.dumps({"lightpaths": [{"demand": d, "route": ["P", "Q"], "start": 0} for d in "uv"]}, indent=1)
RESPONSE = json.loads((ROOT / "examples/formats/gnpy/response.json").read_text())


@pytest.mark.parametrize("content", [TABLE, JSON + "\n"])
@pytest.mark.parametrize(
    "form",
    [
        "```\n{}```",
        "\ufeff```csv\r\n{}```\r\n",
        "Here is the plan, as asked:\n\n~~~json\n{}~~~\n\nIt is, I hope, fine.\n",
    ],
)
def test_a_code_fence_is_taken_off(saved, content, form):
    plan = slotproof.read_plan(saved("answer.md", form.format(content)))
    plain = slotproof.read_plan(saved("plain", content))
    assert plan.lightpaths == plain.lightpaths
    assert plan.lightpaths[0].line - plain.lightpaths[0].line == form.partition("{}")[0].count("\n")
    assert bool(plan.remarks) == form.startswith("Here")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"```\n{TABLE}", "not closed"),
        (f"```\n{TABLE}```\n```\n{TABLE}```\n", "several code blocks"),
        (f"```\n{TABLE}```\nw,P-Q,9,3\n", "rows outside"),
    ],
)
def test_nothing_beside_a_fence_is_dropped_in_silence(saved, text, words):
    with pytest.raises(InputError, match=words):
        slotproof.read_plan(saved("answer.md", text))


def test_a_fence_inside_a_cell_is_text(saved):
    text = 'id,route,first_slot,width,comment\nu,P-Q,0,3,\nv,P-Q,3,3,"see\n```\nx\n```\n"\n'
    assert len(slotproof.read_plan(saved("plan.csv", text)).lightpaths) == 2


@pytest.mark.parametrize(
    "wrapped", [{"result": RESPONSE}, {"status": 200, "data": {"result": RESPONSE}}, {"response": RESPONSE}]
)
def test_gnpys_response_inside_a_reply(saved, wrapped):
    assert slotproof.read_plan(saved("reply.json", wrapped)) == slotproof.read_plan(saved("r.json", RESPONSE))


def test_a_reply_with_two_responses_is_refused(saved):
    with pytest.raises(InputError):
        slotproof.read_plan(saved("reply.json", {"before": RESPONSE, "after": RESPONSE}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '{"tapi-common:context": {"uuid": "c", "service-interface-point": [{"uuid": "s"}]}}',
            "it is in TAPI",
        ),
        ('{"org-openroadm-service:service-list": {"services": [{"service-name": "s"}]}}', "in Open ROADM"),
        ('<service-list xmlns="http://org/openroadm/service"/>', "it is in Open ROADM"),
        ('<flexgridsim><physical-topology slots="240"/></flexgridsim>', "it is XML"),
        ('<network><node id="1"/></network>', "it is XML"),
    ],
)
def test_a_format_that_is_not_read_says_what_is(saved, text, words):
    for read in (slotproof.read_instance, slotproof.read_plan):
        with pytest.raises(InputError, match=words) as refusal:
            read(saved("file", text))
        assert "GNPy's files" in refusal.value.remedy


@pytest.mark.parametrize(("name", "warned"), [("out.yaml", True), ("out.txt", True), ("out.json.gz", False)])
def test_an_unknown_suffix_holds_our_json_and_says_so(cli, name, warned):
    result = cli("convert", ROOT / "examples/metro.json", name)
    assert ("holds slotproof's own JSON" in result.stderr) == warned


def sndlib(*pairs):
    links = "".join(f'<link id="{a}{b}"><source>{a}</source><target>{b}</target></link>' for a, b in pairs)
    return f"<network><networkStructure><nodes/><links>{links}</links></networkStructure></network>"


def test_sndlib_links_that_are_each_listed_both_ways_are_directions(saved):
    plan = saved("plan.csv", "id,route,first_slot,width\nu,P-Q-R,0,3\nv,R-Q,0,2\n")
    both_ways = saved("both.xml", sndlib("PQ", "QP", "QR", "RQ"))
    verdict = slotproof.check(slotproof.read_plan(plan, network=both_ways))
    assert (verdict.valid, [assumed.flag for assumed in verdict.assumptions]) == (True, ["--opposite-links"])
    assert slotproof.check(
        slotproof.read_plan(plan, network=both_ways, opposite_links="directions"), strict=True
    )
    assert not slotproof.check(slotproof.read_plan(plan, network=both_ways, opposite_links="parallel"))
    assert not slotproof.check(slotproof.read_plan(plan, network=saved("some.xml", sndlib("PQ", "QP", "QR"))))
