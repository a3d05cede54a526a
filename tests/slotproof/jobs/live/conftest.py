import pytest
from attrs import evolve

from slotproof.jobs.live import replanning
from slotproof.jobs.searching import find_plan


@pytest.fixture
def without_compiled_search(monkeypatch):
    """The free solve is first fit here, so any better plan is the work of the live search alone."""

    def first_fit(instance, hint, options):
        return find_plan(instance, hint, evolve(options, method="first-fit"))

    monkeypatch.setattr(replanning, "find_plan", first_fit)
