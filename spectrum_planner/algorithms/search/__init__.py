"""The anytime search: simulated annealing over whole plans, compiled with numba.

`improve` is the way in, `annealer` runs the two workers, `state` draws their data, and `moves/` has
what they do to it.
"""
