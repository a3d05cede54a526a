"""Ctrl-C, and the signals that ask a program to end, as a request to stop, so that the best plan is kept."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOPPED = "stopped by Ctrl-C or a signal before there was an answer."

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_stops: list[threading.Event] = []


def raise_on_ending_signals() -> None:
    """For the command line: treat SIGTERM and SIGHUP as Ctrl-C, unless `nohup` or the like ignores them."""
    for number in _ENDING_SIGNALS:
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    sys.unraisablehook = _raise_again


def _raise_again(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops a KeyboardInterrupt that strikes inside a finaliser, as imports have them."""
    if issubclass(unraisable.exc_type, KeyboardInterrupt):
        _thread.start_new_thread(_thread.interrupt_main, ())
    else:
        sys.__unraisablehook__(unraisable)


def ignore_ending_signals() -> None:
    """For the command line's last moments, when the answer has been given."""
    for number in _ENDING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def was_interrupted(error: BaseException | None) -> bool:
    """Whether Ctrl-C is behind an exception. A library that it stops while loading raises one of its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _stop_all(*_: object) -> None:
    for stop in _stops:
        stop.set()


@contextmanager
def stop_on_interrupt(stop: threading.Event) -> Iterator[None]:
    """Set `stop` on each signal that would raise KeyboardInterrupt. Work nested in other work stops with it.

    A program that has a handler of its own, or is off the main thread, is left alone.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in _ENDING_SIGNALS}
    ours = [number for number in handlers if handlers[number] in (signal.default_int_handler, _stop_all)]
    _stops.append(stop)
    for number in ours:
        signal.signal(number, _stop_all)
    if any(outer.is_set() for outer in _stops):
        stop.set()
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, handlers[number])
        _stops.pop()
