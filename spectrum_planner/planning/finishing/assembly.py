"""From an allocation to a plan in the engineer's words."""

import math
from collections.abc import Iterator
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.model.bands import Folding
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import ROLES, WORKING, LitPath, block_on, end_to_end
from spectrum_planner.model.plan import ALL_ROUTES, CANDIDATE_ROUTES, ON_CANDIDATES, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import income, outlay, totalled
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.build.modes import ModeSelection
from spectrum_planner.problem.option import Option, Placement
from spectrum_planner.routing.allowed import AllowedRoutes, on_candidates
from spectrum_planner.scenario.scenario import Scenario


def assemble(scenario: Scenario, outcome: Outcome, options: Options, seconds: float, moves: str = "") -> Plan:
    """Turn an outcome into a `Plan`, with names for numbers and the user's profits for whole values.

    `moves` are the words that say how many moves its claims allow.
    """
    problem, value = outcome.problem, outcome.value
    bound = problem.everything if outcome.bound is None else outcome.bound
    folding, modes = folding_of(scenario), ModeSelection(scenario, AllowedRoutes(scenario))
    scope = ON_CANDIDATES if on_candidates(scenario) else ""
    by_cost = options.objective == "cost"
    plan = Plan(
        scenario=scenario.name,
        mode=options.mode,
        objective=options.objective,
        algorithm=outcome.algorithm,
        profit=0,
        bound=as_number(problem.profit(bound)),
        optimal=value >= bound if options.objective == "profit" or by_cost else outcome.optimal,
        seconds=round(seconds, 3),
        assignments=tuple(
            _assignment(scenario, outcome, each, folding, modes) for each in range(len(scenario.requests))
        ),
        slots_used=folding.unfolded_count(problem.top(outcome.allocation))
        if options.objective == "spectrum"
        else None,
        slots_bound=outcome.slots_bound and folding.unfolded_count(outcome.slots_bound),
        guarantee=None if outcome.ratio is None else _guarantee(outcome.ratio) + scope,
        certified=None if outcome.ratio is None else value >= outcome.ratio * bound,
        notes=tuple(
            f"{note[:-1]}{scope}{moves}." if isinstance(note, Claim) else note for note in outcome.notes
        ),
        bound_covers=CANDIDATE_ROUTES if scope else ALL_ROUTES,
        cost_bound=as_number(max(Fraction(0), -problem.profit(bound))) if by_cost else None,
    )
    return totalled(scenario, plan)


def _guarantee(ratio: Fraction) -> str:
    return "the optimum" if ratio == 1 else f"at least {math.floor(ratio * 1000) / 10:g}% of the optimum"


def _assignment(
    scenario: Scenario, outcome: Outcome, number: int, folding: Folding, modes: ModeSelection
) -> Assignment:
    problem, request, given = outcome.problem, scenario.requests[number], outcome.allocation.get(number)
    share = held_by = None
    if outcome.fair_shares is not None:
        fraction, link = outcome.fair_shares.get(number, (Fraction(0), None))
        share, held_by = (
            as_number(fraction),
            None if link is None else scenario.links[problem.link_numbers[link]].id,
        )
    if given is None:
        reason = problem.why_unserved(number)
        carried = None if request.max_gbps is None else 0
        return Assignment(id=request.id, reason=reason, gbps=carried, fair_share=share, held_by=held_by)
    option, network = problem.option(number, given), scenario.network
    paths = list(_lightpaths(scenario, request, option, given, folding, modes))
    first, working = paths[0], option.end_to_end() if len(paths) > 1 else option.route
    route, links = (
        end_to_end([path for path in paths if path.role == WORKING])
        if len(paths) > 1
        else (first.route, first.links)
    )
    rates = [
        path.slots // mode.slots * as_fraction(mode.gbps)
        for path in paths
        for mode in scenario.modes
        if mode.name == path.transceiver_mode
    ]
    gbps = as_number(min(as_fraction(request.max_gbps), *rates)) if rates else None
    return Assignment(
        id=request.id,
        route=route,
        links=links,
        slots=given.width,
        blocks=first.blocks,
        profit=as_number(income(request, gbps or given.width) - outlay(scenario, paths)),
        gbps=gbps,
        transceiver_mode=first.transceiver_mode,
        fair_share=share,
        held_by=held_by,
        km=network.km_along(working) if len(paths) > 1 else first.km,
        gsnr_db=first.gsnr_db,
        margin_db=first.margin_db,
        lightpaths=tuple(paths) if len(paths) > 1 else (),
    )


def _lightpaths(
    scenario: Scenario,
    request: Request,
    option: Option,
    given: Placement,
    folding: Folding,
    modes: ModeSelection,
) -> Iterator[LitPath]:
    network, grid, starts = scenario.network, scenario.grid, [request.source] * 2
    for leg, its in zip((option, *option.secondaries), (given, *given.secondaries)):
        blocks = tuple(block_on(grid, folding.unfolded(first), slots) for first, slots in its.blocks)
        for lightpath in leg.lightpaths:
            sites = network.sites_along(starts[lightpath.protects], lightpath.route)
            starts[lightpath.protects] = sites[-1]
            gsnr_db, margin_db = modes.quality(
                lightpath, (network.site_number[sites[0]], network.site_number[sites[-1]])
            )
            yield LitPath(
                role=ROLES[lightpath.protects],
                route=sites,
                links=tuple(scenario.links[link].id for link in lightpath.route),
                blocks=blocks,
                transceiver_mode=None if lightpath.mode is None else scenario.modes[lightpath.mode].name,
                km=network.km_along(lightpath.route),
                gsnr_db=gsnr_db,
                margin_db=margin_db,
            )
