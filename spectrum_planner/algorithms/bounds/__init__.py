"""Proved limits on what any plan on the listed options can earn, and the prices that come with them.

`link_lp` and `link_milp` count each link's slots, in the rows of `link_rows`. `continuity` adds cuts, and `holes`
first takes out the slots that nobody can use. `diversity` takes off what diverse requests must give up for each other.

A bound from prices is worked out again from those prices, so neither a solver's tolerance nor an
early stop can make it wrong.
"""
