"""The options that say how to read input files."""

from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Option

from slotproof.formats import read_instance, read_plan
from slotproof_verify.model import Instance
from slotproof_verify.plan import Plan


class Reading(NamedTuple):
    network: Annotated[
        Path | None, Option("--network", metavar="FILE", help="The topology, where it is a file apart.")
    ] = None
    format: Annotated[
        str | None, Option(metavar="NAME", help="The first file's format. Default: from its content.")
    ] = None
    plan_format: Annotated[
        str | None, Option(metavar="NAME", help="The plan's format. Default: from its content.")
    ] = None

    def instance(self, path: Path) -> Instance:
        return read_instance(path, format=self.format, network=self.network)

    def plan(self, path: Path, instance: Instance | None) -> Plan:
        return read_plan(path, format=self.plan_format or (self.format if instance is None else None))
