"""`slotproof generate`."""

from pathlib import Path
from typing import Annotated, cast

from typer import Argument, Option, Typer

from slotproof.cli import options
from slotproof.cli.console import Exit, guarded, say, say_json, write
from slotproof.cli.usage import Command, Group
from slotproof.formats.native.writer import instance_text
from slotproof.jobs.files import write_instance
from slotproof.jobs.generate import Routing, Traffic, generate_partition, generate_ring
from slotproof_verify.model import Instance

app = Typer(cls=Group, help="Make an instance.", no_args_is_help=True, rich_markup_mode=None)

Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Where to write. Default: standard output.")
]


def emit(instance: Instance, output: Path | None, as_json: bool) -> Exit:
    if output is None:
        write(instance_text(instance))
        return Exit.HOLDS
    write_instance(instance, output)
    if as_json:
        say_json({"output": str(output), "links": len(instance.links), "demands": len(instance.demands)})
    else:
        say([f"wrote {output}: {len(instance.links):,} links, {len(instance.demands):,} demands"])
    return Exit.HOLDS


@app.command("ring", cls=Command)
@guarded
def ring(
    nodes: Annotated[int, Option("--nodes", "-n", metavar="N", help="The size of the ring.")],
    traffic: Annotated[str, Option(metavar="MIX", help="Rates: uniform, low or high.")] = "uniform",
    routes: Annotated[str, Option(metavar="KIND", help="shortest (fixed) or free.")] = "shortest",
    seed: options.Seed = 0,
    capacity: Annotated[int | None, Option(metavar="SLOTS", help="Slots on each link.")] = None,
    guard: Annotated[int, Option(metavar="SLOTS", help="Free slots between neighbours.")] = 0,
    output: Output = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Make a ring with the paper's random traffic.

    Each ordered pair of nodes gets a demand of 10 to 1000 Gb/s.
    """
    instance = generate_ring(
        nodes,
        traffic=cast(Traffic, traffic),
        routes=cast(Routing, routes),
        seed=seed,
        capacity=capacity,
        guard=guard,
    )
    return emit(instance, output, as_json)


@app.command("partition", cls=Command)
@guarded
def partition(
    numbers: Annotated[list[int], Argument(metavar="NUMBER...", help="Whole numbers, 1 or more each.")],
    gadget: Annotated[
        str,
        Option(metavar="NAME", help="A: 4 nodes, one long route. B: 5, shortest. C: 4, free. Or a file."),
    ] = "B",
    output: Output = None,
    as_json: options.AsJson = False,
) -> Exit:
    """Make a hard ring instance from a list of numbers.

    It reaches its target span exactly if the numbers split into two equal sums.
    """
    instance = generate_partition(numbers, gadget=gadget)
    code = emit(instance, output, as_json)
    if output is not None and not as_json:
        say([instance.name])
    return code
