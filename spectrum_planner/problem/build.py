"""From a scenario to a problem: routes and modes become options, and profits become exact integers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, OUT_OF_REACH
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.problem.allowed import AllowedRoutes
from spectrum_planner.problem.lines import as_lines
from spectrum_planner.problem.problem import Lightpath, Option, Problem
from spectrum_planner.problem.trips import KM, Route, Trip
from spectrum_planner.scenario.scenario import Scenario


def on_candidates(scenario: Scenario) -> bool:
    """Whether the scenario narrows the choice of routes, so that proofs cover only its candidates."""
    return scenario.routing != ANY_ROUTE and scenario.network.has_loops


def candidate_routes(scenario: Scenario) -> list[Sequence[Route]]:
    """The `k_routes` shortest routes of each request."""
    allowed = AllowedRoutes(scenario)
    return [allowed.shortest(request, scenario.k_routes) for request in scenario.requests]


def build_problem(
    scenario: Scenario, max_blocks: int | None = 1, routes: Sequence[Sequence[Route]] | None = None
) -> Problem:
    """Turn a scenario into the problem that the algorithms solve, on these `routes` or else those of its routing.

    `max_blocks` is 1 for a contiguous plan, and None for any number of blocks. Where the routes are too
    many to list, the problem roams.
    """
    allowed = AllowedRoutes(scenario)
    if routes is None:
        routes = allowed.in_full() if scenario.routing == ANY_ROUTE else candidate_routes(scenario)
    roaming = allowed if routes is None else None
    if routes is None:
        routes = [allowed.shortest(request, 1) for request in scenario.requests]
    worth = _common_worth(scenario)
    units = {
        profit: as_fraction(profit) / worth for profit in {request.profit for request in scenario.requests}
    }
    problem = Problem(
        slots=scenario.slots,
        guard=scenario.guard_slots,
        link_numbers=range(len(scenario.links)),
        reserved=_reserved_masks(scenario),
        options=[
            _options(scenario, request, _ways(scenario, request, listed, roaming), units[request.profit])
            for request, listed in zip(scenario.requests, routes)
        ],
        required=frozenset(number for number, request in enumerate(scenario.requests) if request.required),
        routes=routes,
        max_blocks=max_blocks,
        worth=worth,
        router=roaming.router if roaming else None,
    )
    return as_lines(problem)


def candidates_problem(scenario: Scenario, problem: Problem) -> Problem:
    """A scenario's problem on just the candidate routes, which are all that first fit tries."""
    if scenario.routing != ANY_ROUTE or not scenario.network.has_loops:
        return problem
    return build_problem(scenario, problem.max_blocks, candidate_routes(scenario))


def why_unserved(scenario: Scenario, request: Request, routes: Sequence[Route]) -> str:
    """The reason to report if this request gets nothing: no route, out of reach, or else no spectrum."""
    if not routes:
        return NO_ROUTE
    if request.max_gbps is not None and not any(_reaching(scenario, request, route) for route in routes):
        return OUT_OF_REACH
    return NO_SPECTRUM


def _common_worth(scenario: Scenario) -> Fraction:
    """The largest profit of which every possible profit is a whole multiple."""
    rates = [mode.gbps for mode in scenario.modes]
    kinds = {(request.profit, request.max_gbps) for request in scenario.requests}
    atoms = {
        as_fraction(profit) * as_fraction(rate)
        for profit, most in kinds
        for rate in ([most, *rates] if most else [1])
    }
    scale = math.lcm(*(atom.denominator for atom in atoms))
    return Fraction(math.gcd(*(int(atom * scale) for atom in atoms)) or 1, scale)


def _ways(
    scenario: Scenario, request: Request, routes: Sequence[Route], roaming: AllowedRoutes | None
) -> Iterator[tuple[Lightpath, Trip | None]]:
    """The lightpaths worth offering a request. If it may roam, each comes with the trip that it stands for."""
    is_fixed = not roaming or request.links or (request.route and len(roaming.shortest(request, 2)) == 1)
    trip = None if is_fixed or not roaming else roaming.trip(request)
    for route in routes:
        if request.max_gbps is None:
            yield Lightpath(route), trip
            continue
        for number, mode in _undominated(_reaching(scenario, request, route), by_reach=trip is not None):
            yield Lightpath(route, number), trip and trip.limited(KM, mode.reach_km)


def _options(
    scenario: Scenario, request: Request, ways: Iterable[tuple[Lightpath, Trip | None]], unit: Fraction
) -> tuple[Option, ...]:
    options: list[Option] = []
    for lightpath, trip in ways:
        route, mode = lightpath.route, None if lightpath.mode is None else scenario.modes[lightpath.mode]
        links = route[::-1] if isinstance(route, range) and route.step < 0 else route
        least, most, step, carrier, cap = _sizes(request, mode, unit)
        most = min(most, scenario.slots // step)
        if least <= most:
            sizes = (least * step, most * step, step, carrier, min(cap, most * carrier))
            options.append(Option(len(options), (lightpath,), links, *sizes, trip))
    return tuple(options)


def _sizes(request: Request, mode: Mode | None, unit: Fraction) -> tuple[int, int, int, int, int]:
    """(fewest carriers, most carriers, slots of a carrier, value of a carrier, most value)."""
    if mode is None:
        step, value, most = request.step, unit.numerator, request.max_slots or 0
        return -(-(request.min_slots or 1) // step), most // step, step, value * step, value * most
    wanted, needed, rate = (
        as_fraction(request.max_gbps),
        as_fraction(request.min_gbps or 0),
        as_fraction(mode.gbps),
    )
    least, most = max(1, math.ceil(needed / rate)), math.ceil(wanted / rate)
    return least, most, mode.slots, int(unit * min(rate, wanted)), int(unit * wanted)


def _reaching(scenario: Scenario, request: Request, route: Route) -> list[tuple[int, Mode]]:
    km = math.fsum(scenario.links[link].km or 0 for link in route)
    return [
        (number, mode)
        for number, mode in enumerate(scenario.modes)
        if km <= mode.reach_km * (1 + 1e-12) and (not request.modes or mode.name in request.modes)
    ]


def _undominated(modes: list[tuple[int, Mode]], by_reach: bool) -> list[tuple[int, Mode]]:
    """Drop a mode if another carries as much in no more slots, and with `by_reach` as far.

    The most efficient comes first.
    """
    kept: list[tuple[int, Mode]] = []
    for number, mode in sorted(modes, key=lambda each: (each[1].slots, -each[1].gbps, -each[1].reach_km)):
        if all(mode.gbps > other.gbps or (by_reach and mode.reach_km > other.reach_km) for _, other in kept):
            kept.append((number, mode))
    return sorted(kept, key=lambda each: each[1].slots / each[1].gbps)


def _reserved_masks(scenario: Scenario) -> list[int]:
    masks, everywhere = [0] * len(scenario.links), 0
    for hold in scenario.holds:
        mask = ((1 << hold.slots + scenario.guard_slots) - 1) << hold.first_slot
        if len(hold.links) == len(masks):
            everywhere |= mask
        else:
            for link in hold.links:
                masks[link] |= mask
    return [mask | everywhere for mask in masks]
