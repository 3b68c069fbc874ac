"""From a scenario to a problem: routes and modes become options, and profits become exact integers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial, reduce
from operator import and_

from spectrum_planner.model.bands import Folding, Span, slot_mask
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.grid import Grid
from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, OUT_OF_REACH
from spectrum_planner.model.rows import Mode, Request
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.problem.allowed import AllowedRoutes
from spectrum_planner.problem.lighting import Lighting, Way
from spectrum_planner.problem.lines import as_lines
from spectrum_planner.problem.live import Live, channel_options, homed
from spectrum_planner.problem.problem import Blocks, Option, Problem
from spectrum_planner.problem.trips import Route
from spectrum_planner.scenario.scenario import Scenario


def on_candidates(scenario: Scenario) -> bool:
    """Whether the scenario narrows the choice of routes, so that proofs cover only its candidates."""
    return scenario.routing != ANY_ROUTE and scenario.network.has_loops


def candidate_routes(scenario: Scenario) -> list[Sequence[Route]]:
    """The `k_routes` shortest routes of each request."""
    allowed = AllowedRoutes(scenario)
    return [allowed.shortest(request, scenario.k_routes) for request in scenario.requests]


def build_problem(
    scenario: Scenario,
    max_blocks: int | None = 1,
    routes: Sequence[Sequence[Route]] | None = None,
    live: Live | None = None,
) -> Problem:
    """Turn a scenario into the problem that the algorithms solve, on these `routes` or else those of its routing.

    `max_blocks` is 1 for a contiguous plan, and None for any number of blocks. Where the routes are too
    many to list, the problem roams. The `live` channels must not be among the scenario's holds.
    """
    allowed, live = AllowedRoutes(scenario), live or Live({}, (), 0)
    if routes is None:
        routes = allowed.in_full() if scenario.routing == ANY_ROUTE else candidate_routes(scenario)
    roams = routes is None
    if routes is None:
        routes = [allowed.shortest(request, 1) for request in scenario.requests]
    worth, lighting, folding = _common_worth(scenario), Lighting(scenario, allowed), folding_of(scenario)
    units = {
        profit: as_fraction(profit) / worth for profit in {request.profit for request in scenario.requests}
    }
    closed = [_closed(scenario, folding, slots) for slots in lighting.open_slots]
    options, unreached = [], set()
    for number, (request, listed) in enumerate(zip(scenario.requests, routes)):
        offer = partial(_options, scenario, request, units[request.profit], closed, folding.slots)
        if lit := live.requests.get(number):
            own = lit.lightpath.route
            ways = list(lighting.ways(request, listed, roams))
            # It may always be retuned on its own route, even if that is no candidate.
            ways += [Way(lit.lightpath)] * all(not each.trip and each.lightpath.route != own for each in ways)
            (home,) = offer([Way(lit.lightpath)])
            options.append(homed(offer(ways), home, _folded(folding, lit.blocks), lit.may_move))
            continue
        ways = list(lighting.ways(request, listed, roams))
        options.append(offer(ways))
        if listed and not ways:
            unreached.add(number)
    options += [channel_options(lit.lightpath.route, _folded(folding, lit.blocks)) for lit in live.channels]
    required = {number for number, request in enumerate(scenario.requests) if request.required}
    problem = Problem(
        slots=folding.slots,
        guard=scenario.guard_slots,
        link_numbers=range(len(scenario.links)),
        reserved=_reserved_masks(
            scenario, folding, reduce(and_, {each.closed for own in options for each in own} or [0])
        ),
        options=options,
        required=frozenset({*required, *live.requests, *range(len(scenario.requests), len(options))}),
        routes=[*routes, *([lit.lightpath.route] for lit in live.channels)],
        max_blocks=max_blocks,
        worth=worth,
        router=allowed.router if roams else None,
        unreached=frozenset(unreached),
        max_moves=live.max_moves,
        channels=len(live.channels),
    )
    return as_lines(problem)


def folding_of(scenario: Scenario) -> Folding:
    """How the problem numbers the slots. Above each band come its guard and one slot that is always reserved.

    So no block can lie in two bands, and no solver needs to know of them.
    """
    return Folding(scenario.spans, scenario.guard_slots + 1)


def _folded(folding: Folding, blocks: Blocks) -> Blocks:
    return tuple(sorted((folding.folded(first), slots) for first, slots in blocks))


def candidates_problem(scenario: Scenario, problem: Problem) -> Problem:
    """A scenario's problem on just the candidate routes, which are all that first fit tries."""
    if scenario.routing != ANY_ROUTE or not scenario.network.has_loops:
        return problem
    return replace(build_problem(scenario, problem.max_blocks, candidate_routes(scenario)), base=problem.base)


