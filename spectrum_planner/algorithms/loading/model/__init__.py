"""Network loading as a linear program, whose bound holds for every design, and in whole numbers for small problems.

`flows` routes the clients and `capacity` buys the trunks, both in a `program`. `cuts` rounds up the traffic between
two sets of sites. `solving` has the two ways to use them. `site_limit` is a quick bound that needs no program.
"""
