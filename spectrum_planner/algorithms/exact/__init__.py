"""The exact solver: OR-Tools CP-SAT, with a limit on its effort and the bound that it proved.

`model` states a problem as variables and constraints, over the `choices` of options. `diversity`, `sharing`,
`live_channels` and `upgrades` add the rules of those features, and `solver` runs the model within a budget. CP-SAT is
slow to import, so it is imported only when a model is built.
"""

from spectrum_planner.algorithms.exact.solver import solve_exactly

__all__ = ["solve_exactly"]
