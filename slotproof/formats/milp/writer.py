"""The integer program as text, in the LP format or in free MPS."""

from collections.abc import Iterator

from slotproof.formats.common.export import Export
from slotproof.formats.milp.program import Program, program_of
from slotproof.formats.milp.variables import SPAN
from slotproof_verify.model import Instance
from slotproof_verify.values import ModelError

_LEGEND = (
    "Routing and spectrum assignment as a link-path model, from slotproof.",
    "dD_sS_wW_aA_B is 1 if demand D holds W slots from slot S on arcs A, B and so on. All count from 0.",
    "Arcs follow the instance's links, each in its own direction and then back. _cC gives the core.",
    "`slotproof check INSTANCE SOLUTION` reads a solver's solution file as a plan.",
)


def write_instance(export: Export, instance: Instance) -> None:
    try:
        program = program_of(instance)
    except ModelError as fault:
        raise export.refusal(fault.cause, fault.remedy) from None
    is_mps = export.chosen == "mps" or (export.chosen != "lp" and export.plain_path.suffix.lower() == ".mps")
    export.files[export.path] = "".join(f"{line}\n" for line in (_mps if is_mps else _lp)(program))


def _lp(program: Program) -> Iterator[str]:
    """A term to a line, since readers limit a line's length."""
    yield from (f"\\ {line}" for line in _LEGEND)
    yield from ("Minimize", f" highest: {SPAN}", "Subject To")
    for row in program.rows:
        yield f" {row.name}:"
        for factor, name in row.terms:
            yield f"  {'-' if factor < 0 else '+'} {'' if abs(factor) == 1 else f'{abs(factor)} '}{name}"
        yield f"  {row.sense} {row.constant}"
    yield from ("Bounds", f" 0 <= {SPAN} <= {program.horizon}", "General", f" {SPAN}", "Binary")
    yield from (f" {name}" for name in program.binaries)
    yield "End"


def _mps(program: Program) -> Iterator[str]:
    yield from (f"* {line}" for line in _LEGEND)
    yield from ("NAME slotproof", "ROWS", " N highest")
    columns: dict[str, list[str]] = {SPAN: ["highest 1"], **{name: [] for name in program.binaries}}
    for row in program.rows:
        yield f" {'E' if row.sense == '=' else 'L'} {row.name}"
        for factor, name in row.terms:
            columns[name].append(f"{row.name} {factor}")
    yield from ("COLUMNS", "    MARKER 'MARKER' 'INTORG'")
    yield from (f"    {name} {entry}" for name, entries in columns.items() for entry in entries)
    yield from ("    MARKER 'MARKER' 'INTEND'", "RHS")
    yield from (f"    constants {row.name} {row.constant}" for row in program.rows if row.constant)
    yield from ("BOUNDS", f" UP bounds_of_all {SPAN} {program.horizon}")
    yield from (f" BV bounds_of_all {name}" for name in program.binaries)
    yield "ENDATA"
