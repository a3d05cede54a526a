"""Weighted ejection search: fix a ceiling, lift out what sticks above it, and push those tasks back in."""
