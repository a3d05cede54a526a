"""A seeded simulation of requests that come and go on 14 nodes, and its log in several forms."""

import csv
import heapq
import json
import random
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise, permutations
from pathlib import Path
from typing import NamedTuple

NODES, SLOTS, ERLANGS = 14, 320, 900
RATES = (100, 200, 400)
MODULATIONS = (("16QAM", 600, 50), ("8QAM", 1200, 37.5), ("QPSK", 2400, 25), ("BPSK", 9600, 12.5))
# A ring with a chord from every other node: 21 links.
KM = {(node, (node + 1) % NODES): 300 + 50 * (node % 5) for node in range(NODES)}
KM |= {(node, (node + 5) % NODES): 700 + 20 * node for node in range(0, NODES, 2)}
_ARCS = KM | {(head, tail): km for (tail, head), km in KM.items()}


class Request(NamedTuple):
    """One that was blocked has no route, start or width."""

    id: str
    source: int
    target: int
    gbps: int
    arrives: float
    departs: float
    route: tuple[int, ...] = ()
    start: int | None = None
    width: int | None = None


@cache
def _shortest_routes() -> dict[tuple[int, int], tuple[int, tuple[int, ...]]]:
    found: dict[tuple[int, int], tuple[int, tuple[int, ...]]] = {}
    queue: list[tuple[int, tuple[int, ...]]] = [(0, (node,)) for node in range(NODES)]
    while queue:
        km, route = heapq.heappop(queue)
        if found.setdefault((route[0], route[-1]), (km, route))[1] is route:
            for (tail, head), length in _ARCS.items():
                if tail == route[-1]:
                    heapq.heappush(queue, (km + length, (*route, head)))
    return found


def _first_fit(busy: int, width: int) -> int | None:
    starts = free = ~busy & (2**SLOTS - 1)
    for shift in range(1, width):
        starts &= free >> shift
    return (starts & -starts).bit_length() - 1 if starts else None


def simulated() -> Iterator[Request]:
    """Endless requests, each put on its shortest route by first fit."""
    generator, pairs = random.Random(1), list(permutations(range(NODES), 2))
    busy, departures = dict.fromkeys(_ARCS, 0), list[tuple[float, tuple[int, ...], int]]()
    now, number = 0.0, 0
    while number := number + 1:
        now = round(now + generator.expovariate(ERLANGS), 6)
        while departures and departures[0][0] <= now:
            _, route, slots = heapq.heappop(departures)
            for hop in pairwise(route):
                busy[hop] ^= slots
        ends, gbps = generator.choice(pairs), generator.choice(RATES)
        request = Request(f"r{number}", *ends, gbps, now, round(now + 1e-6 + generator.expovariate(1), 6))
        km, route = _shortest_routes()[ends]
        width, taken = next(int(-(-gbps // rate)) for _, reach, rate in MODULATIONS if km <= reach), 0
        for hop in pairwise(route):
            taken |= busy[hop]
        if (start := _first_fit(taken, width)) is None:
            yield request
            continue
        slots = (2**width - 1) << start
        for hop in pairwise(route):
            busy[hop] |= slots
        heapq.heappush(departures, (request.departs, route, slots))
        yield request._replace(route=route, start=start, width=width)


def events(requests: Iterable[Request]) -> Iterator[tuple[float, str, Request]]:
    """In order of time. What is held at the last arrival is never released."""
    held: list[tuple[float, str, Request]] = []
    for request in requests:
        while held and held[0][0] <= request.arrives:
            yield heapq.heappop(held)
        yield request.arrives, "allocate" if request.route else "block", request
        if request.route:
            heapq.heappush(held, (request.departs, "release", request))


def write_csv(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        file.write(header + "\r\n")
        csv.writer(file).writerows(rows)


def write_network(folder: Path) -> None:
    write_csv(folder / "links.csv", "source,target,km", ((*ends, km) for ends, km in KM.items()))
    write_csv(folder / "modulations.csv", "name,reach_km,gbps_per_slot", MODULATIONS)


def _placement(request: Request) -> tuple[object, ...]:
    return "-".join(map(str, request.route)), request.start, request.width


def write_requests(path: Path, requests: Iterable[Request]) -> None:
    header = "id,source,target,gbps,arrival,holding_time,path,first_slot,width"
    rows = ((*r[:4], f"{r.arrives:.6f}", f"{r.departs - r.arrives:.6f}", *_placement(r)) for r in requests)
    write_csv(path, header, rows)


def write_json_lines(path: Path, requests: Iterable[Request]) -> None:
    with path.open("w") as file:
        file.writelines(json.dumps(request._asdict()) + "\n" for request in requests)


def write_events(path: Path, requests: Iterable[Request]) -> None:
    rows = (
        (f"{time:.6f}", event, request.id, *([None] * 6 if event == "release" else _asked(request)))
        for time, event, request in events(requests)
    )
    write_csv(path, "time,event,id,source,target,gbps,path,first_slot,width", rows)


def write_events_as_json_lines(path: Path, requests: Iterable[Request]) -> None:
    """A release has only its time, its event and its id, and a blocked request has no route or slots."""
    with path.open("w") as file:
        for time, event, request in events(requests):
            record: dict[str, object] = {"time": time, "event": event, "id": request.id}
            if event != "release":
                record |= {"source": request.source, "target": request.target, "gbps": request.gbps}
            if event == "allocate":
                record |= {"path": request.route, "first_slot": request.start, "width": request.width}
            file.write(json.dumps(record) + "\n")


def _asked(request: Request) -> tuple[object, ...]:
    return request.source, request.target, request.gbps, *_placement(request)
