"""What keeps a problem out of the class of each exact or guaranteed algorithm."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from spectrum_planner.problem.line.intervals import Interval, nested_pair
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem


class Violation(NamedTuple):
    """What a problem has that an algorithm cannot take, in words, and the requests to blame."""

    why: str
    requests: Sequence[int] = ()


Test = Callable[[Problem], Violation | None]


def _where(problem: Problem, why: str, breaks: Callable[[int, Option], bool]) -> Violation | None:
    requests = dict.fromkeys(request for request, option in problem.every_option() if breaks(request, option))
    return Violation(why, list(requests)) if requests else None


def uncoupled(problem: Problem) -> Violation | None:
    if not problem.is_coupled:
        return None
    if problem.disjoint_from:
        return Violation("diverse groups", sorted(problem.disjoint_from))
    return (
        _where(problem, "protection", lambda _, option: bool(option.end_to_end(protects=True)))
        or _where(problem, "regeneration", lambda _, option: not option.is_single)
        or Violation(
            "protection or regeneration",
            [request for request, each in problem.unlisted.items() if each.has_several_lightpaths],
        )
    )


def fixed_line(problem: Problem) -> Violation | None:
    if problem.is_coupled:
        return uncoupled(problem)
    if problem.has_choices:
        choosing = {
            request for request, option in problem.every_option() if option.number or option.route_set
        }
        return Violation("a choice of route or mode", sorted(choosing | problem.unlisted.keys()))
    if not problem.is_line:
        return _where(problem, "routes that loop or branch", lambda _, option: len(option.links) > 1)
    return None


def clear_band(problem: Problem) -> Violation | None:
    if problem.live:
        return Violation("live channels")
    if problem.guard:
        return Violation("guard slots")
    if problem.is_cut_up:
        return Violation("reserved spectrum")
    return None


def single_slots(problem: Problem) -> Violation | None:
    return _where(
        problem,
        "whole carriers",
        lambda _, option: option.step > 1 or option.cap != option.unit * option.most,
    )


def no_optional_minimum(problem: Problem) -> Violation | None:
    return _where(
        problem,
        "min_slots above 1 on an optional request",
        lambda request, option: option.least > 1 and request not in problem.required,
    )


def nothing_required(problem: Problem) -> Violation | None:
    return Violation("required requests", sorted(problem.required)) if problem.required else None


def _all_equal(problem: Problem, why: str, measure: Callable[[Option], float]) -> Violation | None:
    usual = Counter(measure(option) for _, option in problem.every_option()).most_common(1)
    return _where(problem, why, lambda _, option: measure(option) != usual[0][0])


def equal_profits(problem: Problem) -> Violation | None:
    return _all_equal(
        problem, "a profit unlike the others", lambda option: option.unit * 2**64 // option.step
    )


def equal_widths(problem: Problem) -> Violation | None:
    return _all_equal(problem, "max_slots unlike the others", lambda option: option.most)


def proper(problem: Problem) -> Violation | None:
    spans = [
        Interval(request, each.links[0], each.links[-1] + 1, 0) for request, each in problem.every_option()
    ]
    pair = nested_pair(spans)
    return Violation("one route nested inside another", pair) if pair else None


DIVISIBLE = (fixed_line, clear_band, single_slots)
FLOW = (*DIVISIBLE, no_optional_minimum)
_UNIFORM = (*FLOW, nothing_required, equal_profits, equal_widths)
CLASSES: dict[str, tuple[Test, ...]] = {
    "paging-fba": (*FLOW, equal_profits),
    "flow-fba": FLOW,
    "proper-fsap": (*FLOW, nothing_required, proper),
    "uniform-ptas": _UNIFORM,
    "max-small": _UNIFORM,
}


def violation(problem: Problem, tests: Sequence[Test]) -> Violation | None:
    """The first of these tests that the problem fails, or None if it passes them all."""
    return next(filter(None, (test(problem) for test in tests)), None)


def places_any_widths(problem: Problem) -> bool:
    """Whether widths that fit every link can always be given slots."""
    return problem.max_blocks is None and violation(problem, DIVISIBLE) is None
