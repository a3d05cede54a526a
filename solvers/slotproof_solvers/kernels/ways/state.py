"""The arrays of the search over ways. `search.way_arrays` builds them.

A *row* is one core of a resource of `view.resources`: core c of resource r is row r + c * `Band.resources`.
"""

from pathlib import Path
from typing import NamedTuple, cast
from zlib import crc32

import numba
import numpy as np
from numpy.typing import NDArray

from slotproof_solvers.kernels.base import _OPTIONS, Doubles, F, Longs, Words, kernel
from slotproof_solvers.kernels.ways.params import WayMoveParams

Flags = NDArray[np.bool_]

# The columns of a placed leg. From CORE on there is one for each hop, or just one if legs keep their core.
ROUTE, FIRST, END, FORMAT, START, CARRIER, CORE = range(7)
# The entries of `Worker.counts`: stamps that only rise, the task being placed, and the lengths of lists.
MOVE, TURN, VISIT, PLACING, TOUCHED, WAITING, LEFT_OUT = range(7)
# The entries of `Worker.totals`.
ENERGY, WORTH, LOST, BEST_WORTH, BEST_LOST = range(5)

# numba would compile a step once for a literal True, and once more for False.
YES, NO = cast(bool, np.True_), cast(bool, np.False_)

_EDITION = crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def way_kernel(function: F) -> F:
    """As `kernel`, with a cache that also follows the files of this folder."""
    function.__qualname__ += f"_{_EDITION:08x}"
    return kernel(function)


def step(function: F) -> F:
    """Compile a step that kernels call. Unlike one that is `inlined`, it is not copied into each caller."""
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


class Routes(NamedTuple):
    """The routes of all pools, with their hops one after another.

    Attributes:
        first_hop, exposure: For each route.
        row, back: For each hop, its resource, and that of its way back or else the same again.
        km, noise, cores: For each hop.
        is_site: Whether a leg may end with it and the carrier go on.
        price, turn: What a slot costs on it, and on the turn into it within a leg.
        tightness: How much it matters that no slots are wasted there.
    """

    first_hop: Longs
    exposure: Words
    row: Longs
    back: Longs
    km: Longs
    noise: Longs
    cores: Longs
    is_site: Flags
    price: Doubles
    turn: Doubles
    tightness: Doubles


class Formats(NamedTuple):
    """The formats of all families.

    Attributes:
        duration, reach, noise, rate: As in `view.ways.Format`.
        size: The place of its duration in `Band.durations`.
        once, per_hop, priced: What a leg pays once and for each hop, and the slots on which it pays prices.
        per_km: What any leg pays for its length.
    """

    duration: Longs
    reach: Longs
    noise: Longs
    rate: Longs
    size: Longs
    once: Doubles
    per_hop: Doubles
    priced: Doubles
    per_km: float


class Options(NamedTuple):
    """What each family may choose from. A *list* has a family's routes for one least rate, cheapest first.

    Attributes:
        first_format, end_format, first_list: For each family.
        rate, first_option: For each list.
        route, floor: For each option. The floor is its value in an empty network.
        cover: For each family, a lower bound on the value of carrying each multiple of `step`.
        step: A rate.
    """

    first_format: Longs
    end_format: Longs
    first_list: Longs
    rate: Longs
    first_option: Longs
    route: Longs
    floor: Doubles
    cover: Doubles
    step: int


class Tasks(NamedTuple):
    """What is known of each task.

    Attributes:
        family, need: As in `view.ways.Ways`.
        pattern: Its row of `Band.allowed`.
        arrives, departs: Its lifetime.
        working: The task that it is a backup of, or -1.
        is_shared: Whether it is a shared backup.
        is_fixed: Whether it must stay as it is.
        first_partner: Where its entries of `partner` and `mask` begin.
        first_leg: Where its room in `Worker.legs` begins.
        loss: What counts as lost if it is left out.
        penalty: What it then adds to the energy, at first.
        partner, mask: A task that it must be disjoint from, and the bits of exposure that count.
        owner: For each row of `Worker.legs`, its task.
        failures: The bits of exposure that light shared backups.
    """

    family: Longs
    need: Longs
    pattern: Longs
    arrives: Longs
    departs: Longs
    working: Longs
    is_shared: Flags
    is_fixed: Flags
    first_partner: Longs
    first_leg: Longs
    loss: Doubles
    penalty: Doubles
    partner: Longs
    mask: Words
    owner: Longs
    failures: Words


