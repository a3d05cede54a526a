"""`slotproof generate`."""

from pathlib import Path
from typing import Annotated, cast

from typer import Argument, Option, Typer

from slotproof.base.errors import InputError
from slotproof.base.files import require_apart
from slotproof.cli import options, ranges
from slotproof.cli.console import Exit, guarded, say, say_json, write
from slotproof.cli.groups import with_groups
from slotproof.cli.reading import ReadingFlags
from slotproof.cli.usage import Command, Group
from slotproof.formats.native.writer import instance_text
from slotproof.jobs.files import write_instance
from slotproof.jobs.generate import Routing, Traffic, generate_partition, generate_ring
from slotproof.jobs.traffic import generate_traffic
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


@app.command("traffic", cls=Command)
@guarded
@with_groups
def traffic(
    topology: Annotated[Path | None, Argument(metavar="TOPOLOGY", help="Any file that has links.")] = None,
    demands: Annotated[
        int | None, Option(metavar="N", help="How many to draw. Default: one for each pair of nodes.")
    ] = None,
    mix: Annotated[
        str | None,
        Option("--traffic", metavar="MIX", help="10 to 1000 Gb/s: uniform (default), low or high."),
    ] = None,
    rates: Annotated[
        str | None, Option(metavar="GBPS", help="Or rates to draw from, as 100,100,400.")
    ] = None,
    widths: Annotated[str | None, Option(metavar="SLOTS", help="Or widths to draw from, as 1-8.")] = None,
    seed: options.Seed = 0,
    output: Output = None,
    *,
    reading: ReadingFlags,
    as_json: options.AsJson = False,
) -> Exit:
    """Make seeded random traffic on any topology."""
    links = topology or reading.network
    if links is None or (topology and reading.network):
        raise InputError("there must be one topology", "Name its file once.")
    if output is not None:
        require_apart(output, topology, *reading.files)
    instance = generate_traffic(
        links,
        demands,
        traffic=cast(Traffic | None, mix),
        rates=None if rates is None else [_rate(word) for word in rates.split(",")],
        widths=None
        if widths is None
        else [n for part in widths.split(",") for n in ranges.numbers("--widths", part)],
        seed=seed,
        format=reading.format,
        **reading._replace(network=None).options,
    )
    return emit(instance, output, as_json)


def _rate(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise InputError(
            f"{word[:40]!r} is not a rate", "Write Gb/s, as in 100,400.", place="--rates"
        ) from None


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
