"""From a scenario and the user's options to a verified plan.

`planner` runs the steps. `objectives/` chooses and chains the algorithms for each aim, and the other
files are steps that several objectives share.
"""
