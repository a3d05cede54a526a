import json
from pathlib import Path

import pytest


@pytest.fixture
def answer(cli):
    """Write files, run a command with --json, and give its object with the exit code under `exit`."""

    def run(command, **files):
        for name, content in files.items():
            text = content if isinstance(content, str) else json.dumps(content)
            Path(name.replace("_", ".")).write_text(text, encoding="utf-8")
        result = cli(*command.split(), "--json")
        return json.loads(result.stdout) | {"exit": result.exit_code}

    return run
