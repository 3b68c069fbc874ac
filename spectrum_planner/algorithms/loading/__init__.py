"""Network loading: buy whole trunks between sites, and route each client over them unsplit.

`problem` states it. `search/` finds good designs, and `model/` proves a limit on all of them. They know of each fibre
at most how many slots it has free. Which slots a trunk takes is for the planner.
"""
