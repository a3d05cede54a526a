"""Replaying certificates: each kind recomputes, from the instance alone, the bound that it proves."""
