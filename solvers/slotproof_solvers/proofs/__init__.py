"""Certificates for where the simple bounds fall short: demand weights and refutations."""

from slotproof_solvers.job import Budget, Job


def strengthen(job: Job, budget: Budget, effort: int) -> None:
    """Try to raise the bound, with work in proportion to `effort`."""
