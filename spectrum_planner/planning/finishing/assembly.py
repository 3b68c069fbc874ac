"""From an allocation to a plan in the engineer's words."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from spectrum_planner.algorithms.outcome import Claim, Outcome
from spectrum_planner.model.bands import Folding
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.places import ROLES, WORKING, LitPath, block_on, end_to_end
from spectrum_planner.model.plan import (
    ALL_ROUTES,
    CANDIDATE_ROUTES,
    ON_CANDIDATES,
    Assignment,
    Plan,
)
from spectrum_planner.model.rows import Request
from spectrum_planner.planning.finishing.money import income, outlay, totalled
from spectrum_planner.planning.options import Options
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.option import Blocks, Lightpath
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.scenario.scenario import Scenario


def assemble(
    scenario: Scenario, outcome: Outcome, options: Options, seconds: float, within_moves: str = ""
) -> Plan:
    """Turn an outcome into a `Plan`, with names for numbers and the user's profits for whole values.

    On a live network, its claims end with the words `within_moves`.
    """
    problem, value = outcome.problem, outcome.value
    bound = problem.everything if outcome.bound is None else outcome.bound
    folding, context = folding_of(scenario), BuildContext(scenario)
    scope = ON_CANDIDATES if on_candidates(scenario) else ""
    claim_ending = f"{scope}{within_moves}."
    plan = Plan(
        scenario=scenario.name,
        mode=options.mode,
        objective=options.objective,
        algorithm=outcome.algorithm,
        profit=0,
        bound=as_number(problem.profit(bound)),
        optimal=value >= bound if options.objective in ("profit", "cost") else outcome.optimal,
        seconds=round(seconds, 3),
        assignments=tuple(
            _assignment(context, folding, outcome, each) for each in range(len(scenario.requests))
        ),
        slots_bound=outcome.slots_bound and folding.unfolded_count(outcome.slots_bound),
        guarantee=None if outcome.ratio is None else _guarantee(outcome.ratio) + scope,
        certified=None if outcome.ratio is None else value >= outcome.ratio * bound,
        notes=tuple(note[:-1] + claim_ending if isinstance(note, Claim) else note for note in outcome.notes),
        bound_covers=CANDIDATE_ROUTES if scope else ALL_ROUTES,
    )
    if options.objective == "spectrum":
        plan = replace(plan, slots_used=folding.unfolded_count(problem.top(outcome.allocation)))
    if options.objective == "cost":
        plan = replace(plan, cost_bound=as_number(max(Fraction(0), -problem.profit(bound))))
    return totalled(scenario, plan)


def assignment_of(
    context: BuildContext, request: Request, lightpaths: Sequence[tuple[Lightpath, Blocks]]
) -> Assignment:
    """A served request with all its figures. The working lightpaths come first, in the scenario's slots."""
    scenario, network = context.scenario, context.scenario.network
    paths, starts = [], [request.source] * len(ROLES)
    for lightpath, blocks in lightpaths:
        paths.append(_lit_path(context, starts[lightpath.protects], lightpath, blocks))
        starts[lightpath.protects] = paths[-1].route[-1]
    first, has_several = paths[0], len(paths) > 1
    route, links, km, ms = first.route, first.links, first.km, first.ms
    if has_several:
        route, links = end_to_end([path for path in paths if path.role == WORKING])
        working = [network.link_number[name] for name in links]
        km, ms = network.km_along(working), network.ms_along(working)
    modes = (scenario.modes[each.mode] for each, _ in lightpaths if each.mode is not None)
    rates = [path.slots // mode.slots * as_fraction(mode.gbps) for path, mode in zip(paths, modes)]
    gbps = as_number(min(as_fraction(request.max_gbps), *rates)) if rates else None
    return Assignment(
        id=request.id,
        route=route,
        links=links,
        slots=first.slots,
        blocks=first.blocks,
        profit=as_number(income(request, gbps or first.slots) - outlay(scenario, request, paths)),
        gbps=gbps,
        transceiver_mode=first.transceiver_mode,
        km=km,
        ms=ms,
        gsnr_db=first.gsnr_db,
        margin_db=first.margin_db,
        lightpaths=tuple(paths) if has_several else (),
    )


def _guarantee(ratio: Fraction) -> str:
    return "the optimum" if ratio == 1 else f"at least {math.floor(ratio * 1000) / 10:g}% of the optimum"


def _assignment(context: BuildContext, folding: Folding, outcome: Outcome, number: int) -> Assignment:
    problem, request = outcome.problem, context.scenario.requests[number]
    if given := outcome.allocation.get(number):
        option = problem.option(number, given)
        lightpaths = [
            (lightpath, tuple((folding.unfolded(first), slots) for first, slots in placed.blocks))
            for each, placed in zip((option, *option.secondaries), (given, *given.secondaries))
            for lightpath in each.lightpaths
        ]
        assignment = assignment_of(context, request, lightpaths)
    else:
        gbps = None if request.max_gbps is None else 0
        assignment = Assignment(id=request.id, reason=problem.why_unserved(number), gbps=gbps)
    if outcome.fair_shares is None:
        return assignment
    share, link = outcome.fair_shares.get(number, (Fraction(0), None))
    held_by = None if link is None else context.scenario.links[problem.link_numbers[link]].id
    return replace(assignment, fair_share=as_number(share), held_by=held_by)


def _lit_path(context: BuildContext, source: str, lightpath: Lightpath, blocks: Blocks) -> LitPath:
    scenario, network = context.scenario, context.scenario.network
    sites = network.sites_along(source, lightpath.route)
    gsnr_db, margin_db = context.modes.quality(
        lightpath, (network.site_number[source], network.site_number[sites[-1]])
    )
    return LitPath(
        role=ROLES[lightpath.protects],
        route=sites,
        links=tuple(scenario.links[link].id for link in lightpath.route),
        blocks=tuple(block_on(context.grid, first, slots) for first, slots in blocks),
        transceiver_mode=None if lightpath.mode is None else scenario.modes[lightpath.mode].name,
        km=network.km_along(lightpath.route),
        ms=network.ms_along(lightpath.route),
        gsnr_db=gsnr_db,
        margin_db=margin_db,
    )
