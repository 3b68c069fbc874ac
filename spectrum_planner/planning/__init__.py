"""From a scenario and the user's options to a verified plan.

`planner` takes every objective through the same steps. `live/` sets aside what cannot change, `objectives/` chooses
and chains the algorithms, and `finishing/` turns their outcome into a plan. `feasibility/` and `bounding` are steps
that several objectives share. `upgrades/` chooses what to buy, `sharing` searches on where protection is shared, and
`most_carried` restates a scenario in which no request states a profit. `precompile` lists what `warm` compiles.
"""
