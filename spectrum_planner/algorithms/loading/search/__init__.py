"""Simulated annealing over ruin and recreate: take the clients off a few trunks, and route each again.

`state` has the arrays and `trunks` keeps them in step. `routing` finds a client's cheapest chain, and `ruin` chooses
whom to take off. `anneal` is the loop, and `designer` runs it from Python, with `slot_prices` in a crowded band.
"""
