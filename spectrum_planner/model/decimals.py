"""Between the numbers that users write and exact fractions, so that no sum or proof rests on rounding."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache


@lru_cache(maxsize=4096)
def as_fraction(number: float) -> Fraction:
    """The decimal that the user wrote, not its nearest binary fraction: 0.1 becomes 1/10."""
    return Fraction(repr(number))


def as_number(fraction: Fraction) -> float:
    """An int if the fraction is whole, so that it is written without a decimal point."""
    return fraction.numerator if fraction.denominator == 1 else float(fraction)


def common_divisor(amounts: Iterable[Fraction]) -> Fraction:
    """The largest amount of which each is a whole multiple, or 1 if all are 0."""
    distinct = set(amounts)
    scale = math.lcm(*(each.denominator for each in distinct))
    return Fraction(math.gcd(*(int(each * scale) for each in distinct)) or scale, scale)
