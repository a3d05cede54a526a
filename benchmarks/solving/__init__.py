"""`solve` against records and peers. Run `python -m benchmarks.solving SUITE`."""
