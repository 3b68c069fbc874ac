"""From a problem that roams to one on listed routes, for the methods that take only those.

A plan on listed routes is also a plan of the problem that roams, since it records its routes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from spectrum_planner.problem.problem import Allocation, Option, Problem
from spectrum_planner.problem.trips import Route

MoreRoutes = Mapping[tuple[int, int], Iterable[Route]]  # By request and option number.


def with_routes(problem: Problem, more: MoreRoutes) -> Problem:
    """The problem with copies of its options on these further routes. It still roams."""

    def copies(request: int, options: tuple[Option, ...]) -> tuple[Option, ...]:
        listed = {(option.number, option.route): option for option in options}
        for number, option in {option.number: option for option in options}.items():
            for route in more.get((request, number), ()):
                if (number, route) not in listed:
                    listed[number, route] = option.rerouted(route)
        return tuple(listed.values())

    return replace(problem, options=[copies(*each) for each in enumerate(problem.options)])


def with_routes_of(problem: Problem, allocation: Allocation) -> Problem:
    """The problem with the routes of this plan among its listed ones."""
    if not problem.roams:
        return problem
    return with_routes(
        problem, {(each, given.option): [given.route] for each, given in allocation.items() if given.route}
    )


def as_listed(problem: Problem) -> Problem:
    """The narrower problem of just the routes that are listed now."""
    return replace(problem, router=None) if problem.roams else problem


def on_every_route(problem: Problem, most: int) -> Problem | None:
    """The same problem with all its routes listed, or None if that takes over `most` options."""
    if problem.router is None:
        return problem
    every, room = {}, most - sum(option.trip is None for _, option in problem.every_option())
    for request, option in problem.every_option():
        if option.trip and (request, option.number) not in every:
            # No trip may take much more than its share, so that a large network is given up at once.
            share = min(room, 4 * most // len(problem.active))
            every[request, option.number] = routes = problem.router.shortest(option.trip, share + 1)
            if len(routes) > share:
                return None
            room -= len(routes)
    return as_listed(with_routes(problem, every)) if room >= 0 else None
