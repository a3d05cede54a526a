"""A log with a row for each allocation and each release, to entries with lifetimes."""

import re
from collections import Counter
from collections.abc import Container
from fractions import Fraction
from functools import lru_cache

from slotproof.formats.common.cells import shown
from slotproof.formats.common.reading import FileFault
from slotproof.formats.common.times import is_before
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.table.demand_keys import words_in
from slotproof.formats.table.entries import Entry
from slotproof_verify.periods import in_order
from slotproof_verify.rules.words import instant
from slotproof_verify.values import ModelError
from slotproof_verify.verdict import Rule

ALLOCATE, RELEASE, BLOCK, MOVE = "allocate", "release", "block", "move"
_WORDS = {
    ALLOCATE: "allocate allocated allocation alloc arrive arrived arrives arrival setup add establish "
    "established provision provisioned connect accept accepted assign assigned create reserve start",
    RELEASE: "release released depart departed departs departure teardown free freed remove removed delete "
    "deallocate deallocation dealloc disconnect terminate leave end expire expired expiry "
    "deallocated deleted disconnected terminated",
    BLOCK: "block blocked reject rejected",
    MOVE: "move moved reallocate reallocation reroute rerouted retune retuned",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_MAY_HOLD_EVENTS = ("type", "action", "op", "operation", "kind", "requesttype", "status", "state")
_SUBJECT = re.compile("request|connection|lightpath|service|demand|call|event|spectrum|slots?")
_PLACEMENT = {"start": "first slot", "width": "width", "end": "last slot", "core": "core", "band": "band"} | {
    "edges": "frequency",
    "per_link": "list of slots",
}


def _kind(text: str) -> str | None:
    """An enum prints as `Event.ARRIVE`, and `request_arrival` names its subject too."""
    word = columns.key(text.rpartition(".")[2])
    return _KINDS.get(word) or _KINDS.get(_SUBJECT.sub("", word))


@lru_cache(maxsize=256)
def kind_of_event(text: str) -> str:
    if (kind := _kind(text)) is None:
        raise ModelError(f"{shown(text)} is not a known event", "Write allocate, release, move or block.")
    return kind


def name_by_content(table: Table) -> None:
    """A column such as `type` holds the events if it has releases, or nothing but allocations in time."""
    claimed = columns.matches(table.header, "lightpaths", table.renames)
    for position, name in enumerate(map(columns.key, table.header)):
        if name in table.renames or "event" in claimed:
            continue
        if name not in _MAY_HOLD_EVENTS and _has_only_events(table, position):
            table.renames[name] = "event"
            return
        if name in _MAY_HOLD_EVENTS:
            kinds = {*map(_kind, words_in(table, position))}
            only_arrivals = (
                kinds == {ALLOCATE} and "time" in claimed and position not in claimed.get("status", ())
            )
            if (ALLOCATE in kinds and kinds & {RELEASE, MOVE}) or only_arrivals:
                table.renames[name] = "event"
                return


def _has_only_events(table: Table, position: int) -> bool:
    if (
        not table.rows
        or not _kind(table.rows[0][1][position])
        or columns.is_usual(columns.key(table.header[position]))
    ):
        return False
    kinds = {*map(_kind, words_in(table, position))}
    return None not in kinds and kinds >= {ALLOCATE, RELEASE}


def name_the_clock(table: Table) -> None:
    """Among events, `t` is their time, unless it is the target beside a source."""
    claimed = columns.matches(table.header, "lightpaths", table.renames).keys()
    if "event" in claimed and claimed.isdisjoint({"time", "arrives", "source"}):
        table.renames.setdefault("t", "time")


def settle_column(table: Table) -> None:
    """A column called `event` may only number or label the rows, where each has an id of its own."""
    if table.has("event") and not any(map(_kind, words := words_in(table, table.at["event"]))):
        ids = table.column("id")
        if len({*ids}) == len(ids) or len(words) > len(_WORDS):
            table.pass_over("event", "lightpaths")
    if table.has("event"):
        table.require("id")
    if table.has("event") and not (table.has("time") or table.has("arrives")):
        table.refuse_unread_numbers("the time", "time")


def paired(table: Table, entries: list[Entry], known: Container[str]) -> tuple[list[Entry], list[FileFault]]:
    """The allocations, each with its departure, and the events that cannot have happened."""
    if not table.has("arrives"):
        table.source.remark("the events have no times, so each happens at the number of its line")
    for entry in entries:
        if not table.has("arrives"):
            entry.arrives = Fraction(entry.line)
        elif entry.event == RELEASE and entry.departs is not None and not table.has("holding_time"):
            entry.arrives = entry.departs
        elif entry.arrives is None:
            raise ModelError("the event has no time", "Fill it in.", table.place(entry.line))
    instants = [entry.arrives for entry in entries if entry.arrives is not None]
    if any(map(is_before, instants[1:], instants)):
        entries.sort(key=lambda entry: in_order(entry.arrives or Fraction(0)))
    del instants
    log = _Log(table, known)
    for entry in entries:
        log.add(entry)
    log.settle()
    return [entry for entry in entries if entry.event != RELEASE], log.faults


def _mismatch(release: Entry, held: Entry) -> str | None:
    """A release that says what it frees must name what is held, or the simulator frees other slots."""
    if release.start not in (None, held.start) and held.start is not None:
        return f"releases from slot {release.start}, but holds from slot {held.start}"
    if release.route and held.route and release.route not in (held.route, held.route[::-1]):
        return f"releases the route {' -> '.join(release.route)}, but holds {' -> '.join(held.route)}"
    for name, words in _PLACEMENT.items():
        if None not in (both := (getattr(release, name), getattr(held, name))) and both[0] != both[1]:
            return f"is released with another {words} than it holds"
    if release.items and held.items and all(_runs(release, end) != _runs(held, end) for end in (0, 1)):
        return "is released with another list of slots than it holds"
    return None


def _runs(entry: Entry, inclusive: int) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for low, high in sorted((a, a + 1 if b is None else b + inclusive) for a, b in entry.items or ()):
        runs.append((runs.pop()[0] if runs and runs[-1][1] == low else low, high))
    return runs


class _Log:
    """Events of one instant keep the order of their rows, but a release comes before a second allocation."""

    def __init__(self, table: Table, known: Container[str]) -> None:
        self.table, self.known, self.faults = table, known, list[FileFault]()
        self.held: dict[tuple[str, bool], Entry] = {}
        self.now: Fraction | None = None
        self.replaced: dict[tuple[str, bool], list[tuple[Entry, Entry]]] = {}
        self.released: dict[tuple[str, bool], Entry] = {}
        self.seen: set[str] = set()
        self.turned_away: set[tuple[str, bool]] = set()
        self.reuses: Counter[str] = Counter()

    def add(self, entry: Entry) -> None:
        if (self.replaced or self.released) and entry.arrives != self.now:
            self.settle()
        self.now = entry.arrives
        key = (entry.label or "", bool(entry.is_backup))
        if entry.event != RELEASE:
            self._allocate(key, entry)
            return
        self._release(key, entry)
        if entry.is_backup is None and (key[0], True) in self.held:
            self._release((key[0], True), Entry(entry.line, entry.label))

    def settle(self) -> None:
        """At the end of an instant, an allocation that no release has made room for is a second one."""
        for pairs in self.replaced.values():
            for _, entry in pairs:
                self._fault("duplicate", entry, "is allocated again before its release")
        self.replaced.clear()
        self.released.clear()

    def _allocate(self, key: tuple[str, bool], entry: Entry) -> None:
        if (before := self.held.get(key)) and self._has_left(before):
            self.released |= {key: before} if before.departs == self.now else {}
            del self.held[key]
            before = None
        if entry.blocked and entry.event == MOVE:
            entry.event = RELEASE
            return
        if before and not entry.blocked:
            before.departs = self.now
            if entry.event != MOVE:
                self.replaced.setdefault(key, []).append((before, entry))
        elif entry.event == MOVE:
            self._fault("lifetime", entry, "is moved, but holds nothing")
        self._name(key, entry, before or self.released.get(key))
        if entry.blocked:
            self.turned_away.add(key)
        else:
            self.held[key] = entry
            self.turned_away.discard(key)

    def _has_left(self, entry: Entry) -> bool:
        """By a holding time of its own, where no row releases it."""
        return entry.departs is not None and self.now is not None and entry.departs <= self.now

    def _name(self, key: tuple[str, bool], entry: Entry, before: Entry | None) -> None:
        """An id that comes back later, or with other ends, is a new request, unless an instance has it."""
        label, is_backup = key
        goes_on = before and not entry.blocked and (key in self.held or before.route_ends == entry.route_ends)
        if label in self.seen and not (goes_on or is_backup or label in self.known):
            self.reuses[label] += 1
            self.table.source.remark("an id that is used again is a new request, numbered as in r1#2")
        if not is_backup:
            self.seen.add(label)
        if label in self.reuses:
            entry.label = f"{label}#{self.reuses[label] + 1}"

    def _release(self, key: tuple[str, bool], entry: Entry) -> None:
        if self.replaced.get(key):
            self.replaced[key].pop()
        elif (before := self.held.pop(key, None)) is not None:
            before.departs, self.released[key] = self.now, before
            if (entry.route or entry.is_placed or entry.width) and (what := _mismatch(entry, before)):
                self._fault("lifetime", entry, what)
        elif key in self.turned_away and not entry.is_placed:
            self.turned_away.remove(key)
            self.table.source.remark("blocked requests have departures too, which free nothing")
        else:
            self._fault("lifetime", entry, "is released, but holds nothing")

    def _fault(self, rule: Rule, entry: Entry, what: str) -> None:
        assert self.now is not None
        label, where = entry.label or "", f"at time {instant(self.now)} ({self.table.place(entry.line)})"
        self.faults.append(FileFault(rule, f"{label} {what}, {where}", (label,), time=(self.now, None)))
