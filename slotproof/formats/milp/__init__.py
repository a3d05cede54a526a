"""An instance as an integer program in LP or MPS, and the solution files of HiGHS, SCIP and Gurobi."""

import re

from slotproof.formats.common.format import Format
from slotproof.formats.common.source import Source

_SOLUTION = re.compile(
    r"""\s*(?:
        Model\ status\s*\n                          # HiGHS
      | Columns\s*\n\s*Index\ +Status\ +Lower\      # HiGHS, in its pretty style
      | solution\ status:\  | objective\ value:\    # SCIP
      | \#\ (?:Solution\ for\ model|Objective\ value\ =)\   # Gurobi
      | \{\s*"SolutionInfo"\s*:                     # Gurobi, as JSON
    )""",
    re.VERBOSE,
)


def _claims(source: Source) -> bool:
    return not source.is_workbook and bool(_SOLUTION.match(source.opening.replace("\r", "")))


FORMAT = Format(
    name="milp",
    package=__name__,
    role=lambda source, has_network: "plan",
    claims=_claims,
    writes=("instance",),
    aliases=("lp", "mps", "sol"),
    suffixes=(".lp", ".mps"),
)
