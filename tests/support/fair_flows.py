"""The fairest fractional flow, by its definition over cuts, in exact fractions."""

from fractions import Fraction
from itertools import combinations


def fairest_fractional(count, most_for):
    """`most_for(group)` is the most that these users can get together. Returns the sorted shares."""
    shares, settled = [], ()
    while left := [user for user in range(count) if user not in settled]:
        groups = [group for size in range(len(left), 0, -1) for group in combinations(left, size)]
        levels = {group: Fraction(most_for(settled + group) - sum(shares)) / len(group) for group in groups}
        poorest = min(groups, key=levels.get)
        shares, settled = shares + [levels[poorest]] * len(poorest), settled + poorest
    return shares
