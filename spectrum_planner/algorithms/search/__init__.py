"""The anytime search: simulated annealing over whole plans, compiled with numba.

`improve` is the way in, and `annealer` runs two workers with the settings in `tuning`. `state` draws their arrays,
`setup/` fills those from a problem, and `bookkeeping` keeps them true. `moves/` has the moves of the annealing,
and `features/` the rules that live channels, coupled lightpaths and free routing add to them.
"""
