"""Searching for a plan that changes few of the lightpaths of a live network.

`problem` states the task, `layout` keeps where everything lies, and `search` runs the phases. Each phase
makes ejection chains (`ejection`), whose moves `pricing` chooses among the routes in `pools`. `params` has
every tuning number. `cycles` finds the fewest outages that let a set of moves be ordered.
"""
