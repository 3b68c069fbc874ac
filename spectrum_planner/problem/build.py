"""From a scenario to a problem: routes and modes become options, and profits become exact integers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, OUT_OF_REACH
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.problem.lines import as_lines
from spectrum_planner.problem.problem import Lightpath, Option, Problem, Route
from spectrum_planner.problem.routes import Router
from spectrum_planner.scenario.scenario import Scenario


def candidate_routes(scenario: Scenario) -> list[Sequence[Route]]:
    router = Router(scenario.network, scenario.k_routes)
    return [router.routes(request) for request in scenario.requests]


def build_problem(
    scenario: Scenario, max_blocks: int | None = 1, routes: Sequence[Sequence[Route]] | None = None
) -> Problem:
    """Turn a scenario into the problem that the algorithms solve, on these `routes` or else the candidates.

    `max_blocks` is 1 for a contiguous plan, and None for any number of blocks.
    """
    routes = candidate_routes(scenario) if routes is None else routes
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
            tuple(_options(scenario, request, candidates, units))
            for request, candidates in zip(scenario.requests, routes)
        ],
        required=frozenset(number for number, request in enumerate(scenario.requests) if request.required),
        routes=routes,
        max_blocks=max_blocks,
        worth=worth,
    )
    return as_lines(problem)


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


def _options(
    scenario: Scenario, request: Request, routes: Sequence[Route], units: Mapping[float, Fraction]
) -> Iterator[Option]:
    number, unit = 0, units[request.profit]
    for route in routes:
        links = route[::-1] if isinstance(route, range) and route.step < 0 else route
        for least, most, step, carrier, cap, mode in _sizes(scenario, request, route, unit):
            most = min(most, scenario.slots // step)
            if least <= most:
                sizes = (least * step, most * step, step, carrier, min(cap, most * carrier))
                yield Option(number, (Lightpath(route, mode),), links, *sizes)
                number += 1


def _sizes(
    scenario: Scenario, request: Request, route: Route, unit: Fraction
) -> Iterator[tuple[int, int, int, int, int, int | None]]:
    """The ways to size a request on one route: one if it is in slots, or one for each useful mode.

    Each is (fewest carriers, most carriers, slots of a carrier, value of a carrier, most value, mode).
    """
    if request.max_slots is not None:
        step, value = request.step, unit.numerator
        least = -(-(request.min_slots or 1) // step)
        yield least, request.max_slots // step, step, value * step, value * request.max_slots, None
        return
    wanted, needed = as_fraction(request.max_gbps), as_fraction(request.min_gbps or 0)
    for number, mode in _undominated(_reaching(scenario, request, route)):
        rate = as_fraction(mode.gbps)
        least, most = max(1, math.ceil(needed / rate)), math.ceil(wanted / rate)
        yield least, most, mode.slots, int(unit * min(rate, wanted)), int(unit * wanted), number


def _reaching(scenario: Scenario, request: Request, route: Route) -> list[tuple[int, Mode]]:
    km = math.fsum(scenario.links[link].km or 0 for link in route)
    return [
        (number, mode)
        for number, mode in enumerate(scenario.modes)
        if km <= mode.reach_km * (1 + 1e-12) and (not request.modes or mode.name in request.modes)
    ]


def _undominated(modes: list[tuple[int, Mode]]) -> list[tuple[int, Mode]]:
    """Drop a mode if another carries as much in no more slots. The most efficient comes first."""
    kept: list[tuple[int, Mode]] = []
    for number, mode in sorted(modes, key=lambda each: (each[1].slots, -each[1].gbps, -each[1].reach_km)):
        if not kept or mode.gbps > kept[-1][1].gbps:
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
