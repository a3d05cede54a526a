"""The solvers under a damaged cache of compiled code, and without the libraries that they would load."""

import json
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from benchmarks.solving import backbones
from slotproof import InputError, check, generate_ring, solve, write_instance
from slotproof_solvers import compiling, libraries
from slotproof_solvers.job import Budget
from slotproof_solvers.kernels import caching


def doubled(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache folder, with nothing known of any kernel."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(caching, "_dispatchers", [])
    monkeypatch.setattr(compiling, "_progress", compiling._Progress())
    return tmp_path


def runs_from_cache():
    kernel = caching.cached(numba.njit(doubled))
    assert kernel(21) == 42
    return bool(kernel.stats.cache_hits)


def flip_a_bit(data):
    middle = len(data) // 3
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [("nbi", lambda data: b""), ("nbi", lambda data: data[:-9]), ("nbc", bytes.upper), ("nbc", flip_a_bit)],
)
def test_a_damaged_cache_heals(cache, suffix, damage):
    assert not runs_from_cache()
    [path] = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert not runs_from_cache()
    assert runs_from_cache()


def test_a_cache_that_cannot_be_written_gives_way_to_a_temporary_one(cache, monkeypatch):
    def compile_here(names):
        """In place of a child, which could not import this module."""
        monkeypatch.setattr(caching, "_dispatchers", [kernel])
        caching.cached(numba.njit(doubled))(1)
        compiling._progress.children.update(dict.fromkeys(names))

    assert not runs_from_cache()
    [index] = cache.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    kernel = caching.cached(numba.njit(doubled))
    monkeypatch.setattr(compiling, "_start_child", compile_here)
    assert compiling.ready([lambda: kernel(1)], Budget())
    assert kernel.stats.cache_hits
    assert list(Path(compiling._progress.temporary).rglob("*.nbc"))
    assert "NUMBA_CACHE_DIR" in compiling.notes(settled=True)[0]


@pytest.mark.parametrize("module", ["numba", "highspy", "numpy"])
@pytest.mark.parametrize("variant", ["via and avoid", "shared backups"])
def test_a_library_that_cannot_be_loaded_is_named_and_done_without(module, variant, monkeypatch):
    monkeypatch.setattr(libraries, "_refusals", {})
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setattr("slotproof_solvers.refuting.strengthen", lambda *_: None)
    instance = backbones.build(backbones.CONSTRAINED[variant], 8, 40)
    result = solve(instance, moves=10)
    monkeypatch.undo()
    assert check(instance, result.plan).holds
    assert any(f"{module} could not be loaded" in note for note in result.notes)


def test_the_clash_of_two_highs_libraries_has_a_remedy(monkeypatch):
    def clash(name):
        raise ImportError("libortools.so.9: undefined symbol: _Z19setLocalOptionValueRK15HighsLogOptions")

    monkeypatch.setattr("slotproof_solvers.exact.cpsat.import_module", clash)
    with pytest.raises(InputError, match=r"highspy!=1\.15"):
        solve(generate_ring(5), method="cpsat")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_limit_on_address_space_leaves_a_plan_and_a_note(tmp_path):
    import resource

    write_instance(
        backbones.build(backbones.CONSTRAINED["shared backups"], 8, 40), tmp_path / "instance.json"
    )
    done = subprocess.run(
        [sys.executable, "-m", "slotproof", "solve", tmp_path / "instance.json", "--moves", "1", "--json"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500_000 << 10,) * 2),
        capture_output=True,
        timeout=120,
    )
    printed = json.loads(done.stdout)
    assert printed["valid"]
    assert any("ulimit -v" in note for note in printed["notes"])
