import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from slotproof.cli import build_app

ROOT = Path(__file__).parent.parent

_RELAXED = {"deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=100, database=None, **_RELAXED)
settings.register_profile("deep", max_examples=5000, **_RELAXED)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# A background job, or one under nohup, ignores these, and so would every process that a test means to signal.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
    signal.signal(signal.SIGHUP, lambda number, frame: None)


@pytest.fixture(scope="session")
def data():
    """The folder of outside data, which is not part of the repository."""
    folder = Path(os.environ.get("SLOTPROOF_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = f"no outside data in {folder}; set SLOTPROOF_DATA (see docs/benchmarks.md)"
        (pytest.fail if os.environ.get("SLOTPROOF_REQUIRE_DATA") else pytest.skip)(reason)
    return folder


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run the command line in a scratch folder. The result has exit_code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    app = build_app()
    return lambda *arguments: CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A team's repository, outside any CI."""
    for variable in ("GITHUB_ACTIONS", "GITHUB_WORKSPACE"):
        monkeypatch.delenv(variable, raising=False)
    shutil.copytree(ROOT / "examples" / "gate", tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.fixture
def saved(tmp_path):
    """Write bytes, text or a JSON value to a scratch file, and give its path."""

    def save(name, content):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
