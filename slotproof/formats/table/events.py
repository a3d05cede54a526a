"""A log with a row for each allocation and each release, to entries with lifetimes."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache

from slotproof.formats.common.cells import shown
from slotproof.formats.common.reading import FileFault
from slotproof.formats.rows import columns
from slotproof.formats.rows.table import Table
from slotproof.formats.table.entries import Entry
from slotproof.formats.table.lifetimes import Lifetimes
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
_PLACEMENT = {
    "start": "first slot",
    "width": "width",
    "end": "last slot",
    "core": "core",
    "band": "band",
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
            kinds = {*map(_kind, table.words_at(position))}
            only_arrivals = (
                kinds == {ALLOCATE} and "time" in claimed and position not in claimed.get("status", ())
            )
            if (ALLOCATE in kinds and kinds & {RELEASE, MOVE}) or only_arrivals:
                table.renames[name] = "event"
                return


def _has_only_events(table: Table, position: int) -> bool:
    if not _kind(next(table.cells_at(position), "")) or columns.is_known(table.header[position]):
        return False
    kinds = {*map(_kind, table.words_at(position))}
    return None not in kinds and kinds >= {ALLOCATE, RELEASE}


def name_the_clock(table: Table) -> None:
    """Among events, `t` is their time, unless it is the target beside a source."""
    claimed = columns.matches(table.header, "lightpaths", table.renames).keys()
    if "event" in claimed and claimed.isdisjoint({"time", "arrives", "source"}):
        table.renames.setdefault("t", "time")


def settle_column(table: Table) -> None:
    """A column called `event` may only number or label the rows, where each has an id of its own."""
    if table.has("event") and not any(map(_kind, words := table.words_at(table.at["event"]))):
        ids = table.column("id")
        if len({*ids}) == len(ids) or len(words) > len(_WORDS):
            table.pass_over("event", "lightpaths")
    if table.has("event"):
        table.require("id")
    if table.has("event") and not (table.has("time") or table.has("arrives")):
        table.refuse_unread_numbers("the time", "time")


def paired(
    table: Table, read: Callable[[], Iterable[Entry]], known: Container[str], lifetimes: Lifetimes
) -> tuple[list[Entry], list[FileFault]]:
    """Pair each allocation with its release.

    A log is nearly always in order of time, so its events are paired as they are read, and no release is
    kept. One that turns out not to be is read again, and sorted.

    Args:
        table: The log.
        read: Reads its rows, from the first.
        known: The ids of the instance's demands.
        lifetimes: The reader of its times.

    Returns:
        The allocations, each with its departure, and a fault for each event that cannot have happened.
    """
    if not table.has("arrives"):
        table.source.remark("the events have no times, so each happens at the number of its line")
    log = _Log(table, known, lifetimes)
    if not log.replay(_timed(table, read())):
        log = _Log(table, known, lifetimes)
        log.replay(sorted(_timed(table, read()), key=lambda entry: in_order(entry.arrives or Fraction(0))))
    for words in log.remarks:
        table.source.remark(words)
    return log.allocations, log.faults


def _timed(table: Table, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Each entry with the time of its event in `arrives`."""
    has_times, has_ends = table.has("arrives"), table.has("departs") and not table.has("holding_time")
    for entry in entries:
        if not has_times:
            entry.arrives = Fraction(entry.line)
        elif has_ends and entry.event == RELEASE and entry.departs is not None:
            entry.arrives = entry.departs
        elif entry.arrives is None:
            raise ModelError("the event has no time", "Fill it in.", table.place(entry.line))
        yield entry


def _mismatch(release: Entry, held: Entry) -> str | None:
    """A release that says what it frees must name what is held, or the simulator frees other slots."""
    if release.start not in (None, held.start) and held.start is not None:
        return f"releases from slot {release.start}, but holds from slot {held.start}"
    if release.route and held.route and release.route not in (held.route, held.route[::-1]):
        return f"releases the route {' -> '.join(release.route)}, but holds {' -> '.join(held.route)}"
    for name, words in _PLACEMENT.items():
        freed, taken = getattr(release, name), getattr(held, name)
        if freed is not None and taken is not None and freed != taken:
            return f"is released with another {words} than it holds"
    if release.items and held.items and all(_runs(release, end) != _runs(held, end) for end in (0, 1)):
        return "is released with another list of slots than it holds"
    return None


