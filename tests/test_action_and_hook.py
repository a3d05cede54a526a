"""The action's check step under bash, and the hook under pre-commit, both with the installed slotproof."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from pre_commit.clientlib import load_config, load_manifest

from tests.slotproof.report.samples import GATE, ROOT

pytestmark = pytest.mark.usefixtures("project")

ACTION = yaml.safe_load((ROOT / "action.yml").read_text())
EXAMPLE = yaml.safe_load((GATE / "workflow.yml").read_text())["jobs"]["check"]["steps"][1]["with"]


@pytest.fixture
def action(project):
    def run(**inputs):
        assert set(inputs) <= set(ACTION["inputs"])
        known = {
            f"inputs.{k}": inputs.get(k, spec.get("default", "")) for k, spec in ACTION["inputs"].items()
        }
        known["steps.install.outputs.python"] = sys.executable
        known["steps.install.outputs.libraries"] = project / "lib"
        step = ACTION["runs"]["steps"][-1]
        env = {name: str(known[re.fullmatch(r"\${{ (.*) }}", text)[1]]) for name, text in step["env"].items()}
        env |= {"RUNNER_TEMP": str(project), "GITHUB_OUTPUT": "output", "GITHUB_STEP_SUMMARY": "summary"}
        shell = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
        done = subprocess.run(shell, cwd=project, env=os.environ | env, capture_output=True, text=True)
        assert (project / "output").read_text() == f"exit-code={done.returncode}\n"
        return done

    return run


def test_the_example_workflow_passes(action, project):
    assert action(**EXAMPLE).returncode == 0
    assert "    VALID: span 7" in (project / "summary").read_text()
    assert {file.name for file in project.glob("slotproof.*")} >= {"slotproof.xml", "slotproof.html"}


@pytest.mark.parametrize(
    ("inputs", "code", "words"),
    [
        ({"plan": "faulty.plan.json"}, 1, "::error file=faulty.plan.json,line=5,"),
        ({"max-span": 6}, 1, "above the limit of 6"),
        ({"require-optimal": "true"}, 1, "not certified optimal"),
        ({"instance": "", "args": "--map\n--all\n"}, 0, "A -> B |"),
        ({"require-optimal": "yes"}, 2, "must be true or false"),
        ({"max-blocking": 0, "strict": "true"}, 0, "blocking: 0 of 3 requests"),
        ({"plan": ""}, 2, "plan is missing"),
        ({"plan": "--help"}, 2, "cannot be read"),
        ({"plan": "$(echo plan).json"}, 2, "$(echo plan).json: it cannot be read"),
    ],
)
def test_the_action_passes_on_its_inputs_and_the_exit_code(action, inputs, code, words):
    done = action(**EXAMPLE | inputs)
    assert done.returncode == code
    assert words in done.stdout


def test_each_call_of_python_is_told_where_libpython_is(project):
    python = project / "cache" / "x64" / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.write_text(
        '#!/bin/bash\necho "$LD_LIBRARY_PATH" >> seen\n'
        '[ "$3" != venv ] || { mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; }\n'
    )
    python.chmod(0o755)
    env = {"PATH": os.environ["PATH"], "RUNNER_TEMP": str(project), "GITHUB_OUTPUT": "output"}
    _, install, check = ACTION["runs"]["steps"]
    subprocess.run(["bash", "-ec", install["run"]], cwd=project, env=env | {"PYTHON": python}, check=True)
    outputs = dict(line.split("=", 1) for line in (project / "output").read_text().splitlines())
    env |= dict.fromkeys(["STRICT", "REQUIRE_OPTIMAL", "ALLOW_BLOCKED", "KEEP_ROUTES"], "false")
    env |= {"PYTHON": outputs["python"], "LIBRARIES": outputs["libraries"], "PLAN": "plan.json"}
    subprocess.run(
        ["bash", "-ec", check["run"]], cwd=project, env=env | {"GITHUB_STEP_SUMMARY": "s"}, check=True
    )
    assert (project / "seen").read_text().split() == [str(project / "cache" / "x64" / "lib")] * 3


def test_every_input_is_used_and_none_is_pasted_into_a_script():
    steps = ACTION["runs"]["steps"]
    assert set(re.findall(r"inputs\.([a-z-]+)", str(steps))) == set(ACTION["inputs"])
    assert not any("${{" in step.get("run", "") for step in steps)


def test_the_hook_stops_a_bad_commit(project):
    (hook,) = load_manifest(ROOT / ".pre-commit-hooks.yaml")
    (used,) = load_config(GATE / "pre-commit-config.yaml")["repos"][0]["hooks"]
    assert used["id"] == hook["id"]
    (declared,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    local = {
        "repo": "local",
        "hooks": [declared | used | {"language": "system", "additional_dependencies": []}],
    }
    (project / ".pre-commit-config.yaml").write_text(yaml.safe_dump({"repos": [local]}))
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    env["PRE_COMMIT_HOME"] = str(project / "cache")

    def run(*command):
        return subprocess.run(command, cwd=project, env=env, capture_output=True, text=True)

    run("git", "init")
    for code in (0, 1):
        run("git", "add", ".pre-commit-config.yaml", "network.json", "plan.json")
        done = run(sys.executable, "-m", "pre_commit", "run")
        assert done.returncode == code, done.stdout
        (project / "plan.json").write_text((GATE / "faulty.plan.json").read_text())
    assert "video and backup overlap" in done.stdout
    for stage, code in [("pre-push", 1), ("post-commit", 0), ("post-checkout", 0)]:
        assert run(sys.executable, "-m", "pre_commit", "run", "--hook-stage", stage).returncode == code


@pytest.mark.parametrize("example", ["workflow.yml", "pre-commit-config.yaml"])
def test_the_docs_show_the_tested_examples(example):
    assert (GATE / example).read_text() in (ROOT / "docs" / "ci.md").read_text(encoding="utf-8")
