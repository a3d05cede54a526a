"""`conjecture`: check the arguments, and hand over the work."""

import time
from collections.abc import Callable, Sequence
from math import inf
from pathlib import Path

from slotproof.base.errors import InputError
from slotproof.base.files import PathLike
from slotproof.base.interrupt import stop_on_interrupt
from slotproof.base.isolation import StoppedError, usable_cores
from slotproof.formats import loading
from slotproof.formats.common.reading import Reading
from slotproof.jobs.arguments import require_amount, require_whole
from slotproof.jobs.conjecture.claims import Claim
from slotproof.jobs.conjecture.findings import ConjectureReport
from slotproof.jobs.conjecture.ledger import Ledger
from slotproof.jobs.conjecture.search import Search
from slotproof.jobs.conjecture.subjects import AlgorithmFailedError, Subject
from slotproof.jobs.fuzz.subjects import Function
from slotproof.jobs.fuzz.trials import CALL_SECONDS, Runner
from slotproof.jobs.small.catalogue import Catalogue, every_kind, up_to_symmetry
from slotproof.jobs.small.topologies import Nodes, Topology, named, node_counts
from slotproof.jobs.small.traffic import MOST_SLOTS, Limits, Routes
from slotproof_solvers import compiling
from slotproof_solvers.job import Budget
from slotproof_solvers.small.space import MOST_DEMANDS
from slotproof_verify.model import Instance, Link

SEARCH_SECONDS = 30.0
DEFAULT_RINGS = (3, 8)
TICK_SECONDS = 0.1


def conjecture(
    claim: str,
    *,
    ring: Nodes | None = None,
    chain: Nodes | None = None,
    star: Nodes | None = None,
    network: Instance | PathLike | None = None,
    routes: Routes = "shortest",
    paths: int | None = None,
    max_demands: int = 12,
    max_width: int = 20,
    guard: int = 0,
    duplex: bool = False,
    one_per_pair: bool = False,
    algorithm: Function | str | None = None,
    command: str | Sequence[str] | None = None,
    timeout: float | None = None,
    time_limit: float | None = None,
    examples: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Callable[[ConjectureReport], None] | None = None,
) -> ConjectureReport:
    """Find the smallest counterexample to an inequality, prove it, or say how far it holds.

    Args:
        claim: Such as "optimum <= 3/2*load". It is linear in `optimum`, `load`, `clique`, `widest` and, with
            an algorithm, `span`. docs/conjectures.md defines them.
        ring: Search rings of so many nodes, or of a least to a greatest number. The default is (3, 8).
        chain: Search chains instead.
        star: Search stars instead. The hub counts as a node.
        network: Search this network instead: an instance, a graph or a file, of which only the links count.
        routes: Each demand has its "shortest" route, any one "fixed" route, or is "free" to take any.
        paths: Only so many shortest routes of a pair count. A demand may take any, unless it is fixed.
        max_demands: The most demands in an instance.
        max_width: The widest demand.
        guard: The free slots between neighbours.
        duplex: Demands hold their slots in both directions.
        one_per_pair: No two demands have the same ends.
        algorithm: The function whose `span` the claim speaks of, or its name, as for `fuzz`.
        command: A program to run in its place.
        timeout: A call of the algorithm that takes more seconds than this is a hang. The default is 10.
        time_limit: Seconds for the search. The default is 30, or no limit if `examples` is given.
        examples: The most instances to try.
        seed: The seed of the guided search.
        workers: The threads that go through the instances. The default is one a core.
        on_progress: Called with the report so far.

    Returns:
        A `ConjectureReport`. After Ctrl-C it has what there is so far.

    Raises:
        InputError: The claim or another argument is wrong, or the algorithm cannot be loaded.
        SolverError: The checker refused what the search found, which is a bug.
    """
    began = time.monotonic()
    parsed = Claim.parse(claim)
    require_amount("time_limit", time_limit, positive=True)
    require_amount("timeout", timeout, positive=True)
    require_whole("examples", examples, 1)
    require_whole("seed", seed, 0)
    require_whole("workers", workers, 1)
    limits = Limits(
        routes=routes,
        paths=paths,
        max_demands=max_demands,
        max_width=max_width,
        guard=guard,
        duplex=duplex,
        one_per_pair=one_per_pair,
    )
    _require_small(limits)
    has_algorithm = algorithm is not None or command is not None
    _require_span_with_algorithm(parsed, has_algorithm)
    topologies, notes = _topologies({"ring": ring, "chain": chain, "star": star}, network)
    if network is not None and routes == "shortest" and paths is None:
        notes.add("of shortest routes that tie, only the first by name counts; --routes fixed takes any path")
    catalogues = [part for topology in topologies for part in _catalogues(topology, limits, parsed)]

    budget = Budget(began + float(time_limit or (SEARCH_SECONDS if examples is None else inf)))
    runner = Runner(algorithm, command, None, budget.stop) if has_algorithm else None
    ledger = Ledger(parsed.text, catalogues, int(seed), began, notes)
    last_tick = -inf

    def tick() -> None:
        nonlocal last_tick
        if on_progress is not None and time.monotonic() - last_tick >= TICK_SECONDS:
            on_progress(ledger.report(interrupted=False))
            last_tick = time.monotonic()

    subject = Subject(parsed, runner, float(timeout or CALL_SECONDS))
    with stop_on_interrupt(budget.stop):
        try:
            Search(subject, ledger, budget, examples or inf, workers or usable_cores(), tick).run()
        except AlgorithmFailedError as error:
            ledger.failure = error.failure
        except StoppedError:
            pass
        finally:
            if runner is not None:
                runner.reset()
    ledger.notes.update(compiling.notes(settled=ledger.report(interrupted=False).status != "undecided"))
    return ledger.report(interrupted=budget.stop.is_set())


