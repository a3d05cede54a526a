"""The options that say which instances `fuzz` and `conjecture` try."""

from typing import Annotated, Any, NamedTuple

from typer import Option

Ring = Annotated[str | None, Option(metavar="N", help="Rings of N nodes, or a range. Default: 3-8.")]
Chain = Annotated[str | None, Option(metavar="N", help="Chains of N nodes, in place of rings.")]
Command = Annotated[
    str | None, Option(metavar="LINE", help="A program in its place, such as './solver {instance} {plan}'.")
]
Examples = Annotated[int | None, Option(metavar="N", help="A budget of instances in place of time.")]
Timeout = Annotated[
    float | None, Option(metavar="SECONDS", help="A call that takes longer is a hang. Default: 10.")
]


class Traffic(NamedTuple):
    routes: Annotated[
        str | None, Option(metavar="KIND", help="shortest (default), fixed (any one path) or free.")
    ] = None
    paths: Annotated[
        int | None, Option(metavar="K", help="Each demand may take its K shortest routes, or one if fixed.")
    ] = None
    max_demands: Annotated[int | None, Option(metavar="N", help="The most demands. Default: 12.")] = None
    max_width: Annotated[int | None, Option(metavar="SLOTS", help="The widest demand. Default: 20.")] = None
    guard: Annotated[int | None, Option(metavar="SLOTS", help="Free slots between neighbours.")] = None
    duplex: Annotated[bool, Option("--duplex", help="Demands hold their slots in both directions.")] = False
    one_per_pair: Annotated[bool, Option("--one-per-pair", help="At most one demand for each pair.")] = False

    @property
    def given(self) -> dict[str, Any]:
        return {
            key: value for key, value in self._asdict().items() if value is not None and value is not False
        }
