"""The topology as shapes: links shaded and widened by load, and nodes with their labels."""

import cmath
import math
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from slotproof.formats.common.reading import Reading, reading_of
from slotproof.report.layout import layout
from slotproof.report.markup import shortened
from slotproof.report.picture import Picture
from slotproof.report.rows import Row

WIDTH, TALLEST, MARGIN_X, MARGIN_Y = 420, 330, 62, 34
MOST_LABELLED = 40
LONGEST_NAME = 14
# Light to dark, so that the order survives grey print and every kind of colour blindness.
SHADES = ("#9fc5de", "#72a9d1", "#4a8bc2", "#24619f", "#0d3268")
IDLE = "#bcc3cc"


class Edge(NamedTuple):
    path: str
    middle: complex
    colour: str
    width: float
    load: int
    title: str
    real: bool
    broken: bool
    weighted: bool


class Node(NamedTuple):
    """`regenerations` is None where the node is no site for regenerators, and is not used as one."""

    name: str
    at: complex
    label: str
    label_at: complex
    anchor: str
    regenerations: int | None = None


class Topology(NamedTuple):
    """Edges are numbered as `Row.link` has it. `small` networks have room for labels."""

    width: int
    height: int
    edges: list[Edge]
    nodes: list[Node]
    least: int
    peak: int
    small: bool
    measure: str
    shades: tuple[str, ...] = SHADES


@lru_cache(maxsize=1)
def _layout(nodes: int, pairs: tuple[tuple[int, int], ...]) -> list[complex]:
    """A page draws the same network once for each core."""
    return layout(nodes, list(pairs))


def topology_of(picture: Picture, core: int | None = None) -> Topology:
    """With a `core`, the loads and the violations are those of that core alone."""
    rows = picture.rows
    names = list(dict.fromkeys(end for row in rows for end in (row.tail, row.head)))
    number, known = {name: index for index, name in enumerate(names)}, set(picture.instance.nodes)
    # A hop that skips a link must not bend the network out of shape.
    shaping = [row for row in rows if row.real or not {row.tail, row.head} <= known]
    places = _on_the_map(names, reading_of(picture.instance))
    points, height = _fitted(
        places or _layout(len(names), tuple((number[r.tail], number[r.head]) for r in shaping))
    )
    at = dict(zip(names, points, strict=True))
    arcs: dict[int, list[int]] = defaultdict(list)
    around: dict[str, set[complex]] = defaultdict(set)
    parallel: dict[frozenset[str], dict[int, int]] = defaultdict(dict)
    for index, row in enumerate(rows):
        arcs[row.link].append(index)
        around[row.tail].add(at[row.head])
        around[row.head].add(at[row.tail])
        bundle = parallel[frozenset((row.tail, row.head))]
        bundle.setdefault(row.link, len(bundle))
    loads = {
        link: _loads(picture, [rows[index] for index in members], core) for link, members in arcs.items()
    }
    busier, weighted = {link: max(each.values()) for link, each in loads.items()}, picture.bound_rows
    least, peak = min(filter(None, busier.values()), default=0), max(busier.values(), default=0)
    small = len(names) <= MOST_LABELLED
    measure = "peak load" if picture.timeline.is_timed and picture.moment is None else "load"
    edges = []
    for link, members in arcs.items():
        row, load = rows[members[0]], busier[link]
        level = max(0, load - least) / (peak - least) if peak > least else 1.0
        start, end = (at[name] for name in sorted((row.tail, row.head)))
        bundle = parallel[frozenset((row.tail, row.head))]
        bend = 40 * (bundle[link] - (len(bundle) - 1) / 2) or 40 * (not row.real)
        control = (start + end) / 2 + cmath.rect(bend, cmath.phase(end - start) + math.pi / 2)
        edge = Edge(
            path=f"M{_xy(start)}Q{_xy(control)} {_xy(end)}",
            middle=(start + end) / 4 + control / 2,
            colour=SHADES[round(level * (len(SHADES) - 1))] if load else IDLE,
            width=(2.5 + 4.5 * level if load else 1.8) * (1 if small else 0.4),
            load=load,
            title="; ".join(f"{direction}: {measure} {slots:,}" for direction, slots in loads[link].items()),
            real=row.real,
            broken=any(rows[index].marks for index in members if _is_on(rows[index], core)),
            weighted=not weighted.isdisjoint(members),
        )
        edges.append(edge)
    sites = dict.fromkeys(picture.instance.regenerators, 0) | picture.regenerated_at
    nodes = [_node(name, at[name], around[name])._replace(regenerations=sites.get(name)) for name in names]
    return Topology(WIDTH, height, edges, nodes, least, peak, small, measure)


def _on_the_map(names: list[str], reading: Reading) -> list[complex]:
    """The nodes at their coordinates, with north up. None if one has no place, or most have the same."""
    known = [reading.coordinates[name] for name in names if name in reading.coordinates]
    if len(known) < len(names) or 2 * len(set(known)) <= len(names) or not names:
        return []
    xs, ys = zip(*known, strict=True)
    if not reading.geographic:
        return [complex(x, -y) for x, y in known]
    # A network around the date line is narrower with longitudes from 0 to 360.
    longitudes = min(list(xs), [x % 360 for x in xs], key=lambda each: round(max(each) - min(each), 6))
    squeeze = math.cos(math.radians((max(ys) + min(ys)) / 2))
    return [complex(x * squeeze, -y) for x, y in zip(longitudes, ys, strict=True)]


def _is_on(row: Row, core: int | None) -> bool:
    return core is None or row.core in (None, core)


def _loads(picture: Picture, rows: list[Row], core: int | None) -> dict[str, int]:
    """For each direction of a link, over all its bands, and over one core or all."""
    directions: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        directions[row.direction()] += [row] if _is_on(row, core) else []
    return {direction: picture.load(spectra) for direction, spectra in directions.items()}


def _xy(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _fitted(points: list[complex]) -> tuple[list[complex], int]:
    xs, ys = [point.real for point in points] or [0], [point.imag for point in points] or [0]
    wide, tall = max(xs) - min(xs), max(ys) - min(ys)
    margin = MARGIN_X if len(points) <= MOST_LABELLED else 12
    scale = min((WIDTH - 2 * margin) / (wide or 1e-9), (TALLEST - 2 * MARGIN_Y) / (tall or 1e-9))
    height = round(tall * scale) + 2 * MARGIN_Y
    middle = complex(max(xs) + min(xs), max(ys) + min(ys)) / 2
    return [(point - middle) * scale + complex(WIDTH, height) / 2 for point in points], height


def _node(name: str, at: complex, neighbours: set[complex]) -> Node:
    """The label goes in the widest opening between the node's links; along a chain, above or below."""
    angles = sorted(round(cmath.phase(other - at), 6) for other in neighbours)
    openings = zip(angles, [*angles[1:], angles[0] + math.tau], strict=True)
    low, high = max(openings, key=lambda opening: round(opening[1] - opening[0], 3))
    way = cmath.rect(1, (low + high) / 2)
    label = shortened(name, LONGEST_NAME)
    room = WIDTH - at.real if way.real > 0 else at.real
    if abs(way.real) < 0.5 or 6.5 * len(label) + 10 > room:
        return Node(name, at, label, at + (20j if way.imag > 0.01 else -11j), "middle")
    return Node(name, at, label, at + 11 * way + 4j, "start" if way.real > 0 else "end")
