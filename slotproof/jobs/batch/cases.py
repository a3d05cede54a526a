"""The cases of a campaign, from a folder, a grid or instances in memory."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatch
from itertools import product
from math import prod
from pathlib import Path, PurePosixPath
from typing import Any

from attrs import field, frozen

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.jobs.arguments import require_whole
from slotproof.jobs.batch.journal import is_journal
from slotproof.jobs.files import as_instance
from slotproof.jobs.generate import MOST_NODES, generate_ring
from slotproof.judge.case import settled
from slotproof_verify.model import Instance

MOST_CASES = 1_000_000
NOT_DATA = (
    ".md",
    ".rst",
    ".py",
    ".pyc",
    ".sh",
    ".log",
    ".html",
    ".svg",
    ".png",
    ".pdf",
    ".yml",
    ".yaml",
    ".toml",
)
NOT_DATA_NAMES = ("readme", "license", "licence", "makefile", "thumbs", "desktop")


@frozen
class Case:
    """`inputs` are by role: "instance", "plan" and "certificate". `stem` names the plan that it gets.

    A generated case has `ring`, the arguments of `generate_ring`. `fault` is why a case cannot run.
    """

    name: str
    stem: str
    inputs: Mapping[str, Path | Instance] = field(factory=dict)
    ring: Mapping[str, Any] | None = None
    method: str | None = None
    fault: InputError | None = None


def several(values: Any) -> tuple[Any, ...]:
    """One value or many, without repeats."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(dict.fromkeys(values if many else [values]))


@frozen
class RingGrid:
    """Every combination of these arguments of `generate_ring`. Each is one value or several.

    Attributes:
        nodes: The sizes of the rings.
        traffic: The traffic mixes.
        routes: The kinds of routing.
        seeds: The seeds.

    Raises:
        InputError: A value is wrong, or the grid is empty or too large.
    """

    nodes: tuple[int, ...] = field(converter=several)
    traffic: tuple[str, ...] = field(default="uniform", converter=several, kw_only=True)
    routes: tuple[str, ...] = field(default="shortest", converter=several, kw_only=True)
    seeds: tuple[int, ...] = field(default=0, converter=several, kw_only=True)

    def __attrs_post_init__(self) -> None:
        cases = prod(map(len, (self.nodes, self.traffic, self.routes, self.seeds)))
        if not 0 < cases <= MOST_CASES:
            raise InputError(f"the grid has {cases:,} cases", f"Give from 1 to {MOST_CASES:,}.")
        for nodes in self.nodes:
            require_whole("nodes", nodes, 3)
            if nodes > MOST_NODES:
                raise InputError(f"a ring of {nodes} nodes is too large", f"Use at most {MOST_NODES} nodes.")
        for seed in self.seeds:
            require_whole("seed", seed, 0)
        for traffic, routes in product(self.traffic, self.routes):
            generate_ring(3, traffic=traffic, routes=routes)  # type: ignore[arg-type]


def of_grid(grid: RingGrid) -> Iterator[Case]:
    for nodes, traffic, routes, seed in product(grid.nodes, grid.traffic, grid.routes, grid.seeds):
        name = f"ring-{nodes}-{traffic}-{routes}-{seed}"
        yield Case(
            name, name, ring={"nodes": int(nodes), "traffic": traffic, "routes": routes, "seed": int(seed)}
        )


def of_mapping(instances: Mapping[str, Instance | PathLike]) -> Iterator[Case]:
    for name, given in instances.items():
        if not isinstance(name, str) or any(
            part in ("", ".", "..") for part in name.replace("\\", "/").split("/")
        ):
            raise InputError(f"{name!r} cannot name a case", "Use text that could name a file.")
        value = Path(given) if isinstance(given, str | os.PathLike) else settled(as_instance(given))
        yield Case(name, name, {"instance": value})


