"""A case as a worker gets it: the bytes of its files and every option, so that it needs no file system."""

import json
import os
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from attrs import evolve, field, frozen

from slotproof.base.errors import InputError
from slotproof.base.version import VERSION
from slotproof.formats import loading, registry
from slotproof.formats.common.options import FILE_OPTIONS, Options, equipment_files, validate
from slotproof.formats.common.source import Source
from slotproof.formats.native import writer as native_writer
from slotproof.jobs.batch.cases import Case
from slotproof_verify.model import Instance

if TYPE_CHECKING:
    from slotproof.jobs.batch.algorithms import Algorithm

EQUIPMENT = "equipment"
"""The option that may name several files. The role of each after the first has its number added."""


class File(NamedTuple):
    name: str
    data: bytes


@frozen
class Task:
    """`files` are by role or option. `arguments` go to `check` or `solve`, and `reading` to the readers.

    `algorithms` are the user's own, by the names that a case may give as its method.
    """

    action: Literal["check", "solve"]
    arguments: Mapping[str, Any]
    reading: Mapping[str, Any]
    files: Mapping[str, File]
    timeout: float
    ring: Mapping[str, Any] | None = None
    fault: InputError | None = None
    algorithms: Mapping[str, "Algorithm"] = field(factory=dict)

    @property
    def key(self) -> str:
        """Changes with anything that the result depends on. Where the files lie is no such thing."""
        contents = {role: sha256(file.data).hexdigest() for role, file in self.files.items()}
        facts = [
            VERSION,
            self.action,
            self.arguments,
            self.reading,
            contents,
            self.ring,
            self.fault,
            *(algorithm.digest for algorithm in self.algorithms.values()),
        ]
        return sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()

    def on(self, case: Case) -> "Task":
        """These settings with the case's files, as they are now."""
        method = {} if case.method is None else {"method": case.method}
        task = evolve(self, arguments={**self.arguments, **method}, ring=case.ring, fault=case.fault)
        task = evolve(
            task, algorithms={name: own for name, own in self.algorithms.items() if name == case.method}
        )
        try:
            files = {role: _file(case.name, given) for role, given in case.inputs.items()}
        except InputError as error:
            return evolve(task, fault=error)
        return evolve(task, files={**self.files, **files})


def settings(
    action: Literal["check", "solve"],
    arguments: Mapping[str, Any],
    formats: Mapping[str, str | None],
    options: Options,
    timeout: float,
) -> Task:
    """What all the cases share. Options that are not set are left out, so that they do not change a key."""
    validate(options)
    reading = _set({**formats, **options})
    for name in formats.keys() & reading.keys():
        reading[name] = registry.named(reading[name]).name
    files = {}
    for number, path in enumerate(equipment_files(options)):
        role = f"{EQUIPMENT}{number or ''}"
        files[role] = _file(role, Path(path))
    reading.pop(EQUIPMENT, None)
    for name in FILE_OPTIONS:
        if isinstance(given := reading.get(name), str | os.PathLike | Instance):
            files[name] = _file(name, reading.pop(name))
        elif loading.is_graph(given):
            files[name] = File(name, loading.opened(reading.pop(name), options).data)
    for name, value in reading.items():
        if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
            reading[name] = list(value)
    return Task(action, _set(arguments), reading, files, timeout)


def _set(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None and value is not False}


def _file(name: str, given: Path | Instance) -> File:
    if isinstance(given, Instance):
        return File(name, native_writer.instance_text(given).encode())
    return File(str(given), Source.open(given).data)