def why_unserved(problem: Problem, request: int) -> str:
    """The reason to report if this request gets nothing: no route, out of reach, or else no spectrum."""
    if not problem.routes[request]:
        return NO_ROUTE
    return OUT_OF_REACH if request in problem.unreached else NO_SPECTRUM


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
    scenario: Scenario,
    request: Request,
    unit: Fraction,
    closed: Sequence[int],
    slots: int,
    ways: Iterable[Way],
) -> tuple[Option, ...]:
    options: list[Option] = []
    for lightpath, trip in ways:
        route, mode = lightpath.route, None if lightpath.mode is None else scenario.modes[lightpath.mode]
        links = route[::-1] if isinstance(route, range) and route.step < 0 else route
        least, most, step, carrier, cap = _sizes(request, mode, unit)
        grids = tuple(filter(None, (request.grid_ghz, mode.grid_ghz if mode else None)))
        if grids and step == 1 and not mode:
            least, most, step, carrier = 1, 1, most, cap
        most = min(most, slots // step, most if all(scenario.grid.tiles(step, each) for each in grids) else 1)
        if least <= most:
            sizes = (least * step, most * step, step, carrier, min(cap, most * carrier))
            where = (
                0 if lightpath.mode is None else closed[lightpath.mode],
                _off_grid(scenario.grid, scenario.spans, scenario.guard_slots, step, grids) if grids else 0,
            )
            options.append(Option(len(options), (lightpath,), links, *sizes, trip, *where))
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


def _padded(scenario: Scenario, slots: int) -> int:
    """These slots, and those that the guard of a block in them may take."""
    covered = 1
    while covered <= scenario.guard_slots:
        shift = min(covered, scenario.guard_slots + 1 - covered)
        slots, covered = slots | slots << shift, covered + shift
    return slots


def _closed(scenario: Scenario, folding: Folding, slots: int) -> int:
    """The slots of the problem that are closed to whatever may use only these `slots` of the scenario."""
    every = slot_mask(scenario.slots_of(None))
    return folding.folded_mask(_padded(scenario, every) & ~_padded(scenario, slots), scenario.guard_slots)


def _reserved_masks(scenario: Scenario, folding: Folding, unused: int) -> list[int]:
    """Each link's reserved spectrum, the bands that it lacks, the seams between bands, and the `unused` slots."""
    masks, everywhere = [0] * len(scenario.links), 0
    for hold in scenario.holds:
        mask = ((1 << hold.slots + scenario.guard_slots) - 1) << hold.first_slot
        if len(hold.links) == len(masks):
            everywhere |= mask
        else:
            for link in hold.links:
                masks[link] |= mask
    unused |= sum(1 << start - 1 for start in folding.starts[1:])
    lacking = {
        bands: _closed(scenario, folding, slot_mask(scenario.slots_of(bands)))
        for bands in {link.bands for link in scenario.links}
    }
    return [
        folding.folded_mask(mask | everywhere, scenario.guard_slots) | lacking[link.bands] | unused
        for mask, link in zip(masks, scenario.links)
    ]


@lru_cache(maxsize=64)
def _off_grid(
    grid: Grid, spans: tuple[Span, ...], guard: int, step: int, grids_ghz: tuple[float, ...]
) -> int:
    """The slots of the problem at which a carrier would not be centred on all these grids."""
    folding = Folding(spans, guard + 1)
    starts = reduce(
        and_, (sum(1 << first for first in grid.tunable_starts(step, each)) for each in grids_ghz)
    )
    return ((1 << folding.slots + guard) - 1) & ~folding.folded_mask(starts, 0)
