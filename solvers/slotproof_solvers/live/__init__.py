"""Searching for a plan that changes few of the lightpaths of a live network.

`problem` states the task, `layout` keeps where everything lies, and `best` the best that it has been.
`search` runs the phases: first `fitting`, then `annealing_phases` where the compiled `annealing` serves the
instance, then `chain_phases`. Those make ejection chains (`ejection`), whose moves `pricing` chooses among
the routes in `pools`. `params` has every tuning number.
`cycles` finds the fewest outages that let a set of moves be ordered.
"""