def _require_small(limits: Limits) -> None:
    for name, most in (("max_demands", MOST_DEMANDS), ("max_width", MOST_SLOTS), ("guard", MOST_SLOTS)):
        if (value := getattr(limits, name)) is None or value > most:
            raise InputError(
                f"{name} is {value}", f"Give at most {most:,}: the search is for small instances."
            )


def _require_span_with_algorithm(claim: Claim, has_algorithm: bool) -> None:
    if "span" in claim.names and not has_algorithm:
        remedy = "Name one with --algorithm or --command, or write optimum for the least span."
        raise InputError("the claim speaks of span, and there is no algorithm", remedy)
    if has_algorithm and "span" not in claim.names:
        raise InputError("the claim does not speak of the algorithm", "Write span for the span of its plan.")


def _topologies(
    families: dict[str, Nodes | None], network: Instance | PathLike | None
) -> tuple[list[Topology], set[str]]:
    """The networks to search, and notes on how they were read."""
    given = {name: value for name, value in {**families, "network": network}.items() if value is not None}
    if len(given) > 1:
        raise InputError(f"--{' and --'.join(given)} were given", "Search one topology in a run.")
    if network is None:
        family = next(iter(given), "ring")
        nodes = families[family]
        return [
            named(family, n) for n in node_counts(family, DEFAULT_RINGS if nodes is None else nodes)
        ], set()
    if isinstance(network, Instance):
        reading = Reading.of(network)
    elif isinstance(network, str | Path) or hasattr(network, "__fspath__") or loading.is_graph(network):
        reading = loading.network_in(loading.opened(network, {}), None)
    else:
        raise InputError(
            f"got {type(network).__name__} where a network is needed", "Pass an Instance or a path."
        )
    links = [Link(k.source, k.target, id=k.id, km=k.km, one_way=k.one_way) for k in reading.links]
    nodes_in_it = len(Instance(links, ()).nodes)
    note = "of the network only the links count, with their directions and lengths, and all have every slot"
    topology = Topology(f"the network of {nodes_in_it} nodes", tuple(links), counts_up=False)
    return [topology], {note, *reading.caveats}


def _catalogues(topology: Topology, limits: Limits, claim: Claim) -> list[Catalogue]:
    if "span" in claim.names:
        return [every_kind(topology, limits)]
    return up_to_symmetry(topology, limits, in_parts=claim.splits)
