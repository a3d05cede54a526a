"""The compiled search over ways: lift a few tasks, put them back where there is room, and anneal."""
