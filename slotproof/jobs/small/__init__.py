"""The small instances of a network, in order of size and up to symmetry. `fuzz` and `conjecture` share it."""
