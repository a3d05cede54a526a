"""What a release decided, every later one decides alike, unless the old answer was wrong."""

import json
import tomllib

import pytest
from packaging.version import Version

import slotproof
from tests.released.corpus import RECORDED, ROOT, cases, laid_out
from tests.released.record import RELEASES

CASES = cases()
EXIT_CODES = json.loads(RECORDED.read_text())

CORRECTED = {
    "commands: all blocked, which is allowed": (0, "blocking was allowed, and no rule is broken"),
    "commands: a shared backup's plan alone": (3, "only its instance tells that the backups may share"),
    "tables: plan with disjoint": (0, "0 in every row asks for nothing, and names no group"),
    "tables: plan with start_date": (0, "beside demands without times, the date is a label"),
}
"""The cases that a release got wrong, with the right exit code and the reason."""


@pytest.mark.parametrize("name", CASES)
def test_a_command_ends_as_it_did_in_each_release(name, cli, tmp_path):
    recorded = [codes[name] for codes in EXIT_CODES.values()]
    result = cli(*laid_out(CASES[name], tmp_path))
    if name in CORRECTED:
        assert {CORRECTED[name][0]} != set(recorded)
        allowed = {CORRECTED[name][0]}
    else:
        # A refusal or an "undecided" may become an answer. An answer must stay.
        decided = [code for code in recorded if code in (0, 1)]
        allowed = set(decided[-1:]) or {0, 1, recorded[-1]}
    assert result.exit_code in allowed, result.output
    assert "This is a bug" not in result.output


def test_the_version_is_above_that_of_every_release():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert declared == slotproof.__version__
    assert Version(declared) > max(map(Version, RELEASES.values()))
    assert list(EXIT_CODES) == list(RELEASES)
