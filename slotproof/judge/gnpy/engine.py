"""GNPy itself, as `gnpy-path-request` runs it. Only `simulator` calls this, in a process of its own.

What goes in and comes out is plain data, so that the caller never loads GNPy.
"""

import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from typing import Any, NamedTuple

from slotproof.base.errors import InputError

_MOST_SHOWN = 400
_NO_COMMON_BAND = "does not match amplifiers band"


class Document(NamedTuple):
    """One of GNPy's files: its name, for errors, and its JSON."""

    name: str
    text: str


class Trial(NamedTuple):
    """One request's signal on one path.

    Attributes:
        request: The id of the request.
        mode: The mode to send it in.
        both_ways: Whether the way back must pass too.
        elements: The uid of each element on the path.
    """

    request: str
    mode: str
    both_ways: bool
    elements: tuple[str, ...]


class Outcome(NamedTuple):
    """What GNPy makes of a signal. The figures are those of the worst channel, in the worse direction.

    Attributes:
        refusal: GNPy's reason, such as MODE_NOT_FEASIBLE, or None if it carries the signal.
        margin_db: What the mode has to spare beyond GNPy's own margins. None if nothing was sent.
        line_noise: The noise over signal that the lines add, in 0.1 nm.
        end_noise: That of the transmitter, and of adding and dropping.
    """

    refusal: str | None
    margin_db: float | None = None
    line_noise: float = 0.0
    end_noise: float = 0.0


class Answer(NamedTuple):
    """GNPy's answer to a request, or to several that it merged: the outcome, and the elements of the path."""

    id: str
    outcome: Outcome
    elements: tuple[str, ...]


@contextmanager
def _blaming(file: str) -> Iterator[None]:
    """GNPy reports a bad file by an exception of almost any type, and YANG's validator over many lines."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        words = " ".join(str(error).split())[:_MOST_SHOWN].rstrip(".") or type(error).__name__
        cause = f"it lacks {words}" if isinstance(error, KeyError) else words
        remedy = "Mend it until gnpy-path-request takes it, or leave out --signal-quality."
        raise InputError(f"GNPy cannot use it: {cause}", remedy, file) from None


class Engine:
    """A network that GNPy has designed, with the requests for it."""

    def __init__(
        self,
        network: Document,
        equipment: Sequence[Document],
        configurations: Sequence[Document],
        services: Document,
    ) -> None:
        from gnpy.core.elements import RamanFiber
        from gnpy.core.parameters import SimParams
        from gnpy.tools import json_io, worker_utils
        from gnpy.topology.spectrum_assignment import build_oms_list

        known = {each.name: json.loads(each.text) for each in configurations} | json_io.DEFAULT_EXTRA_CONFIG
        with _blaming(equipment[0].name):
            no_network: dict[str, Any] = {"elements": [], "connections": []}
            self.equipment, _ = json_io.load_eqpt_topo_from_json(
                _validated(equipment[0]), no_network, None, known
            )
        for extra in equipment[1:]:
            with _blaming(extra.name):
                json_io.merge_equipment(self.equipment, {extra.name: _validated(extra)}, known)
        with _blaming(network.name):
            graph = json_io.network_from_json(_validated(network), self.equipment)
            if any(isinstance(element, RamanFiber) for element in graph):
                cause = "a RamanFiber needs GNPy's --sim-params, which --signal-quality cannot pass on"
                raise InputError(
                    cause, "Leave out --signal-quality, and run gnpy-path-request.", network.name
                )
            SimParams.set_params({})
            self.graph, *_ = worker_utils.designed_network(self.equipment, graph)
            build_oms_list(self.graph, self.equipment)
        with _blaming(services.name):
            self.requests = {str(raw["request-id"]): raw for raw in _validated(services)["path-request"]}
        self.elements = {element.uid: element for element in self.graph}
        self.network_name, self.services_name = network.name, services.name

    def outcome(self, trial: Trial) -> Outcome:
        """Send one signal, and judge it as `gnpy-path-request` would."""
        from gnpy.topology.request import compute_path_with_disjunction

        request, path = self._request(trial), self._path(trial.elements)
        with _blaming(self.services_name):
            try:
                there, _, back = compute_path_with_disjunction(self.graph, self.equipment, [request], [path])
            except ValueError as error:
                if _NO_COMMON_BAND not in str(error):
                    raise
                return Outcome("the amplifiers pass none of the transceiver's band")
            return _outcome(request, there[0], back[0])

    def line_noise(self, trial: Trial) -> float | None:
        """The noise that one line adds, from ROADM to ROADM. None if it passes none of the signal's band."""
        from gnpy.core.elements import Transceiver
        from gnpy.topology.request import propagate

        request, path = self._request(trial), self._path(trial.elements)
        # A ROADM need not have a transceiver. It knows its degrees by name, so a neighbour's name serves.
        before, after = self.graph.predecessors(path[0]), self.graph.successors(path[-1])
        with _blaming(self.network_name):
            if not isinstance(path[0], Transceiver):
                path = [_transceiver_for(list(before)), *path]
            if not isinstance(path[-1], Transceiver):
                path = [*path, _transceiver_for(list(after))]
            if None in path:
                return None
            path = deepcopy(path)
            try:
                propagate(path, request, self.equipment)
            except ValueError as error:
                if _NO_COMMON_BAND not in str(error):
                    raise
                return None
            return _noise(min(path[-1].raw_snr_01nm))

    def answers(self, services: Document) -> list[Answer]:
        """Route, judge and book these services from the start, as `gnpy-path-request` does."""
        from gnpy.tools.worker_utils import planning

        with _blaming(services.name):
            _, there, back, requests, *_ = planning(self.graph, self.equipment, _validated(services))
            return [
                Answer(request.request_id, _outcome(request, path, reverse), tuple(e.uid for e in path))
                for request, path, reverse in zip(requests, there, back, strict=True)
            ]

    def _request(self, trial: Trial) -> Any:
        """Labels are left out, since GNPy sends a full band whatever they are."""
        from gnpy.tools.json_io import requests_from_json

        raw = self.requests[trial.request]
        traffic = {**raw["path-constraints"]["te-bandwidth"], "trx_mode": trial.mode}
        traffic.pop("effective-freq-slot", None)
        asked = {**raw, "bidirectional": trial.both_ways, "path-constraints": {"te-bandwidth": traffic}}
        asked.pop("explicit-route-objects", None)
        with _blaming(self.services_name):
            return requests_from_json({"path-request": [asked]}, self.equipment)[0]

    def _path(self, uids: Sequence[str]) -> list[Any]:
        if unknown := [uid for uid in uids if uid not in self.elements]:
            cause = f"GNPy's design has no element {unknown[0]!r}, where slotproof expects one"
            remedy = "Give the network as gnpy-path-request --save-network writes it."
            raise InputError(cause, remedy, self.network_name)
        return [self.elements[uid] for uid in uids]


