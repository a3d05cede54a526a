"""Exact search with Z3. What Z3 rules out is its word only: the checker does not replay it."""
