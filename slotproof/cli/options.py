"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

InstanceFile = Annotated[Path, Argument(metavar="INSTANCE", help="The network and its demands.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[
    float | None, Option("--time-limit", metavar="SECONDS", help="Time for all the work. Default: 10.")
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the random choices.")]
Verified = Annotated[
    bool, Option("--verified", help="Run the checker that is proved in Lean too. Both must agree.")
]
Minimise = Annotated[
    str | None,
    Option(
        "--minimise",
        "--minimize",
        metavar="OBJECTIVES",
        help="span, cost, km, slot-hops or blocked, or several in order. Default: span,km or cost,km.",
    ),
]
