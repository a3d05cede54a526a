"""Help for testing a planner. Importing it needs neither pytest nor Hypothesis."""

from slotproof.testing.asserts import assert_optimal, assert_valid

__all__ = ["assert_optimal", "assert_valid"]
