"""Blocking, for a person and as JSON."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from slotproof.formats.native.writer import to_json
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules import words
from slotproof_verify.verdict import Blocking

SHOWN = 10


def blocking_json(blocking: Blocking) -> dict[str, Any]:
    """The key `blocking` of a verdict's JSON."""
    by_traffic = blocking.bandwidth_probability
    return {
        "requests": blocking.requests,
        "blocked": blocking.blocked,
        "probability": float(blocking.probability),
        "bandwidth_probability": None if by_traffic is None else float(by_traffic),
        "had_room": to_json(blocking.had_room),
        "no_room": blocking.no_room,
        "unexplained": blocking.unexplained,
    }


def blocking_lines(blocking: Blocking, first_slot: int, *, show_all: bool = False) -> Iterator[str]:
    """The blocking, and what is known of the room that blocked requests had, for a terminal."""
    line = f"blocking: {blocking.blocked:,} of {words.count(blocking.requests, 'request')}"
    line += f" ({share_words(blocking.probability)})"
    by_traffic = blocking.bandwidth_probability
    yield line if by_traffic is None else f"{line}, with {share_words(by_traffic)} of the traffic"
    if blocking.had_room or blocking.no_room:
        had_room = {path.demand for path in blocking.had_room}
        yield f"room: {len(had_room):,} blocked had room, and {len(blocking.no_room):,} had none"
    if blocking.unexplained:
        names = ", ".join(blocking.unexplained) if show_all else words.listed(blocking.unexplained)
        yield f"room: left open for {names}"
    for path in blocking.had_room if show_all else blocking.had_room[:SHOWN]:
        yield f"room: {path.demand} could have had {place_words(path, first_slot)}"
    if len(blocking.had_room) > SHOWN and not show_all:
        yield f"room: {len(blocking.had_room) - SHOWN:,} more; --all or --json lists them"


def share_words(share: Fraction) -> str:
    """A share as a percentage, to four digits."""
    return f"{float(100 * share):.4g} %"


def place_words(path: Lightpath, first_slot: int) -> str:
    """The slots, route, cores and band of a lightpath that has `start` and `width`."""
    assert path.start is not None
    assert path.width is not None
    slots = words.slots((path.start, path.start + path.width), first=first_slot)
    parts = [f"{slots} on {words.route(path.route)}"]
    if isinstance(path.core, int):
        parts.append(f"core {path.core}")
    elif path.core:
        parts.append(f"core {' then '.join(map(str, path.core))}")
    if path.band:
        parts.append(f"band {path.band}")
    if path.transceiver:
        parts.append(f"in mode {path.transceiver}")
    return ", ".join(parts)
