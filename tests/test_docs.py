"""The examples in the README and the docs run, and print what the pages say."""

import re
import shlex
import shutil

import pytest

from slotproof_solvers.small import engine
from tests.conftest import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_console(cli, block):
    for session in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *expected = session.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "slotproof", f"only slotproof commands go in a console block: {command}"
        result = cli(*arguments)
        code = re.search(r"# exit (\d)", command)
        assert result.exit_code == (int(code[1]) if code else 0), f"{command}\n{result.output}"
        for line in expected:
            pattern = ".*".join(map(re.escape, line.strip().split("...")))
            assert re.search(pattern, result.output), f"{command}\nlacks: {line}\n{result.output}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.syspath_prepend(tmp_path)
    if "slotproof conjecture" in page.read_text("utf-8"):
        engine.warm_up()  # Else the verdicts would hang on how soon this machine compiles the search.
    names = {}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        else:
            run_console(cli, block)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []
