"""Planning around the channels that are lit.

`staying` decides which requests of an earlier plan are live. `residual` sets aside what cannot change, builds the
problem of the rest, and puts the whole plan together again. `added_protection` serves the live requests
that gain protection, and `notices` tells the user what could not stay.
"""
