"""Small instances by the million: listing them up to symmetry, and solving each exactly."""
