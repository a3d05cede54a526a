"""Writing files so that a crash never leaves half of one."""

import os
import shutil
from pathlib import Path

from slotproof.base.errors import InputError

PathLike = str | os.PathLike[str]

_DESCRIPTORS = {Path("/dev/stdout"): 1, Path("/dev/stderr"): 2}


def require_writable(path: PathLike) -> None:
    """Fail before long work, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError("it is a folder", "Name a file to write.", str(path))
    if is_stream(target):
        return
    folder = target.resolve().parent
    if not folder.is_dir():
        raise InputError("its folder does not exist", "Create the folder, or write elsewhere.", str(path))
    if not os.access(folder, os.W_OK):
        raise InputError("its folder is not writable", "Write elsewhere.", str(path))


def made_folder(path: PathLike) -> Path:
    """A folder to write in, which is made if need be."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"it cannot be used as a folder ({error.strerror})"
        raise InputError(cause, "Name a folder to write in.", str(path)) from None
    return Path(path)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    require_writable(path)
    try:
        if is_stream(Path(path)):
            # Opening /dev/stdout anew would write over what a file behind it already holds.
            with open(
                _DESCRIPTORS.get(Path(path), path), "ab", closefd=Path(path) not in _DESCRIPTORS
            ) as file:
                file.write(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError(cause, "Check the path, its permissions and the free space.", str(path)) from None


def is_stream(path: Path) -> bool:
    """A device or a pipe is written to, never replaced."""
    return path in _DESCRIPTORS or (path.exists() and not path.is_file())


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".slotproof-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def require_apart(output: PathLike, *inputs: PathLike | None) -> None:
    """Refuse to write over a file that the result is made from."""
    target = Path(output)
    if target.is_file() and any(path and Path(path).exists() and target.samefile(path) for path in inputs):
        raise InputError("the output would replace an input", "Name another file to write.", str(output))
