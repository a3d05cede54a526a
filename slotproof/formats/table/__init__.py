"""Tables: CSV, TSV, JSON Lines and workbooks, as people and planners save them."""

from slotproof.formats.common.format import Format, Role
from slotproof.formats.common.source import Source
from slotproof.formats.rows.finding import encloses_table, tables_in


def _role(source: Source, has_network: bool) -> Role:
    kinds = {table.kind for table in tables_in(source)}
    if kinds & {"lightpaths", "grid", "responses"}:
        return "plan"
    return "instance" if has_network or kinds & {"demands", "matrix", "bare matrix"} else "network"


FORMAT = Format(
    name="table",
    package=__name__,
    role=_role,
    accepts=lambda source: not source.documents or encloses_table(source),
    writes=("instance", "plan"),
    aliases=("csv", "tsv", "xlsx", "jsonl"),
    suffixes=(".csv", ".tsv", ".xlsx", ".jsonl", ".ndjson"),
)
