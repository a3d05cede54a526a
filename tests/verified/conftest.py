import os
import subprocess

import pytest

from slotproof import InputError
from slotproof.judge import verified
from tests.conftest import ROOT


@pytest.fixture
def program(monkeypatch):
    """The path of the verified checker, which the commands under test find too."""
    built = ROOT / verified.BUILT_AT / verified.PROGRAM
    if built.exists() and not os.environ.get(verified.VARIABLE):
        monkeypatch.setenv(verified.VARIABLE, str(built))
    try:
        path = os.path.abspath(verified.require_program())  # noqa: PTH100
    except InputError:
        reason = f"the verified checker is not built; run `{verified.BUILD_COMMAND}`"
        (pytest.fail if os.environ.get("SLOTPROOF_REQUIRE_VERIFIED") else pytest.skip)(reason)
    monkeypatch.setenv(verified.VARIABLE, path)
    return path


@pytest.fixture
def run(program):
    """Run the verified checker with an empty environment, so that it cannot lean on Python."""
    return lambda *arguments: subprocess.run([program, *arguments], capture_output=True, text=True, env={})
