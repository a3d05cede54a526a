"""Record the exit codes of the corpus from each release: `python -m tests.released.record`, in a clone.

Run it after adding a case. At a release, add its commit and version to `RELEASES`, and raise the version.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.released.corpus import RECORDED, ROOT, cases, laid_out

RELEASES = {"427eba9": "0.1.0", "aeb57ef": "0.1.0", "e8568b6": "0.2.0"}
PACKAGES = (".", "verify", "solvers", "reductions")


def exit_codes(commit, known):
    codes = {}
    with TemporaryDirectory() as release:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", release], input=archive.stdout, check=True)
        env = os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(release, name)) for name in PACKAGES)}
        for name, case in cases().items():
            if name in known:
                codes[name] = known[name]
                continue
            with TemporaryDirectory() as folder:
                command = [sys.executable, "-m", "slotproof", *laid_out(case, folder)]
                codes[name] = subprocess.run(command, cwd=folder, env=env, capture_output=True).returncode
    return codes


if __name__ == "__main__":
    before = json.loads(RECORDED.read_text()) if RECORDED.exists() else {}
    recorded = {commit: exit_codes(commit, before.get(commit, {})) for commit in RELEASES}
    RECORDED.write_text(json.dumps(recorded, indent=1) + "\n")
