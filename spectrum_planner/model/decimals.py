"""Between the numbers that users write and exact fractions, so that no sum or proof rests on rounding."""

from fractions import Fraction
from functools import lru_cache


@lru_cache(maxsize=4096)
def as_fraction(number: float) -> Fraction:
    """The decimal that the user wrote, not its nearest binary fraction: 0.1 becomes 1/10."""
    return Fraction(repr(number))


def as_number(fraction: Fraction) -> float:
    """An int if the fraction is whole, so that it is written without a decimal point."""
    return fraction.numerator if fraction.denominator == 1 else float(fraction)
