"""The exact packer: fit fixed widths on fixed routes into the band, or prove that they do not fit.

`packer` is the way in. `descend` is its compiled depth-first search, with the rules in `branching` and `pruning`.
`attempts` schedules the restarts, and `state` draws the data.
"""
