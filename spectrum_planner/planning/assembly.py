"""From an allocation to a plan in the engineer's words."""

import math
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.model.bands import Folding
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import block_on
from spectrum_planner.model.plan import ALL_ROUTES, CANDIDATE_ROUTES, ON_CANDIDATES, Assignment, Plan
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.allowed import AllowedRoutes
from spectrum_planner.problem.build import folding_of, on_candidates, why_unserved
from spectrum_planner.problem.lighting import Lighting
from spectrum_planner.scenario.scenario import Scenario


def assemble(scenario: Scenario, outcome: Outcome, options: Options, seconds: float, moves: str = "") -> Plan:
    """Turn an outcome into a `Plan`, with names for numbers and the user's profits for whole values.

    `moves` are the words that say how many moves its claims allow.
    """
    problem, value = outcome.problem, outcome.value
    bound = problem.everything if outcome.bound is None else outcome.bound
    by_profit = options.objective == "profit"
    folding, lighting = folding_of(scenario), Lighting(scenario, AllowedRoutes(scenario))
    scope = ON_CANDIDATES if on_candidates(scenario) else ""
    return Plan(
        scenario=scenario.name,
        mode=options.mode,
        objective=options.objective,
        algorithm=outcome.algorithm,
        profit=as_number(problem.profit(value)),
        bound=as_number(problem.profit(bound)),
        optimal=value >= bound if by_profit else outcome.optimal,
        seconds=round(seconds, 3),
        assignments=tuple(
            _assignment(scenario, outcome, each, folding, lighting) for each in range(len(scenario.requests))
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
    )


def _guarantee(ratio: Fraction) -> str:
    return "the optimum" if ratio == 1 else f"at least {math.floor(ratio * 1000) / 10:g}% of the optimum"


def _assignment(
    scenario: Scenario, outcome: Outcome, number: int, folding: Folding, lighting: Lighting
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
        reason = why_unserved(problem, number)
        gbps = None if request.max_gbps is None else 0
        return Assignment(id=request.id, reason=reason, gbps=gbps, fair_share=share, held_by=held_by)
    option, grid = problem.option(number, given), scenario.grid
    (lightpath,) = option.lightpaths
    mode = None if lightpath.mode is None else scenario.modes[lightpath.mode]
    gsnr_db, margin_db = lighting.quality(request, lightpath)
    return Assignment(
        id=request.id,
        route=scenario.network.sites_along(request.source, lightpath.route),
        links=tuple(scenario.links[link].id for link in lightpath.route),
        slots=given.width,
        profit=as_number(option.value(given.width) * problem.worth),
        blocks=tuple(block_on(grid, folding.unfolded(first), slots) for first, slots in given.blocks),
        gbps=as_number(min(as_fraction(request.max_gbps), given.width // mode.slots * as_fraction(mode.gbps)))
        if mode
        else None,
        transceiver_mode=mode.name if mode else None,
        fair_share=share,
        held_by=held_by,
        km=scenario.network.km_along(lightpath.route),
        gsnr_db=gsnr_db,
        margin_db=margin_db,
    )
