"""Drawing up a bill of materials, and giving it as text, JSON and CSV."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from slotproof.base.materials import Bill, BillItem
from slotproof.formats.rows.writing import delimited
from slotproof.report.as_json import amount_json
from slotproof.report.columns import aligned
from slotproof.report.text import figure
from slotproof_verify.model import Instance
from slotproof_verify.objectives import lightpath_figures
from slotproof_verify.plan import Plan
from slotproof_verify.verdict import Verdict

CSV_HEADER = ("by", "site", "mode", "transceivers", "regenerations", "cost")
SITES_SHOWN = 12
NO_MODE = "no mode"

_Where = tuple[str | None, str | None]
"""A site or None for all, and the name of a mode or None for none."""


def bill_of(instance: Instance | None, plan: Plan | None, verdict: Verdict | None) -> Bill | None:
    """None unless the verdict finds the plan valid, and the instance has transceivers or regenerators."""
    if instance is None or plan is None or verdict is None or not verdict.valid:
        return None
    if not (instance.transceivers or instance.regenerators):
        return None
    ends: Counter[_Where] = Counter()
    regenerations: Counter[_Where] = Counter()
    for figures in lightpath_figures(instance, plan):
        mode = figures.mode.name if figures.mode else None
        route = figures.lightpath.route
        ends.update([(route[0], mode), (route[-1], mode), (None, mode), (None, mode)])
        if figures.regenerated:
            regenerations.update([(route[0], mode), (None, mode)])

    costs: dict[str | None, Fraction] = {mode.name: mode.cost for mode in instance.transceivers}
    costs[None] = Fraction()

    def items(sites: Sequence[str | None]) -> tuple[BillItem, ...]:
        return tuple(
            BillItem(
                site=site,
                mode=mode,
                transceivers=ends[site, mode],
                regenerations=regenerations[site, mode],
                cost=cost * ends[site, mode] / 2,
            )
            for site in sites
            for mode, cost in costs.items()
            if ends[site, mode]
        )

    return Bill(by_mode=items([None]), by_site=items(instance.nodes))


def mode_rows(bill: Bill) -> list[dict[str, str]]:
    """The cells of the table by mode, for a person to read."""
    return [{"mode": item.mode or NO_MODE, **_totals([item])} for item in bill.by_mode]


def site_rows(bill: Bill) -> list[dict[str, str]]:
    """The cells of the table by site, with the costliest site first."""
    sites: dict[str, list[BillItem]] = {}
    for item in bill.by_site:
        sites.setdefault(item.site or "", []).append(item)
    return [
        {
            "site": site,
            **_totals(items),
            "modes": ", ".join(f"{item.transceivers:,} x {item.mode or NO_MODE}" for item in items),
        }
        for site, items in sorted(sites.items(), key=lambda entry: -sum(item.cost for item in entry[1]))
    ]


def _totals(items: Sequence[BillItem]) -> dict[str, str]:
    return {
        "transceivers": f"{sum(item.transceivers for item in items):,}",
        "regenerations": f"{sum(item.regenerations for item in items):,}",
        "cost": figure(sum((item.cost for item in items), Fraction())),
    }


def bill_lines(bill: Bill | None, *, show_all: bool = False) -> Iterator[str]:
    """Both tables, each after an empty line. There are none without a bill, or with an empty one."""
    if bill is None or not bill.by_mode:
        return
    numbers = ("transceivers", "regenerations", "cost")
    sites = site_rows(bill)
    yield from ("", "Bill of materials", *aligned(mode_rows(bill), numbers))
    yield from ("", *aligned(sites if show_all else sites[:SITES_SHOWN], numbers))
    if len(sites) > SITES_SHOWN and not show_all:
        yield f"{len(sites) - SITES_SHOWN:,} more sites; --bill or --json lists them"


def bill_json(bill: Bill | None) -> dict[str, Any]:
    """The key `bill_of_materials`, to be added to the JSON of `check` or `solve`."""
    if bill is None:
        return {"bill_of_materials": None}
    by_mode = [_item_json(item) for item in bill.by_mode]
    by_site = [{"site": item.site, **_item_json(item)} for item in bill.by_site]
    return {"bill_of_materials": {"by_mode": by_mode, "by_site": by_site, "cost": amount_json(bill.cost)}}


def _item_json(item: BillItem) -> dict[str, Any]:
    return {
        "mode": item.mode,
        "transceivers": item.transceivers,
        "regenerations": item.regenerations,
        "cost": amount_json(item.cost),
    }


def bill_csv(bill: Bill) -> str:
    """One table. Its rows `by` mode add up to the whole, and so do its rows `by` site."""
    rows = [
        (by, item.site, item.mode, item.transceivers, item.regenerations, item.cost)
        for by, items in (("mode", bill.by_mode), ("site", bill.by_site))
        for item in items
    ]
    return delimited([CSV_HEADER, *rows])


def no_bill_csv(why: str) -> str:
    """What takes the place of an earlier bill, so that it cannot pass for new, nor this for an empty one."""
    return delimited([CSV_HEADER, (f"no bill: {why}",)])
