"""What changed since the old plan, for a person and as JSON."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, get_args

from slotproof.formats.native.writer import to_json
from slotproof.report.blocking import place_words
from slotproof_verify.live.changes import Change, Changes, Kind
from slotproof_verify.live.migration import Step
from slotproof_verify.periods import period
from slotproof_verify.plan import Lightpath
from slotproof_verify.rules import words

SHOWN = 20
KINDS: tuple[Kind, ...] = get_args(Kind)


def changes_json(changes: Changes, has_plan: bool) -> dict[str, Any]:
    """The key `changes` of the JSON of `solve` and `diff`. Without a plan, nothing was counted."""
    steps = changes.steps
    return {
        "limit": changes.limit,
        "valid": changes.valid,
        "count": changes.count if has_plan else None,
        **{kind: changes.of_kind(kind) for kind in KINDS},
        "outages": changes.outages,
        "scope": changes.scope,
        "lower_bound": changes.lower_bound,
        "bound_kind": changes.bound_kind,
        "optimal": changes.optimal,
        "infeasible": changes.infeasible,
        "items": [_change_json(change) for change in changes.items],
        "steps": None if steps is None else [_step_json(step) for step in steps],
    }


def _change_json(change: Change) -> dict[str, Any]:
    return {
        "demand": change.demand,
        "kind": change.kind,
        "before": to_json(change.before),
        "after": to_json(change.after),
        "cause": change.cause,
        "outage": change.outage,
    }


def _step_json(step: Step) -> dict[str, Any]:
    return {"action": step.action, "demand": step.demand, "lightpaths": to_json(step.lightpaths)}


def summary(changes: Changes) -> str:
    """Words such as "1 of 2 valid lightpaths changed (limit 1), 1 added"."""
    head = f"{changes.count:,} of {words.count(changes.valid, 'valid lightpath')} changed"
    if changes.limit is not None:
        head += f" (limit {changes.limit:,})"
    counts = {kind: len(changes.of_kind(kind)) for kind in KINDS if kind != "moved"}
    return ", ".join([head, *(f"{count:,} {kind}" for kind, count in counts.items() if count)])


def outage_words(changes: Changes) -> str:
    """Who suffers an outage, or that none does."""
    return f"an outage for {words.listed(changes.outages)}" if changes.outages else "no outage"


def reason_words(changes: Changes) -> str:
    """What the bound within the limit rests on."""
    if changes.pinned is not None:
        return f"{changes.bound_kind} certificate, with the valid lightpaths pinned"
    if changes.bound_kind != "staying":
        return f"{changes.bound_kind} certificate"
    if not changes.limit:
        return "a valid lightpath ends there"
    return f"{changes.limit + 1:,} valid lightpaths end there or higher"


def limit_remarks(changes: Changes, free_bound: int | None) -> Iterator[str]:
    """What holds within the limit, to follow the line on `free_bound`, which holds without it."""
    if changes.scope is None:
        return
    if free_bound is not None:
        yield f"the bound of {free_bound} holds whatever the number of changes"
    if changes.infeasible:
        yield f"proved: none carries every demand {changes.scope} ({reason_words(changes)})"
    elif changes.lower_bound is not None and changes.lower_bound != free_bound:
        yield f"lower bound {changes.lower_bound} {changes.scope} ({reason_words(changes)})"


def limited_bound_line(changes: Changes) -> str:
    """The headline of `bound --max-changes`, whose certificate is accepted."""
    if changes.infeasible:
        return f"INFEASIBLE {changes.scope}: none carries every demand ({reason_words(changes)})"
    reason = f" ({reason_words(changes)})" if changes.bound_kind else ""
    return f"CERTIFIED: lower bound {changes.lower_bound or 0} {changes.scope}{reason}"


def change_lines(changes: Changes, first_slot: int, *, show_all: bool = False) -> Iterator[str]:
    """The summary and the first steps, for a terminal."""
    yield f"changes: {summary(changes)}"
    if changes.items and changes.steps is not None:
        yield f"{words.count(len(changes.steps), 'step')}, each checked, with {outage_words(changes)}:"
    shown = islice(step_words(changes, first_slot), None if show_all else SHOWN)
    for number, (_, line) in enumerate(shown, start=1):
        yield f"  {number}. {line}"
    total = len(changes.items if changes.steps is None else changes.steps)
    if total > SHOWN and not show_all:
        yield f"  {total - SHOWN:,} more; --json or --html lists them"


def step_words(changes: Changes, first_slot: int) -> Iterator[tuple[Change, str]]:
    """Each step in words, with its demand's change. Where no order is known, the changes themselves."""
    if changes.steps is None:
        for change in changes.items:
            where = _places(change.after or change.before, first_slot)
            yield change, f"{change.demand} is {change.kind}: {where}"
        return

    by_demand = {change.demand: change for change in changes.items}
    held = {change.demand: change.before for change in changes.items}
    for step in changes.steps:
        change = by_demand[step.demand]
        gone, new = _differing(held[step.demand], step.lightpaths)
        before = _places(gone, first_slot)
        after = _places(new, first_slot)
        held[step.demand] = step.lightpaths
        if step.action == "release":
            line = f"release {step.demand} from {before} ({_why_released(change)})"
        elif step.action == "move":
            line = (
                f"move {step.demand} from {before} to {after}" if gone else f"widen {step.demand} by {after}"
            )
            if gone and not new:
                line = f"narrow {step.demand} by {before}"
            if change.cause:
                line += f" ({change.cause})"
        else:
            verb = {"added": "add", "repaired": "repair"}.get(change.kind, "restore")
            line = f"{verb} {step.demand} at {after}"
        yield change, line


def _differing(
    old: Sequence[Lightpath], new: Sequence[Lightpath]
) -> tuple[Sequence[Lightpath], Sequence[Lightpath]]:
    """Both without the carriers and stretches that stay, unless that is all of them."""
    stay = set(old) & set(new) if set(old) != set(new) else set()
    return [each for each in old if each not in stay], [each for each in new if each not in stay]


def _why_released(change: Change) -> str:
    if change.kind == "removed":
        return "OUTAGE; the new plan lacks it" if change.outage else "it is no longer a demand"
    reasons = []
    if change.outage:
        reasons.append("OUTAGE")
    if not change.after:
        reasons.append("it is left blocked")
    if change.cause:
        reasons.append(change.cause)
    elif change.kind in ("interrupted", "added"):
        reasons.append("a backup may share slots only while both working lightpaths are up")
    return "; ".join(reasons)


def _places(lightpaths: Sequence[Lightpath], first_slot: int) -> str:
    places = []
    for lightpath in lightpaths:
        if lightpath.start is None or lightpath.width is None or lightpath.width < 1:
            place = words.route(lightpath.route)
        else:
            place = place_words(lightpath, first_slot)
        if lightpath.links:
            place += f" over {', '.join(link or '-' for link in lightpath.links)}"
        if len(lightpaths) > 1:
            place += words.during(period(lightpath.arrives, lightpath.departs))
        places.append(place)
    return " and ".join(places)
