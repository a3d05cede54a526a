"""The picture as a still SVG, for papers and READMEs."""

from collections.abc import Iterable
from textwrap import wrap

from slotproof.report.markup import render, shortened
from slotproof.report.picture import Picture
from slotproof.report.reason import conclusion
from slotproof.report.text import fault_words, headline, remarks, thz, visible
from slotproof.report.topology import topology_of

MAP_WIDTH = 480
MOST_LABELLED_ROWS = 64
MOST_CAPTIONED = 6
CHARACTER = 6.6
"""The width allowed for a character of a label."""


def figure(picture: Picture) -> str:
    picture = picture.still()
    axis, grid = picture.axis, picture.instance.grid
    labelled = len(picture.rows) <= MOST_LABELLED_ROWS
    pitch = (24 if len(picture.rows) <= 24 else 14) if labelled else max(1.0, 600 / len(picture.rows))
    labels = [shortened(row.label(), 36) if labelled else "" for row in picture.rows]
    left = 44 + round(CHARACTER * max([4, *map(len, labels)]))

    def x(slot: int) -> float:
        return left + MAP_WIDTH * axis.at(slot)

    def fill(owner: int) -> str:
        return (
            "#1d4e89"
            if owner in picture.bound_lightpaths
            else "#c5e3c0"
            if owner in picture.backups
            else "#a9cbe6"
        )

    def outline(ranges: Iterable[tuple[int, ...]], row: int) -> str:
        """One path for many ranges, with those that touch joined, to keep a large figure small."""
        joined: list[list[int]] = []
        for low, high, *_ in ranges:
            if joined and low <= joined[-1][1]:
                joined[-1][1] = max(joined[-1][1], high)
            else:
                joined.append([low, high])
        return "".join(
            f"M{x(low):.1f} {row * pitch:.1f}h{max(0.5, x(high) - x(low)):.1f}v{pitch:.1f}H{x(low):.1f}z"
            for low, high in joined
        )

    return render(
        "figure.svg",
        picture=picture,
        topology=topology_of(picture),
        headline=headline(picture.verdict, picture.faults),
        caption=_caption(picture),
        labels=labels,
        labelled=labelled,
        names=[visible(booking.id) for booking in picture.bookings],
        members=picture.bound_lightpaths,
        fill=fill,
        weighted=picture.bound_rows,
        ticks=[(slot, grid and thz(grid, slot)) for slot in axis.ticks(int(MAP_WIDTH / CHARACTER))],
        left=left,
        right=left + MAP_WIDTH,
        pitch=pitch,
        character=CHARACTER,
        x=x,
        outline=outline,
    )


def _caption(picture: Picture) -> list[str]:
    verdict, grid = picture.verdict, picture.instance.grid
    lines = [f"The network {picture.moment}."] if picture.moment else []
    for fault in picture.faults[:MOST_CAPTIONED]:
        lines.append(f"{fault.rule}: {fault_words(fault, grid, verdict.first_slot)}")
    if len(picture.faults) > MOST_CAPTIONED:
        lines.append(f"and {len(picture.faults) - MOST_CAPTIONED:,} more violations")
    if len(picture.rows) > MOST_LABELLED_ROWS:
        each = "spectrum" if any(row.core is not None or row.band for row in picture.rows) else "direction"
        lines.append(f"{len(picture.rows):,} rows, one for each {each} of a link, in the network's order")
    lines += remarks(verdict, grid=grid)
    if picture.reason and picture.reason.claim:
        lines.append(f"{picture.reason.argument} {conclusion(picture.reason.claim)}")
    return [part for line in lines for part in wrap(shortened(line, 600), 140)]
