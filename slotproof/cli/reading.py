"""The options that say how to read input files."""

from pathlib import Path
from typing import Annotated, Any, NamedTuple, cast

from typer import Option

from slotproof.base.errors import InputError
from slotproof.formats.common.options import Options, validate
from slotproof.formats.loading import with_files_loaded
from slotproof.jobs.files import read_instance, read_plan
from slotproof.judge.case import Inputs
from slotproof_verify.model import Instance
from slotproof_verify.rules.words import count


def _option(name: str, metavar: str | None, words: str) -> Any:
    return Option(name, metavar=metavar, help=words)


class ReadingFlags(NamedTuple):
    network: Annotated[
        Path | None, _option("--network", "FILE", "The topology, where it is a file apart.")
    ] = None
    format: Annotated[
        str | None, _option("--format", "NAME", "The first file's format. Default: from its content.")
    ] = None
    plan_format: Annotated[
        str | None, _option("--plan-format", "NAME", "The plan's format. Default: from its content.")
    ] = None
    capacity: Annotated[int | None, _option("--capacity", "N", "The slots on each link.")] = None
    guard: Annotated[int | None, _option("--guard", "N", "The free slots needed between neighbours.")] = None
    unusable: Annotated[
        str | None,
        _option("--unusable", "RANGES", "Slots that no link offers, such as 96-103, ends included."),
    ] = None
    modulations: Annotated[
        Path | None, _option("--modulations", "FILE", "A table of name, reach_km and gbps_per_slot.")
    ] = None
    transceivers: Annotated[
        Path | None,
        _option("--transceivers", "FILE", "A table of modes: name, gbps, slots or GHz, reach_km and cost."),
    ] = None
    regenerators: Annotated[
        str | None,
        _option("--regenerators", "any|LIST", "The nodes that may regenerate or convert, parted by commas."),
    ] = None
    duplex: Annotated[bool, _option("--duplex", None, "Every demand holds its slots in both directions.")] = (
        False
    )
    protect: Annotated[
        str | None, _option("--protect", "dedicated|shared", "Give each demand a backup, called ID:backup.")
    ] = None
    paths: Annotated[int | None, _option("--paths", "K", "Hold each demand to its K shortest routes.")] = None
    unit: Annotated[
        str | None, _option("--unit", "slots|gbps|mbps", "The unit of demands given as bare numbers.")
    ] = None
    scale: Annotated[
        float | None, _option("--scale", "FACTOR", "Multiply demands given as bare numbers.")
    ] = None
    node_names: Annotated[
        bool, _option("--node-names", None, "Call a NetworkX graph's nodes by their `name`, not their id.")
    ] = False
    columns: Annotated[
        list[str] | None, _option("--column", "NAME=HEADER", "What a table's column holds. May be repeated.")
    ] = None
    sheet: Annotated[str | None, _option("--sheet", "NAME", "Choose among like sheets of a workbook.")] = None
    first_slot: Annotated[
        int | None,
        _option("--first-slot", "N", "The number that the plan gives the lowest slot. Default: 0."),
    ] = None
    end: Annotated[
        str | None, _option("--end", "inclusive|exclusive", "Whether a range's end is part of it.")
    ] = None
    decimal: Annotated[
        str | None, _option("--decimal", "point|comma", "The decimal mark, where a number leaves it open.")
    ] = None
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "The code page of files that are not UTF-8.")
    ] = None
    equipment: Annotated[
        list[Path] | None,
        _option("--equipment", "FILE", "GNPy's equipment, from which widths follow. Several add up."),
    ] = None
    first_thz: Annotated[
        float | None, _option("--first-thz", "THZ", "Where slot 0 begins on GNPy's grid. Default: 191.3.")
    ] = None
    slot_ghz: Annotated[
        float | None,
        _option("--slot-ghz", "GHZ", "The width of a slot, for files that speak of frequencies."),
    ] = None
    align: Annotated[int | None, _option("--align", "N", "Every first slot is a multiple of N.")] = None
    padding: Annotated[
        int | None, _option("--padding", "N", "The slots that each lightpath holds beyond its need.")
    ] = None
    cores: Annotated[int | None, _option("--cores", "N", "The separate spectra on each link.")] = None
    core_switching: Annotated[
        bool, _option("--core-switching", None, "A lightpath may change core at a node.")
    ] = False
    simulator: Annotated[
        str | None,
        _option(
            "--simulator", "NAME", "xlron, optical-rl-gym, flex-net-sim or fusion. Default: from the columns."
        ),
    ] = None
    no_duplex: Annotated[
        bool,
        _option(
            "--no-duplex", None, "A demand holds one direction, whatever its simulator or topology suggests."
        ),
    ] = False
    first_node: Annotated[
        int | None, _option("--first-node", "N", "The number that a log gives the first node. Default: 0.")
    ] = None
    modulation_set: Annotated[
        str | None, _option("--modulation-set", "NAME", "One of the tables in FUSION's file of modulations.")
    ] = None
    opposite_links: Annotated[
        str | None,
        _option(
            "--opposite-links", "directions|parallel", "What SNDlib's links are if each is listed both ways."
        ),
    ] = None
    strict: Annotated[
        bool,
        _option("--strict", None, "Give no verdict if a field is not known, or an assumption may change it."),
    ] = False
    ignore: Annotated[
        list[str] | None,
        _option("--ignore", "NAME", "Pass over a field that is not modelled. May be repeated."),
    ] = None

    @property
    def options(self) -> Options:
        options = cast(Options, {k: value for k, value in self._asdict().items() if not k.endswith("format")})
        validate(options)
        return options

    @property
    def files(self) -> list[Path | None]:
        """The inputs that these options name, which no output may replace."""
        return [self.network, self.modulations, self.transceivers, *(self.equipment or ())]

    def instance(self, path: Path) -> Instance:
        return read_instance(path, format=self.format, **self.options)

    def plan_and_instance(self, files: list[Path]) -> Inputs:
        """For the arguments `[INSTANCE] PLAN`."""
        if len(files) > 2:
            remedy = "Give an instance and one plan, or a plan alone. A file of links goes after --network."
            raise InputError(f"{len(files)} files were given", remedy)
        return self.inputs(files[0] if len(files) == 2 else None, files[-1])

    def inputs(self, instance_path: Path | None, plan_path: Path | None) -> Inputs:
        """An instance, a plan, or both. The files that the options name are opened once for the two."""
        options = with_files_loaded(self.options)
        instance = plan = None
        if instance_path is not None:
            instance = read_instance(instance_path, format=self.format, **options)
        if plan_path is not None:
            chosen = self.plan_format or (self.format if instance is None else None)
            plan = read_plan(plan_path, format=chosen, instance=instance, **options)
        return Inputs.of(instance, plan)

    def old_and_new(self, files: list[Path]) -> list[Inputs]:
        """For the arguments `[INSTANCE] OLD NEW`. The instance is read once for the two plans."""
        if len(files) not in (2, 3):
            remedy = "Give an instance and two plans, or two plans with the topology after --network."
            raise InputError(f"{count(len(files), 'file')} given", remedy)
        options = with_files_loaded(self.options)
        instance = read_instance(files[0], format=self.format, **options) if len(files) == 3 else None
        plans = [
            read_plan(path, format=self.plan_format, instance=instance, **options) for path in files[-2:]
        ]
        return [Inputs.of(instance, plan) for plan in plans]
