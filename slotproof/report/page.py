"""The picture as one interactive page that loads nothing."""

from base64 import b64encode
from collections import Counter
from hashlib import sha256
from importlib.resources import files
from typing import Any

from markupsafe import Markup

from slotproof.report import text
from slotproof.report.markup import render
from slotproof.report.picture import Bar, Picture
from slotproof.report.reason import conclusion
from slotproof.report.text import visible
from slotproof.report.topology import topology_of
from slotproof_verify.model import Grid
from slotproof_verify.rules import words
from slotproof_verify.rules.booking import Booking

ZOOMS = (1, 2, 4, 8, 16, 32, 64)
RULER_CHARACTERS = 90
RULER_CHARACTERS_WITH_GRID = 64
SCRIPTS = ("spectrum.js", "page.js")


def page(picture: Picture) -> str:
    verdict, grid = picture.verdict, picture.instance.grid
    script = "".join(_asset(name) for name in SCRIPTS)
    outcome, _, facts = text.headline(verdict).partition(": ")
    topology = topology_of(picture)
    return render(
        "page.html",
        picture=picture,
        verdict=verdict,
        outcome=outcome,
        facts=facts,
        figures=_figures(picture),
        remarks=list(text.remarks(verdict, grid=grid)),
        tally=Counter(violation.rule for violation in verdict.violations).most_common(),
        conclusion=None if verdict.bound is None else conclusion(verdict.bound.certificate),
        topology=topology,
        data=_data(picture, {node.name: number for number, node in enumerate(topology.nodes)}),
        style=Markup(_asset("page.css")),
        script=Markup(script),
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return files("slotproof.report").joinpath("templates", name).read_text(encoding="utf-8")


def _figures(picture: Picture) -> list[tuple[str, str, str]]:
    """A label, a value and a note for each number at the top."""
    verdict, instance = picture.verdict, picture.instance
    found = [
        ("Span", f"{verdict.span:,}", text.ghz(instance.grid, verdict.span) if instance.grid else "slots")
    ]
    if verdict.bound is not None and verdict.lower_bound is not None:
        note = verdict.bound.certificate.scope or "certified"
        found.append(("Lower bound", f"{verdict.lower_bound:,}", note))
        if verdict.gap is not None:
            found.append(("Gap", text.percent(verdict.gap), "above the bound"))
    if instance.capacity is not None:
        found.append(("Capacity", f"{instance.capacity:,}", f"guard band {instance.guard:,}"))
    return found


def _data(picture: Picture, nodes: dict[str, int]) -> dict[str, Any]:
    """Slots go to the script as positions and as words, since its numbers are not exact."""
    axis, instance, grid = picture.axis, picture.instance, picture.instance.grid
    shares, members = picture.reason.arcs if picture.reason else {}, picture.bound_lightpaths
    edges: dict[int, int] = {}

    def edge(slot: int) -> int:
        return edges.setdefault(slot, len(edges))

    def flat(bars: list[Bar]) -> list[int]:
        return [number for bar in bars for number in (edge(bar.low), edge(bar.high), bar.owner)]

    rows = [
        {
            "label": visible(row.label()),
            "link": row.link,
            "load": str(row.load),
            "share": text.percent(100 * shares[number]) if number in shares else None,
            "bars": flat(row.bars),
            "lanes": row.lanes(),
            "marks": flat(row.marks),
            "guards": flat([Bar(b.high, b.high + instance.guard, 0) for b in row.bars if instance.guard]),
            "unusable": flat([Bar(low, high, 0) for low, high in row.unusable]),
        }
        for number, row in enumerate(picture.rows)
    ]
    owners: dict[str, list[int]] = {}
    for number, booking in enumerate(picture.bookings):
        owners.setdefault(booking.id, []).append(number)
    ends = {demand.id: [nodes[demand.source], nodes[demand.target]] for demand in instance.demands}
    violations = [
        {
            "rule": violation.rule,
            "message": visible(text.violation_words(violation, grid)),
            "lightpaths": [number for demand in violation.demands for number in owners.get(demand, [])[:99]],
            "nodes": [node for demand in violation.demands[:1] for node in ends.get(demand, ())],
        }
        for violation in picture.verdict.violations
    ]
    zooms = [zoom for zoom in ZOOMS if zoom == 1 or zoom * 8 <= axis.length]
    room = RULER_CHARACTERS if grid is None else RULER_CHARACTERS_WITH_GRID
    return {
        "rows": rows,
        "positions": [round(axis.at(slot), 8) for slot in edges],
        "lightpaths": [_lightpath(booking, grid) for booking in picture.bookings],
        "members": sorted(members),
        "violations": violations,
        "rules": [(label, axis.at(slot)) for label, slot in picture.rules],
        "folds": [(axis.at(low) + axis.at(high)) / 2 for low, high in axis.folds],
        "ticks": [
            [(axis.at(s), str(s), grid and text.thz(grid, s)) for s in axis.ticks(room * zoom)]
            for zoom in zooms
        ],
        "hasGrid": grid is not None,
    }


def _lightpath(booking: Booking, grid: Grid | None) -> list[str]:
    """Its name, its route and its slots."""
    facts = [" / ".join(words.slots(*pieces) for pieces in dict.fromkeys(booking.statements))]
    if grid is not None and booking.extent is not None:
        facts.append(text.band(grid, booking.extent))
    facts += filter(None, [booking.lightpath.modulation, "duplex" * booking.duplex])
    return [visible(part) for part in (booking.id, " → ".join(booking.lightpath.route), ", ".join(facts))]
