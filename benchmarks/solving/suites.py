"""The suites: which instances, for how long, and against whom."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle, product
from pathlib import Path
from random import Random
from typing import NamedTuple, get_args

from attrs import evolve

from benchmarks.outside import ROOT, data, min_rwa_records
from benchmarks.solving import backbones, equipped, real_backbones
from slotproof import Instance, generate_ring, read_instance
from slotproof.jobs.generate import Routing, Traffic

MIXES: tuple[Traffic, ...] = get_args(Traffic)
FULL_MESHES = {"Z.10x10.100": (1, 2, 3, 4), "Y.4.100_seed=1": (1, 1, 2, 8, 20)}
BACKBONE_SIZES = ((14, 300), (28, 1_000), (50, 2_000))
"""Nodes and demands."""
SNDLIB_SCALES = (1, 10, 50)
"""SNDlib's amounts have no unit, so each network is run with a unit of 1, 10 and 50 Gb/s."""
TUNING_SEED, CONFIRMING_SEED = 0, 7
"""Of the demands on the real backbones. Nothing is tuned on the second."""
TUNING_NETWORKS = ("coronet", "janos_us", "nobel_eu", "tataind")
"""Routing by cliques is tuned on these alone."""
WAY_TUNING_NETWORKS = (*TUNING_NETWORKS, "aarnet", "beyond_the_network", "digex", "eon", "iris", "sunet")
"""The search over ways is tuned on these alone."""
QUICK_NETWORKS = ("conus30", "cost37", "darkstrand", "geant2", "japan48", "palmetto")
LARGE_NETWORKS = ("nobel_eu", "cost37", "japan48", "coronet", "tataind")
"""Those that get 5,000 demands."""


class Case(NamedTuple):
    """A table has a row for each `group`. The `slow` peers run only where `with_slow_peers` is set.

    `--quick` runs only the cases that are `quick`. Without `minimise`, the objectives are the default.
    """

    name: str
    group: str
    build: Callable[[], Instance]
    with_slow_peers: bool = True
    quick: bool = False
    minimise: str | None = None


class Suite(NamedTuple):
    cases: Callable[[], Iterator[Case]]
    seconds: float
    quick_peers: tuple[str, ...] = ()
    slow_peers: tuple[str, ...] = ()

    def contenders(self, case: Case) -> tuple[str, ...]:
        return ("slotproof", *self.quick_peers, *(self.slow_peers if case.with_slow_peers else ()))


def _ring(nodes: int, mix: Traffic, seed: int, group: str, routes: Routing = "shortest") -> Case:
    build = partial(generate_ring, nodes, traffic=mix, routes=routes, seed=seed)
    return Case(f"{nodes}-{mix}-{seed}", group, build)


def _small_rings() -> Iterator[Case]:
    for nodes, mix, seed in product(range(5, 34), MIXES, range(100, 110)):
        low = 5 + (nodes - 5) // 10 * 10
        yield _ring(nodes, mix, seed, f"N = {low} to {min(33, low + 9)}")


def _rings() -> Iterator[Case]:
    for nodes, mix, seed in product((21, 26, 31, 36, 41, 46, 51), MIXES, range(100, 110)):
        compared = seed < 105 if nodes == 21 else (seed == 100 and mix == "uniform" and nodes % 10 == 1)
        yield _ring(nodes, mix, seed, f"N = {nodes}")._replace(with_slow_peers=compared)


def _huge_rings() -> Iterator[Case]:
    return (_ring(101, mix, seed, mix) for mix, seed in product(MIXES, (100, 101)))


def _free_rings() -> Iterator[Case]:
    for nodes, compared in zip(range(5, 26), cycle(MIXES)):
        low = 5 + (nodes - 5) // 7 * 7
        for mix in MIXES:
            case = _ring(nodes, mix, 100, f"N = {low} to {low + 6}", "free")
            yield case._replace(with_slow_peers=mix == compared)


def _min_rwa() -> Iterator[Case]:
    for name in min_rwa_records():
        build = partial(read_instance, data("min-rwa") / "instances" / f"{name}.json")
        yield Case(name, f"set {name[0] if name[:2] in ('Y.', 'Z.') else 'W'}", build)


def _full_mesh(name: str, demands: int, widths: tuple[int, ...]) -> Instance:
    instance, random = read_instance(data("min-rwa") / "instances" / f"{name}.json"), Random(0)
    chosen = random.sample(instance.demands, demands)
    return evolve(instance, demands=[evolve(demand, width=random.choice(widths)) for demand in chosen])


def _full_meshes() -> Iterator[Case]:
    """Networks whose links all fill up together, with random widths."""
    for (name, widths), demands in product(FULL_MESHES.items(), (500, 2_000)):
        label = f"{name}, {demands} demands"
        yield Case(label, label, partial(_full_mesh, name, demands, widths))


