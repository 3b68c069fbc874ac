"""From a problem with free routing to one on listed routes, for the methods that take only those.

A plan on listed routes is also a plan under free routing, since it records its routes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.route_set import Route

MoreRoutes = Mapping[tuple[int, int], Iterable[Route]]  # By request and option number.


def with_routes(problem: Problem, more: MoreRoutes) -> Problem:
    """The problem with copies of its options on these further routes. Its routing stays free."""

    def copies(request: int, options: tuple[Option, ...]) -> tuple[Option, ...]:
        listed = {(option.number, option.identity): option for option in options}
        for number, option in {option.number: option for option in options}.items():
            for copy in map(option.rerouted, more.get((request, number), ())):
                listed.setdefault((number, copy.identity), copy)
        return _staying_last(listed.values())

    return replace(problem, options=[copies(*each) for each in enumerate(problem.options)])


def with_routes_of(problem: Problem, allocation: Allocation) -> Problem:
    """The problem with the routes of this plan among its listed ones."""
    if not problem.free_routing:
        return problem
    options = list(problem.options)
    for request, given in allocation.items():
        if not any(option.holds(given) for option in options[request]):
            options[request] = _staying_last((*options[request], problem.option(request, given)))
    return replace(problem, options=options)


def as_listed(problem: Problem) -> Problem:
    """The narrower problem of just the routes that are listed now."""
    return replace(problem, free_routing=False, unlisted={}) if problem.free_routing else problem


def with_shortest_routes(problem: Problem, k: int) -> Problem:
    """The problem with the `k` shortest routes of each option that has one lightpath among its listed ones."""
    shortest = {
        (request, option.number): problem.finder.shortest(option.route_set, k)
        for request, option in problem.every_option()
        if option.route_set and option.is_single
    }
    return with_routes(problem, shortest)


def on_every_route(problem: Problem, most: int) -> Problem | None:
    """The same problem with all its routes listed, or None if that takes over `most` options."""
    if not problem.free_routing:
        return problem
    if problem.unlisted:
        return None
    every, room = {}, most - sum(option.route_set is None for _, option in problem.every_option())
    for request, option in problem.every_option():
        if option.route_set and (request, option.number) not in every:
            # No route set may take much more than its share, so that a large network is given up at once.
            share = min(room, 4 * most // len(problem.active))
            routes = problem.finder.shortest(option.route_set, share + 1)
            every[request, option.number] = routes
            if len(routes) > share:
                return None
            room -= len(routes)
    return as_listed(with_routes(problem, every)) if room >= 0 else None


def with_options(problem: Problem, more: Mapping[int, Iterable[Option]]) -> Problem:
    """The problem with those of these options that it lacks, under new numbers. Every plan of it stays one."""
    options = list(problem.options)
    for request, offered in more.items():
        own = options[request]
        known, last_number = {each.identity for each in own}, max((each.number for each in own), default=-1)
        new = {each.identity: each for each in offered if each.identity not in known}
        numbered = (each._replace(number=at) for at, each in enumerate(new.values(), last_number + 1))
        options[request] = _staying_last((*own, *numbered))
    return replace(problem, options=options)


def with_options_of(problem: Problem, derived: Problem) -> Problem:
    """The problem with the options of one that was derived from it, for the requests that may have gained some."""
    options = [
        derived.options[at] if at in derived.unlisted else own for at, own in enumerate(problem.options)
    ]
    return replace(problem, options=options) if derived.unlisted else problem


def _staying_last(options: Iterable[Option]) -> tuple[Option, ...]:
    """A request is known to be live by its last option, so further routes must go before that one."""
    return tuple(sorted(options, key=lambda option: bool(option.lit_blocks)))
