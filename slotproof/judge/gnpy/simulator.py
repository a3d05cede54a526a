"""Asking GNPy about signals. It runs in a child process, where it can be stopped and cannot print."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec
from itertools import groupby
from threading import Event
from typing import Any, TypeVar

from slotproof.base.errors import InputError
from slotproof.base.isolation import Child, CrashError, HangError, StoppedError
from slotproof.formats.gnpy.requests import Request
from slotproof.formats.gnpy.sections import File
from slotproof.formats.gnpy.services import Services, services_of
from slotproof.formats.gnpy.topology import Line
from slotproof.judge.gnpy import engine
from slotproof.judge.gnpy.engine import Answer, Document, Outcome, Trial
from slotproof_verify.model import Instance

T = TypeVar("T")

PATIENCE_SECONDS = 300.0
"""How long GNPy may take over one question."""
PATIENCE_PER_REQUEST = 2.0
"""The further seconds for each request, where the question is a whole file of services."""

_REMEDY = "Install it with `pip install 'slotproof[gnpy]'`, or `pip install gnpy`."


class UnansweredError(Exception):
    """GNPy gave no answer. The message says why, in words that follow "since"."""


def services_for_gnpy(instance: Instance | None) -> Services:
    """The instance's services, if GNPy can be asked about them. Raises `InputError` if it cannot."""
    services = services_of(instance)
    if instance is None or services is None:
        remedy = "Give GNPy's services as the instance, with --network and --equipment."
        raise InputError("--signal-quality needs GNPy's files", remedy)
    if find_spec("gnpy") is None:
        raise InputError("--signal-quality needs GNPy, which is not installed", _REMEDY)
    if not services.topology.equipment.files:
        remedy = "Give it with --equipment. GNPy's default is eqpt_config.json, in `gnpy-example-data`."
        raise InputError("--signal-quality needs GNPy's equipment", remedy)
    if instance.transceivers or instance.regenerators:
        cause = "GNPy takes its modes from the equipment, and regenerates nowhere"
        raise InputError(cause, "With --signal-quality, leave out --transceivers and --regenerators.")
    for request in services.requests.values():
        if not {*request.ends} <= services.topology.transceivers:
            cause = f"GNPy needs a transceiver at each end of request {request.id!r}"
            raise request.error(cause, "Name the transceivers, not their ROADMs.")
    return services


def is_bidirectional(requests: Sequence[Request]) -> bool:
    """Whether GNPy judges the way back too, if these requests are carried as one."""
    return any(request.raw.get("bidirectional") is True for request in requests)


class Simulator:
    """GNPy with one network and its services. Each method raises `UnansweredError` once `stop` is set.

    Attributes:
        version: GNPy's version, once it has been asked anything.
        seconds: The time spent waiting for GNPy.
    """

    def __init__(self, services: Services, child: Child, stop: Event) -> None:
        self.version, self.seconds = "", 0.0
        self._services, self._child, self._stop = services, child, stop
        self._outcomes: dict[object, Outcome] = {}

    def outcome(self, requests: Sequence[Request], mode: str, lines: Sequence[Line]) -> Outcome:
        """What GNPy makes of requests that are carried as one, in this mode on this route."""
        request, both_ways = requests[0], is_bidirectional(requests)
        key = (request.transceiver, request.spacing, request.signal, request.mode, mode, both_ways, *lines)
        if key not in self._outcomes:
            elements = _without_repeats([request.ends[0], *_elements(lines), request.ends[1]])
            self._outcomes[key] = self._ask(engine.outcome, Trial(request.id, mode, both_ways, elements))
        return self._outcomes[key]

    def line_noise(self, request: Request, mode: str, line: Line) -> float | None:
        """The noise that a line adds to this request's signal. None if it passes none of its band."""
        return self._ask(engine.line_noise, Trial(request.id, mode, False, _elements([line])))

    def answers(self, services: dict[str, Any]) -> list[Answer]:
        """What `gnpy-path-request` answers to a whole file of services."""
        document = _document(File("the plan's services", services))
        further = PATIENCE_PER_REQUEST * len(self._services.requests)
        try:
            return self._ask(engine.answers, document, further_seconds=further)
        except InputError as error:
            # The user's own files have passed by now, and the plan must not be lost.
            raise UnansweredError(f"it stopped on the plan's services ({error.cause})") from None

    def _ask(self, function: Callable[[Any], T], question: Any, further_seconds: float = 0.0) -> T:
        if not self.version:
            topology = self._services.topology
            self.version = self._call(
                engine.load,
                _document(topology.file),
                [_document(file) for file in topology.equipment.files],
                [_document(file) for file in topology.equipment.configurations],
                _document(self._services.file),
                timeout=PATIENCE_SECONDS,
            )
        return self._call(function, question, timeout=PATIENCE_SECONDS + further_seconds)

    def _call(self, function: Callable[..., T], *arguments: Any, timeout: float) -> T:
        began = time.monotonic()
        try:
            return self._child.call(function, *arguments, timeout=timeout, stop=self._stop)
        except StoppedError:
            raise UnansweredError("it was stopped by Ctrl-C or a signal") from None
        except HangError:
            raise UnansweredError(f"it gave no answer within {timeout:,.0f} s") from None
        except CrashError as crash:
            raise InputError(f"GNPy could not be run, since {crash.cause}", _REMEDY) from None
        finally:
            self.seconds += time.monotonic() - began


@contextmanager
def simulating(services: Services, stop: Event) -> Iterator[Simulator]:
    """A simulator whose process ends with the block."""
    child = Child()
    try:
        yield Simulator(services, child, stop)
    finally:
        child.kill()


def _elements(lines: Sequence[Line]) -> tuple[str, ...]:
    return (lines[0].tail, *(uid for line in lines for uid in (*line.elements, line.head)))


def _without_repeats(uids: list[str]) -> tuple[str, ...]:
    """A transceiver without a ROADM is itself the end of its line."""
    return tuple(uid for uid, _ in groupby(uids))


def _document(file: File) -> Document:
    def plain(value: Any) -> Any:
        return float(value) if isinstance(value, Decimal | Fraction) else list(value)

    return Document(file.name, json.dumps(file.document, default=plain))
