"""Plain frozen values: the grid, the network, rows, settings, plans and sweeps.

Nothing here parses or touches a file. `scenario/` checks what users write and builds these values.
"""
