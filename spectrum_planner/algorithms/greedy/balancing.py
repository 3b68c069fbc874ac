"""Choose among candidate routes so that the most crowded links are as empty as can be found."""

from collections.abc import Mapping

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem

_PASSES = 8
_STEEPNESS = 8  # Crowding to this power makes the worst link count for far more than the rest.


def balanced_options(problem: Problem, demand: Mapping[int, float], budget: Budget) -> dict[int, Option]:
    """Choose an option for each request so that their `demand`, in slots, is spread over the links.

    Each request in turn moves to the route where it adds least crowding, for a few passes.
    """
    load, capacity = [0.0] * problem.link_count, [max(free, 0.01) for free in problem.free_slots]
    chosen: dict[int, Option] = {}

    def shift(request: int, sign: int) -> None:
        for link in chosen[request].links:
            load[link] += sign * demand[request]

    def crowding(option: Option, slots: float) -> float:
        return sum(
            ((load[link] + slots) / capacity[link]) ** _STEEPNESS / capacity[link] for link in option.links
        )

    if not problem.has_choices:
        return dict(problem.every_option())
    for _ in range(_PASSES):
        before = dict(chosen)
        for request in problem.active:
            if request in chosen:
                shift(request, -1)
            chosen[request] = min(
                problem.options[request], key=lambda option: crowding(option, demand[request])
            )
            shift(request, 1)
        if chosen == before or budget.over:
            break
    return chosen
