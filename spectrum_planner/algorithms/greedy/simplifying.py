"""Take needless regenerators out of a plan, and the detours of protected and diverse requests.

Problem: any, given a valid plan.

Guarantee: no request earns less. Afterwards no two lightpaths of a request could alone be made one at the
same rate and no more cost. Routes are shortened where a listed option, or one of a few shortest routes, has room.

Cost: a few passes, each with a first fit of some options for every such request.

Source: local search. It ends, since every move leaves fewer lightpaths, or as many and shorter routes.

Example: a request that was regenerated at B, though its mode reaches all the way.

>>> from spectrum_planner import Link, Mode, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> scenario = Scenario(
...     links=[Link("A", "B", 500), Link("B", "C", 500)], sites=[{"name": "B", "regenerate": True}],
...     modes=[Mode("m", 100, 4, 1200)], requests=[Request("r", "A", "C", gbps=100)],
... )
>>> problem = build_problem(scenario)
>>> regenerated = {0: problem.options[0][1].placed(((0, 4),), ((4, 4),))}
>>> simplified(problem, regenerated, RoutingGraph(scenario.network), Budget())[1]
{0: Placement(option=0, blocks=((0, 4),), route=None, secondaries=())}
"""

from collections.abc import Iterator

from spectrum_planner.algorithms.greedy.first_fit import widest_placement
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.listing import with_options
from spectrum_planner.problem.option import Allocation, Option, Placement
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.graph import RoutingGraph

_SHORTEST_TRIED = 3


def simplified(
    problem: Problem,
    allocation: Allocation,
    graph: RoutingGraph,
    budget: Budget,
    for_sharing: Budget | None = None,
) -> tuple[Problem, Allocation]:
    """The simpler plan, and the problem with any options that it has added.

    Requests with shared protection are slow to try, and seldom gain. They get only the budget `for_sharing`.
    """
    allocation, spectrum, changed = dict(allocation), Spectrum(problem, allocation), True
    while changed and not budget.over:
        held = {
            each: problem.option(each, given)
            for each, given in allocation.items()
            if each not in problem.live
        }
        coupled = {
            each: option
            for each, option in held.items()
            if each in problem.disjoint_from or not option.is_single
        }
        regenerated = {
            each: option
            for each, option in coupled.items()
            if option.secondaries and option.secondaries[0].least
        }
        merged = {
            each: problem.unlisted[each].with_a_regenerator_fewer(regenerated[each])
            for each in regenerated.keys() & problem.unlisted
        }
        problem, changed = with_options(problem, merged), False
        for request, option in coupled.items():
            if option.has_sharing and (for_sharing or budget).over:
                continue
            spectrum.flip(option, allocation[request])
            if simpler := _simpler(problem, spectrum, allocation, request, graph):
                allocation[request], changed = simpler, True
            spectrum.flip(problem.option(request, allocation[request]), allocation[request])
    return problem, allocation


def _simpler(
    problem: Problem, spectrum: Spectrum, allocation: Allocation, request: int, graph: RoutingGraph
) -> Placement | None:
    def complexity(option: Option) -> tuple[int, int, int]:
        lengths = [graph.length(option.end_to_end(protects)) for protects in (False, True)]
        return len(option.secondaries), sum(lengths), lengths[0]

    held, barred = problem.option(request, allocation[request]), problem.barred_to(request, allocation)
    value, now = held.value(allocation[request].width), complexity(held)
    for option in sorted(
        [*problem.options[request], *_rerouted(problem, request, held, barred)], key=complexity
    ):
        if complexity(option) >= now:
            break
        enough = (
            each for each in range(option.least, option.most + 1, option.step) if option.value(each) >= value
        )
        if (width := next(enough, 0)) and barred.isdisjoint(option.end_to_end()):
            placement = widest_placement(spectrum, option, width, problem.max_blocks)
            if placement and placement.width == width:
                return placement
    return None


def _rerouted(problem: Problem, request: int, held: Option, barred: frozenset[int]) -> Iterator[Option]:
    """The option with one of its routes exchanged for a short one."""
    finder, shared_risks = problem.finder, problem.finder.shared_risks
    if not problem.free_routing or not (problem.disjoint_from or problem.unlisted):
        return
    if held.secondaries and (protection := held.secondaries[0]).route_set:
        disjointness = problem.unlisted[request].disjointness
        allowed = protection.route_set.without(shared_risks.barred_by(held.route, disjointness))
        for route in finder.shortest(allowed, _SHORTEST_TRIED):
            yield held._replace(secondaries=(protection.rerouted(route),))
        barred |= shared_risks.barred_by(protection.route, disjointness)
    if held.route_set:
        yield from map(held.rerouted, finder.shortest(held.route_set.without(barred), _SHORTEST_TRIED))
    if held.secondaries:
        route = held.end_to_end()
        sums = finder.graph.sums_along(route)
        for option in problem.options[request]:
            if option.is_single and option.route_set and option.route_set.allows(sums):
                yield option.rerouted(route)