class Listing:
    """Finds data files. `apart` are files and folders that are no cases, such as the campaign's outputs."""

    def __init__(self, match: str | None, apart: Iterable[PathLike]) -> None:
        self.match, self.apart = match, {Path(path).resolve() for path in apart}
        self.skipped: list[str] = []

    def files(self, folder: PathLike) -> dict[str, Path]:
        """By their path within the folder."""
        if not (root := Path(folder)).is_dir():
            raise InputError("it is not a folder", "Name the folder that holds the files.", str(folder))
        found = {}
        for path in sorted(self._within(root, {root.resolve()})):
            no_data = path.suffix.lower() in NOT_DATA or path.stem.lower() in NOT_DATA_NAMES
            if no_data or (path.exists() and not path.is_file()) or is_journal(path):
                self.skipped.append(str(path))
            else:
                found[path.relative_to(root).as_posix()] = path
        return found

    def _within(self, folder: Path, above: set[Path]) -> Iterator[Path]:
        try:
            entries = list(folder.iterdir())
        except OSError as error:
            raise InputError(
                f"it cannot be listed ({error.strerror})", "Check its permissions.", str(folder)
            ) from None
        for path in entries:
            real = Path(os.path.realpath(path))
            if path.name.startswith((".", "~$", "__")) or real in self.apart or real in above:
                continue
            yield from self._within(path, {*above, real}) if path.is_dir() else [path]

    def wanted(self, name: str) -> bool:
        return (
            self.match is None or fnmatch(name, self.match) or fnmatch(PurePosixPath(name).name, self.match)
        )

    def to_solve(self, folder: PathLike) -> Iterator[Case]:
        files = {name: path for name, path in self.files(folder).items() if _role(name)[1] is None}
        for name, stem in _stems(files).items():
            if self.wanted(name):
                yield Case(name, stem, {"instance": files[name]})

    def to_check(self, folder: PathLike, plans: PathLike | None, instance: PathLike | None) -> Iterator[Case]:
        """A plan without its instance, and an instance without a plan, are cases that cannot run."""
        files = self.files(folder)
        instances = {n: path for n, path in files.items() if instance is None and _role(n)[1] is None}
        if plans is not None and Path(plans).resolve() != Path(folder).resolve():
            files = self.files(plans)
        else:
            files = {name: path for name, path in files.items() if name not in instances}
        certificates = {_role(n)[0]: path for n, path in files.items() if _role(n)[1] == "certificate"}
        owners = {**{stem: name for name, stem in _stems(instances).items()}, **{n: n for n in instances}}
        unanswered = dict(instances)
        for name, path in files.items():
            stem, role = _role(name)
            owner = owners.get(name) or _owner(stem, owners)
            if role == "certificate":
                continue
            unanswered.pop(owner or "", None)
            if not (self.wanted(name) or (owner is not None and self.wanted(owner))):
                continue
            inputs = {"plan": path}
            if certificate := certificates.get(f"{stem}.plan") or certificates.get(stem):
                inputs["certificate"] = certificate
            if problem := instance or instances.get(owner or ""):
                yield Case(name, stem, {**inputs, "instance": Path(problem)})
            else:
                remedy = f"Put one file named {stem}.* in {folder}, or give one for all with --instance."
                yield Case(name, stem, fault=InputError("the plan has no instance", remedy, str(path)))
        for name in filter(self.wanted, unanswered):
            remedy = f"Name it {_role(name)[0]}.plan.json, or give the folder of plans with --plans."
            yield Case(name, name, fault=InputError("the instance has no plan", remedy, str(instances[name])))


def _role(name: str) -> tuple[str, str | None]:
    """`a/b.plan.csv` is the "plan" of `a/b`."""
    stem = PurePosixPath(name).with_suffix("")
    if (role := stem.suffix[1:].lower()) in ("plan", "certificate"):
        return str(stem.with_suffix("")), role
    return str(stem), None


def _stems(names: Iterable[str]) -> dict[str, str]:
    """Names without their suffix, but where that would make two the same."""
    stems = {name: _role(name)[0] for name in names}
    uses = Counter(stems.values())
    return {name: stem if uses[stem] == 1 and stem not in stems else name for name, stem in stems.items()}


def _owner(stem: str, owners: Mapping[str, str]) -> str | None:
    """`metro.mine.plan.json` belongs to `metro` too. A number is no such label: `NSF.12` is not `NSF`."""
    shorter = PurePosixPath(stem)
    return owners.get(stem) or (
        owners.get(str(shorter.with_suffix(""))) if shorter.suffix[1:2].isalpha() else None
    )
