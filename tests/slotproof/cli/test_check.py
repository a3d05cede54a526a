import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve
from junitparser import JUnitXml

from slotproof import LinkWeights, Plan, check, write_certificate, write_instance, write_plan
from slotproof.report.annotations import verdict_annotations
from slotproof.report.text import printable
from slotproof_verify.bounds.replay import Steps
from tests.slotproof.report.samples import CHAIN, GOOD, HOSTILE_NAMES, OVERLAPPING, PROVED, changed, hostile

pytestmark = pytest.mark.usefixtures("project")

REPORTS = ("--junit", "out.xml", "--html", "out.html", "--svg", "out.svg")


def outcomes(path="out.xml"):
    """The tests that did not pass, as an independent reader of JUnit sees them."""
    (suite,) = JUnitXml.fromfile(path)
    found = {case.name: type(case.result[0]).__name__ for case in suite if case.result}
    assert (suite.failures, suite.errors) == tuple(map(list(found.values()).count, ("Failure", "Error")))
    return found


def commands(text):
    """The lines that GitHub's runner would obey."""
    return [line for line in text.splitlines() if line.lstrip().startswith("::") or "##[" in line]


LOOSE = changed(PROVED, "backup", start=5)


@pytest.mark.parametrize(
    ("plan", "flags", "code", "failed"),
    [
        (GOOD, [], 0, []),
        (OVERLAPPING, [], 1, ["overlap"]),
        (GOOD, ["--max-span", 7], 0, []),
        (GOOD, ["--max-span", 6], 1, ["thresholds"]),
        (LOOSE, ["--max-gap", 14.3], 0, []),
        (LOOSE, ["--max-gap", 14.2], 1, ["thresholds"]),
        (GOOD, ["--max-gap", 100], 1, ["thresholds"]),
        (PROVED, ["--require-optimal"], 0, []),
        (LOOSE, ["--require-optimal"], 1, ["thresholds"]),
        (GOOD, ["--require-optimal"], 1, ["thresholds"]),
        (evolve(GOOD, certificate=LinkWeights(8)), [], 1, ["certificate"]),
        (Plan(GOOD.lightpaths[:2], ["voice"]), [], 1, ["missing"]),
        (Plan(GOOD.lightpaths[:2], ["voice"]), ["--allow-blocked"], 0, []),
    ],
)
def test_the_exit_code_junit_and_annotations_agree(cli, plan, flags, code, failed):
    write_plan(plan, "given.json")
    result = cli("check", "network.json", "given.json", *flags, "--junit", "out.xml", "--annotations")
    assert result.exit_code == code
    assert outcomes() == dict.fromkeys(failed, "Failure")
    assert len(commands(result.stderr)) == len(failed)


def test_an_undecided_certificate_is_an_error_and_not_a_failure(cli, monkeypatch):
    monkeypatch.setattr(Steps, "LIMIT", 0)
    write_plan(PROVED, "given.json")
    assert cli("check", "network.json", "given.json", "--require-optimal", *REPORTS).exit_code == 3
    assert outcomes() == {"certificate": "Error", "thresholds": "Error"}
    assert cli("check", "network.json", "given.json", "--max-span", 6).exit_code == 1


def test_what_was_not_checked_is_skipped_and_not_passed(cli):
    assert cli("check", "plan.json", "--junit", "out.xml").exit_code == 0
    assert outcomes()["guard"] == "Skipped"
    assert "overlap" not in outcomes()


@pytest.mark.parametrize("arguments", [["absent.json"], ["cut.json"], ["plan.json", "--max-span", "-1"]])
def test_bad_input_replaces_an_earlier_pass(cli, saved, arguments):
    saved("cut.json", Path("plan.json").read_text()[:90])
    assert cli("check", "network.json", "plan.json", *REPORTS).exit_code == 0
    result = cli("check", "network.json", *arguments, *REPORTS, "--annotations")
    assert result.exit_code == 2
    assert outcomes() == {"input": "Error"}
    assert len(commands(result.stderr)) == 1
    for report in ("out.html", "out.svg"):
        assert "No picture" in Path(report).read_text()


def test_a_run_that_dies_leaves_no_earlier_pass(cli, monkeypatch):
    assert cli("check", "network.json", "plan.json", *REPORTS).exit_code == 0
    meanwhile = []

    def crash(*arguments, **options):
        meanwhile.extend([outcomes(), "VALID" in Path("out.html").read_text()])
        raise MemoryError

    monkeypatch.setattr("slotproof.cli.check.checked", crash)
    assert cli("check", "network.json", "plan.json", *REPORTS).exit_code == 3
    assert meanwhile == [{"input": "Error"}, False]
    assert outcomes() == {"input": "Error"}


