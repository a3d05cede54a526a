"""Running tasks on a Dask cluster. Files travel with each task, and plans come back with its outcome."""

import logging
import os
import pickle
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from threading import Event
from typing import Any
from uuid import uuid4

from slotproof.base.errors import InputError
from slotproof.base.isolation import StoppedError
from slotproof.jobs.batch import remote
from slotproof.jobs.batch.local import Local
from slotproof.jobs.batch.tasks import Task
from slotproof.jobs.batch.work import Outcome, confirm

CONNECT_SECONDS, WORKERLESS_SECONDS = 10, 600
SUBMITTED_UNSTAFFED, MOST_RESTARTS = 8, 5
POLL_SECONDS = 0.25
SAME_RELEASE = "Install the same slotproof on every worker, and start them again."


class ClusterLostError(Exception):
    """The cluster cannot go on. No case is to blame, so none is recorded as failed."""


class _Order:
    """Unpickling it does the work. So the scheduler carries plain bytes and needs no slotproof, and a worker
    that has none answers with an error. Dask's own unpickling would cost that worker its connection.
    """

    def __init__(self, campaign: str, task: Task) -> None:
        self.arguments = campaign, task

    def __reduce__(self) -> tuple[Any, ...]:
        return remote.work, self.arguments


def _is_debugging(record: logging.LogRecord) -> bool:
    """Dask logs a lost scheduler as a traceback, and the summary says it in words."""
    return bool(os.environ.get("SLOTPROOF_DEBUG"))


class Cluster:
    """`checkers` are the processes here that judge what the workers solve."""

    def __init__(self, address: str, checkers: Local) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask", "Install slotproof with its extra `cluster`."
            ) from None
        self._dask: Any = distributed
        self._checkers, self._campaign, self._source = checkers, uuid4().hex, remote.fingerprint()
        self._threads, self._counted, self._staffed = 0, float("-inf"), time.monotonic()
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = f"no Dask scheduler answers at {address!r} ({error})"
            raise InputError(cause, "Give the address that `dask scheduler` prints.") from None
        logging.getLogger("distributed.client").addFilter(_is_debugging)

    def slots(self) -> int:
        """Twice the workers' threads, so that none waits for its next task. Workers may come and go.

        Some are submitted even with no worker, since a cluster that scales from zero waits for them.
        """
        if self._client.status != "running":
            raise ClusterLostError("the scheduler is gone")
        if (now := time.monotonic()) - self._counted > 1:
            try:
                self._threads = sum(self._client.nthreads(callback_timeout=CONNECT_SECONDS).values())
            except Exception:
                raise ClusterLostError("the scheduler is gone") from None
            self._counted, self._staffed = now, now if self._threads else self._staffed
        if now - self._staffed > WORKERLESS_SECONDS:
            raise ClusterLostError(f"the cluster has had no worker for {WORKERLESS_SECONDS} s")
        return 2 * self._threads or SUBMITTED_UNSTAFFED

    def run(self, task: Task, stop: Event) -> Outcome:
        try:
            key, outcome = self._answer(task, stop)
        except self._dask.KilledWorker:
            return Outcome.without_answer("crash", "every worker that took it died")
        except StoppedError:
            raise
        except (CancelledError, OSError):
            raise ClusterLostError("the scheduler is gone, or has dropped the run's cases") from None
        except Exception as error:
            if self._client.status != "running":
                raise ClusterLostError("the scheduler is gone") from None
            raise InputError(
                f"the cluster cannot run a case ({type(error).__name__}: {error})", SAME_RELEASE
            ) from None
        if outcome.source != self._source or key != task.key:
            raise InputError("a worker runs another slotproof, so its results are not taken", SAME_RELEASE)
        if task.action == "check" or outcome.facts["status"] in ("error", "crash", "timeout"):
            return outcome
        return self._checkers.call(confirm, task, outcome, stop=stop)

    def _answer(self, task: Task, stop: Event) -> tuple[str, Outcome]:
        """A restart of the cluster cancels every task, which is then submitted again."""
        for _ in range(MOST_RESTARTS):
            try:
                return self._awaited(task, stop)
            except (CancelledError, StoppedError):
                if stop.is_set() or self._client.status != "running":
                    raise
        return self._awaited(task, stop)

    def _awaited(self, task: Task, stop: Event) -> tuple[str, Outcome]:
        future = self._client.submit(
            pickle.loads, pickle.dumps(_Order(self._campaign, task)), key=f"slotproof-{uuid4().hex}"
        )
        try:
            while not stop.is_set():
                with suppress(TimeoutError):
                    return future.result(timeout=POLL_SECONDS)  # type: ignore[no-any-return]
            raise StoppedError
        finally:
            future.release()

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(
                    remote.finish, self._campaign, on_error="ignore", callback_timeout=CONNECT_SECONDS
                )
        with suppress(Exception):
            self._client.close(timeout=CONNECT_SECONDS)
        logging.getLogger("distributed.client").removeFilter(_is_debugging)
        self._checkers.close()