def _validated(document: Document) -> Any:
    from gnpy.tools.convert_legacy_yang import yang_to_legacy

    return yang_to_legacy(json.loads(document.text))


def _transceiver_for(neighbours: list[Any]) -> Any:
    """One that a ROADM takes for its neighbour: for its own transceiver, if it has one."""
    from gnpy.core.elements import Transceiver

    neighbours.sort(key=lambda element: not isinstance(element, Transceiver))
    return Transceiver(uid=neighbours[0].uid) if neighbours else None


def _noise(snr_db: float) -> float:
    return float(10 ** (-snr_db / 10))


def _outcome(request: Any, there: Sequence[Any], back: Sequence[Any]) -> Outcome:
    from gnpy.topology.request import remaining_margin

    receivers = [path[-1] for path in (there, back) if path and remaining_margin(path[-1]) is not None]
    if not receivers:
        return Outcome(request.blocking_reason)
    worst = min(receivers, key=lambda receiver: min(remaining_margin(receiver)))
    lines, whole = _noise(min(worst.raw_snr_01nm)), _noise(min(worst.snr_01nm))
    return Outcome(request.blocking_reason, float(min(remaining_margin(worst))), lines, whole - lines)


_loaded: list[Engine] = []


def load(*files: Any) -> str:
    """Make this process's engine from the arguments of `Engine`, and give GNPy's version."""
    from importlib.metadata import version

    # Each refusal is also logged, and comes back as an outcome all the same.
    logging.getLogger("gnpy").setLevel(logging.CRITICAL + 1)
    _loaded[:] = [Engine(*files)]
    return version("gnpy")


def outcome(trial: Trial) -> Outcome:
    """`Engine.outcome`, of the engine that was loaded."""
    return _loaded[0].outcome(trial)


def line_noise(trial: Trial) -> float | None:
    """`Engine.line_noise`, of the engine that was loaded."""
    return _loaded[0].line_noise(trial)


def answers(services: Document) -> list[Answer]:
    """`Engine.answers`, of the engine that was loaded."""
    return _loaded[0].answers(services)