def test_an_unwritable_page_shows_in_junit(cli):
    assert cli("check", "plan.json", "--junit", "out.xml", "--html", "nowhere/out.html").exit_code == 2
    assert outcomes() == {"input": "Error"}


@pytest.mark.parametrize("flag", ["--junit", "--html", "--svg"])
@pytest.mark.parametrize("target", ["instance", "plan", "proof", "alias", "faulty.plan.json"])
def test_a_report_never_replaces_an_input(cli, flag, target):
    write_instance(CHAIN, "instance")
    write_plan(GOOD, "plan")
    write_certificate(LinkWeights(7), "proof")
    Path("alias").symlink_to("plan")
    before = Path(target).read_bytes()
    assert cli("check", "instance", "plan", "--certificate", "proof", flag, target).exit_code == 2
    assert Path(target).read_bytes() == before


def test_two_reports_need_two_files(cli):
    assert cli("check", "plan.json", "--html", "out", "--svg", "./out").exit_code == 2


def test_annotations_point_at_file_and_line(cli, monkeypatch, project):
    assert commands(cli("check", "network.json", "faulty.plan.json").output) == []
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(project.parent))
    Path("faulty.plan.json").rename("a,b:c.json")
    result = cli("check", "network.json", "a,b:c.json", "--json", "--map")
    assert json.loads(result.stdout)["valid"] is False
    assert commands(result.stderr) == [
        f"::error file={project.name}/a%2Cb%3Ac.json,line=5,title=slotproof overlap"
        "::video and backup overlap in slot 3 on link B -> C"
    ]
    assert commands(cli("check", "network.json", "a,b:c.json", "--no-annotations").output) == []


def test_a_syntax_error_is_annotated_at_its_line(cli, saved):
    saved("typo.json", Path("plan.json").read_text().replace('"voice",', '"voice"'))
    assert "::error file=typo.json,line=6," in cli("check", "typo.json", "--annotations").stderr


def test_one_rule_does_not_crowd_out_the_others():
    strangers = [evolve(GOOD.lightpaths[2], demand=f"x{n}", route=["B", "A"], start=2 * n) for n in range(30)]
    plan = Plan([*strangers, *OVERLAPPING.lightpaths])
    lines = list(verdict_annotations(check(CHAIN, plan), plan, Path("p"), Path("p"), None))
    assert {re.search(r"slotproof (\w+)", line)[1] for line in lines[:3]} == {"unknown", "range", "overlap"}


def test_hostile_names_stay_text(cli):
    instance, plan = hostile()
    write_instance(instance, "hostile.json")
    write_plan(plan, "given.json")
    result = cli("check", "hostile.json", "given.json", *REPORTS, "--map", "--annotations")
    assert result.exit_code == 1
    assert commands(result.stdout) == []
    assert all(line.isprintable() for line in result.output.split("\n"))
    assert not any(line.startswith("VALID") for line in result.stdout.splitlines())
    for line in result.stderr.splitlines():
        assert re.fullmatch(r"::(error|notice) file=given.json,line=\d+,title=[a-z ]+::.*", line)
        assert not re.search(r"##\[|%0A", line)
    for report in ("out.xml", "out.svg"):
        words = "".join(ElementTree.parse(report).getroot().itertext())
        assert all(name in words for name in HOSTILE_NAMES[:4])
    as_json = cli("check", "hostile.json", "given.json", "--json").stdout
    assert commands(as_json) == []
    assert [violation["link_id"] for violation in json.loads(as_json)["violations"]] == HOSTILE_NAMES


@pytest.mark.parametrize("name", [*HOSTILE_NAMES, "  :::error::x", "\ud800"])
def test_a_line_that_starts_with_a_name_is_no_command(name):
    assert commands(printable(name)) == []
    assert printable(name).isprintable()


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_map_unasked_and_a_pipe_does_not(cli):
    assert "|" not in cli("check", "plan.json").stdout
    reader, terminal = os.openpty()
    subprocess.run([sys.executable, "-m", "slotproof", "check", "plan.json"], stdout=terminal, check=True)
    assert b"A -> B |aaa" in os.read(reader, 9999)
    os.close(reader)
    os.close(terminal)


def test_a_plan_on_a_network_alone_is_drawn_on_that_network(cli, saved):
    saved("links.csv", "source,target\nA,B\nB,C\nC,Spare\n")
    result = cli("check", "faulty.plan.json", "--network", "links.csv", *REPORTS, "--annotations")
    assert "::error file=faulty.plan.json,line=5,title=slotproof overlap" in result.stderr
    assert "C → Spare" in Path("out.svg").read_text(encoding="utf-8")
    assert outcomes()["missing"] == "Skipped"
