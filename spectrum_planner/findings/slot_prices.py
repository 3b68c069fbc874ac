"""What one more slot on each link is worth, as the link LP estimates it."""

import math
from collections.abc import Sequence

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.bounding import priced
from spectrum_planner.problem.problem import Problem

_SECONDS = 3
_NOISE = 0.01  # Of the least that any request earns on a slot of a link.


def slot_prices(
    problem: Problem, known: Sequence[float] | None = None, has_required: bool = False
) -> list[float]:
    """A price for each link of the scenario. `known` are the LP's prices, if solving left them at hand.

    The LP is solved only nearly, and prices every link a little so that the shorter of two routes wins. A price
    that could turn no request away is such noise, and becomes 0.

    If the scenario `has_required` requests, one slot may spare such a request a detour, and so free several others.
    """
    prices = known or priced(problem, Budget(deadline=_SECONDS), cuts=False).relaxed.prices.tolist()
    earnings = (
        option.cap / option.most / len(option.links) for _, option in problem.every_option() if option.cap > 0
    )
    noise = _NOISE * min(earnings, default=1)
    most = math.inf if has_required else _most_for_a_slot(problem)
    in_order = (min(price, most) for _, price in sorted(zip(problem.link_numbers, prices)))
    return [price * float(problem.worth) * (price > noise) for price in in_order]


def _most_for_a_slot(problem: Problem) -> float:
    """The most that any request earns on a slot. The LP may put any higher price on a link with no usable slot."""
    return max(
        (max(each.unit / each.step, each.cap / each.most) for _, each in problem.every_option()), default=0
    )
