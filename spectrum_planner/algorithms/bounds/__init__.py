"""Proved limits on what any plan can earn, and the link prices that come with them.

A bound from prices is worked out again from those prices, so neither a solver's tolerance nor an
early stop can make it wrong.
"""
