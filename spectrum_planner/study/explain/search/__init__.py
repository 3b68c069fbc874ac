"""Find a place for one request, among channels that may have to make way for it.

A `Demand` says what the request needs, and a `Room` what holds the spectrum. `ways` finds the place whose blockers cost
the least: `lightpaths` chooses its routes and modes, and `blocks` its slots. Slots are numbered as in the problem, with
the bands end to end, and a set of them is a row of bits.
"""
