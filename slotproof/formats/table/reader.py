"""Which table of a file serves as the network, the demands or the plan."""

from pathlib import Path

from attrs import evolve

from slotproof.formats.common import assembly
from slotproof.formats.common.options import gives_modes
from slotproof.formats.common.reading import Reading
from slotproof.formats.common.source import Source
from slotproof.formats.rows import columns
from slotproof.formats.rows.finding import NO_HEADER, tables_in
from slotproof.formats.rows.picking import pick
from slotproof.formats.rows.table import Table
from slotproof.formats.table.demands import read_demands
from slotproof.formats.table.links import read_links
from slotproof.formats.table.matrix import read_matrix
from slotproof.formats.table.plans import plan_of
from slotproof.formats.table.rules import with_rules

_DEMANDS = ("demands", "matrix", "bare matrix")
_RULES = {"settings", "modulations", "transceivers", "bands", "disjoint"}


def _require_header(source: Source) -> None:
    if tables_in(source)[0].kind == "edges":
        raise source.error("no row is a known header", f"{NO_HEADER} A list of links goes after --network.")


def read_network(source: Source) -> Reading:
    """Read a table of links, with the rules that the other sheets of its workbook give."""
    table = pick(source, "links", "edges", "demands") or pick(source, "lightpaths")
    # Links that name a channel have the header of a plan, but no route and no first slot.
    claims = columns.matches(table.header, "lightpaths", table.renames) if table else {}
    if table is None or (table.kind == "lightpaths" and ("route" in claims or "first_slot" in claims)):
        raise source.error("it holds no table of links", "Such a table has the columns source and target.")
    return with_rules(read_links(table), source)


def read_instance(source: Source, network: Reading | None) -> Reading:
    """A table of lightpaths will do as demands, pinned where they are."""
    _require_header(source)
    table, links = pick(source, *_DEMANDS, "lightpaths", "links"), pick(source, "links")
    if table is None:
        remedy = "Check the order of the files: the instance comes first."
        raise source.error(f"it holds a table of {tables_in(source)[0].kind}, not of demands", remedy)
    if table is links and (network is None or "km" in columns.matches(links.header, "links", links.renames)):
        return Reading()
    own = Reading() if links is None or links is table else read_links(links)
    read = read_matrix if "matrix" in table.kind else read_demands
    found = read(table, network or own)
    parts = evolve(
        found,
        links=own.links or found.links,
        capacity=own.capacity,
        align=own.align,
        padding=own.padding if found.padding is None else found.padding,
        core_switching=own.core_switching or found.core_switching,
        undirected=own.undirected,
        noise=own.noise,
        regenerators=own.regenerators,
        name=Path(source.name).stem,
        places={**own.places, **found.places},
    )
    return with_rules(parts, source, network)


def read_plan(source: Source, known: Reading) -> Reading:
    """A workbook that also has links or demands is its own instance, unless another is given."""
    _require_header(source)
    table = pick(source, "lightpaths", "grid") or tables_in(source)[0]
    others = {other.kind for other in tables_in(source) if other is not table}
    if known.demands or not others & {"links", *_DEMANDS, *_RULES}:
        return plan_of(table, known)
    if others.isdisjoint({"links", *_DEMANDS}):
        return _under_rules(table, with_rules(Reading(), source, known), known)
    if others.isdisjoint(_DEMANDS):
        own = read_network(source)
    else:
        own = read_instance(source, known if known.links else None)
    whole = own if own.links else assembly.joined(own, known)
    if gives_modes(source.options) and known.transceivers:
        whole = evolve(whole, modulations=(), transceivers=known.transceivers)
    if not whole.links:
        raise source.error("it lists demands but no links", "Give the topology with --network.")
    return _in_setting(table, whole)


def _under_rules(table: Table, rules: Reading, network: Reading) -> Reading:
    """A workbook with settings, but no links or demands."""
    if rules.modulations and not network.links:
        raise table.source.error("its modulations need the lengths of the links", "Give them with --network.")
    if not network.links and any(mode.reach_km or mode.max_noise for mode in rules.transceivers):
        table.source.caveat("the sheet of transceivers, whose limits need the links; --network gives them")
        rules = evolve(rules, transceivers=())
    whole = assembly.joined(rules, network)
    return _in_setting(table, whole)


def _in_setting(table: Table, whole: Reading) -> Reading:
    """Read a plan, with the instance that the other sheets of its workbook make.

    Without a sheet of demands, the disjoint groups speak of the plan's own rows.
    """
    found = plan_of(table, whole)
    if gives_modes(table.source.options):
        # Those of the options are read again, in the light of this file's links.
        whole = evolve(whole, transceivers=())
    if whole.demands:
        return evolve(found, setting=assembly.build(whole, {}), dates=found.dates or whole.dates)
    stated = evolve(found.stated, disjoint=(*found.stated.disjoint, *whole.disjoint))
    return evolve(found, setting=assembly.build(evolve(whole, disjoint=()), {}), stated=stated)
