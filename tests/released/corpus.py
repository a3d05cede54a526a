"""Commands whose exit codes were recorded from each release. Each `corpus_*.py` has some under `CASES`.

A case is a name, the text of its files, and a command line. It runs in a copy of `examples/`.
"""

import shlex
import shutil
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
RECORDED = HERE / "exit_codes.json"


def cases():
    found = {}
    for path in sorted(HERE.glob("corpus_*.py")):
        spec = spec_from_file_location(path.stem, path)
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        found |= {f"{path.stem.removeprefix('corpus_')}: {name}": case for name, case in module.CASES.items()}
    return found


def laid_out(case, folder):
    """Write a case's files, and give the arguments of its command."""
    files, command = case
    shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
    for name, content in files.items():
        Path(folder, name).write_bytes(content.encode() if isinstance(content, str) else content)
    return shlex.split(command.removeprefix("slotproof "))
