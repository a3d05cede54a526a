"""The values of the variables in a solution file of HiGHS, SCIP or Gurobi."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from slotproof.formats.common.source import Source

_NO_SOLUTION = (
    "Let the solver run until it has one. If the model is infeasible, `slotproof bound` may prove it."
)
_OF_SCIP = ("solution status:", "objective value:")


class Value(NamedTuple):
    """A variable, its value as the file spells it, and where the file gives it."""

    name: str
    text: str
    place: str


def values_in(source: Source) -> list[Value]:
    """Some solvers leave out the variables that are 0."""
    if source.first_mark == "{":
        found = list(_of_gurobi_json(source))
    else:
        lines = [
            (number, line.strip()) for number, line in enumerate(source.text.splitlines(), 1) if line.strip()
        ]
        first = lines[0][1] if lines else ""
        read = _of_highs if first == "Model status" else _of_highs_pretty if first == "Columns" else _of_pairs
        found = list(read(lines, source))
    if not found:
        raise source.error("it holds no solution", _NO_SOLUTION)
    return found


def _of_highs(lines: list[tuple[int, str]], source: Source) -> Iterator[Value]:
    """The first block of columns has the primal values. Later ones are for the duals and the basis."""
    for position, (_, line) in enumerate(lines):
        if line.startswith(("# Dual", "# Basis")):
            return
        if heading := re.fullmatch(r"# Columns -?(\d{1,12})( \w+)?", line):
            block = lines[position + 1 : position + 1 + int(heading[1])]
            if len(block) < int(heading[1]) or any(text.startswith("#") for _, text in block):
                raise source.error(f"it lists fewer than its {heading[1]} columns", "Write the file again.")
            yield from _of_pairs(block, source)
            return


def _of_highs_pretty(lines: list[tuple[int, str]], source: Source) -> Iterator[Value]:
    """A row ends with the primal value, any dual value, the type and the name. Its status may be blank."""
    for number, line in lines[2:]:
        if line == "Rows":
            return
        numbers = [
            word for word in line.split()[1:-1] if re.fullmatch(r"[-+]?(inf|[\d.]+(e[-+]?\d+)?)", word)
        ]
        if len(numbers) < 3:
            raise source.error("the column has no value", _NO_SOLUTION, f"line {number}")
        yield Value(line.split()[-1], numbers[2], f"line {number}")


def _of_pairs(lines: list[tuple[int, str]], source: Source) -> Iterator[Value]:
    """A name and a value to a line. SCIP adds the objective's coefficient, and HiGHS may add an index."""
    for number, line in lines:
        if line.startswith(("#", *_OF_SCIP)) or line == "no solution available":
            continue
        name, *rest = line.split()
        if not rest:
            raise source.error("a variable has no value", "Write the file again.", f"line {number}")
        yield Value(name, rest[0], f"line {number}")


def _of_gurobi_json(source: Source) -> Iterator[Value]:
    variables = source.document.get("Vars", [])
    for position, variable in enumerate(variables if isinstance(variables, list) else [variables]):
        place = f"Vars[{position}]"
        if not isinstance(variable, dict) or not {"VarName", "X"} <= variable.keys():
            raise source.error("a variable lacks VarName or X", "Write the solution as a .sol file.", place)
        yield Value(str(variable["VarName"]), str(variable["X"]), place)
