"""Replaying certificates: each kind recomputes, from the instance alone, the bound that it proves.

`link_weights`, `protection`, `clique`, `demand_weights`, `refutation`, `enumeration` and `prices` each have a
function `proved`, and begin with the argument that makes it sound. The other modules serve those.

All the arguments start alike. Take any valid plan. Cut each lightpath to the width that it needs, which keeps
the plan valid, and then grow it upwards by the guard band. That is its *size*. Lightpaths that had to keep a
guard band apart are then disjoint, and all of them end by span + guard.
"""