def _rsa_instances() -> Iterator[Case]:
    folder = data("rsa-instances")
    for network in sorted(folder.glob("topologies/*.txt")):
        for demands in sorted(folder.glob(f"demands/instance_{network.stem}_*.txt")):
            yield Case(demands.stem, network.stem, partial(read_instance, demands, network=network))


def _sndlib() -> Iterator[Case]:
    modulations = ROOT / "examples" / "formats" / "modulations.csv"
    for path, scale in product(sorted(data("sndlib").glob("*.xml")), SNDLIB_SCALES):
        name = f"{path.stem} x {scale}"
        yield Case(name, name, partial(read_instance, path, modulations=modulations, scale=scale))


def _chains() -> Iterator[Case]:
    for path in sorted(data("chains").glob("*.csv")):
        yield Case(path.stem, path.stem.partition(".")[0], partial(read_instance, path))


def _on_backbones(variants: Mapping[str, Callable[[Instance], Instance]]) -> Iterator[Case]:
    for (group, variant), (nodes, demands) in product(variants.items(), BACKBONE_SIZES):
        yield Case(f"{group}, {nodes} nodes", group, partial(backbones.build, variant, nodes, demands))


def _real_backbones(seed: int) -> Iterator[Case]:
    for path in real_backbones.networks():
        build = partial(real_backbones.build, path, seed)
        yield Case(path.stem, real_backbones.size_class(path), build)


def _with_keys(build: Callable[[Path, int], Instance]) -> Iterator[Case]:
    """Real backbones with backups or limits on routes."""
    for path in real_backbones.networks():
        group = "tuned on" if path.stem in TUNING_NETWORKS else "held out"
        yield Case(path.stem, group, partial(build, path, CONFIRMING_SEED), quick=path.stem in QUICK_NETWORKS)


def _keyed_suite(build: Callable[[Path, int], Instance]) -> Suite:
    return Suite(partial(_with_keys, build), 10, ("first-fit",), ("cpsat",))


def _by_objective(
    build: Callable[[Path, int], Instance], minimise: str | None = None, only: Sequence[str] = ()
) -> Iterator[Case]:
    """Real backbones with transceivers, or with another objective than the span."""
    for path in real_backbones.networks():
        if not only or path.stem in only:
            group = "tuned on" if path.stem in WAY_TUNING_NETWORKS else "held out"
            quick = path.stem in QUICK_NETWORKS
            yield Case(path.stem, group, partial(build, path, TUNING_SEED), quick=quick, minimise=minimise)


def _objective_suite(build: Callable[[Path, int], Instance], minimise: str | None = None) -> Suite:
    return Suite(partial(_by_objective, build, minimise), 10, ("usual-rule", "five-routes"), ("milp",))


SUITES = {
    "equipped": _objective_suite(equipped.build),
    "wide-band": _objective_suite(equipped.with_wide_band),
    "equipped-5000": Suite(
        partial(_by_objective, equipped.with_many_demands, only=LARGE_NETWORKS), 10, ("five-routes",)
    ),
    "km": _objective_suite(real_backbones.in_a_tight_band, "km"),
    "slot-hops": _objective_suite(real_backbones.in_a_tight_band, "slot-hops"),
    "dedicated": _keyed_suite(partial(real_backbones.protected, shared=False)),
    "shared": _keyed_suite(partial(real_backbones.protected, shared=True)),
    "dedicated-2000": _keyed_suite(partial(real_backbones.protected, shared=False, demands=2_000)),
    "via-avoid": _keyed_suite(real_backbones.with_route_limits),
    "backbones": Suite(partial(_real_backbones, TUNING_SEED), 10, ("first-fit",), ("cpsat",)),
    "other-backbones": Suite(partial(_real_backbones, CONFIRMING_SEED), 10, ("first-fit",), ("cpsat",)),
    "min-rwa": Suite(_min_rwa, 30),
    "small-rings": Suite(_small_rings, 2, ("first-fit",)),
    "rings": Suite(_rings, 30, (), ("cpsat",)),
    "huge-rings": Suite(_huge_rings, 60, ("first-fit",)),
    "free-rings": Suite(_free_rings, 10, (), ("cpsat",)),
    "rsa-instances": Suite(_rsa_instances, 10, ("first-fit",), ("cpsat",)),
    "sndlib": Suite(_sndlib, 10, ("first-fit",), ("cpsat",)),
    "full-meshes": Suite(_full_meshes, 10, ("first-fit",)),
    "scheduled": Suite(partial(_on_backbones, backbones.SCHEDULED), 10, ("first-fit",)),
    "multi-core": Suite(partial(_on_backbones, backbones.MULTI_CORE), 10, ("first-fit",)),
    "constrained": Suite(partial(_on_backbones, backbones.CONSTRAINED), 10, ("first-fit",)),
    "chains": Suite(_chains, 60, (), ("omnimalloc",)),
}
