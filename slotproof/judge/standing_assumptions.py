"""The assumptions that no reader makes, since they show only in the model: they are made for every format."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from attrs import evolve

from slotproof.formats.common.adapting import with_nodes_merged
from slotproof.formats.common.fields import is_ignored
from slotproof.formats.common.reading import reading_of
from slotproof.judge import opposed
from slotproof.judge.case import Case, Inputs
from slotproof.judge.other_readings import Differs, is_worth_trying
from slotproof_verify.assumptions import Assumption
from slotproof_verify.model import Instance
from slotproof_verify.network import PAPER_GBPS_PER_SLOT, Network
from slotproof_verify.plan import Plan
from slotproof_verify.rules.words import listed
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import Verdict

RATE_OF_A_SLOT = Assumption(
    what="the rate that one slot carries",
    read_as=f"{PAPER_GBPS_PER_SLOT} Gb/s on every route",
    flag="--modulations",
    changes_verdict=False,
)
DIRECTIONS = Assumption(
    what="the links of an undirected topology",
    read_as="fibre pairs, of which a demand holds one direction",
    other_readings=("single spectra that both directions share",),
    flag="--duplex or --no-duplex",
    changes_verdict=False,
)
REACH_OF_WIDTHS = Assumption(
    what="the reach of a demand that is given in slots",
    read_as="unlimited",
    other_readings=("that of the modulation which reaches furthest",),
    flag="a max_km, a rate in Gb/s or --ignore reach",
    changes_verdict=False,
)


def of_instance(inputs: Inputs, differs: Differs) -> Iterator[Assumption]:
    """For an answer without a plan. The other readings of the links and of reach only forbid more plans.

    So a lower bound, and a proof that no plan fits, hold under them too.
    """
    instance = inputs.instance
    assert instance is not None
    if _rates_are_assumed(instance):
        yield RATE_OF_A_SLOT
    if _directions_are_assumed(instance, inputs):
        yield DIRECTIONS
    if _unlimited_demands(instance, inputs):
        yield REACH_OF_WIDTHS
    yield from _letter_case(instance.nodes, inputs, differs)


def of_case(case: Case, verdict: Verdict, differs: Differs) -> Iterator[Assumption]:
    """For the verdict on a plan. Under a reading that only forbids more, an invalid plan stays invalid."""
    instance, plan, inputs = case.instance, case.plan, case.inputs
    if instance is not None and _rates_are_assumed(instance):
        yield RATE_OF_A_SLOT
    if instance is not None and _directions_are_assumed(instance, inputs):
        clash = opposed.first_clash(instance, plan) if verdict.valid else None
        if clash is None:
            yield DIRECTIONS
        else:
            other = f"{DIRECTIONS.other_readings[0]} (with --duplex the plan is invalid, since {clash})"
            yield evolve(DIRECTIONS, other_readings=(other,), changes_verdict=True)
    if case.given is not None and (unlimited := _unlimited_demands(case.given, inputs)):
        too_long = _beyond_every_reach(case.given, plan, unlimited) if verdict.valid else []
        yield evolve(REACH_OF_WIDTHS, place=listed(too_long), changes_verdict=bool(too_long))
    yield from _unplaced_bands(case, differs)
    if _comes_from_other_formats(inputs):
        routes = {path.route for path in plan.lightpaths}
        nodes = [*(instance.nodes if instance else ()), *sorted({node for r in routes for node in r})]
        yield from _letter_case(nodes, inputs, differs)


def _rates_are_assumed(instance: Instance) -> bool:
    has_table = instance.modulations or instance.transceivers
    return not has_table and any(demand.gbps is not None for demand in instance.demands)


def _directions_are_assumed(instance: Instance, inputs: Inputs) -> bool:
    """Not where a flag says how many directions are held, or the files mark some demands as duplex."""
    if not instance.undirected or any(options.get("no_duplex") for options in inputs.options):
        return False
    lightpaths = inputs.plan.lightpaths if inputs.plan else ()
    return not any(demand.duplex for demand in instance.demands) and not any(p.duplex for p in lightpaths)


def _furthest_reach(instance: Instance) -> Fraction | None:
    reaches = [found.reach_km for found in instance.modulations or instance.transceivers]
    return None if None in reaches else max(filter(None, reaches), default=None)


def _unlimited_demands(instance: Instance, inputs: Inputs) -> set[str]:
    """The ids of the demands that nothing holds to a reach, though every modulation or mode has one."""
    if _furthest_reach(instance) is None or is_ignored("reach", inputs.ignore):
        return set()
    return {demand.id for demand in instance.demands if demand.gbps is None and demand.max_km is None}


def _beyond_every_reach(instance: Instance, plan: Plan, demands: set[str]) -> list[str]:
    """Those of the `demands` whose route in a valid plan is longer than any modulation reaches."""
    network = Network(instance)
    furthest = _furthest_reach(instance)
    assert furthest is not None
    duplex = {demand.id for demand in instance.demands if demand.duplex}
    too_long = []
    for path in plan.lightpaths:
        if path.demand in demands:
            arcs = [arc for arc in network.arcs_along(path.route, path.links) if arc is not None]
            if network.km(arcs, path.duplex or path.demand in duplex) > furthest:
                too_long.append(path.demand)
    return too_long


def _unplaced_bands(case: Case, differs: Differs) -> Iterator[Assumption]:
    """A plan's bands are taken on trust where nothing else describes the spectrum. Else they are a guess."""
    instance, inputs = case.instance, case.inputs
    if inputs.plan is None or (instance and instance.bands) or is_ignored("band", inputs.ignore):
        return
    names = sorted({path.band for path in case.plan.lightpaths if path.band is not None})
    if len(names) < 2:
        return
    has_one_spectrum = inputs.instance is not None or (instance is not None and instance.capacity is not None)
    if has_one_spectrum:
        other_name, other_reading = dict.fromkeys(names), "one spectrum"
    else:
        other_name, other_reading = dict(_first_spellings(names)), "fewer, which differ in more than case"
        if len({*other_name.values()}) == len(names):
            return
    changes = None
    if is_worth_trying(inputs):
        renamed = [evolve(path, band=other_name.get(path.band or "")) for path in inputs.plan.lightpaths]
        changes = differs(evolve(inputs, plan=evolve(inputs.plan, lightpaths=renamed)))
    yield Assumption(
        what=f"the bands {listed(names)}, which only the plan names",
        read_as="separate spectra",
        other_readings=(other_reading,),
        flag="a list of `bands` in the instance or --ignore band",
        changes_verdict=changes,
    )


