"""The exact solver: OR-Tools CP-SAT, with a limit on its effort and the bound that it proved."""

from spectrum_planner.algorithms.exact.solver import solve_exactly

__all__ = ["solve_exactly"]
