"""The exact packer: fit fixed widths on fixed routes into the band, or prove that they do not fit.

`packer` is the way in. The rest is its compiled depth-first search, whose data `state` draws.
"""
