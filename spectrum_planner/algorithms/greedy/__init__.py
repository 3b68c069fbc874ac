"""Methods that handle one request at a time, in plain Python.

`first_fit` gives the baseline and the plans from which the searches start, and `balancing` chooses routes for it.
`lowering`, `shortening` and `simplifying` tidy a finished plan. `occupancy` keeps track of the busy slots.
"""
