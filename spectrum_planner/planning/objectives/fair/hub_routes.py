"""Fair routes for requests that all share one site."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.algorithms.fair.hub_routing import binary_routing
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.errors import InputError
from spectrum_planner.planning.bounding import quick_bound
from spectrum_planner.planning.task import Task
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.allowed import has_route_rules, on_candidates
from spectrum_planner.routing.route_set import Route
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, quoted


class HubRoutes(NamedTuple):
    hub: str
    routes: list[list[Route]]  # One a request, or none if the hub cannot reach it.
    shares: dict[int, Fraction]  # In slots.


def hub_routes(scenario: Scenario) -> HubRoutes:
    """Find the site that all requests share, and the fairest binary routing from it.

    Raises InputError if there is no such site, routes are pinned or have rules, or any spectrum is reserved.
    """
    import networkx as nx

    hub, network = _common_site(scenario), scenario.network
    if pinned := [request.id for request in scenario.requests if request.route or request.links]:
        raise InputError(
            f"fair-hub chooses every route, but these are pinned: {listed(pinned)}. Unpin them, or use auto."
        )
    if ruled := [each.id for each in scenario.requests if has_route_rules(each)]:
        raise InputError(
            f"fair-hub takes no max_km, max_hops, max_ms, via or avoid, which these have: {listed(ruled)}. Use auto."
        )
    if scenario.max_detour is not None or any(network.one_way):
        raise InputError("fair-hub takes neither max_detour nor one-way links. Use auto.")
    if len(scenario.bands) > 1:
        raise InputError("fair-hub needs one band on every link, but there are several. Use auto.")
    if scenario.reserved:
        raise InputError("fair-hub needs the whole band on every link, but some is reserved. Use auto.")
    reachable = nx.node_connected_component(network.graph, network.site_number[hub])
    far_ends = (
        network.site_number[each.target if each.source == hub else each.source] for each in scenario.requests
    )
    terminals = {request: site for request, site in enumerate(far_ends) if site in reachable}
    result = HubRoutes(hub, [[] for _ in scenario.requests], {})
    if terminals:
        routed = binary_routing(network.ends, network.site_number[hub], list(terminals.values()))
        for request, (path, share) in zip(terminals, routed):
            path = _without_loops(path, network.sites_along(hub, path))
            result.routes[request].append(
                tuple(path if scenario.requests[request].source == hub else path[::-1])
            )
            result.shares[request] = share * scenario.slots
    return result


def _without_loops(links: list[int], sites: tuple[str, ...]) -> list[int]:
    last_visit = {site: at for at, site in enumerate(sites)}
    kept, at = [], last_visit[sites[0]]
    while at < len(links):
        kept.append(links[at])
        at = last_visit[sites[at + 1]]
    return kept


def _common_site(scenario: Scenario) -> str:
    ends = Counter(site for request in scenario.requests for site in (request.source, request.target))
    hub = ends.most_common(1)[0][0] if ends else scenario.sites[0].name
    if apart := [request.id for request in scenario.requests if hub not in (request.source, request.target)]:
        raise InputError(
            f"fair-hub needs one site that all requests share. Most share {quoted(hub)}, but not {listed(apart)}. "
            "Remove those, or use auto."
        )
    return hub


def on_hub_routes(task: Task, hub: HubRoutes) -> Problem:
    """The task's problem with each request held to its route from the hub.

    A request that gets no option there, as when no mode reaches, keeps its usual candidate routes.
    """
    problem = build_problem(task.scenario, task.options.max_blocks, hub.routes)
    routes = [
        own if fits else others for own, fits, others in zip(hub.routes, problem.options, task.problem.routes)
    ]
    return problem if routes == hub.routes else build_problem(task.scenario, task.options.max_blocks, routes)


def with_bound_over_both(task: Task, outcome: Outcome) -> Outcome:
    """Attach a bound that covers both the task's routes and the plan's own, which may differ."""
    covered = task.problem
    if on_candidates(task.scenario):
        both = [
            list(dict.fromkeys([*others, *own]))
            for own, others in zip(outcome.problem.routes, task.problem.routes)
        ]
        covered = build_problem(task.scenario, task.options.max_blocks, both)
    return replace(outcome, bound=quick_bound(covered, outcome.value, task.budget.with_grace(0.3)))


def on_own_problem(task: Task, outcome: Outcome) -> Outcome:
    """The outcome in terms of the task's problem, which must allow any route."""
    allocation = {}
    for request, given in outcome.allocation.items():
        (taken,) = outcome.problem.option(request, given).lightpaths
        options = (
            each.rerouted(taken.route) if each.route_set else each for each in task.problem.options[request]
        )
        allocation[request] = next(each for each in options if each.lightpaths == (taken,)).placed(
            given.blocks
        )
    links = outcome.problem.link_numbers
    number = {link: at for at, link in enumerate(task.problem.link_numbers)}
    shares = {
        request: (share, None if link is None else number[links[link]])
        for request, (share, link) in (outcome.fair_shares or {}).items()
    }
    return replace(outcome, problem=task.problem, allocation=allocation, fair_shares=shares)