class Band(NamedTuple):
    """The slots, as bits. The last word of each set of them is always clear.

    Attributes:
        durations: Those of the formats, lowest first.
        allowed: For each pattern of pin and alignment, the starts that it allows.
        usable: For each kind of downtime and each duration, the starts that avoid it and end by the ceiling.
        downtime: For each resource, its kind.
        ceiling, resources: The time by which legs end, and the rows of one core.
        lanes: The cores that a leg chooses from once for all hops. It is 1 if legs may switch.
        switches: Whether they may.
        overlaps: Whether lifetimes or sharing let some tasks hold the same slots.
    """

    durations: Longs
    allowed: Words
    usable: Words
    downtime: Longs
    ceiling: int
    resources: int
    lanes: int
    switches: bool
    overlaps: bool


class Problem(NamedTuple):
    """What all workers share."""

    routes: Routes
    formats: Formats
    options: Options
    tasks: Tasks
    band: Band
    moves: WayMoveParams


class Rows(NamedTuple):
    """What is held on each row.

    Attributes:
        holders, held: The legs there, and their number.
        busy: Their slots. Where tasks overlap, only those in the way of the task being placed.
        turn: The turn for which `busy` was worked out, where tasks overlap.
        version: It rises whenever `busy` changes.
        starts, starts_version: For each duration, the starts that fit, and the version that they are of.
        has_starts: Whether there are any.
    """

    holders: Longs
    held: Longs
    busy: Words
    turn: Longs
    version: Longs
    starts: Words
    starts_version: Longs
    has_starts: Flags


class Scratch(NamedTuple):
    """Room for one step's work.

    Attributes:
        least, rest: For each node of a route, the least value up to it, and a lower bound on what follows,
            beyond what the leg that goes on from it pays once.
        came: For each node, the node and the format of the leg that reaches it at that value.
        chosen: The same for the best carrier so far.
        open: For each lane, the starts that fit all hops so far. One more row is for sums over cores.
        next_option: For each list of a family, the option that is due.
        barred: The failures that cut the partners of the task being placed.
        blocking: For each start, the weight of the legs in its way.
        visited: For each leg, the last visit that counted it.
    """

    least: Doubles
    rest: Doubles
    came: Longs
    chosen: Longs
    open: Words
    next_option: Longs
    barred: Words
    blocking: Doubles
    visited: Longs


class Worker(NamedTuple):
    """One search. The *energy* is the sum of the tasks' values with prices, and the *worth* that without.

    Attributes:
        legs, leg_count: Each task's placed legs, and their number.
        old_legs, old_count: The same before this move, for the tasks that it touched.
        best_legs, best_count: The same in the layout that lost least, and then was worth least.
        is_changed: For each task, whether it may differ from that layout.
        value, old_value, worth, exposure: Of each task. One that waits counts at its ideal value.
        penalty: For each task, its value while it is left out.
        touched_in, placed_in: For each task, the last move that touched it, and that placed it.
        is_waiting: Whether it is among `waiting`.
        touched, waiting: The tasks that this move has lifted, and those of them that it has yet to place.
        to_fill: The tasks that `annealing.fill` is given.
        counts, totals: Single numbers, by the names at the top of this module.
        random: The state of its random sequence.
    """

    rows: Rows
    scratch: Scratch
    legs: Longs
    leg_count: Longs
    old_legs: Longs
    old_count: Longs
    best_legs: Longs
    best_count: Longs
    is_changed: Flags
    value: Doubles
    old_value: Doubles
    worth: Doubles
    exposure: Words
    penalty: Doubles
    touched_in: Longs
    placed_in: Longs
    is_waiting: Flags
    touched: Longs
    waiting: Longs
    to_fill: Longs
    counts: Longs
    totals: Doubles
    random: Words