def _runs(entry: Entry, inclusive: int) -> list[tuple[int, int]]:
    """Its list of slots as half-open ranges, with those that touch joined."""
    runs: list[tuple[int, int]] = []
    for low, high in sorted((a, a + 1 if b is None else b + inclusive) for a, b in entry.items or ()):
        goes_on = bool(runs) and runs[-1][1] == low
        runs.append((runs.pop()[0] if goes_on else low, high))
    return runs


class _Log:
    """Events of one instant keep the order of their rows, but a release comes before a second allocation.

    A lightpath's key is its id, and whether it is the backup.

    Attributes:
        allocations: The entries so far that are no release.
        held: The allocation of each key that holds slots now.
        replaced: The allocations of this instant that found their key held, each after the one it ended.
        released: The allocations that were released in this instant.
        seen: Every id that has come up.
        turned_away: The keys whose last request was blocked.
        reuses: How often each id has come back for a new request.
    """

    def __init__(self, table: Table, known: Container[str], lifetimes: Lifetimes) -> None:
        self.lifetimes = lifetimes
        self.allocations: list[Entry] = []
        self.remarks: dict[str, None] = {}
        self.table, self.known, self.faults = table, known, list[FileFault]()
        self.held: dict[tuple[str, bool], Entry] = {}
        self.now: Fraction | None = None
        self.replaced: dict[tuple[str, bool], list[tuple[Entry, Entry]]] = {}
        self.released: dict[tuple[str, bool], Entry] = {}
        self.seen: set[str] = set()
        self.turned_away: set[tuple[str, bool]] = set()
        self.reuses: Counter[str] = Counter()

    def replay(self, entries: Iterable[Entry]) -> bool:
        """Enter the events one by one. Give up, and tell so, at one that is earlier than the one before."""
        last_numerator, last_denominator = -1, 0
        for entry in entries:
            assert entry.arrives is not None
            # Comparing the ratios by hand takes a third of the time of `<` and `==`.
            numerator, denominator = entry.arrives.as_integer_ratio()
            step = numerator * last_denominator - last_numerator * denominator
            last_numerator, last_denominator = numerator, denominator
            if step < 0:
                return False
            if step > 0 and (self.replaced or self.released):
                self.settle()
            self.now = entry.arrives
            key = (entry.label or "", bool(entry.is_backup))
            if entry.event != RELEASE:
                self._allocate(key, entry)
                continue
            self._release(key, entry)
            if entry.is_backup is None and (key[0], True) in self.held:
                self._release((key[0], True), Entry(entry.line, entry.label))
        self.settle()
        return True

    def settle(self) -> None:
        """At the end of an instant, an allocation that no release has made room for is a second one."""
        for pairs in self.replaced.values():
            for _, entry in pairs:
                self._fault("duplicate", entry, "is allocated again before its release")
        self.replaced.clear()
        self.released.clear()

    def _allocate(self, key: tuple[str, bool], entry: Entry) -> None:
        if (before := self.held.get(key)) and self._has_left(before):
            if before.departs == self.now:
                self.released[key] = before
            del self.held[key]
            before = None
        if entry.blocked and entry.event == MOVE:
            return  # A move that is refused leaves the lightpath where it is.
        self.allocations.append(entry)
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
            self.remarks["an id that is used again is a new request, numbered as in r1#2"] = None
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
            self.remarks["blocked requests have departures too, which free nothing"] = None
        else:
            self._fault("lifetime", entry, "is released, but holds nothing")

    def _fault(self, rule: Rule, entry: Entry, what: str) -> None:
        assert self.now is not None
        label, where = (
            entry.label or "",
            f"at time {instant(self.now, self.lifetimes.are_dates)} ({self.table.place(entry.line)})",
        )
        self.faults.append(FileFault(rule, f"{label} {what}, {where}", (label,), time=(self.now, None)))
