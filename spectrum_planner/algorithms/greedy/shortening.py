"""Take the needless detours out of a plan.

Problem: any, given a valid plan.

Guarantee: no request earns less. Afterwards none could move alone to a shorter route at the same width,
unless the route search gives up on it, which takes a split plan or a limit on a very large network.

Cost: a few passes, each with one search for every request that is not on its shortest route.

Source: local search. It ends, since every move makes the routes shorter in total.

Example: a request that went round a triangle comes back to the direct link.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> triangle = Scenario(links=[Link(*ends) for ends in ("AB", "AC", "CB")], requests=[Request("r", "A", "B", slots=2)])
>>> problem = build_problem(triangle)
>>> shortened(problem, {0: problem.options[0][1].placed(((0, 2),))}, RoutingGraph(triangle.network), Budget())[0].option
0
"""

from collections.abc import Iterator

from spectrum_planner.algorithms.greedy.first_fit import fewest_blocks, first_fit
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.graph import RoutingGraph


def shortened(problem: Problem, allocation: Allocation, graph: RoutingGraph, budget: Budget) -> Allocation:
    """Move requests to shorter routes, and give the room that this frees to whoever can use it.

    On its shorter route a request may change to a more efficient mode, and so need fewer slots.
    """
    search, plain = None, [each for each in problem.active if not _is_coupled(problem, allocation, each)]
    if problem.free_routing and plain:
        from spectrum_planner.algorithms.routing.routes_with_room import RoutesWithRoom

        search = RoutesWithRoom(problem, budget)
    while not budget.over:
        before, allocation = allocation, dict(allocation)
        plain = [each for each in plain if not _is_coupled(problem, allocation, each)]
        spectrum = Spectrum(problem, allocation)
        found = search.find(plain, allocation, spectrum) if search else _listed(problem, plain, before)
        for request, option in found:
            for each in _in_every_mode(problem, request, option, graph):
                _move(problem, spectrum, allocation, request, each, graph)
        if allocation == before:
            break
        allocation = first_fit(
            problem, sorted(problem.active, key=lambda each: _width(allocation, each)), allocation
        )
    return allocation


def _width(allocation: Allocation, request: int) -> int:
    return allocation[request].width if request in allocation else 0


def _is_coupled(problem: Problem, allocation: Allocation, request: int) -> bool:
    """Whether it is diverse, or has several lightpaths or can only have several. `simplifying` sees to those."""
    if not problem.is_coupled:
        return False
    options = (
        [problem.option(request, allocation[request])] if request in allocation else problem.options[request]
    )
    return request in problem.disjoint_from or not any(option.is_single for option in options)


def _listed(problem: Problem, requests: list[int], allocation: Allocation) -> Iterator[tuple[int, Option]]:
    """Listed options come shortest first, so only those before a request's own can be shorter."""
    for request in filter(allocation.__contains__, requests):
        for option in problem.options[request]:
            if option.number < allocation[request].option:
                yield request, option


def _in_every_mode(problem: Problem, request: int, found: Option, graph: RoutingGraph) -> list[Option]:
    """An option, after any more efficient ones that may take its route."""
    if not found.route_set or found.lightpaths[0].mode is None:
        return [found]
    sums, modes = graph.sums_along(found.route), {each.number: each for each in problem.options[request]}
    better = (each for number, each in sorted(modes.items()) if number < found.number)
    allowed = (each for each in better if each.is_single and each.route_set and each.route_set.allows(sums))
    return [*(each.rerouted(found.route) for each in allowed), found]


def _move(
    problem: Problem,
    spectrum: Spectrum,
    allocation: Allocation,
    request: int,
    option: Option,
    graph: RoutingGraph,
) -> None:
    """Put a request on this option, if that is shorter than its own and has room for it to earn as much."""
    given, widths = allocation.get(request), [option.least]
    if given:
        held = problem.option(request, given)
        if graph.length(option.route) >= graph.length(held.route):
            return
        allowed = range(option.least, min(option.most, given.width) + 1, option.step)
        widths = [each for each in allowed if option.value(each) >= held.value(given.width)]
        widths = [each for each in widths if each == given.width] or widths[:1]
        spectrum.flip(held, given)
    for width in widths:
        moved = option.placed(fewest_blocks(spectrum.holes(option), width, problem.max_blocks))
        if moved.width == width:
            allocation[request] = moved
    if request in allocation:
        spectrum.flip(problem.option(request, allocation[request]), allocation[request])
