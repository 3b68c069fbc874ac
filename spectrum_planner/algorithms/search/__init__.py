"""The anytime search: ruin and recreate under annealing. Importing a kernel module imports numba."""
