"""The loop of a campaign: take over what is done, run the rest, and record each case once."""

import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from pathlib import Path
from threading import Event
from typing import Literal

from attrs import define, field

from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.isolation import StoppedError
from slotproof.jobs.batch.cases import Case
from slotproof.jobs.batch.cluster import Cluster, ClusterLostError
from slotproof.jobs.batch.journal import EXIT_CODES, FORMAT, Journal
from slotproof.jobs.batch.local import Local, refused
from slotproof.jobs.batch.plan_folder import PlanFolder
from slotproof.jobs.batch.tasks import Task
from slotproof.jobs.batch.work import Outcome
from slotproof.report.as_json import Json

MOST_AT_ONCE = 1024
RETRIED = ("error", "undecided", "timeout", "crash")


@define(kw_only=True)
class Campaign:
    """A campaign, under way or over. It is true when every case is done and holds.

    Attributes:
        action: Whether the cases are checked or solved.
        output: The file of results.
        total: The number of cases.
        records: The lines of `output`.
        resumed: How many of those come from earlier runs.
        set_aside: How many lines of earlier runs have ceased to apply.
        skipped: The files that hold no data.
        stopped: Why it ended early, or None.
        seconds: The time that this run has taken.
        plot: The file with the plot of the gaps, if one was written.
    """

    action: Literal["check", "solve"]
    output: Path
    total: int
    records: list[Json] = field(factory=list, repr=False)
    resumed: int = 0
    set_aside: int = 0
    skipped: Sequence[str] = ()
    stopped: str | None = None
    seconds: float = 0.0
    plot: Path | None = None

    @property
    def pending(self) -> int:
        return self.total - len(self.records)

    @property
    def counts(self) -> dict[str, int]:
        """The number of cases with each status."""
        found = Counter(record["status"] for record in self.records)
        return {status: found[status] for status in EXIT_CODES if status in found}

    @property
    def exit_code(self) -> int:
        """The highest of any case, where one that is not done counts as undecided."""
        return EXIT_CODES["undecided"] if self.pending else max(map(EXIT_CODES.__getitem__, self.counts))

    def __bool__(self) -> bool:
        return self.exit_code == 0


Listener = Callable[[Campaign], None]


@define(kw_only=True)
class Run:
    campaign: Campaign
    settings: Task
    journal: Journal
    plan_folder: PlanFolder | None
    on_progress: Listener | None
    stop: Event = field(factory=Event)
    began: float = field(factory=time.monotonic)

    def carry_out(self, cases: Sequence[Case], workers: int, scheduler: str | None, retry: bool) -> Campaign:
        with self.journal.held():
            waiting = self._resume(cases, retry)
            if waiting:
                runner = Local(workers) if scheduler is None else Cluster(scheduler, Local(workers))
                with stop_on_interrupt(self.stop), closing(runner):
                    self._work(waiting, runner)
            self._tell()
        return self.campaign

    def _resume(self, cases: Sequence[Case], retry: bool) -> deque[Case]:
        earlier, waiting = self.journal.earlier(), deque[Case]()
        names = {name for name, _ in earlier}
        for case in cases:
            record = earlier.get((case.name, self.settings.on(case).key)) if case.name in names else None
            if record is not None and self.plan_folder is not None:
                record = self.plan_folder.restored(case, record)
            if record is None or self._is_due_again(record, retry):
                waiting.append(case)
            else:
                self.campaign.records.append(record)
        self.campaign.resumed = len(self.campaign.records)
        self.campaign.set_aside = self.journal.begin(self.campaign.records)
        self._tell()
        return waiting

    def _is_due_again(self, record: Json, retry: bool) -> bool:
        more_time = record["status"] == "timeout" and record.get("timeout", 0) < self.settings.timeout
        return more_time or (retry and record["status"] in RETRIED)

    def _work(self, waiting: deque[Case], runner: Local | Cluster) -> None:
        running: dict[Future[tuple[Task, Outcome]], Case] = {}

        def attempt(case: Case) -> tuple[Task, Outcome]:
            task, began = self.settings.on(case), time.monotonic()
            outcome = runner.run(task, self.stop) if task.fault is None else refused(task.fault)
            return task, outcome._replace(
                facts={"seconds": round(time.monotonic() - began, 3), **outcome.facts}
            )

        with ThreadPoolExecutor(MOST_AT_ONCE) as threads:
            try:
                while (waiting or running) and not self.stop.is_set():
                    for _ in range(min(len(waiting), min(runner.slots(), MOST_AT_ONCE) - len(running))):
                        case = waiting.popleft()
                        running[threads.submit(attempt, case)] = case
                    if not running:
                        time.sleep(0.2)
                    for future in wait(running, 0.2, FIRST_COMPLETED).done:
                        with suppress(StoppedError):
                            self._record(running.pop(future), *future.result())
            except ClusterLostError as error:
                self.campaign.stopped = str(error)
            finally:
                self.stop.set()
        for future, case in running.items():
            if future.exception() is None:
                self._record(case, *future.result())
        self.campaign.stopped = (self.campaign.stopped or "Ctrl-C") if self.campaign.pending else None

    def _record(self, case: Case, task: Task, outcome: Outcome) -> None:
        """The plan is saved first, so that no record tells of a file that is not there."""
        status = outcome.facts["status"]
        record = {"format": FORMAT, "case": case.name, "status": status, "exit": EXIT_CODES[status]}
        record |= {"valid": None, "optimal": False, "span": None, "lower_bound": None, "gap": None}
        record |= outcome.facts
        if self.plan_folder is not None:
            record |= {"asked": case.method, "ring": case.ring, **self.plan_folder.put(case, outcome)}
        record["key"] = task.key
        self.campaign.records.append(self.journal.append(record))
        self._tell()

    def _tell(self) -> None:
        self.campaign.seconds = time.monotonic() - self.began
        if self.on_progress is not None:
            self.on_progress(self.campaign)
