"""The checker for networks that change: one event at a time, or from an old plan to a new one.

`old_plan` says which old lightpaths are valid, `changes` counts what a new plan changes, `migration` judges
the steps between the two, `review` does both for somebody else's files, and `limits` has the bounds that hold
within a limit on changes. `events` judges the allocations and releases of a running simulator. All apply the
rules in `rules` through `state`.
"""
