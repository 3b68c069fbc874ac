"""From a problem to the arrays of the compiled search, and back to a plan.

`split_problem` gives each lightpath a request of its own. `data` builds what all workers share, and `worker` what
each has to itself. Free routing adds `route_search`, and the `spares` in which the routes that it finds are kept.
"""
