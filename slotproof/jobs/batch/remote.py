"""A Dask worker's side. A task runs in a child process there too, so that a crash spares the worker."""

import atexit
import sys
from collections import defaultdict
from functools import cache
from hashlib import sha256
from pathlib import Path
from threading import Event

import slotproof_verify
from slotproof.base.version import VERSION
from slotproof.jobs.batch.local import Local
from slotproof.jobs.batch.tasks import Task
from slotproof.jobs.batch.work import Outcome, perform

_children = Local(sys.maxsize)
_stops: defaultdict[str, Event] = defaultdict(Event)
atexit.register(_children.close)


@cache
def fingerprint() -> str:
    """Of the source that reads files and judges them. Where it is the same, so is every verdict."""
    front, checker = Path(__file__).parents[2], Path(slotproof_verify.__file__).parent
    digest = sha256(VERSION.encode())
    for root, pattern in [
        (checker, "**/*.py"),
        (front, "base/*.py"),
        (front, "jobs/*.py"),
        (front, "judge/**/*.py"),
        (front, "formats/**/*.py"),
        (front, "jobs/batch/*.py"),
    ]:
        for name in sorted(path.relative_to(root).as_posix() for path in root.glob(pattern)):
            digest.update(f"{name}\0{(root / name).read_text('utf-8')}\0".encode())
    return digest.hexdigest()


class _StopOrClosing(Event):
    """Set once the campaign has ended, or the worker is closing. A restart waits for its running tasks."""

    def __init__(self, campaign: str) -> None:
        from distributed import get_worker

        super().__init__()
        self._campaign, self._worker = _stops[campaign], get_worker()

    def is_set(self) -> bool:
        return self._campaign.is_set() or self._worker.status.name in ("closing", "closed")


def work(campaign: str, task: Task) -> tuple[str, Outcome]:
    """The outcome, with the key of the task as it arrived."""
    outcome = _children.call(_signed, task, stop=_StopOrClosing(campaign))
    return task.key, outcome._replace(source=outcome.source or fingerprint())


def _signed(task: Task, scratch: Path) -> Outcome:
    """The child signs for itself: it may have loaded a later installation than the worker did."""
    source = fingerprint()
    return perform(task, scratch)._replace(source=source)


def finish(campaign: str) -> None:
    _stops[campaign].set()
    _children.close()
