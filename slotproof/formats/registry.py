"""The formats by name, and how each is told from its content. A format's module loads when it is needed.

A module has any of `read_network(source)`, `read_instance(source, network)` and `read_plan(source, known)`,
where `network` and `known` are `Parts`.
"""

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any

from slotproof.errors import InputError
from slotproof.formats.source import Source

MODULES = {
    "slotproof": "native",
    "table": "tables.reading",
    "gnpy": "gnpy.reading",
    "min-rwa": "min_rwa",
    "rsa-instances": "rsa_instances",
    "sndlib": "sndlib",
    "node-link": "node_link",
    "minimalloc": "minimalloc",
}
_ALIASES = {"json": "slotproof", "csv": "table", "tsv": "table", "xlsx": "table", "networkx": "node-link"}
_NEEDED = {"read_network": "network", "read_instance": "instance", "read_plan": "plan"}

GNPY_KEYS = {
    "elements": "gnpy-network-topology:topology",
    "path-request": "gnpy-path-computation:services",
    "response": "gnpy-path-computation:responses",
    "Transceiver": "gnpy-eqpt-config:equipment",
}
_COMMENTED_JSON = re.compile(r'\s*/[/*].*\n\s*\{\s*"', re.DOTALL)
_COUNTS = re.compile(r"^[ \t]*([^#\s][^\r\n]*)", re.MULTILINE)


def recognised(source: Source) -> str:
    if source.documents:
        return _json_format(source)
    if source.first_mark == "<":
        return "sndlib"
    if not source.is_workbook:
        if source.text.startswith("?SNDlib"):
            raise source.error("it is in SNDlib's native form", "Give the XML form of the same network.")
        if _COMMENTED_JSON.match(source.text[:2000]):
            raise source.error("it starts with a comment, which JSON does not have", "Remove the comment.")
        first = _COUNTS.search(source.text[:100_000].replace("\r", "\n"))
        if first and re.fullmatch(r"[0-9]+([ \t]+[0-9]+)?\s*(#.*)?", first[1]):
            return "min-rwa" if len(first[1].partition("#")[0].split()) == 1 else "rsa-instances"
    return {"buffers": "minimalloc", "responses": "gnpy"}.get(source.tables[0].kind, "table")


def _json_format(source: Source) -> str:
    first = source.documents[0]
    if isinstance(first, dict) and isinstance(label := first.get("format"), str) and "slotproof" in label:
        return "slotproof"
    if source.has_key("traffics", "traOut"):
        return "min-rwa"
    if source.has_key(*GNPY_KEYS, *GNPY_KEYS.values()):
        return "gnpy"
    if source.has_key("nodes") and source.has_key("edges", "links") and not source.has_key("demands"):
        return "node-link"
    if source.has_key("lightpaths", "links", "demands", "bound"):
        return "slotproof"
    remedy = f"Name it with --format ({', '.join(MODULES)}) to see what is wrong."
    raise source.error("its format is not recognised", remedy)


def role_of(source: Source, *, has_network: bool) -> str:
    """Whether a file is first of all a "plan", an "instance" or a "network"."""
    name = recognised(source)
    if source.has_key("lightpaths", "traOut", "response", GNPY_KEYS["response"]):
        return "plan"
    if source.has_key("demands", "traffics", "path-request", GNPY_KEYS["path-request"]):
        return "instance"
    if source.documents:
        graph = source.document.get("graph")
        return "instance" if isinstance(graph, dict) and graph.get("demands") else "network"
    if name in ("min-rwa", "rsa-instances"):
        return "instance" if has_network or name == "min-rwa" or "|D|" in source.text else "network"
    if name == "sndlib":
        return "instance"
    kinds = {table.kind for table in source.tables}
    if name == "minimalloc":
        with source.blamed():
            return "plan" if source.tables[0].read_as("buffers").has("offset") else "instance"
    if kinds & {"lightpaths", "grid", "responses"}:
        return "plan"
    return "instance" if has_network or kinds & {"demands", "matrix", "bare matrix"} else "network"


def canonical(chosen: str) -> str:
    if (name := _ALIASES.get(chosen, chosen)) not in MODULES:
        raise InputError(f"{chosen!r} is not a format", f"Use one of: {', '.join(MODULES)}.")
    return name


def reader(source: Source, chosen: str | None, job: str) -> Callable[..., Any]:
    name = recognised(source) if chosen is None else canonical(chosen)
    found: Callable[..., Any] | None = getattr(import_module(f"slotproof.formats.{MODULES[name]}"), job, None)
    if found is None:
        cause = f"it is a {name} file, which holds no {_NEEDED[job]}"
        raise source.error(cause, "Check the order of the files: the instance comes first.")
    return found
