"""A campaign as a table, and as the object that `--json` prints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

from slotproof.jobs.batch.campaign import Campaign
from slotproof.jobs.batch.gaps import best_bounds, compares, gaps_of, objective_in
from slotproof.jobs.batch.journal import EXIT_CODES
from slotproof.report.as_json import Json
from slotproof.report.text import percent
from slotproof_verify.rules.words import count, listed

HEADLINES = ("ALL HOLD", "SOME FAIL", "BAD INPUT", "UNDECIDED")
SHOWN_CASES = 20


def groups(campaign: Campaign) -> list[Json]:
    """A row for each method, and in a grid for each kind of ring, over all its seeds."""
    members: dict[tuple[tuple[str, object], ...], list[Json]] = {}
    for record in campaign.records:
        label = {key: value for key, value in (record.get("ring") or {}).items() if key != "seed"}
        label |= {"method": record["asked"]} if "asked" in record else {}
        members.setdefault(tuple(label.items()), []).append(record)
    bounds = best_bounds(campaign.records)
    return [{**dict(label), **_figures(members[label], bounds)} for label in sorted(members)]


def _figures(records: Sequence[Json], bounds: dict[str, float]) -> Json:
    whole = list(filter(compares, records))
    gaps = list(gaps_of(records, bounds).values())
    return {
        "cases": len(records),
        "counts": dict(Counter(record["status"] for record in records)),
        "mean_span": fmean(min(record["span"], 10**300) for record in whole) if whole else None,
        "mean_gap": fmean(gaps) if gaps else None,
        "worst_gap": max(gaps, default=None),
        "seconds": round(sum(record.get("seconds", 0) for record in records), 3),
    }


def summary_plot(campaign: Campaign, methods: Sequence[str]) -> str:
    """The gaps of these methods, as SVG."""
    from slotproof.report.gap_plot import gap_plot

    records = campaign.records
    bounds = best_bounds(records)
    gaps = {
        name: gaps_of([each for each in records if each.get("asked") == name], bounds) for name in methods
    }
    objectives = sorted({objective_in(record)["name"] for record in records if compares(record)})
    return gap_plot(gaps, len({record["case"] for record in records}), " or ".join(objectives) or "span")


def summary_json(campaign: Campaign) -> Json:
    return {
        "holds": bool(campaign),
        "cases": campaign.total,
        "counts": campaign.counts,
        **{key: getattr(campaign, key) for key in ("pending", "resumed", "set_aside", "skipped", "stopped")},
        "groups": groups(campaign),
        "output": str(campaign.output),
        "plot": campaign.plot and str(campaign.plot),
        "seconds": round(campaign.seconds, 3),
    }


def summary_lines(campaign: Campaign) -> Iterator[str]:
    tally = [f"{number:,} {status}" for status, number in campaign.counts.items()]
    tally += [f"{campaign.pending:,} not done"] * bool(campaign.pending)
    yield f"{HEADLINES[campaign.exit_code]}: {count(campaign.total, 'case')} ({', '.join(tally)})"
    troubled = sorted((r for r in campaign.records if EXIT_CODES[r["status"]]), key=lambda r: r["case"])
    for record in troubled[:SHOWN_CASES]:
        method = f" with {record['asked']}" if "asked" in record else ""
        yield f"  {record['status']}: {record['case']}{method}: {record.get('message')}"
    if len(troubled) > SHOWN_CASES:
        yield f"  and {len(troubled) - SHOWN_CASES:,} more, which the results list"
    if scopes := Counter(r["bound_scope"] for r in campaign.records if r.get("bound_scope")):
        yield from (f"  note: in {count(n, 'case')}, the bound holds {scope}" for scope, n in scopes.items())
    if caveats := sum(bool(record.get("not_checked")) for record in campaign.records):
        yield f"  note: in {count(caveats, 'case')}, something was not checked; the results say what"
    if remarked := sum(bool(record.get("remarks")) for record in campaign.records):
        yield f"  note: in {count(remarked, 'case')}, the results have remarks on how files were read"
    if campaign.records:
        yield from ["", *_table(groups(campaign), list(campaign.counts)), ""]
    if campaign.skipped:
        yield f"  skipped, as they hold no data: {listed(campaign.skipped)}"
    if campaign.resumed:
        yield f"  resumed: {count(campaign.resumed, 'result')} from before"
    if campaign.set_aside:
        yield f"  moved {count(campaign.set_aside, 'earlier result')} to {campaign.output}.old"
    if campaign.stopped:
        yield f"  stopped: {campaign.stopped}; the same command resumes"
    if campaign.plot:
        yield f"  wrote {campaign.plot}"
    yield f"  wrote {campaign.output}, {campaign.seconds:.1f} s"


def _table(rows: list[Json], statuses: list[str]) -> Iterator[str]:
    labels = [key for key in ("nodes", "traffic", "routes", "method") if key in rows[0]]
    cells = [[*labels, "cases", *statuses, "mean span", "mean gap", "worst gap", "seconds"]]
    for row in rows:
        numbers = [row["cases"], *(row["counts"].get(status, 0) for status in statuses)]
        cells.append(
            [
                *(str(row[label]) for label in labels),
                *(f"{number:,}" for number in numbers),
                "-" if row["mean_span"] is None else f"{row['mean_span']:.1f}",
                *("-" if row[key] is None else percent(row[key]) for key in ("mean_gap", "worst_gap")),
                f"{row['seconds']:.1f}",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        sized = enumerate(zip(line, widths, strict=True))
        yield "  " + "  ".join(
            cell.ljust(room) if n < len(labels) else cell.rjust(room) for n, (cell, room) in sized
        )