def _comes_from_other_formats(inputs: Inputs) -> bool:
    """Our own JSON is written by programs, and says what it means."""
    return any(reading.format not in ("", "slotproof") for reading in inputs.readings)


def _first_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first of those that differ from it only in case and in spaces."""
    first: dict[str, str] = {}
    return {name: first.setdefault("".join(name.casefold().split()), name) for name in names}


def _letter_case(nodes: Iterable[str], inputs: Inputs, differs: Differs) -> Iterator[Assumption]:
    if not _comes_from_other_formats(inputs) or is_ignored("case", inputs.ignore):
        return
    twins = {name: first for name, first in _first_spellings(nodes).items() if name != first}
    if not twins:
        return
    changes = None
    if is_worth_trying(inputs):
        try:
            changes = differs(_with_nodes_merged(inputs, twins))
        except ModelError:
            return  # A link or a demand joins the two, so they are meant to be two.
    pairs = [f"{first!r} and {name!r}" for name, first in twins.items()]
    yield Assumption(
        what=f"the names {listed(pairs)}",
        read_as="different nodes",
        other_readings=("two spellings of one",),
        flag="one spelling or --ignore case",
        changes_verdict=changes,
    )


def _with_nodes_merged(inputs: Inputs, names: dict[str, str]) -> Inputs:
    instance, plan = inputs.instance, inputs.plan
    if instance is not None:
        instance = with_nodes_merged(instance, names)
    if plan is not None:
        reading = reading_of(plan)
        setting = reading.setting and with_nodes_merged(reading.setting, names)
        paths = [evolve(path, route=[names.get(n, n) for n in path.route]) for path in plan.lightpaths]
        plan = evolve(plan, lightpaths=paths, reading=evolve(reading, setting=setting))
    return evolve(inputs, instance=instance, plan=plan)
