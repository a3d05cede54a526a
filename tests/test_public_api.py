"""The public surface is a promise. `public_api.txt` lists it; a release may add to it, never drop from it.

After a deliberate addition, run `python -m tests.test_public_api`, which pins what is new.
"""

import inspect
import json
import typing
from importlib import import_module
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import attrs
import typer.main
from typer.testing import CliRunner

import slotproof
from slotproof.cli import build_app
from slotproof.formats.common.options import Options
from slotproof.formats.registry import FORMATS
from slotproof_solvers.methods import METHODS
from slotproof_verify.verdict import Rule

ROOT = Path(__file__).parent.parent
PINNED = Path(__file__).with_name("public_api.txt")
MODULES = ["slotproof", "slotproof.testing", "slotproof.rings", "slotproof.partition"]
METRO = ROOT / "examples" / "metro"
JSON_RUNS = [
    ["check", f"{METRO}.json", f"{METRO}.broken.json"],
    ["solve", f"{METRO}.json"],
    ["bound", f"{METRO}.json"],
    ["failures", f"{METRO}.json", f"{METRO}.plan.json"],
    ["diff", f"{METRO}.json", f"{METRO}.broken.json", f"{METRO}.plan.json"],
    ["prove", "--gadget", str(ROOT / "examples" / "gadgets" / "wrong.json")],
    ["check", "absent.json"],
]


def parameters(name, function):
    """Required parameters are also listed together, so that a new one shows as a break."""
    listed = list(inspect.signature(function).parameters.values())
    variadic = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    required = [p.name for p in listed if p.default is p.empty and p.kind not in variadic]
    yield name, f"requires ({', '.join(required)})"
    for position, parameter in enumerate(listed):
        if parameter.kind in variadic:
            yield name, str(parameter).partition(":")[0]
            continue
        place = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else position
        plain = isinstance(parameter.default, str | int | float | tuple | None)
        yield name, f"{parameter.name}@{place}{f' = {parameter.default!r}' * plain}"


def python_surface():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(value):
                yield full, "class"
                inherited = dir(Exception) + dir(tuple)
                members = [m for m in dir(value) if not m.startswith("_") and m not in inherited]
                yield from ((full, f".{member}") for member in members)
            if not inspect.isclass(value) or (attrs.has(value) and name in BUILT_BY_USERS):
                yield from parameters(full, value)
    yield from (("reading options", name) for name in Options.__annotations__)


BUILT_BY_USERS = {
    *("Instance", "Link", "Demand", "Route", "Modulation", "Grid", "Plan", "Lightpath", "RingGrid"),
    *("LinkWeights", "ArcWeight", "Clique", "DemandWeights", "DemandWeight", "Refutation"),
    *("Disjoint", "Band", "Unmodelled", "Junction", "MostCarried", "ProtectionWeights", "Tolls", "Failure"),
}


def command_surface(command, name="slotproof"):
    for parameter in command.params:
        yield from ((name, flag) for flag in parameter.opts + parameter.secondary_opts if flag[0] == "-")
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from command_surface(subcommand, f"{name} {word}")


def keys(value, name):
    if isinstance(value, list) and value:
        yield from keys(value[0], f"{name}[]")
    elif isinstance(value, dict) and "format" not in value:
        for key, inner in value.items():
            yield f"{name}.{key}"
            yield from keys(inner, f"{name}.{key}")


def batch_records():
    gate = ROOT / "examples" / "gate"
    with TemporaryDirectory() as folder:
        runs = [
            slotproof.check_batch(gate, f"{folder}/c.jsonl", instance=gate / "network.json", workers=1),
            slotproof.solve_batch(slotproof.RingGrid([4]), f"{folder}/s.jsonl", workers=1),
        ]
    for run in runs:
        for record in run.records:
            yield from ((f"{record['format']} of {run.action}", key) for key in record)


def surface():
    app = build_app()
    found = {*python_surface(), *batch_records(), *command_surface(typer.main.get_command(app))}
    for run in JSON_RUNS:
        printed = json.loads(CliRunner().invoke(app, [*run, "--json"]).stdout)
        found.update((f"slotproof {run[0]} --json", key) for key in keys(printed, ""))
    found.update(("methods", name) for name in METHODS)
    found.update(("formats", known.name) for known in FORMATS)
    found.update(("rules", name) for name in typing.get_args(Rule))
    return found


def pinned():
    lines = (line.split(": ", 1) for line in PINNED.read_text("utf-8").splitlines())
    return {(owner, item) for owner, items in lines for item in items.split("; ")}


def test_the_surface_is_exactly_what_is_promised():
    promised, found = pinned(), surface()
    assert sorted(promised - found) == [], "a promise is broken"
    assert sorted(found - promised) == [], "this is new: pin it if it is meant to be public"


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    names = [name for module in MODULES for name in import_module(module).__all__]
    assert [name for name in names if f"`{name}`" not in page] == []


def test_generated_rings_stay_the_same():
    widths = [demand.width for demand in slotproof.generate_ring(4, traffic="high", seed=7).demands]
    assert widths == [20, 1, 1, 1, 8, 8, 20, 2, 2, 8, 20, 2]


if __name__ == "__main__":
    owners = groupby(sorted(pinned() | surface()), key=lambda entry: entry[0])
    lines = [f"{owner}: {'; '.join(item for _, item in entries)}\n" for owner, entries in owners]
    PINNED.write_text("".join(lines), "utf-8")
