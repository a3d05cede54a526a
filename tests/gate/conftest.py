import shutil

import pytest

from tests.report.samples import GATE


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    """A team's repository, outside any CI."""
    for variable in ("GITHUB_ACTIONS", "GITHUB_WORKSPACE"):
        monkeypatch.delenv(variable, raising=False)
    shutil.copytree(GATE, tmp_path, dirs_exist_ok=True)
    return tmp_path
